"""Find each label a spot where it covers no other, and join it to its node by a leader line if it is far.

All lengths are in points. A box is a row (x0, y0, x1, y1).
"""

from typing import NamedTuple

import numpy as np

from nx_spmap._pictures.cover import Cover, Discs, clearances, crosses, overlaps, strikes
from nx_spmap._runtime.types import Floats, Indices, Mask

# A label's candidate spots lie at these distances from the rim of its disc, in these directions.
_GAPS = np.array([0, 3, 7, 12, 18, 25, 33, 42, 52, 64, 78, 94, 112, 135, 165, 200, 250, 320.0])
_ANGLES = np.arange(32) * np.pi / 16
_NEAR = 4.0  # a label farther than this from its disc gets a leader
_SMALL_DISC = 12.0  # the radius up to which a label on a disc must keep to its centre
_AMBIGUITY = 2.0  # a label without a leader should be this much nearer to its own disc than to another
_OPTIONAL_MARGIN = 3.0  # that an optional label keeps from all others, so that the map shows between them
_MOST_HIDDEN = 5  # nodes under an optional label that stands beside its disc; over more, it would seem to name them
_SHORTLIST = 80  # free spots whose leaders are tested for crossings, which is the slow part
_MOST_RETRIED = 40  # badly placed labels that get a second chance
_MOST_DISPLACED = 3  # labels that one of those may displace, and the number of its tries

# What each fault costs, as the length of leader that would be as bad.
_COST_OF_LEADER = 5.0
_COST_OF_SLANT = 1.5
_COST_OF_STRUCK_LABEL = 35.0
_COST_OF_CROSSED_LEADER = 12.0
_COST_OF_HIDDEN_EDGES = 3.0
_COST_OF_HIDDEN_NODES = 16.0
_COST_OF_HIDDEN_LABELLED_NODE = 25.0
_COST_OF_AMBIGUITY = 14.0


class Spots(NamedTuple):
    boxes: Floats  # (labels, 4); NaN for a label that has no spot
    leaders: Floats  # (labels, 2, 2), from the disc's rim to the box; NaN where none is needed

    @property
    def is_placed(self) -> Mask:
        return ~np.isnan(self.boxes[:, 0])

    @property
    def has_leader(self) -> Mask:
        return ~np.isnan(self.leaders[:, 0, 0])


class Page(NamedTuple):
    frame: Floats  # the box that labels stay in
    obstacles: Floats  # boxes that they stay out of
    nodes: Cover
    labelled: Discs  # the nodes that have a label beside them
    edges: Cover


class _Candidates(NamedTuple):
    """The spots that one label may take, cheapest first, whatever the other labels do."""

    boxes: Floats
    leaders: Floats
    costs: Floats


def find_spots(discs: Discs, sizes: Floats, inside_costs: Floats, page: Page, longest_leader: float) -> Spots:
    """Serve the labels in order, stop at the first that finds no free spot, and then improve the worst.

    Each label names one of the `discs`. `inside_costs` is what it pays for lying on that disc, and is infinite if it
    must not. A label that is larger than the frame is passed over.
    """
    spots = Spots(np.full((len(sizes), 4), np.nan), np.full((len(sizes), 2, 2), np.nan))
    fits_frame = (sizes <= page.frame[2:] - page.frame[:2]).all(axis=1)
    candidates = {}
    for label in np.flatnonzero(fits_frame).tolist():
        center = discs.centers[label]
        radius = discs.radii[label]
        candidates[label] = _list_candidates(center, radius, sizes[label], inside_costs[label], page, longest_leader)
        if _move_to_best(label, candidates[label], spots) == np.inf:
            break

    # A label's regret is what it pays for the presence of the others.
    placed = np.flatnonzero(spots.is_placed).tolist()
    regrets = {}
    for label in placed:
        regrets[label] = _move_to_best(label, candidates[label], spots) - candidates[label].costs[0]
    for label in sorted(placed, key=regrets.__getitem__, reverse=True)[:_MOST_RETRIED]:
        if regrets[label] > _COST_OF_LEADER:
            spots = _retry(label, candidates, spots)
    for label in placed:
        _move_to_best(label, candidates[label], spots)
    return spots


def add_optional(spots: Spots, labels: Indices, discs: Discs, sizes: Floats, inside_costs: Floats, page: Page) -> None:
    """Give each of these labels in turn a spot on its disc or right beside it, if one is free. No other label moves."""
    for label in labels.tolist():
        center = discs.centers[label]
        radius = discs.radii[label]
        candidates = _list_candidates(center, radius, sizes[label], inside_costs[label], page, _NEAR)
        needs_no_leader = np.isnan(candidates.leaders[:, 0, 0])
        is_struck = strikes(spots.leaders[spots.has_leader], candidates.boxes).any(axis=0)
        with_margins = candidates.boxes + _OPTIONAL_MARGIN * np.array([-1, -1, 1, 1])
        is_crowded = overlaps(with_margins, spots.boxes[spots.is_placed]).any(axis=1)
        middles = (candidates.boxes[:, :2] + candidates.boxes[:, 2:]) / 2
        is_on_disc = np.linalg.norm(middles - center, axis=1) <= radius
        misleads = ~is_on_disc & (page.nodes.under(candidates.boxes) > _MOST_HIDDEN)
        usable = needs_no_leader & ~is_struck & ~is_crowded & ~misleads
        _move_to_best(label, _Candidates(*(column[usable] for column in candidates)), spots)


