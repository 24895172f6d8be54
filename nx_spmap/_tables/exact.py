"""Exact searches for nearest rows. None holds an n × n array."""

import numpy as np

from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._tables.candidates import nearest_targets
from nx_spmap._tables.gower import GAP_PENALTY
from nx_spmap._tables.inverted_index import InvertedIndex
from nx_spmap._tables.neighbors import least_in_rows
from nx_spmap._tables.points import Points
from nx_spmap._tables.preparation import MINKOWSKI_POWERS
from nx_spmap._tables.running import Search

_TREE_COLUMNS = 9  # beyond this, a tree visits most of its leaves
# Ctrl-C is noticed only between blocks of rows. The costs below are rough, and may be ten times too low.
_BLOCK_NANOSECONDS = 50_000_000
_BLOCK_DISTANCES = 2_000_000  # held at a time
_SCAN_BLOCK_ROWS = 256  # with fewer, a scan spends its time on filling tiles
_SCAN_BLOCK_NANOSECONDS = 500_000_000  # in a huge table, Ctrl-C matters more than that
# Pairs times columns. scipy measures this many in a tenth of a second, and so spares the wait for the compiler.
_SMALL_TABLE = 100_000_000


def exact_search(points: Points, members: Indices) -> Search:
    """The quickest exact search among the sorted `members`."""
    column_count = points.rows.shape[1]
    if points.form == "sparse":
        return InvertedIndex(points, members)
    if points.form != "dense":
        return ScanSearch(points, members)
    if points.metric in MINKOWSKI_POWERS and column_count <= _TREE_COLUMNS:
        return TreeSearch(points, members)
    if points.metric == "euclidean" and len(members) ** 2 * column_count > _SMALL_TABLE:
        return ScanSearch(points, members)
    return AllPairsSearch(points, members)


class AllPairsSearch:
    """Has scipy measure every pair, under any metric. Of equally near members, the first wins."""

    def __init__(self, points: Points, members: Indices) -> None:
        self._points = points
        self._members = members
        self._member_rows = points.take(members)
        pair_nanoseconds = 1000.0 if callable(points.metric) else 2.0 + points.rows.shape[1]
        self.row_nanoseconds = len(members) * pair_nanoseconds
        self.block_rows = min(_BLOCK_DISTANCES // len(members), int(_BLOCK_NANOSECONDS / self.row_nanoseconds)) + 1

    def nearest(self, queries: Points, items: Indices, count: int) -> tuple[Indices, Floats]:
        distances = self._points.distances_to(self._members, queries, items, self._member_rows)
        places, least = least_in_rows(distances, np.full(len(items), -1, dtype=np.int64), count)
        return self._members[places], least


class TreeSearch:
    """A k-d tree, for few columns."""

    def __init__(self, points: Points, members: Indices) -> None:
        from scipy.spatial import KDTree

        self._members = members
        self._tree = KDTree(points.take(members))
        self._power = MINKOWSKI_POWERS[str(points.metric)]
        growth_per_column = 2.2 if points.metric == "cityblock" else 1.7  # boxes fit Manhattan's balls worst
        self.row_nanoseconds = 1000.0 * growth_per_column ** points.rows.shape[1]
        self.block_rows = int(_BLOCK_NANOSECONDS / self.row_nanoseconds) + 1

    def members_by_leaf(self) -> Indices:
        """The members in an order in which successive searches read the same memory."""
        return self._members[self._tree.indices]

    def nearest(self, queries: Points, items: Indices, count: int) -> tuple[Indices, Floats]:
        distances, places = self._tree.query(queries.rows[items], count, p=self._power)
        return self._members[places].reshape(-1, count), distances.reshape(-1, count)


class ScanSearch:
    """Compares every pair of Euclidean rows, bits or mixed rows in a kernel. Of equally near ones, the first wins."""

    def __init__(self, points: Points, members: Indices) -> None:
        self._points = points
        self.members = members.astype(np.int64)
        self.table = points.comparable(points.rows, GAP_PENALTY)
        self.row_nanoseconds = len(members) * self.table.pair_nanoseconds
        self.block_rows = min(int(_SCAN_BLOCK_NANOSECONDS / self.row_nanoseconds) + 1, _SCAN_BLOCK_ROWS)

    def nearest(self, queries: Points, items: Indices, count: int) -> tuple[Indices, Floats]:
        query_table = self.table.like(queries.rows[items])
        places = np.arange(len(items), dtype=np.int64)
        found = nearest_targets(self.table, self.members, query_table, places, count, exact=True)
        return found.neighbors, np.sqrt(found.values) if self._points.form == "dense" else found.values
