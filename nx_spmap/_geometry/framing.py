"""Fit a flat map into its frame, the cube from -1 to 1."""

import numpy as np

from nx_spmap._runtime.types import Array

_GIVE = 0.03  # of the frame's half side: a move that a reader hardly sees
_MANY = 0.25  # with this share of new nodes, the map is a new one, and is framed in full
_STILL = 0.1  # of the half side; if the old nodes have moved further on average, there is no place to keep
_FULL = 0.8  # an earlier map that reaches this far was made for this frame


def framed(points: Array) -> Array:
    """Centred and scaled, as `networkx.rescale_layout` does."""
    centred = points - points.mean(axis=0, dtype=np.float64)
    return centred / (np.abs(centred).max() or 1.0)


def has_grown(earlier: Array, points: Array, old: Array) -> bool:
    """Whether the `old` nodes had an `earlier` map in this frame, are still about there, and have new company."""
    if old.all() or not old.any() or not _FULL < np.abs(earlier[old]).max() < 1 + 1e-6:
        return False
    return bool(np.abs(points - earlier)[old].mean() < _STILL and np.mean(~old) < _MANY)


def framed_gently(points: Array, old: Array) -> Array:
    """One new node at the rim would shift and shrink the whole map, so go only part of the way to `framed`.

    The `old` nodes may move the further, the more are new. What then sticks out is tucked in.
    """
    give, moves = max(_GIVE, np.mean(~old) ** 2 / _MANY), framed(points) - points
    points = points + moves * give / max(np.abs(moves[old]).max(), give)
    reaches = np.where(points > 0, points.max(axis=0), -points.min(axis=0))
    beyond = np.maximum(np.abs(points) - (1 - give), 0)
    return np.clip(points - np.sign(points) * beyond * (1 - give / np.maximum(reaches - (1 - give), give)), -1, 1)
