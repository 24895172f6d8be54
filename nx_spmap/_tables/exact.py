"""Exact searches for nearest rows. None holds an n × n array."""

import numpy as np

from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._runtime.types import Array
from nx_spmap._tables.neighbors import least_in_rows, places_among, without_self
from nx_spmap._tables.points import MINKOWSKI_POWERS, Points

_TREE_COLUMNS = 9  # beyond this, a tree visits most of its leaves
_TREE_BLOCK = 5_000  # rows between looks at Ctrl-C
_BLOCK_CELLS = 2_000_000  # distances held at a time
_LEAST_BLOCK = 32  # rows; with fewer, a matrix product only waits for memory
_SPARE_CANDIDATES = 6  # beyond k, so that rounding in a shortlist rarely costs a true neighbour
_CENTRING_ROWS = 2_000  # enough for a median that lies among the rows


class Search:
    """Finds the k nearest of the sorted `members` for any rows. This one measures every pair."""

    def __init__(self, points: Points, members: Array, k: int) -> None:
        self.points, self.members, self.k = points, members, k
        self.block = max(_BLOCK_CELLS // len(members), _LEAST_BLOCK if len(members) < _BLOCK_CELLS else 1)  # rows
        self.nanoseconds = len(members) * (2.0 + min(points.rows.shape[1], 200) / 2)  # for each row, roughly

    def order(self, items: Array) -> Array:
        """The order in which these items are quickest to search."""
        return np.arange(len(items))

    def nearest(self, items: Array) -> tuple[Array, Array]:
        """For each item, its neighbours' row numbers and distances, the nearest first."""
        distances = self.points.measure(items, self.members)
        places, distances = least_in_rows(distances, places_among(self.members, items), self.k)
        return self.members[places], distances

    def lengths(self, items: Array, candidates: Array) -> Array:
        return self.points.between(items, candidates)

    def best_of(self, items: Array, shortlist: Array) -> tuple[Array, Array]:
        """`nearest`, among a row of other members' places for each item. Of equals, the first row wins."""
        candidates = self.members[np.sort(shortlist, axis=1)]
        exact = self.lengths(items, candidates)
        places, distances = least_in_rows(exact, np.full(len(items), -1, np.int64), self.k)
        return np.take_along_axis(candidates, places, 1), distances


class TreeSearch(Search):
    def __init__(self, points: Points, members: Array, k: int) -> None:
        from scipy.spatial import KDTree

        super().__init__(points, members, k)
        self._tree, self._power = KDTree(points.take(members)), MINKOWSKI_POWERS[str(points.metric)]
        self.block, self.nanoseconds = _TREE_BLOCK, 100.0 * k * 1.7 ** points.rows.shape[1]

    def order(self, items: Array) -> Array:
        return self._tree.indices if len(items) == len(self.members) else super().order(items)  # leaf by leaf

    def nearest(self, items: Array) -> tuple[Array, Array]:
        distances, places = self._tree.query(self.points.rows[items], self.k + 1, p=self._power)
        neighbors = self.members[places]
        others = without_self(neighbors, items)
        return np.take_along_axis(neighbors, others, 1), np.take_along_axis(distances, others, 1)


class ProductSearch(Search):
    """Shortlists by |y|² - 2 x·y, which is one matrix product, then measures the shortlist exactly."""

    def __init__(self, points: Points, members: Array, k: int) -> None:
        super().__init__(points, members, k)
        self._centre = middle_of(points, members)
        self._targets = np.empty((len(members), points.rows.shape[1] + 1))
        centred = np.subtract(points.take(members), self._centre, out=self._targets[:, :-1])
        self._targets[:, -1] = np.einsum("ij,ij->i", centred, centred)
        self.block = max(self.block, min(points.rows.shape[1] // 2, 4 * _LEAST_BLOCK))
        self.nanoseconds = len(members) * (2.0 + points.rows.shape[1] / 25)

    def nearest(self, items: Array) -> tuple[Array, Array]:
        centred = self.points.rows[items] - self._centre
        scores = np.c_[-2 * centred, np.ones(len(items))] @ self._targets.T
        width = min(self.k + _SPARE_CANDIDATES, len(self.members) - 1)
        shortlist, scores = least_in_rows(scores, places_among(self.members, items), width)
        neighbors, distances = self.best_of(items, shortlist)
        # Far from the centre, rounding in the product can hide a true neighbour.
        squares, furthest = (centred**2).sum(axis=1), distances[:, -1] ** 2
        rounding = 1e-15 * centred.shape[1] * squares
        doubtful = (furthest > scores[:, -1] + squares - rounding) & (rounding > 1e-10 * furthest) & (furthest > 0)
        if doubtful.any():
            neighbors[doubtful], distances[doubtful] = super().nearest(items[doubtful])
        return neighbors, distances


def exact_search(points: Points, members: Array, k: int) -> Search:
    if is_sparse(points.rows) or points.metric not in MINKOWSKI_POWERS:
        return Search(points, members, k)
    if points.rows.shape[1] <= _TREE_COLUMNS:
        return TreeSearch(points, members, k)
    return (ProductSearch if points.metric == "euclidean" else Search)(points, members, k)


def middle_of(points: Points, members: Array) -> Array:
    """A median, which a far cell cannot move."""
    return np.median(points.rows[members[:: max(len(members) // _CENTRING_ROWS, 1)]], axis=0)
