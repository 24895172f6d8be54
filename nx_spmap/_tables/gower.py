"""Compare rows of numbers, categories and missing cells by the distance of Gower (1971).

It is the weighted mean, over the columns in which both rows have a cell, of a difference from 0 to 1. Numbers are
divided by their column's range, and categories have whole numbers as codes, so that difference is min(|x - y|, 1) in
every column. Two rows without a column in common are at distance 1.

A row with few cells is near to thousands of rows by chance, and would be the nearest neighbour of them all. So a search
ranks by the distance plus a penalty for the columns that a pair lacks. The neighbours are then measured without it.
"""

import numpy as np

from nx_spmap._runtime.jit import inlined, kernel
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._tables.candidates import TILE, Candidates, empty_tile, fill_tile, offer_tile

# What a column that a pair lacks adds to its sum of differences. At 0, rows with gaps become hubs that join all groups.
# At a third, the difference between random numbers, only complete rows are neighbours, and the groups break up.
GAP_PENALTY = 0.03
_UNRELATED_GAPS = 1e9  # a pair without any common column ranks after all others
_CENTER_ROWS = 32  # of a group; its centre costs their square, and more rows do not make it better


def mark_missing(scaled: Floats) -> Floats:
    """A kernel must not meet NaN, so a missing cell becomes 0, and all others are moved to 1 or more.

    The fitted cells start at 0. A new cell below -1 differs from all of them in full, just as -1 does.
    """
    return np.where(np.isnan(scaled), 0, np.maximum(scaled, -1) + 2)


class GowerRows:
    """Rows from `mark_missing`, the weight of each column, and the penalty for a gap, which may be 0."""

    cells_per_root = 1.5

    def __init__(self, rows: Floats, weights: Floats, penalty: float) -> None:
        self.rows = rows
        self._weights = weights
        self._penalty = penalty
        self.pair_nanoseconds = 1.0 + rows.shape[1] / 5

    def like(self, rows: Floats) -> "GowerRows":
        return GowerRows(rows, self._weights, self._penalty)

    def centers(self, groups: list[Indices]) -> "GowerRows":
        return self.like(np.array([_central_cells(self.rows[group[:_CENTER_ROWS]]) for group in groups]))

    def compare(
        self, targets: Indices, queries: "GowerRows", items: Indices, slots: Indices, found: Candidates, exact: bool
    ) -> None:
        scratch = (empty_tile(self.rows.shape[1], np.float64), *empty_tile(2, np.float64))
        _compare(queries.rows, self.rows, self._weights, self._penalty, items, slots, targets, scratch, *found)

    def distances(self, queries: "GowerRows", items: Indices, neighbors: Indices) -> Floats:
        distances = np.empty(neighbors.shape)
        _measure_lists(queries.rows, self.rows, self._weights, self._penalty, items, neighbors, distances)
        return distances


def _central_cells(rows: Floats) -> Floats:
    """In each column, the cell that differs least from the others: the median number, or the commonest category."""
    differences = np.minimum(np.abs(rows[:, None] - rows), 1).sum(axis=1)
    differences[rows == 0] = np.inf
    return rows[differences.argmin(axis=0), np.arange(rows.shape[1])]


@inlined
def _column_terms(cell: float, other_cell: float, weight: float) -> tuple[float, float]:
    """What one column adds to the sum of the differences, and to the sum of the weights."""
    shared_weight = weight * min(cell, other_cell, 1.0)  # 0 if either is missing
    return shared_weight * min(abs(cell - other_cell), 1.0), shared_weight


@inlined
def _distance(total: float, shared_weight: float, full_weight: float, penalty: float) -> float:
    if shared_weight == 0:
        return 1 + penalty * _UNRELATED_GAPS
    return (total + penalty * max(full_weight - shared_weight, 0.0)) / shared_weight


@kernel
def _measure_lists(
    query_rows: Floats,
    rows: Floats,
    weights: Floats,
    penalty: float,
    items: Indices,
    neighbors: Indices,
    distances: Floats,
) -> None:
    full_weight = float(weights.sum())
    for query in range(len(items)):
        for place in range(neighbors.shape[1]):
            query_row = query_rows[items[query]]
            row = rows[neighbors[query, place]]
            total = total_weight = 0.0
            for column in range(len(weights)):
                difference, weight = _column_terms(query_row[column], row[column], weights[column])
                total += difference
                total_weight += weight
            distances[query, place] = _distance(total, total_weight, full_weight, penalty)


@kernel
def _compare(
    query_rows: Floats,
    rows: Floats,
    weights: Floats,
    penalty: float,
    items: Indices,
    slots: Indices,
    targets: Indices,
    scratch: tuple[Floats, ...],
    neighbors: Indices,
    distances: Floats,
) -> None:
    tile, totals, total_weights = scratch
    full_weight = float(weights.sum())
    for tile_start in range(0, len(targets), TILE):
        tile_targets = targets[tile_start : tile_start + TILE]
        fill_tile(tile, rows, tile_targets)
        for query in range(len(items)):
            totals[:] = 0
            total_weights[:] = 0
            for column in range(len(weights)):
                cell = query_rows[items[query], column]
                column_weight = weights[column]
                for place in range(TILE):
                    difference, weight = _column_terms(cell, tile[column, place], column_weight)
                    totals[place] += difference
                    total_weights[place] += weight
            for place in range(TILE):
                totals[place] = _distance(totals[place], total_weights[place], full_weight, penalty)
            offer_tile(neighbors, distances, slots[query], tile_targets, totals)
