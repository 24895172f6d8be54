"""Geometry on a torus, for the layout, the measures and the pictures. `period` holds the sides of its tile."""

from itertools import product

import numpy as np

from nx_spmap._runtime.types import Floats, Indices


def short_way(differences: Floats, period: Floats) -> Floats:
    """Reduce differences of coordinates to the shorter way round the torus."""
    return differences - period * np.rint(differences / period)


def wrapped_segments(starts: Floats, ends: Floats, period: Floats) -> tuple[Floats, Indices]:
    """Cut the shortest line from each start to its end into segments that stay inside the tile [0, period).

    Returns the segments, of shape (segments, 2, dim), and the number of the line that each belongs to.
    """
    steps = short_way(ends - starts, period)
    exits = np.rint((starts + steps - ends) / period)  # on each axis: -1 or 1 for the side by which a line leaves, or 0
    all_segments = []
    all_lines = []
    # Shift each line back by one tile along every subset of the axes on which it leaves, and keep what is inside.
    for shifted_axes in product((0, 1), repeat=len(period)):
        is_shifted = np.array(shifted_axes)
        lines = np.flatnonzero((np.abs(exits) >= is_shifted).all(axis=1))
        shifted_starts = starts[lines] - exits[lines] * is_shifted * period
        spans = _spans_inside(shifted_starts, steps[lines], period)
        segments = shifted_starts[:, None] + spans[:, :, None] * steps[lines, None]
        is_inside = spans[:, 0] < spans[:, 1]
        all_segments.append(segments[is_inside])
        all_lines.append(lines[is_inside])
    return np.concatenate(all_segments), np.concatenate(all_lines)


def emptiest_cut(points: Floats, period: Floats) -> Floats:
    """On each axis, the middle of the widest strip that holds no point."""
    ordered = np.sort(points % period, axis=0)
    gaps = np.diff(ordered, axis=0, append=ordered[:1] + period)
    widest = gaps.argmax(axis=0)
    axes = np.arange(len(period))
    return ordered[widest, axes] + gaps[widest, axes] / 2


def _spans_inside(starts: Floats, steps: Floats, period: Floats) -> Floats:
    """For each line start + t · step, the t from 0 to 1 at which it enters the tile, and that at which it leaves."""
    tiny = 1e-12 * period
    nonzero_steps = np.where(np.abs(steps) > tiny, steps, tiny)
    at_low_side = -starts / nonzero_steps
    at_high_side = (period - starts) / nonzero_steps
    enters = np.minimum(at_low_side, at_high_side).max(axis=1, initial=0)
    leaves = np.maximum(at_low_side, at_high_side).min(axis=1, initial=1)
    return np.c_[enters, leaves]
