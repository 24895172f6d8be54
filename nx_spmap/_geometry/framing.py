"""Fit a flat map into its frame, the cube from -1 to 1."""

import numpy as np

from nx_spmap._runtime.types import Floats, Mask

# Lengths are in half sides of the frame.
_UNNOTICED_MOVE = 0.03  # a reader hardly sees a move this short
_MAX_MEAN_MOVE = 0.1  # if the old nodes have moved further on average, they have no places to keep
_MIN_EXTENT = 0.8  # an earlier map that extends this far was made for this frame
_MAX_NEW_SHARE = 0.25  # with this share of new nodes, the map counts as a new one and is framed in full


def framed(points: Floats) -> Floats:
    """Centre and scale the points, as `networkx.rescale_layout` does."""
    centered = points - points.mean(axis=0, dtype=np.float64)
    extent = np.abs(centered).max() or 1.0
    return centered / extent


def has_grown(earlier: Floats, points: Floats, old: Mask) -> bool:
    """Whether `points` is an `earlier` map of the `old` nodes that filled this frame, with a few nodes added."""
    if old.all() or not old.any():
        return False
    earlier_extent = np.abs(earlier[old]).max()
    if not _MIN_EXTENT < earlier_extent < 1 + 1e-6:
        return False
    mean_move = np.abs(points - earlier)[old].mean()
    new_share = np.mean(~old)
    return bool(mean_move < _MAX_MEAN_MOVE and new_share < _MAX_NEW_SHARE)


def framed_gently(points: Floats, old: Mask) -> Floats:
    """Go only part of the way to `framed`, in which one new node at the rim would shift and shrink the whole map.

    The more nodes are new, the further the `old` ones may move. What then sticks out of the frame is squeezed in.
    """
    new_share = np.mean(~old)
    allowed_move = max(_UNNOTICED_MOVE, new_share**2 / _MAX_NEW_SHARE)
    moves = framed(points) - points
    longest_move = np.abs(moves[old]).max()
    points = points + moves * allowed_move / max(longest_move, allowed_move)
    return _squeeze_into_frame(points, allowed_move)


def _squeeze_into_frame(points: Floats, margin: float) -> Floats:
    """On each side of the frame, compress all that lies beyond 1 - margin until it fits in the margin."""
    inner = 1 - margin
    side_extents = np.where(points > 0, points.max(axis=0), -points.min(axis=0))
    compression = margin / np.maximum(side_extents - inner, margin)
    excess = np.maximum(np.abs(points) - inner, 0)
    squeezed = points - np.sign(points) * excess * (1 - compression)
    return np.clip(squeezed, -1, 1)
