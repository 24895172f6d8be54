"""What an estimator keeps of the rows that it was fitted on, in order to find the neighbours of new rows."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._inputs.matrices import is_neighbor_lists, read_dense_matrix, read_distances_to_fitted
from nx_spmap._inputs.points import Schema, read_new_points, read_points
from nx_spmap._runtime.types import Floats, Indices, Mask
from nx_spmap._tables.candidates import nearest_first
from nx_spmap._tables.exact import exact_search
from nx_spmap._tables.neighbor_graph import (
    GraphOptions,
    NeighborGraph,
    graph_of_dense_matrix,
    graph_of_matrix,
    graph_of_points,
)
from nx_spmap._tables.neighbors import LARGEST_FLOAT, NeighborLists, k_nearest, least_in_rows
from nx_spmap._tables.points import Points, prepare_points
from nx_spmap._tables.precomputed import unrelated_distance
from nx_spmap._tables.preparation import Preparation, is_binary
from nx_spmap._tables.running import Search, SearchOptions, run_search
from nx_spmap._tables.selection import ROUNDING

_BLOCK_CELLS = 2_000_000  # of new rows, prepared at a time, so that a sparse table is never dense as a whole


def fit_neighbors(
    data: Any, metric: Any, k: int, options: SearchOptions
) -> tuple[NeighborGraph, "FittedPoints | FittedDistances"]:
    """The graph that `coupling_graph` would make, as arrays, and the means to find the neighbours of new rows.

    `metric` is any that `coupling_graph` takes, or "precomputed" if the data are distances.
    """
    if isinstance(metric, str) and metric == "precomputed":
        return _fit_distances(data, k)
    given = read_points(data, metric, None)
    points = prepare_points(given)
    graph = graph_of_points(points, GraphOptions(k), options)
    return graph, FittedPoints(points.rows, points.preparation, given.schema)


@dataclass(frozen=True, eq=False)
class FittedPoints:
    """The prepared rows of a table. They are a copy, so later changes to the caller's table do not reach them."""

    rows: Any  # as in `Points`
    preparation: Preparation
    schema: Schema

    knows_all_distances = True

    @property
    def size(self) -> int:
        return self.rows.shape[0]

    @property
    def column_count(self) -> int:
        return self.preparation.column_count

    @property
    def metric_name(self) -> str:
        return "callable" if callable(self.preparation.metric) else self.preparation.metric

    def nearest(self, data: Any, k: int, options: SearchOptions) -> tuple[Indices, Floats]:
        """For each new row, its k nearest fitted rows and their distances, in arrays of shape (rows, k).

        The search is exact, and a row's result has the same bits in any batch. The nearest comes first. Rows that have
        nothing in common are no neighbours, as in the graph; the places left over hold -1 and infinity.
        """
        table = read_new_points(data, self.column_count, self.schema)
        if self.preparation.form == "bits" and not is_binary(table.cells):
            is_bit = (table.values == 0) | (table.values == 1)
            table.require(is_bit, "the fitted table holds only 0 and 1", "turn the new rows into bits too")

        neighbors, distances = _empty_lists(len(table.rows), k)
        prepared_width = 1 if self.preparation.form == "sparse" else self.rows.shape[1]
        block_rows = _BLOCK_CELLS // prepared_width + 1
        for start in range(0, len(table.rows), block_rows):
            block = slice(start, start + block_rows)
            queries = Points(table.rows[block], self.preparation.apply(table.cells[block]), self.preparation)
            neighbors[block], distances[block] = self._nearest_to_prepared(queries, k, options)
        return neighbors, distances

    def _nearest_to_prepared(self, queries: Points, k: int, options: SearchOptions) -> tuple[Indices, Floats]:
        neighbors, distances = _empty_lists(len(queries.names), k)
        is_blank = queries.blank_rows
        items = np.flatnonzero(~is_blank)
        count = min(k, self.size - len(self.blank_rows))
        if count and len(items):
            found = run_search(self._search, queries, items, count, options)
            neighbors[items, :count], lengths = self._points.measured(queries, items, found)
            distances[items, :count] = self.preparation.restore(lengths)

        # A blank row repeats the fitted blank rows, and is unrelated to all others.
        twins = self.blank_rows[:k]
        neighbors[is_blank, : len(twins)] = twins
        distances[is_blank, : len(twins)] = 0
        if not queries.has_unrelated_pairs:
            return neighbors, distances
        return _without(neighbors, distances, np.abs(distances - 1) <= ROUNDING)

    def distances_to(self, chosen: Indices) -> Floats:
        """The distance from each fitted row to each of a few chosen ones, in an array of shape (rows, chosen)."""
        return self._points.restored_distances(np.arange(self.size), np.asarray(chosen, dtype=np.int64)).T

    def distances_between(self, rows: Indices, others: Indices) -> Floats:
        return self._points.restored_distances(rows, others)

    def joins_equal_rows(self, network: Network) -> Mask:
        """Mark the edges whose ends `nearest` cannot tell apart. Rows with gaps may differ at distance 0."""
        is_equal = np.asarray(network.lengths) == 0
        if self.preparation.form == "mixed":
            is_equal[is_equal] = (self.rows[network.heads[is_equal]] == self.rows[network.tails[is_equal]]).all(axis=1)
        return is_equal

    def for_storing(self) -> "FittedPoints":
        """All that `nearest` needs, which for points is everything."""
        return self

    @cached_property
    def _points(self) -> Points:
        # An array that was loaded from a file may be read-only, for which every kernel would be compiled anew.
        rows = self.rows if is_sparse(self.rows) else np.require(self.rows, requirements=["C", "W"])
        return Points(range(self.size), rows, self.preparation)

    @cached_property
    def blank_rows(self) -> Indices:
        """The rows that are all 0 under a metric that needs an overlap. They have no edges, even to each other."""
        return np.flatnonzero(self._points.blank_rows)

    @cached_property
    def _search(self) -> Search:
        return exact_search(self._points, np.flatnonzero(~self._points.blank_rows))


