"""The contract of a search for nearest rows, and running one in blocks on several threads."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._tables.points import Points

# The share of a sample's true neighbours that an approximate search must find. The manual promises 0.95: the margin
# covers the sample's error, and so do the edges that are found from their other end.
TARGET_RECALL = 0.97
_ROUND_NANOSECONDS = 500_000_000  # of one core, between moves of the progress bar
_BLOCKS_PER_ROUND = 16  # or a multiple of it, which the usual numbers of threads share evenly


class SearchOptions(NamedTuple):
    exact: bool | None  # None decides by the size of the table
    seed: int
    workers: Workers
    progress: Progress


class Search(Protocol):
    """Finds the nearest among some rows of a table, which are its members."""

    block_rows: int  # queries to take at a time
    row_nanoseconds: float  # the rough cost of a query

    def nearest(self, queries: Points, items: Indices, count: int) -> tuple[Indices, Floats]:
        """For some rows of `queries`, the nearest members and their exact distances, in arrays of shape (items, count).

        `queries` may be the table itself, and then a member is among its own nearest.
        """


def run_search(
    search: Search, queries: Points, items: Indices, count: int, options: SearchOptions
) -> tuple[Indices, Floats]:
    """`search.nearest` for any number of items."""
    neighbors = np.empty((len(items), count), dtype=np.int64)
    distances = np.empty((len(items), count))

    def search_block(block: slice) -> None:
        neighbors[block], distances[block] = search.nearest(queries, items[block], count)

    if callable(queries.metric):
        # The caller's function holds the GIL, and may not expect threads.
        options = options._replace(workers=Workers(1))
    in_blocks(search_block, len(items), search.block_rows, search.row_nanoseconds, options)
    return neighbors, distances


def sample_recall(distances: Floats, true_distances: Floats) -> float:
    """The share of its true neighbours that a sample has found. A row as near as the last of them counts too.

    Both arrays have a sorted row for each item of the sample, which starts with its distance to itself.
    """
    radii = true_distances[:, -1:] * (1 + 1e-12)
    return float(np.mean(distances[:, 1 : true_distances.shape[1]] <= radii))


def in_blocks(
    work: Callable[[slice], None], row_count: int, block_rows: int, row_nanoseconds: float, options: SearchOptions
) -> None:
    """Call `work` on slices of the rows. The slices depend on the table alone, so no result depends on the threads."""
    blocks = [slice(start, min(start + block_rows, row_count)) for start in range(0, row_count, block_rows)]
    blocks_in_time = int(_ROUND_NANOSECONDS / (block_rows * row_nanoseconds))
    round_length = max(blocks_in_time // _BLOCKS_PER_ROUND, 1) * _BLOCKS_PER_ROUND

    def work_on_blocks(start: int, stop: int, round_blocks: list[slice]) -> None:
        for block in round_blocks[start:stop]:
            work(block)

    options.progress.expect(row_count)
    for start in range(0, len(blocks), round_length):
        round_blocks = blocks[start : start + round_length]
        round_rows = round_blocks[-1].stop - round_blocks[0].start
        options.workers.run(work_on_blocks, len(round_blocks), round_rows * row_nanoseconds, round_blocks)
        options.progress.advance(round_rows)
