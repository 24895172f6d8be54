"""Each item's nearest neighbours, with repeated items counted once."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from nx_spmap._runtime.types import Array
from nx_spmap._tables import copies
from nx_spmap._tables.neighbors import Choices
from nx_spmap._tables.points import Points
from nx_spmap._tables.searching import Effort, nearest_points

_OVERLAP_METRICS = ("jaccard", "dice", "sokalsneath", "braycurtis")  # 1 means that two rows share nothing
ROUNDING = 1e-12  # relative
NO_CHOICES = Choices(np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64), np.empty(0))


class Ties(NamedTuple):
    chosen: Choices  # between distinct items
    of_copies: Choices = NO_CHOICES

    def converted(self, convert: Callable[[Array], Array]) -> "Ties":
        return Ties(*(part._replace(distances=convert(part.distances)) for part in self))


def ties_of_points(points: Points, k: int, effort: Effort) -> Ties:
    blank = ~points.rows.any(axis=1) if points.metric in _OVERLAP_METRICS else points.blank
    items = np.arange(len(points.names)) if blank is None else np.flatnonzero(~blank)
    identical = copies.identical_rows(points.rows)

    def between(rows: Array, others: Array) -> Array:
        distances, unlike = np.zeros(len(rows)), identical[rows] != identical[others]
        distances[unlike] = points.between(rows[unlike], others[unlike])
        return distances

    chosen, originals = choose(partial(nearest_points, points, k, effort), items, identical, between, k)
    pairs = copies.pairs_of_copies(originals)
    chosen, of_copies = Ties(chosen, Choices(*pairs, between(*pairs))).converted(points.restore)
    if blank is not None:  # a pair at right angles, or with nothing in common, has similarity 0
        chosen = chosen.where(np.abs(chosen.distances - 1) > ROUNDING)
    return Ties(below_ceiling(chosen) if callable(points.metric) else chosen, of_copies)


def below_ceiling(choices: Choices) -> Choices:
    """Drop the largest distance if some item has several neighbours and all at that distance: they are arbitrary."""
    below = choices.distances < choices.distances.max(initial=0) * (1 - ROUNDING)
    counts = np.bincount(choices.items)
    is_lost = (counts >= 3) & (np.bincount(choices.items, below) == 0)
    return choices.where(below) if below.any() and is_lost.any() else choices


def choose(
    nearest: Callable[[Array, Array], Choices],
    items: Array,
    identical: Array,
    apart: copies.Between,
    k: int,
    lengths: Callable[[Array], Array] = np.asarray,
) -> tuple[Choices, Array]:
    """The choices of the distinct items, and every item's original. `nearest` takes members, then items."""
    originals = np.arange(len(identical))
    if copies.count_once(identical[items], k):
        originals[items] = identical[items]
        items = members = items[identical[items] == items]
    else:  # no search can part identical rows, and none needs more than k + 1 of a kind
        members = items[copies.ranks_among_copies(identical)[items] <= k]
    chosen = nearest(members, items)
    near = copies.near_copies(chosen._replace(distances=lengths(chosen.distances)), len(originals), apart)
    if not copies.count_once(near[items], k):
        return chosen, originals
    is_copy = near != np.arange(len(near))
    is_stale = is_copy.copy()
    is_stale[chosen.items[is_copy[chosen.neighbors]]] = True
    again = nearest(items[~is_copy[items]], np.flatnonzero(is_stale & ~is_copy))
    return chosen.where(~is_stale[chosen.items]).plus(again), near[originals]
