"""Approximate nearest rows from faiss's inverted lists, searched as widely as a check on a sample demands.

k-means cuts the table into cells, and each row looks only in the cells whose centres are nearest to it.
The lists hold each row's offset from its centre in half precision; what they find is then measured exactly.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.types import Array
from nx_spmap._tables.exact import Search, middle_of
from nx_spmap._tables.neighbors import places_among, without_self
from nx_spmap._tables.points import Points

SAMPLE_ROWS = 512  # their recall has a standard error of about 0.004
_RECALL = 0.96  # on the sample; the manual states 0.95, and ties found from their other end add to it
_WIDENING = 1.2  # the factor on the number of cells searched, from one check to the next
_CELLS_PER_ROOT = 3.0  # times √rows; balances comparing a row with the centres and with its cells' rows
_TRAINING_ROWS = 12  # for each cell; more, or more rounds, cost more than the better cells save
_TRAINING_ROUNDS = 3
_REMEMBERED_CELLS = 16  # nearest to each row; a wider search has to find its cells again
_SPARE_CANDIDATES = 2  # beyond k, for the rounding of half precision
_LARGEST_CELL = 3e4  # in typical cells; the difference of two must fit in half precision
_LANES = 16  # faiss uses vector instructions only if the columns are a multiple of this
_BLOCK_CELLS = 140_000  # of the table, at a time; from 128,000 faiss compares rows with centres by a matrix product


class ListSearch(Search):
    def __init__(self, points: Points, members: Array, k: int, random: np.random.Generator) -> None:
        super().__init__(points, members, k)
        self._centre, self._fallback = middle_of(points, members), Search(points, members, k)
        drawn = members[random.permutation(len(members))]
        self._unit = np.median(np.abs(points.rows[drawn[:SAMPLE_ROWS]] - self._centre).max(axis=1)) or 1.0
        cells = max(min(int(_CELLS_PER_ROOT * len(members) ** 0.5), len(members) // _TRAINING_ROWS), 1)
        columns = -(-points.rows.shape[1] // _LANES) * _LANES
        with _faiss() as faiss:
            self._index = faiss.IndexIVFScalarQuantizer(
                faiss.IndexFlatL2(columns), columns, cells, faiss.ScalarQuantizer.QT_fp16
            )
            self._index.cp.niter, self._index.cp.min_points_per_centroid = _TRAINING_ROUNDS, 1
            self._index.train(self._single(drawn[: _TRAINING_ROWS * cells]))
        self._cells = np.full((len(points.rows), min(_REMEMBERED_CELLS, cells)), -1, dtype=np.int32)
        self.block = _BLOCK_CELLS // columns + 1

    def find_cells(self, items: Array) -> None:
        self._cells[items] = self._nearest_cells(self._single(items), self._cells.shape[1])

    def fill(self, items: Array) -> None:
        """File the next members, after `find_cells`."""
        with _faiss():
            from faiss.contrib.ivf_tools import add_preassigned

            add_preassigned(self._index, self._single(items), self._cells[items, 0].astype(np.int64))

    def widen(self, sample: Array, neighbors: Array, reaches: Array, widest: float) -> bool:
        """Search more cells until the sample's neighbours lie within their true reaches, if a share `widest` does."""
        # No fewer can do than hold the true neighbours, which saves most of the trials.
        held = (self._cells[sample, None] == self._cells[neighbors, :1]).mean(axis=(0, 1)).cumsum()
        self._index.nprobe = min(int(np.searchsorted(held, _RECALL)) + 1, len(held))
        while self._index.nprobe <= widest * self._index.nlist:
            found = self._shortlist(sample)
            distances = self.lengths(sample, self.members[found])
            hits = (found >= 0) & (distances <= reaches[:, None] * (1 + 1e-9))
            if np.minimum(hits.sum(axis=1), self.k).mean() >= _RECALL * self.k:
                rows = len(self.members) * self._index.nprobe / self._index.nlist
                self.nanoseconds = (rows + self._index.nlist / 4) * (4 + self._index.d / 10)
                return True
            self._index.nprobe = max(int(self._index.nprobe * _WIDENING), self._index.nprobe + 1)
        return False

    def order(self, items: Array) -> Array:
        return np.argsort(self._cells[items, 0], kind="stable")  # rows of one cell read the same memory

    def nearest(self, items: Array) -> tuple[Array, Array]:
        shortlist = self._shortlist(items)
        neighbors, distances = self.best_of(items, shortlist)
        short = np.flatnonzero((shortlist < 0).any(axis=1))  # its cells held too few rows
        for start in range(0, len(short), self._fallback.block):
            rows = short[start : start + self._fallback.block]
            neighbors[rows], distances[rows] = self._fallback.nearest(items[rows])
        return neighbors, distances

    def lengths(self, items: Array, candidates: Array) -> Array:
        squares = np.empty(candidates.shape)
        _squared_distances(self.points.rows, items.astype(np.int64), candidates.astype(np.int64), squares)
        return np.sqrt(squares)

    def _shortlist(self, items: Array) -> Array:
        rows, width = self._single(items), self.k + _SPARE_CANDIDATES + 1
        cells = self._cells[items, : self._index.nprobe].astype(np.int64)
        if cells.shape[1] < self._index.nprobe or cells.min() < 0:
            cells = self._nearest_cells(rows, self._index.nprobe)
        with _faiss():
            places = self._index.search_preassigned(rows, width, cells, np.zeros(cells.shape, dtype=np.float32))[1]
        return np.take_along_axis(places, without_self(places, places_among(self.members, items)), 1)

    def _nearest_cells(self, rows: Array, count: int) -> Array:
        """Always on a full block, or the sample would be checked by other arithmetic than the table is searched by."""
        with _faiss():
            full = rows if len(rows) >= self.block else np.resize(rows, (self.block, rows.shape[1]))
            return self._index.quantizer.search(full, count)[1][: len(rows)]

    def _single(self, items: Array) -> Array:
        rows, limit = self.points.rows[items], _LARGEST_CELL * self._unit
        np.clip(np.subtract(rows, self._centre, out=rows), -limit, limit, out=rows)
        padded = np.zeros((len(rows), self._index.d), dtype=np.float32)
        np.divide(rows, self._unit, out=padded[:, : rows.shape[1]])
        return padded


@kernel
def _squared_distances(rows: Array, items: Array, candidates: Array, squares: Array) -> None:
    """numpy would take three times as long, since it would copy every candidate's row."""
    for at in range(len(items)):
        for place in range(candidates.shape[1]):
            one, other, total = rows[items[at]], rows[candidates[at, place]], 0.0
            for column in range(len(one)):
                total += (one[column] - other[column]) ** 2
            squares[at, place] = total


@contextmanager
def _faiss() -> Iterator[Any]:
    """faiss, kept to the calling thread: OpenMP's own threads hang after a fork, and clash with other libraries'."""
    if sys.platform == "darwin":  # there a second copy of OpenMP, such as torch's, would end the process
        os.environ.setdefault("KMP_DUPLICATE_LIB_OK", "True")
    import faiss

    threads = faiss.omp_get_max_threads()  # each thread has its own setting
    faiss.omp_set_num_threads(1)
    try:
        yield faiss
    finally:
        faiss.omp_set_num_threads(threads)
