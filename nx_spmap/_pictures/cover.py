"""What a label or its leader line would hide or cross.

All lengths are in points. A box is a row (x0, y0, x1, y1), and a line is a pair of points.
"""

from typing import NamedTuple

import numpy as np

from nx_spmap._runtime.types import Floats, Indices, Mask

_CELL = 1.0  # the side of a cell of the raster
_MOST_DOTS = 500  # along one line, which after a zoom may be far longer than the page


class Discs(NamedTuple):
    centers: Floats  # (discs, 2)
    radii: Floats

    def take(self, rows: Indices | Mask) -> "Discs":
        return Discs(self.centers[rows], self.radii[rows])


class Cover:
    """Tells how many discs a box would hide, from a summed-area table in which each disc is a square."""

    def __init__(self, discs: Discs, frame: Floats) -> None:
        self._corner = frame[:2]
        shape = np.ceil((frame[2:] - frame[:2]) / _CELL).astype(np.int64) + 1
        half_sides = 0.9 * discs.radii[:, None]
        lows = np.floor((discs.centers - half_sides - self._corner) / _CELL)
        highs = np.floor((discs.centers + half_sides - self._corner) / _CELL) + 1
        x0, y0 = np.clip(lows, 0, shape).astype(np.int64).T
        x1, y1 = np.clip(highs, 0, shape).astype(np.int64).T

        # Marks at the four corners of a square add up, along both axes, to its share in each of its cells.
        shares = 1 / np.maximum((x1 - x0) * (y1 - y0), 1)
        corner_marks = np.zeros(shape + 1)
        np.add.at(corner_marks, (x0, y0), shares)
        np.add.at(corner_marks, (x1, y1), shares)
        np.add.at(corner_marks, (x0, y1), -shares)
        np.add.at(corner_marks, (x1, y0), -shares)
        density = corner_marks.cumsum(0).cumsum(1)
        self._sums = np.pad(density.cumsum(0).cumsum(1), ((1, 0), (1, 0)))

    def under(self, boxes: Floats) -> Floats:
        sums = self._sums
        cells = np.rint((boxes - np.tile(self._corner, 2)) / _CELL).astype(np.int64)
        x0, y0, x1, y1 = np.clip(cells, 0, np.tile(sums.shape, 2) - 1).T
        return np.maximum(sums[x1, y1] - sums[x0, y1] - sums[x1, y0] + sums[x0, y0], 0)


def dots_along(lines: Floats) -> Discs:
    """Dots one point apart, which stand in for the lines in a `Cover`."""
    lengths = np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1)
    counts = np.minimum(lengths, _MOST_DOTS).astype(np.int64)
    line_of_dot = np.repeat(np.arange(len(lines)), counts)
    first_dots = np.cumsum(counts) - counts
    places = np.arange(len(line_of_dot)) - first_dots[line_of_dot]
    shares = (places / counts[line_of_dot])[:, None]
    centers = (1 - shares) * lines[line_of_dot, 0] + shares * lines[line_of_dot, 1]
    return Discs(centers, np.zeros(len(centers)))


def clearances(boxes: Floats, discs: Discs, own_center: Floats) -> Floats:
    """The distance from each box to the rim of the nearest disc but its own. It is negative if the box covers one."""
    others = discs.take((discs.centers != own_center).any(axis=1))
    x, y = others.centers.T
    x0, y0, x1, y1 = boxes.T[:, :, None]
    to_centers = np.hypot(x - np.clip(x, x0, x1), y - np.clip(y, y0, y1))
    return (to_centers - others.radii).min(axis=1, initial=np.inf)


def overlaps(boxes: Floats, others: Floats) -> Mask:
    """Whether each box overlaps each of the others, as (boxes, others)."""
    x0, y0, x1, y1 = boxes.T[:, :, None]
    return (x0 < others[:, 2]) & (x1 > others[:, 0]) & (y0 < others[:, 3]) & (y1 > others[:, 1])


def strikes(lines: Floats, boxes: Floats) -> Mask:
    """Whether each line runs through each box: their bounds overlap, and the box has corners on both its sides."""
    bounds = np.c_[lines.min(axis=1), lines.max(axis=1)]
    steps = np.abs(lines[:, 1] - lines[:, 0])
    half_sizes = (boxes[:, 2:] - boxes[:, :2]) / 2
    # Both are measured across the line, and multiplied by its length.
    center_offsets = np.abs(_side(lines, boxes[:, :2] + half_sizes))
    half_widths = steps[:, :1] * half_sizes[:, 1] + steps[:, 1:] * half_sizes[:, 0]
    return overlaps(bounds, boxes) & (center_offsets < half_widths)


def crosses(lines: Floats, others: Floats) -> Mask:
    """Whether each line crosses each of the others: each has its ends on opposite sides of the other."""
    separates_other = _side(lines, others[:, 0]) * _side(lines, others[:, 1]) < 0
    is_separated = _side(others, lines[:, 0]) * _side(others, lines[:, 1]) < 0
    return separates_other & is_separated.T


def _side(lines: Floats, points: Floats) -> Floats:
    """How far each point lies to the left of each line, times the line's length."""
    x, y = lines[:, 0].T[:, :, None]
    dx, dy = (lines[:, 1] - lines[:, 0]).T[:, :, None]
    return dx * (points[:, 1] - y) - dy * (points[:, 0] - x)
