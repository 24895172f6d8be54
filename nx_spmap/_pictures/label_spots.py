"""Find each label a spot where it covers no other. All lengths are in points; a box is (x0, y0, x1, y1)."""

from typing import NamedTuple

import numpy as np

from nx_spmap._runtime.types import Array

_GAPS = np.array([0, 3, 7, 12, 18, 25, 33, 42, 52, 64, 78, 94, 112, 135, 165, 200, 250, 320.0])  # from the mark
_TURNS = np.arange(32) * np.pi / 16
_NEAR = 4.0  # a label farther than this from its mark gets a leader
_SHORTLIST = 80  # free spots whose leaders are tested for crossings, which is the slow part
_SWEEPS = 2  # of second thoughts, once every label has a spot
_CELL = 1.0  # of the rasters that say where the nodes are
# What a fault costs, as the length of leader that would be as bad.
_LEADER, _SLANT, _THROUGH_LABEL, _THROUGH_LEADER = 5.0, 1.5, 35.0, 12.0
_OVER_EDGES, _OVER_NODES, _OVER_NAMED = 3.0, 16.0, 30.0


class Marks(NamedTuple):
    """Discs on the page."""

    centers: Array
    radii: Array


class Spots(NamedTuple):
    boxes: Array  # NaN for a label that has no spot
    leaders: Array  # (labels, 2, 2), from the mark's rim to the box; NaN where none is needed

    @property
    def placed(self) -> Array:
        return ~np.isnan(self.boxes[:, 0])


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
    counts = np.minimum(np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1), _GAPS[-1]).astype(np.int64)
    owners = np.repeat(np.arange(len(lines)), counts)
    shares = ((np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]) / counts[owners])[:, None]
    return Marks((1 - shares) * lines[owners, 0] + shares * lines[owners, 1], np.zeros(len(owners)))


class Page(NamedTuple):
    frame: Array  # the box that labels stay in
    obstacles: Array  # boxes that they stay out of
    nodes: Cover
    named: Cover
    edges: Cover  # of dots, a point apart


def find_spots(marks: Marks, sizes: Array, inside: Array, page: Page, reach: float) -> Spots:
    """Serve the labels in order, and stop at the first that finds no room within `reach` of its mark.

    A label that is `inside` may lie on its mark. One that is larger than the frame is passed over.
    """
    spots = Spots(np.full((len(sizes), 4), np.nan), np.full((len(sizes), 2, 2), np.nan))
    choices = {}
    for label in np.flatnonzero((sizes <= page.frame[2:] - page.frame[:2]).all(axis=1)).tolist():
        choices[label] = _choices(marks.centers[label], marks.radii[label], sizes[label], inside[label], page, reach)
        if not _move(label, *choices[label], spots):
            break
    for label in np.tile(np.flatnonzero(spots.placed), _SWEEPS).tolist():
        _move(label, *choices[label], spots)
    return spots


def _choices(center: Array, radius: float, size: Array, inside: bool, page: Page, reach: float) -> tuple[Spots, Array]:
    """The spots around one mark and their costs, cheapest first, whatever the other labels do."""
    gaps, turns = (grid.ravel() for grid in np.meshgrid(_GAPS[reach >= _GAPS], _TURNS))
    ways = np.c_[np.cos(turns), np.sin(turns)]
    # The box touches the circle of that gap: with a corner on the slant, and with a side's middle when straight.
    middles = center + ways * (radius + gaps)[:, None] + np.clip(2.6 * ways, -1, 1) * size / 2
    costs = _SLANT * np.abs(np.sin(2 * turns))
    if inside:
        middles, costs = np.r_[middles, center + ways * gaps[:, None] / 4], np.r_[costs, gaps - _OVER_NODES]
    middles = np.clip(middles, page.frame[:2] + size / 2, page.frame[2:] - size / 2)
    boxes = np.c_[middles - size / 2, middles + size / 2]
    nearest = np.clip(center, boxes[:, :2], boxes[:, 2:])
    lengths = np.linalg.norm(nearest - center, axis=1)
    far, hidden, named = lengths - radius > _NEAR, page.nodes.under(boxes), page.named.under(boxes)
    costs += np.maximum(lengths - radius, 0) + _LEADER * far + _OVER_NODES * hidden / (hidden + 0.5)
    costs += _OVER_NAMED * named / (named + 0.5)
    costs += _OVER_EDGES * np.minimum(page.edges.under(boxes) / size[1], 1)
    leaders = np.stack([center + (nearest - center) * (radius / np.maximum(lengths, 1e-9))[:, None], nearest], axis=1)
    leaders[~far] = np.nan
    order = np.argsort(costs, kind="stable")
    order = order[~_overlap(boxes[order], page.obstacles).any(axis=1)]
    return Spots(boxes[order], leaders[order]), costs[order]


def _move(label: int, choices: Spots, costs: Array, spots: Spots) -> bool:
    """Give one label its best free spot, if there is any."""
    others = spots.placed & (np.arange(len(spots.boxes)) != label)
    boxes, leaders = spots.boxes[others], spots.leaders[others & ~np.isnan(spots.leaders[:, 0, 0])]
    free = np.flatnonzero(~_overlap(choices.boxes, boxes).any(axis=1))[:_SHORTLIST]
    if not len(free):
        return False
    struck = _strike(choices.leaders[free], boxes).sum(axis=1) + _strike(leaders, choices.boxes[free]).sum(axis=0)
    crossed = _cross(choices.leaders[free], leaders).sum(axis=1)
    best = free[np.argmin(costs[free] + _THROUGH_LABEL * struck + _THROUGH_LEADER * crossed)]
    spots.boxes[label], spots.leaders[label] = choices.boxes[best], choices.leaders[best]
    return True


def _overlap(boxes: Array, others: Array) -> Array:
    x0, y0, x1, y1 = boxes.T[:, :, None]
    return (x0 < others[:, 2]) & (x1 > others[:, 0]) & (y0 < others[:, 3]) & (y1 > others[:, 1])


def _strike(lines: Array, boxes: Array) -> Array:
    """Whether each line runs through each box: their bounds overlap, and the box has corners on both sides."""
    steps, halves = lines[:, 1] - lines[:, 0], (boxes[:, 2:] - boxes[:, :2]) / 2
    aside = np.abs(_side(lines, boxes[:, :2] + halves))
    girth = np.abs(steps[:, :1]) * halves[:, 1] + np.abs(steps[:, 1:]) * halves[:, 0]
    return _overlap(np.c_[lines.min(axis=1), lines.max(axis=1)], boxes) & (aside < girth)


def _cross(lines: Array, others: Array) -> Array:
    parts = _side(lines, others[:, 0]) * _side(lines, others[:, 1]) < 0
    return parts & (_side(others, lines[:, 0]) * _side(others, lines[:, 1]) < 0).T


def _side(lines: Array, points: Array) -> Array:
    """How far each point lies to the left of each line, times the line's length."""
    (x, y), (across, up) = lines[:, 0].T[:, :, None], (lines[:, 1] - lines[:, 0]).T[:, :, None]
    return across * (points[:, 1] - y) - up * (points[:, 0] - x)
