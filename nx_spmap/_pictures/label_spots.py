"""Find each label a spot where it covers no other. All lengths are in points; a box is (x0, y0, x1, y1)."""

from typing import NamedTuple

import numpy as np

from nx_spmap._pictures.cover import Cover, Marks, clearances, crosses, overlaps, strikes
from nx_spmap._runtime.types import Array

_GAPS = np.array([0, 3, 7, 12, 18, 25, 33, 42, 52, 64, 78, 94, 112, 135, 165, 200, 250, 320.0])  # from the mark
_TURNS = np.arange(32) * np.pi / 16
_NEAR = 4.0  # a label farther than this from its mark gets a leader
_DOUBT = 2.0  # by so much a label without a leader should be nearer to its own mark than to another
_SHORTLIST = 80  # free spots whose leaders are tested for crossings, which is the slow part
_APPEALS, _RIVALS = 40, 3  # labels that get a second chance; and others that each may displace, in as many tries
# What a fault costs, as the length of leader that would be as bad.
_LEADER, _SLANT, _THROUGH_LABEL, _THROUGH_LEADER = 5.0, 1.5, 35.0, 12.0
_OVER_EDGES, _OVER_NODES, _OVER_NAMED, _DOUBTFUL = 3.0, 16.0, 25.0, 14.0


class Spots(NamedTuple):
    boxes: Array  # NaN for a label that has no spot
    leaders: Array  # (labels, 2, 2), from the mark's rim to the box; NaN where none is needed

    @property
    def placed(self) -> Array:
        return ~np.isnan(self.boxes[:, 0])


class Page(NamedTuple):
    frame: Array  # the box that labels stay in
    obstacles: Array  # boxes that they stay out of
    nodes: Cover
    named: Marks  # the nodes that have a label beside them
    edges: Cover  # of dots, a point apart


def find_spots(marks: Marks, sizes: Array, inside: Array, page: Page, reach: float) -> Spots:
    """Serve the labels in order, and stop at the first that finds no room within `reach` of its mark.

    A label that is `inside` may lie on its mark. One that is larger than the frame is passed over.
    """
    spots = Spots(np.full((len(sizes), 4), np.nan), np.full((len(sizes), 2, 2), np.nan))
    choices = {}
    for label in np.flatnonzero((sizes <= page.frame[2:] - page.frame[:2]).all(axis=1)).tolist():
        choices[label] = _choices(marks.centers[label], marks.radii[label], sizes[label], inside[label], page, reach)
        if _move(label, *choices[label], spots) == np.inf:
            break
    placed = np.flatnonzero(spots.placed).tolist()
    regrets = {label: _move(label, *choices[label], spots) - choices[label][1][0] for label in placed}
    for label in sorted(placed, key=regrets.__getitem__, reverse=True)[:_APPEALS]:
        spots = _appeal(label, choices, spots) if regrets[label] > _LEADER else spots
    for label in placed:
        _move(label, *choices[label], spots)
    return spots


def _appeal(label: int, choices: dict[int, tuple[Spots, Array]], spots: Spots) -> Spots:
    """Let a badly placed label choose before the few that hold its best spots, if that is better for them all."""
    blocks = overlaps(choices[label][0].boxes[:_SHORTLIST], spots.boxes) & (np.arange(len(spots.boxes)) != label)
    rivalries = dict.fromkeys(tuple(np.flatnonzero(row).tolist()) for row in blocks)
    for rivals in [rivals for rivals in rivalries if 0 < len(rivals) <= _RIVALS][:_RIVALS]:
        parties = [label, *rivals]
        before = sum(_move(party, *choices[party], spots) for party in parties)
        trial = Spots(spots.boxes.copy(), spots.leaders.copy())
        trial.boxes[parties] = np.nan
        if sum(_move(party, *choices[party], trial) for party in parties) < before:
            return trial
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
    hidden, clearance = page.nodes.under(boxes), clearances(boxes, page.named, center)
    doubtful = clearance < lengths - radius + _DOUBT  # the label might as well be another node's
    far = lengths - radius > np.where(doubtful, _NEAR / 2, _NEAR)
    costs += np.maximum(lengths - radius, 0) + _LEADER * far + _OVER_NODES * hidden / (hidden + 0.5)
    costs += _OVER_NAMED * np.clip(-clearance / 2, 0, 1) + _DOUBTFUL * (doubtful & ~far)
    costs += _OVER_EDGES * np.minimum(page.edges.under(boxes) / size[1], 1)
    leaders = np.stack([center + (nearest - center) * (radius / np.maximum(lengths, 1e-9))[:, None], nearest], axis=1)
    leaders[~far] = np.nan
    order = np.argsort(costs, kind="stable")
    order = order[~overlaps(boxes[order], page.obstacles).any(axis=1)]
    return Spots(boxes[order], leaders[order]), costs[order]


def _move(label: int, choices: Spots, costs: Array, spots: Spots) -> float:
    """Give one label its best free spot, and return its cost, which is infinite if there is none."""
    others = spots.placed & (np.arange(len(spots.boxes)) != label)
    boxes, leaders = spots.boxes[others], spots.leaders[others & ~np.isnan(spots.leaders[:, 0, 0])]
    free = np.flatnonzero(~overlaps(choices.boxes, boxes).any(axis=1))[:_SHORTLIST]
    if not len(free):
        return np.inf
    struck = strikes(choices.leaders[free], boxes).sum(axis=1) + strikes(leaders, choices.boxes[free]).sum(axis=0)
    crossed = crosses(choices.leaders[free], leaders).sum(axis=1)
    totals = costs[free] + _THROUGH_LABEL * struck + _THROUGH_LEADER * crossed
    best = free[np.argmin(totals)]
    spots.boxes[label], spots.leaders[label] = choices.boxes[best], choices.leaders[best]
    return float(totals.min())
