"""Select each item's nearest neighbours, with every set of duplicates counted as one item."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from nx_spmap._graphs.duplicates import duplicate_pairs
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._tables import duplicates
from nx_spmap._tables.neighbors import NO_NEIGHBORS, NeighborLists
from nx_spmap._tables.points import Points
from nx_spmap._tables.running import SearchOptions
from nx_spmap._tables.searching import nearest_points

ROUNDING = 1e-12  # relative; distances that differ by less are equal

# Called with the sorted candidates and the items, it gives each item's nearest candidates.
FindNearest: TypeAlias = Callable[[Indices, Indices], NeighborLists]


class Selection(NamedTuple):
    """The pairs of items that may become edges."""

    nearest: NeighborLists  # between distinct items
    among_duplicates: NeighborLists
    originals: Indices  # for each item, the item that it counts as; most count as themselves

    def with_distances(self, convert: Callable[[Floats], Floats]) -> "Selection":
        nearest = self.nearest._replace(distances=convert(self.nearest.distances))
        among_duplicates = self.among_duplicates._replace(distances=convert(self.among_duplicates.distances))
        return Selection(nearest, among_duplicates, self.originals)


def without_duplicates(nearest: NeighborLists, size: int) -> Selection:
    """The selection in which every item counts as itself."""
    return Selection(nearest, NO_NEIGHBORS, np.arange(size, dtype=np.int64))


def select_from_points(points: Points, k: int, options: SearchOptions) -> Selection:
    items = np.flatnonzero(~points.blank_rows)
    identical = duplicates.identical_rows(points.rows)

    def pair_distances(rows: Indices, others: Indices) -> Floats:
        differs = identical[rows] != identical[others]
        distances = np.zeros(len(rows))
        distances[differs] = points.pair_distances(rows[differs], others[differs])
        return distances

    find_nearest = partial(nearest_points, points, k, options)
    nearest, originals = select_distinct(find_nearest, items, identical, pair_distances, k)
    repeats, partners = duplicate_pairs(originals)
    among_duplicates = NeighborLists(repeats, partners, pair_distances(repeats, partners))
    selection = Selection(nearest, among_duplicates, originals).with_distances(points.preparation.restore)

    nearest = selection.nearest
    if points.has_unrelated_pairs:
        # A pair at right angles, or with nothing in common, has similarity 0.
        nearest = nearest.where(np.abs(nearest.distances - 1) > ROUNDING)
    if callable(points.metric):
        nearest = without_ceiling(nearest)
    return selection._replace(nearest=nearest)


def without_ceiling(nearest: NeighborLists) -> NeighborLists:
    """Drop the largest distance if some item has three or more neighbours, all at that distance.

    The metric then gives that distance to every unrelated pair, and such neighbours are arbitrary.
    """
    is_below = nearest.distances < nearest.distances.max(initial=0) * (1 - ROUNDING)
    neighbor_counts = np.bincount(nearest.items)
    counts_below = np.bincount(nearest.items, is_below)
    is_unrelated_item = (neighbor_counts >= 3) & (counts_below == 0)
    if is_below.any() and is_unrelated_item.any():
        return nearest.where(is_below)
    return nearest


def select_distinct(
    find_nearest: FindNearest,
    items: Indices,
    identical: Indices,
    pair_distances: duplicates.PairDistances,
    k: int,
    as_distances: Callable[[Floats], Floats] = np.asarray,
) -> tuple[NeighborLists, Indices]:
    """The neighbour lists of the distinct items, and every item's original.

    `identical` gives the first item that equals each item exactly. `as_distances` converts what `find_nearest` ranks
    by, where that is not a distance.
    """
    size = len(identical)
    originals = np.arange(size, dtype=np.int64)
    if duplicates.should_collapse(identical[items], k):
        originals[items] = identical[items]
        items = items[identical[items] == items]
        candidates = items
    else:
        # No search can tell identical rows apart, and no list needs more than k + 1 of them.
        candidates = items[duplicates.ranks_among_duplicates(identical)[items] <= k]
    nearest = find_nearest(candidates, items)

    measured = nearest._replace(distances=as_distances(nearest.distances))
    near_originals = duplicates.near_duplicates(measured, size, pair_distances)
    if not duplicates.should_collapse(near_originals[items], k):
        return nearest, originals

    # Near duplicates lose their lists, and each item that listed one of them is searched again without them.
    is_duplicate = near_originals != np.arange(size)
    is_outdated = is_duplicate.copy()
    is_outdated[nearest.items[is_duplicate[nearest.neighbors]]] = True
    distinct_items = items[~is_duplicate[items]]
    renewed = find_nearest(distinct_items, np.flatnonzero(is_outdated & ~is_duplicate))
    still_valid = nearest.where(~is_outdated[nearest.items])
    return still_valid.followed_by(renewed), near_originals[originals]
