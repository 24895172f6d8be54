"""Exact nearest neighbours, as lists of (item, neighbour, distance). No search holds an n × n array."""

from typing import NamedTuple

import numpy as np

from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.types import Array
from nx_spmap._tables.points import MINKOWSKI_POWERS, Points

_TREE_COLUMNS = 9  # beyond this, a tree visits most of its leaves
_TREE_BLOCK = 20_000  # rows between looks at Ctrl-C
_SPARE_CANDIDATES = 6
_SHORT_LIST = 200  # up to this length, inserting beats sorting
_FAR = np.finfo(np.float64).max


class Choices(NamedTuple):
    items: Array
    neighbors: Array
    distances: Array


def nearest_points(points: Points, k: int) -> Choices:
    count = points.rows.shape[0]
    neighbors, distances = np.empty((count, k), dtype=np.int64), np.empty((count, k))
    if not k:
        return Choices(neighbors.ravel(), neighbors.ravel(), distances.ravel())
    search = _search_for(points, k)
    with Progress("coupling_graph", count) as progress:
        for block in search.blocks():
            neighbors[block], distances[block] = search.nearest(np.arange(block.start, block.stop), k)
            progress.advance(block.stop - block.start)
    return Choices(np.repeat(np.arange(count), k), neighbors.ravel(), points.restore(distances.ravel()))


def nearest_in_matrix(distances: Array, k: int) -> Choices:
    items = np.arange(len(distances))
    neighbors, found = least_in_rows(distances, items, k)
    return Choices(np.repeat(items, k), neighbors.ravel(), found.ravel())


def nearest_in_edges(heads: Array, tails: Array, distances: Array, k: int) -> Choices:
    items, neighbors, distances = np.r_[heads, tails], np.r_[tails, heads], np.tile(distances, 2)
    order = np.lexsort((neighbors, distances, items))
    kept = order[np.arange(len(order)) - np.searchsorted(items[order], items[order]) < k]
    return Choices(items[kept], neighbors[kept], distances[kept])


class _Search:
    """Measures every pair, a block at a time."""

    def __init__(self, points: Points) -> None:
        self._points = points

    def blocks(self) -> list[slice]:
        return self._points.blocks()

    def nearest(self, items: Array, k: int) -> tuple[Array, Array]:
        return least_in_rows(self._points.measure(items), items, k)


class _TreeSearch(_Search):
    def __init__(self, points: Points, k: int) -> None:
        from scipy.spatial import KDTree

        super().__init__(points)
        # A tree cannot part identical rows and would scan them all for each, so it gets only k + 1 of a kind.
        order = np.lexsort(points.rows.T)
        ordered = points.rows[order]
        self._kept = np.delete(
            np.arange(len(order)), order[k + 1 :][(ordered[k + 1 :] == ordered[: -k - 1]).all(axis=1)]
        )
        self._tree, self._power = KDTree(points.rows[self._kept]), MINKOWSKI_POWERS[str(points.metric)]

    def blocks(self) -> list[slice]:
        return [
            slice(start, min(start + _TREE_BLOCK, len(self._points.rows)))
            for start in range(0, len(self._points.rows), _TREE_BLOCK)
        ]

    def nearest(self, items: Array, k: int) -> tuple[Array, Array]:
        distances, neighbors = self._tree.query(self._points.rows[items], k + 1, p=self._power, workers=-1)
        neighbors = self._kept[neighbors]
        others = without_self(neighbors, items)
        return np.take_along_axis(neighbors, others, 1), np.take_along_axis(distances, others, 1)


class _ProductSearch(_Search):
    """Shortlists by |y|² - 2 x·y, which is one matrix product, then measures the shortlist exactly."""

    def __init__(self, points: Points) -> None:
        super().__init__(points)
        self._centred = points.rows - np.median(points.rows, axis=0)
        self._squares = (self._centred**2).sum(axis=1)
        self._targets = np.c_[-2 * self._centred, self._squares]

    def nearest(self, items: Array, k: int) -> tuple[Array, Array]:
        rows = self._points.rows
        scores = np.c_[self._centred[items], np.ones(len(items))] @ self._targets.T
        shortlist, scores = least_in_rows(scores, items, min(k + _SPARE_CANDIDATES, len(rows) - 1))
        shortlist.sort(axis=1)
        exact = np.column_stack([np.linalg.norm(rows[column] - rows[items], axis=1) for column in shortlist.T])
        places, distances = least_in_rows(exact, np.full(len(items), -1), k)
        neighbors = np.take_along_axis(shortlist, places, 1)
        # Far from the centre, rounding in the product can hide a true neighbour.
        furthest, rounding = distances[:, -1] ** 2, 1e-15 * rows.shape[1] * self._squares[items]
        doubtful = (furthest > scores[:, -1] + self._squares[items] - rounding) & (rounding > 1e-10 * furthest)
        doubtful &= furthest > 0
        if doubtful.any():
            neighbors[doubtful], distances[doubtful] = super().nearest(items[doubtful], k)
        return neighbors, distances


def _search_for(points: Points, k: int) -> _Search:
    if is_sparse(points.rows) or points.metric not in MINKOWSKI_POWERS:
        return _Search(points)
    if points.rows.shape[1] <= _TREE_COLUMNS:
        return _TreeSearch(points, k)
    return _ProductSearch(points) if points.metric == "euclidean" else _Search(points)


def without_self(neighbors: Array, items: Array) -> Array:
    """The places of all but one in each row of a tree's answer. Among copies, an item may be anywhere, or absent."""
    return np.argsort(neighbors == items[:, None], axis=1, kind="stable")[:, :-1]


def least_in_rows(values: Array, skipped: Array, k: int) -> tuple[Array, Array]:
    """The places and values of each row's k least, ascending, but for one skipped place. Ties go to the first."""
    if k > _SHORT_LIST:
        order = np.argsort(values, axis=1, kind="stable")[:, : k + 1]
        order = order if order.shape[1] == k else np.take_along_axis(order, without_self(order, skipped), axis=1)
        return order, np.take_along_axis(values, order, axis=1)
    places, least = np.zeros((len(values), k), dtype=np.int64), np.full((len(values), k), _FAR)
    if k:
        _insert_least(values, skipped, places, least)
    return places, least


@kernel
def _insert_least(values: Array, skipped: Array, places: Array, least: Array) -> None:
    last = least.shape[1] - 1
    for row in range(len(values)):
        bar = least[row, last]
        for place in range(values.shape[1]):
            if values[row, place] < bar and place != skipped[row]:
                rank = last
                while rank > 0 and least[row, rank - 1] > values[row, place]:
                    least[row, rank], places[row, rank] = least[row, rank - 1], places[row, rank - 1]
                    rank -= 1
                least[row, rank], places[row, rank] = values[row, place], place
                bar = least[row, last]
