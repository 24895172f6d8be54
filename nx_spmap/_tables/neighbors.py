"""Lists of nearest neighbours, and picking the nearest from distances that are already known."""

from typing import NamedTuple

import numpy as np

from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.types import Floats, Indices, Mask
from nx_spmap._tables.candidates import LARGEST_FLOAT, insert_candidate

_SHORT_LIST = 200  # neighbours; up to this length, inserting into a list is quicker than sorting a row


class NeighborLists(NamedTuple):
    """One entry for each neighbour of each item. An item's entries lie together, with the nearest first."""

    items: Indices
    neighbors: Indices
    distances: Floats

    def where(self, kept: Mask) -> "NeighborLists":
        if kept.all():
            return self
        return NeighborLists(self.items[kept], self.neighbors[kept], self.distances[kept])

    def followed_by(self, more: "NeighborLists") -> "NeighborLists":
        if not len(more.items):
            return self
        return NeighborLists(
            np.concatenate([self.items, more.items]),
            np.concatenate([self.neighbors, more.neighbors]),
            np.concatenate([self.distances, more.distances]),
        )

    def ranks(self) -> Indices:
        """The place of each entry in its item's list, from 0."""
        places = np.arange(len(self.items))
        starts_a_list = np.diff(self.items, prepend=-1) != 0
        list_starts = np.maximum.accumulate(np.where(starts_a_list, places, 0))
        return places - list_starts

    def radii(self, size: int) -> Floats:
        """The distance from each item to the last neighbour in its list, or -1 if it has no list."""
        ends_a_list = np.diff(self.items, append=-1) != 0
        radii = np.full(size, -1.0)
        radii[self.items[ends_a_list]] = self.distances[ends_a_list]
        return radii


NO_NEIGHBORS = NeighborLists(np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64), np.empty(0))


def lists_from_rows(items: Indices, neighbors: Indices, distances: Floats) -> NeighborLists:
    """From arrays of shape (items, k), in which an infinite distance or the largest float marks an empty place."""
    lists = NeighborLists(np.repeat(items, neighbors.shape[1]), neighbors.ravel(), distances.ravel())
    return lists.where(lists.distances < LARGEST_FLOAT)


def k_nearest(candidates: NeighborLists, k: int) -> NeighborLists:
    """Each item's k nearest, from entries in any order."""
    order = np.lexsort((candidates.neighbors, candidates.distances, candidates.items))
    ordered = NeighborLists(candidates.items[order], candidates.neighbors[order], candidates.distances[order])
    return ordered.where(ordered.ranks() < k)


def both_directions(heads: Indices, tails: Indices, distances: Floats) -> NeighborLists:
    """An entry for each end of each edge, not yet in order."""
    return NeighborLists(np.r_[heads, tails], np.r_[tails, heads], np.tile(distances, 2))


def places_among(members: Indices, items: Indices) -> Indices:
    """Where each item stands among the sorted members, or -1 if it is none of them."""
    places = np.minimum(np.searchsorted(members, items), len(members) - 1).astype(np.int64)
    return np.where(members[places] == items, places, -1)


def without_self(neighbors: Indices, items: Indices) -> Indices:
    """The places to keep in rows of k + 1 neighbours: all but the item itself, or else all but the last.

    Among duplicates, a search may list the item itself anywhere, or not at all.
    """
    is_self = neighbors == items[:, None]
    return np.argsort(is_self, axis=1, kind="stable")[:, :-1]


def least_in_rows(values: Floats, skipped: Indices, k: int) -> tuple[Indices, Floats]:
    """The places and values of each row's k least, in ascending order. Of equal values, the first wins.

    Each row leaves out the place that `skipped` gives for it; -1 leaves out none.
    """
    if k > _SHORT_LIST:
        order = np.argsort(values, axis=1, kind="stable")[:, : k + 1]
        if order.shape[1] > k:
            order = np.take_along_axis(order, without_self(order, skipped), axis=1)
        return order, np.take_along_axis(values, order, axis=1)
    places = np.zeros((len(values), k), dtype=np.int64)
    least = np.full((len(values), k), LARGEST_FLOAT)
    if k:
        _insert_least(values, skipped, places, least)
    return places, least


@kernel
def _insert_least(values: Floats, skipped: Indices, places: Indices, least: Floats) -> None:
    for row in range(len(values)):
        threshold = LARGEST_FLOAT
        for place in range(values.shape[1]):
            if values[row, place] < threshold and place != skipped[row]:
                insert_candidate(places, least, row, place, values[row, place])
                threshold = least[row, -1]
