"""What a label or its leader would hide or cross. All lengths are in points; a box is (x0, y0, x1, y1)."""

from typing import NamedTuple

import numpy as np

from nx_spmap._runtime.types import Array

_CELL = 1.0  # of the raster
_MOST_DOTS = 500  # along one line, which after a zoom may be far longer than the page


class Marks(NamedTuple):
    """Discs on the page."""

    centers: Array
    radii: Array


class Cover:
    """How many discs' worth of ink a box would hide, from a table of running sums."""

    def __init__(self, marks: Marks, frame: Array) -> None:
        self._corner, shape = frame[:2], np.ceil((frame[2:] - frame[:2]) / _CELL).astype(np.int64) + 1
        lows, highs = (
            np.clip((marks.centers + side * 0.9 * marks.radii[:, None] - self._corner) / _CELL, -1, shape)
            for side in (-1, 1)
        )
        lows, highs = np.clip([np.floor(lows), np.floor(highs) + 1], 0, shape).astype(np.int64)
        shares, steps = 1 / np.maximum((highs - lows).prod(axis=1), 1), np.zeros(shape + 1)
        for xs, ys, sign in (lows, lows, 1), (highs, highs, 1), (lows, highs, -1), (highs, lows, -1):
            np.add.at(steps, (xs[:, 0], ys[:, 1]), sign * shares)
        self._sums = np.pad(steps.cumsum(0).cumsum(1).cumsum(0).cumsum(1), ((1, 0), (1, 0)))

    def under(self, boxes: Array) -> Array:
        cells = np.rint((boxes - np.tile(self._corner, 2)) / _CELL).astype(np.int64)
        x0, y0, x1, y1 = np.clip(cells, 0, np.tile(self._sums.shape, 2) - 1).T
        return np.maximum(self._sums[x1, y1] - self._sums[x0, y1] - self._sums[x1, y0] + self._sums[x0, y0], 0)


def dots_along(lines: Array) -> Marks:
    counts = np.minimum(np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1), _MOST_DOTS).astype(np.int64)
    owners = np.repeat(np.arange(len(lines)), counts)
    shares = ((np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]) / counts[owners])[:, None]
    return Marks((1 - shares) * lines[owners, 0] + shares * lines[owners, 1], np.zeros(len(owners)))


def clearances(boxes: Array, marks: Marks, own: Array) -> Array:
    """From each box to the rim of the nearest mark but its own; negative where it covers one."""
    others = (marks.centers != own).any(axis=1)
    (x, y), (x0, y0, x1, y1) = marks.centers[others].T, boxes.T[:, :, None]
    lengths = np.hypot(x - np.clip(x, x0, x1), y - np.clip(y, y0, y1))
    return (lengths - marks.radii[others]).min(axis=1, initial=np.inf)


def overlaps(boxes: Array, others: Array) -> Array:
    x0, y0, x1, y1 = boxes.T[:, :, None]
    return (x0 < others[:, 2]) & (x1 > others[:, 0]) & (y0 < others[:, 3]) & (y1 > others[:, 1])


def strikes(lines: Array, boxes: Array) -> Array:
    """Whether each line runs through each box: their bounds overlap, and the box has corners on both sides."""
    steps, halves = lines[:, 1] - lines[:, 0], (boxes[:, 2:] - boxes[:, :2]) / 2
    aside = np.abs(_side(lines, boxes[:, :2] + halves))
    girth = np.abs(steps[:, :1]) * halves[:, 1] + np.abs(steps[:, 1:]) * halves[:, 0]
    return overlaps(np.c_[lines.min(axis=1), lines.max(axis=1)], boxes) & (aside < girth)


def crosses(lines: Array, others: Array) -> Array:
    parts = _side(lines, others[:, 0]) * _side(lines, others[:, 1]) < 0
    return parts & (_side(others, lines[:, 0]) * _side(others, lines[:, 1]) < 0).T


def _side(lines: Array, points: Array) -> Array:
    """How far each point lies to the left of each line, times the line's length."""
    (x, y), (across, up) = lines[:, 0].T[:, :, None], (lines[:, 1] - lines[:, 0]).T[:, :, None]
    return across * (points[:, 1] - y) - up * (points[:, 0] - x)