@dataclass(frozen=True, eq=False)
class FittedDistances:
    """What is kept of precomputed distances. It has the methods of `FittedPoints`."""

    size: int
    unrelated_distance: float  # this distance and any longer one mean that two items are no neighbours
    matrix: Floats | None  # the distances, if they were dense

    metric_name = "precomputed"

    @property
    def column_count(self) -> int:
        return self.size

    @property
    def blank_rows(self) -> Indices:
        return np.empty(0, dtype=np.int64)

    @property
    def knows_all_distances(self) -> bool:
        """False if the distances were sparse, and after `for_storing`."""
        return self.matrix is not None

    def nearest(self, data: Any, k: int, options: SearchOptions) -> tuple[Indices, Floats]:
        """As for points, from dense or sparse distances of shape (new items, fitted items)."""
        cells = read_distances_to_fitted(data, self.size)
        neighbors, distances = _empty_lists(cells.shape[0], k)
        if is_sparse(cells):
            entries = cells.tocoo()
            lists = k_nearest(NeighborLists(entries.row, entries.col, entries.data), k)
            ranks = lists.ranks()
            neighbors[lists.items, ranks] = lists.neighbors
            distances[lists.items, ranks] = lists.distances
        else:
            count = min(k, self.size)
            np.minimum(cells, LARGEST_FLOAT, out=cells)  # a kernel must not meet infinity
            none_skipped = np.full(len(cells), -1, dtype=np.int64)
            neighbors[:, :count], distances[:, :count] = least_in_rows(cells, none_skipped, count)
        return _without(neighbors, distances, distances >= self.unrelated_distance * (1 - ROUNDING))

    def distances_to(self, chosen: Indices) -> Floats:
        """Only if `knows_all_distances`. Unrelated items are infinitely far apart."""
        assert self.matrix is not None
        return self.matrix[:, chosen]

    def distances_between(self, rows: Indices, others: Indices) -> Floats:
        assert self.matrix is not None
        return self.matrix[np.ix_(rows, others)]

    def joins_equal_rows(self, network: Network) -> Mask:
        return np.asarray(network.lengths) == 0

    def for_storing(self) -> "FittedDistances":
        """All that `nearest` needs, which leaves out the n × n matrix."""
        return replace(self, matrix=None)


def _fit_distances(data: Any, k: int) -> tuple[NeighborGraph, FittedDistances]:
    if is_sparse(data) or is_neighbor_lists(data):
        graph = graph_of_matrix(data, "distances", GraphOptions(k))
        return graph, FittedDistances(graph.network.size, float(LARGEST_FLOAT), None)
    names, matrix = read_dense_matrix(data, "distances")
    fitted = FittedDistances(len(names), unrelated_distance(matrix), matrix)
    return graph_of_dense_matrix(names, matrix, "distances", GraphOptions(k)), fitted


def _empty_lists(row_count: int, k: int) -> tuple[Indices, Floats]:
    return np.full((row_count, k), -1, dtype=np.int64), np.full((row_count, k), np.inf)


def _without(neighbors: Indices, distances: Floats, is_dropped: Mask) -> tuple[Indices, Floats]:
    """Empty the marked places, and move them to the ends of their rows."""
    neighbors[is_dropped] = -1
    distances[is_dropped] = np.inf
    return nearest_first(neighbors, distances)
