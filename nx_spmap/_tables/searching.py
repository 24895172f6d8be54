"""Choose a search for nearest rows, and run it on several threads."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import random_stream
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array
from nx_spmap._tables.approximate import SAMPLE_ROWS, ListSearch
from nx_spmap._tables.exact import Search, exact_search
from nx_spmap._tables.neighbors import NeighborLists, lists_from_rows
from nx_spmap._tables.points import Points

_EXACT_ROWS = 15_000  # up to this, measuring every pair takes a second or two
_FEW_COLUMNS = 5  # up to this, a tree is exact and as quick
_WIDEST = 0.2  # share of the cells; a matrix product measures all rows in the time that faiss takes for these
_ROUND_NS = 500_000_000  # of one core, between moves of the progress bar
_BRIEF_NS = 20_000_000  # less work than this is not worth the setting up of threads


class SearchOptions(NamedTuple):
    exact: bool | None
    seed: int
    workers: Workers
    progress: Progress


def nearest_points(points: Points, k: int, options: SearchOptions, members: Array, items: Array) -> NeighborLists:
    """For each item, the k nearest of the sorted members, at their exact distances under the points' metric."""
    k = min(k, len(members) - 1)
    if k < 1:
        return NeighborLists(items[:0], items[:0], np.empty(0))
    search = _approximate_search(points, members, k, options) if _may_approximate(points, items, options) else None
    return lists_from_rows(items, *_run(search or exact_search(points, members, k), items, options))


def _may_approximate(points: Points, items: Array, options: SearchOptions) -> bool:
    if options.exact or is_sparse(points.rows) or points.metric != "euclidean" or points.rows.shape[1] <= _FEW_COLUMNS:
        return False
    return len(items) > (_EXACT_ROWS if options.exact is None else SAMPLE_ROWS)


def _approximate_search(points: Points, members: Array, k: int, options: SearchOptions) -> Search | None:
    """None if it would be no quicker than an exact search, as in a cloud of very many dimensions."""
    random = random_stream(options.seed, "neighbors")
    sample = random.choice(members, min(SAMPLE_ROWS, len(members)), replace=False)
    neighbors, distances = _run(exact_search(points, members, k), sample, options)
    search = ListSearch(points, members, k, random)
    cost = len(members) ** 0.5 * points.rows.shape[1] / 5
    _in_blocks(lambda rows: search.find_cells(members[rows]), len(members), search.block, cost, options)
    for start in range(0, len(members), search.block):
        search.fill(members[start : start + search.block])
    return search if search.widen(sample, neighbors, distances[:, -1], _WIDEST) else None


def _run(search: Search, items: Array, options: SearchOptions) -> tuple[Array, Array]:
    neighbors, distances = np.empty((len(items), search.k), dtype=np.int64), np.empty((len(items), search.k))
    order = search.order(items)

    def work(rows: slice) -> None:
        neighbors[order[rows]], distances[order[rows]] = search.nearest(items[order[rows]])

    if callable(search.points.metric):  # the caller's function holds the GIL, and may not expect threads
        with Workers(1) as alone:
            _in_blocks(work, len(items), 1, 1000.0 * len(search.members), options._replace(workers=alone))
    else:
        _in_blocks(work, len(items), search.block, search.nanoseconds, options)
    return neighbors, distances


def _in_blocks(work: Callable[[slice], None], count: int, block: int, row_ns: float, options: SearchOptions) -> None:
    """The blocks depend on the table alone, so no result depends on the number of threads."""
    blocks = [slice(start, min(start + block, count)) for start in range(0, count, block)]
    step = max(int(_ROUND_NS / (block * row_ns)) // 16, 1) * 16

    def task(start: int, stop: int, batch: list[slice]) -> None:
        for rows in batch[start:stop]:
            work(rows)

    options.progress.expect(count)
    with _ONE_BLAS_THREAD.held() if count * row_ns > _BRIEF_NS else nullcontext():
        for batch in (blocks[start : start + step] for start in range(0, len(blocks), step)):
            rows = batch[-1].stop - batch[0].start
            options.workers.run(task, len(batch), rows * row_ns, batch)
            options.progress.advance(rows)


class _BlasLimit:
    """Keeps numpy's products off threads of their own. The setting is global, so the last caller out restores it."""

    def __init__(self) -> None:
        self._lock, self._holders = threading.Lock(), 0
        self._limits: Any = None

    @contextmanager
    def held(self) -> Iterator[None]:
        from threadpoolctl import threadpool_limits

        with self._lock:
            self._limits = self._limits if self._holders else threadpool_limits(1, "blas")
            self._holders += 1
        try:
            yield
        finally:
            with self._lock:
                self._holders -= 1
                if not self._holders:
                    self._limits.restore_original_limits()


_ONE_BLAS_THREAD = _BlasLimit()
