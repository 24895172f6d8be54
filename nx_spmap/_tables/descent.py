"""Improve rough neighbour lists through the neighbours of neighbours, which is known as nearest-neighbour descent.

Cells serve badly where a table holds many more small families of rows than there are cells, as chemical fingerprints
may. A row then meets only a few of its family in the nearest cells, but those lead it to the rest.
"""

import numpy as np

from nx_spmap._graphs.network import stable_order
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._tables.exact import ScanSearch
from nx_spmap._tables.neighbors import LARGEST_FLOAT, least_in_rows
from nx_spmap._tables.points import Points
from nx_spmap._tables.running import TARGET_RECALL, SearchOptions, in_blocks, sample_recall

LEAST_LIST_LENGTH = 11  # with the row itself; shorter lists lead to too few others
_MOST_ROUNDS = 6
_LEAST_GAIN = 0.4  # the share of the missing neighbours that a round must find for another to be worth trying
_BLOCK_CANDIDATES = 100_000


class FoundLists:
    """The finished lists of all members, behind the contract of a search."""

    block_rows = 10_000
    row_nanoseconds = 100.0

    def __init__(self, members: Indices, neighbors: Indices, distances: Floats) -> None:
        self._members = members
        self._neighbors = neighbors
        self._distances = distances

    def nearest(self, queries: Points, items: Indices, count: int) -> tuple[Indices, Floats]:
        places = np.searchsorted(self._members, items)
        return self._neighbors[places, :count], self._distances[places, :count]


def round_nanoseconds(scan: ScanSearch, list_length: int) -> float:
    """The rough cost of one round for each row. Scattered pairs cost several times as much as those of a scan."""
    return 2 * list_length**2 * (20 + 3 * scan.table.pair_nanoseconds)


def descend(
    scan: ScanSearch, lists: tuple[Indices, Floats], sample: Indices, true_distances: Floats, options: SearchOptions
) -> FoundLists | None:
    """Improve the lists of the members until the sample has enough of its true neighbours, or give up with None."""
    sample_places = np.searchsorted(scan.members, sample)
    neighbors, distances = lists
    missing_share = 1 - sample_recall(distances[sample_places], true_distances)
    for _ in range(_MOST_ROUNDS):
        neighbors, distances = _improved(scan, neighbors, options)
        recall = sample_recall(distances[sample_places], true_distances)
        if recall >= TARGET_RECALL:
            return FoundLists(scan.members, neighbors, distances)
        if 1 - recall > (1 - _LEAST_GAIN) * missing_share:
            break
        missing_share = 1 - recall
    return None


def _improved(scan: ScanSearch, neighbors: Indices, options: SearchOptions) -> tuple[Indices, Floats]:
    """Each member's nearest among the rows that it lists or is listed by, and the rows that those list."""
    members = scan.members
    list_length = neighbors.shape[1]
    neighbor_places = np.searchsorted(members, neighbors)
    adjacent_places = np.hstack([neighbor_places, _listed_by(neighbor_places)])
    improved = np.empty_like(neighbors)
    distances = np.empty(neighbors.shape)

    def improve(block: slice) -> None:
        adjacent = adjacent_places[block]
        second_neighbors = neighbors[adjacent].reshape(len(adjacent), -1)
        candidates = np.sort(np.hstack([members[adjacent], second_neighbors]), axis=1)
        lengths = scan.table.distances(scan.table, members[block], candidates)
        is_repeat = candidates[:, 1:] == candidates[:, :-1]
        lengths[:, 1:][is_repeat] = LARGEST_FLOAT
        places, distances[block] = least_in_rows(lengths, np.full(len(lengths), -1, dtype=np.int64), list_length)
        improved[block] = np.take_along_axis(candidates, places, axis=1)

    block_rows = _BLOCK_CANDIDATES // (2 * list_length**2) + 1
    in_blocks(improve, len(members), block_rows, round_nanoseconds(scan, list_length), options)
    return improved, distances


def _listed_by(lists: Indices) -> Indices:
    """For each row, the rows that rank it highest in their lists. The row itself fills the places left over."""
    size, list_length = lists.shape
    listed = lists.T.ravel()
    order = stable_order(listed, size)
    listed = listed[order]
    listers = order % size
    ranks = np.arange(len(listed)) - np.searchsorted(listed, listed)
    fits = ranks < list_length
    reverse_lists = np.repeat(np.arange(size, dtype=np.int64)[:, None], list_length, axis=1)
    reverse_lists[listed[fits], ranks[fits]] = listers[fits]
    return reverse_lists