def _retry(label: int, candidates: dict[int, _Candidates], spots: Spots) -> Spots:
    """Let a badly placed label choose before the few that hold its best spots, if that lowers their total cost."""
    is_blocked_by = overlaps(candidates[label].boxes[:_SHORTLIST], spots.boxes)
    is_blocked_by[:, label] = False
    blocking_sets = dict.fromkeys(tuple(np.flatnonzero(row).tolist()) for row in is_blocked_by)
    small_sets = [blockers for blockers in blocking_sets if 0 < len(blockers) <= _MOST_DISPLACED]
    for blockers in small_sets[:_MOST_DISPLACED]:
        movers = [label, *blockers]
        cost_before = sum(_move_to_best(mover, candidates[mover], spots) for mover in movers)
        trial = Spots(spots.boxes.copy(), spots.leaders.copy())
        trial.boxes[movers] = np.nan
        cost_after = sum(_move_to_best(mover, candidates[mover], trial) for mover in movers)
        if cost_after < cost_before:
            return trial
    return spots


def _list_candidates(
    center: Floats, radius: float, size: Floats, inside_cost: float, page: Page, longest_leader: float
) -> _Candidates:
    middles, costs = _candidate_middles(center, radius, size, inside_cost, longest_leader)
    middles = np.clip(middles, page.frame[:2] + size / 2, page.frame[2:] - size / 2)
    boxes = np.c_[middles - size / 2, middles + size / 2]
    nearest_points = np.clip(center, boxes[:, :2], boxes[:, 2:])
    distances = np.linalg.norm(nearest_points - center, axis=1)
    gaps = distances - radius

    clearance = clearances(boxes, page.labelled, center)
    is_ambiguous = clearance < gaps + _AMBIGUITY  # the label might as well be another node's
    needs_leader = gaps > np.where(is_ambiguous, _NEAR / 2, _NEAR)
    hidden_nodes = page.nodes.under(boxes)
    costs += np.maximum(gaps, 0)
    costs += _COST_OF_LEADER * needs_leader
    costs += _COST_OF_HIDDEN_NODES * hidden_nodes / (hidden_nodes + 0.5)
    costs += _COST_OF_HIDDEN_LABELLED_NODE * np.clip(-clearance / 2, 0, 1)
    costs += _COST_OF_AMBIGUITY * (is_ambiguous & ~needs_leader)
    costs += _COST_OF_HIDDEN_EDGES * np.minimum(page.edges.under(boxes) / size[1], 1)

    rim_points = center + (nearest_points - center) * (radius / np.maximum(distances, 1e-9))[:, None]
    leaders = np.stack([rim_points, nearest_points], axis=1)
    leaders[~needs_leader] = np.nan
    order = np.argsort(costs, kind="stable")
    order = order[~overlaps(boxes[order], page.obstacles).any(axis=1)]
    return _Candidates(boxes[order], leaders[order], costs[order])


def _candidate_middles(
    center: Floats, radius: float, size: Floats, inside_cost: float, longest_leader: float
) -> tuple[Floats, Floats]:
    """The middles of a label's boxes around its disc, and perhaps on it, and what each costs for its place alone."""
    gaps, angles, directions = _polar_grid(longest_leader)
    # A box touches the circle of its gap with a corner on the slant, and with the middle of a side otherwise.
    touching_points = center + directions * (radius + gaps)[:, None]
    middles = touching_points + np.clip(2.6 * directions, -1, 1) * size / 2
    costs = _COST_OF_SLANT * np.abs(np.sin(2 * angles))
    if inside_cost == np.inf:
        return middles, costs

    # On the disc the grid is four times as fine. The larger the disc, the less a step from its centre matters.
    steps, _, directions = _polar_grid(max(longest_leader, 3 * radius))
    inner_middles = center + directions * steps[:, None] / 4
    step_costs = steps * _SMALL_DISC / max(radius, _SMALL_DISC)
    inner_costs = inside_cost + step_costs - _COST_OF_HIDDEN_NODES  # to hide its own nodes is no fault
    return np.r_[middles, inner_middles], np.r_[costs, inner_costs]


def _polar_grid(farthest: float) -> tuple[Floats, Floats, Floats]:
    """Every pair of a distance up to `farthest` and an angle, and the unit vector of that angle."""
    usable = _GAPS[farthest >= _GAPS]
    angles = np.repeat(_ANGLES, len(usable))
    return np.tile(usable, len(_ANGLES)), angles, np.c_[np.cos(angles), np.sin(angles)]


def _move_to_best(label: int, candidates: _Candidates, spots: Spots) -> float:
    """Give one label its best free spot, and return its cost, which is infinite if there is none."""
    is_other = spots.is_placed
    is_other[label] = False
    other_boxes = spots.boxes[is_other]
    other_leaders = spots.leaders[is_other & spots.has_leader]
    is_free = ~overlaps(candidates.boxes, other_boxes).any(axis=1)
    free = np.flatnonzero(is_free)[:_SHORTLIST]
    if not len(free):
        return np.inf

    boxes = candidates.boxes[free]
    leaders = candidates.leaders[free]
    struck_counts = strikes(leaders, other_boxes).sum(axis=1) + strikes(other_leaders, boxes).sum(axis=0)
    crossed_counts = crosses(leaders, other_leaders).sum(axis=1)
    costs = candidates.costs[free] + _COST_OF_STRUCK_LABEL * struck_counts + _COST_OF_CROSSED_LEADER * crossed_counts
    best = np.argmin(costs)
    spots.boxes[label] = boxes[best]
    spots.leaders[label] = leaders[best]
    return float(costs[best])
