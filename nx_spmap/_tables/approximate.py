"""Approximate nearest rows from faiss's inverted lists, searched as widely as a check on a sample demands.

k-means cuts the table into cells, and each row looks only in the cells whose centres are nearest to it.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from nx_spmap._runtime.types import Array
from nx_spmap._tables.exact import Search, middle_of
from nx_spmap._tables.neighbors import places_among, without_self
from nx_spmap._tables.points import Points

SAMPLE_ROWS = 600  # their recall has a standard error of about 0.004
_RECALL = 0.97  # on the sample; five standard errors above the 0.95 that the manual states for the table
_WIDENING = 1.25  # the factor on the number of cells searched, from one check to the next
_CELLS_PER_ROOT = 3.0  # times √rows; balances comparing a row with the centres and with its cells' rows
_TRAINING_ROWS = 24  # for each cell; more, or more rounds, cost more than the better cells save
_TRAINING_ROUNDS = 5
_SPARE_CANDIDATES = 2  # beyond k, for the rounding of single precision
_LARGEST_CELL = 1e15  # in typical cells; its square, summed over a row, must fit in single precision
_BLOCK = 1_000  # rows between looks at Ctrl-C


class ListSearch(Search):
    def __init__(self, points: Points, members: Array, k: int, random: np.random.Generator) -> None:
        super().__init__(points, members, k)
        self._centre, self._fallback = middle_of(points, members), Search(points, members, k)
        drawn = members[random.permutation(len(members))]
        self._unit = np.median(np.abs(points.rows[drawn[:SAMPLE_ROWS]] - self._centre).max(axis=1)) or 1.0
        cells, columns = max(int(_CELLS_PER_ROOT * len(members) ** 0.5), 1), points.rows.shape[1]
        cells = min(cells, max(len(members) // _TRAINING_ROWS, 1))
        with _faiss() as faiss:
            self._index = faiss.IndexIVFFlat(faiss.IndexFlatL2(columns), columns, cells)
            self._index.cp.niter, self._index.cp.min_points_per_centroid = _TRAINING_ROUNDS, 1
            self._index.train(self._single(drawn[: _TRAINING_ROWS * cells]))
        self._cells = np.zeros(len(points.rows), dtype=np.int64)
        self.block = _BLOCK

    def find_cells(self, items: Array) -> None:
        with _faiss():
            self._cells[items] = self._index.quantizer.search(self._single(items), 1)[1][:, 0]

    def fill(self, items: Array) -> None:
        """File the next members, after `find_cells`."""
        with _faiss():
            from faiss.contrib.ivf_tools import add_preassigned

            add_preassigned(self._index, self._single(items), self._cells[items])

    def widen(self, sample: Array, reaches: Array, widest: float) -> bool:
        """Search more cells until the sample's neighbours lie within their true reaches, if a share `widest` does."""
        while self._index.nprobe <= widest * self._index.nlist:
            found = self._shortlist(sample)
            distances = self.points.between(np.repeat(sample, found.shape[1]), self.members[found].ravel())
            hits = (found >= 0) & (distances.reshape(found.shape) <= reaches[:, None] * (1 + 1e-9))
            if np.minimum(hits.sum(axis=1), self.k).mean() >= _RECALL * self.k:
                rows = len(self.members) * self._index.nprobe / self._index.nlist
                self.nanoseconds = (rows + self._index.nlist / 4) * (4 + self._index.d / 8)
                return True
            self._index.nprobe = max(int(self._index.nprobe * _WIDENING), self._index.nprobe + 1)
        return False

    def order(self, items: Array) -> Array:
        return np.argsort(self._cells[items], kind="stable")  # rows of one cell read the same memory

    def nearest(self, items: Array) -> tuple[Array, Array]:
        shortlist = self._shortlist(items)
        neighbors, distances = self.best_of(items, shortlist)
        short = np.flatnonzero((shortlist < 0).any(axis=1))  # its cells held too few rows
        for start in range(0, len(short), self._fallback.block):
            rows = short[start : start + self._fallback.block]
            neighbors[rows], distances[rows] = self._fallback.nearest(items[rows])
        return neighbors, distances

    def _shortlist(self, items: Array) -> Array:
        with _faiss():
            places = self._index.search(self._single(items), self.k + _SPARE_CANDIDATES + 1)[1]
        return np.take_along_axis(places, without_self(places, places_among(self.members, items)), 1)

    def _single(self, items: Array) -> Array:
        limit = _LARGEST_CELL * self._unit
        return (np.clip(self.points.rows[items] - self._centre, -limit, limit) / self._unit).astype(np.float32)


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
