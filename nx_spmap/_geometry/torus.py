"""Geometry on a torus, for the layout, the measures and the pictures."""

from itertools import product

import numpy as np

from nx_spmap._runtime.types import Array


def short_way(gaps: Array, period: Array) -> Array:
    """Differences of coordinates, taken the short way round."""
    return gaps - period * np.rint(gaps / period)


def wrapped_segments(starts: Array, ends: Array, period: Array) -> tuple[Array, Array]:
    """The short ways between points of the tile [0, period), cut into stretches within it; and the way of each."""
    steps, stretches, ways = short_way(ends - starts, period), [], []
    laps = np.rint((starts + steps - ends) / period)
    for crossed in map(np.array, product((0, 1), repeat=len(period))):
        chosen = (np.abs(laps) >= crossed).all(axis=1)
        start, step = starts[chosen] - laps[chosen] * crossed * period, steps[chosen]
        # On each axis, the times at which the line meets the tile's two sides.
        times = np.stack([-start, period - start]) / np.where(np.abs(step) > 1e-12 * period, step, 1e-12 * period)
        span = np.c_[times.min(axis=0).max(axis=1, initial=0), times.max(axis=0).min(axis=1, initial=1)]
        stretches.append((start[:, None] + span[:, :, None] * step[:, None])[span[:, 0] < span[:, 1]])
        ways.append(np.flatnonzero(chosen)[span[:, 0] < span[:, 1]])
    return np.concatenate(stretches), np.concatenate(ways)


def emptiest_cut(points: Array, period: Array) -> Array:
    """On each axis, the middle of the widest strip that holds no point."""
    ordered = np.sort(points % period, axis=0)
    gaps = np.diff(ordered, axis=0, append=ordered[:1] + period)
    widest = gaps.argmax(axis=0), np.arange(len(period))
    return ordered[widest] + gaps[widest] / 2
