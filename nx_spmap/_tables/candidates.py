"""The nearest candidates that a search has met so far, and the contract of the rows that it compares.

Every kernel that compares rows copies a tile of targets column by column. A query then meets all the targets of the
tile at once, in the lanes of the processor's vector registers.
"""

from typing import Any, NamedTuple, Protocol, Self

import numpy as np

from nx_spmap._runtime.jit import inlined
from nx_spmap._runtime.types import Array, Floats, Indices

LARGEST_FLOAT = np.finfo(np.float64).max  # stands for an infinite distance, which no kernel may meet
TILE = 64  # targets; one for each bit of a word, and few enough to stay in the processor's cache
_CACHE_LINE = 64  # bytes


class Candidates(NamedTuple):
    """A list for each query, with the nearest first. An empty place has the neighbour -1 and the largest float."""

    neighbors: Indices  # int64, of shape (queries, count)
    values: Floats  # float64; the distances, or anything that rises with them


def no_candidates(query_count: int, count: int) -> Candidates:
    shape = (query_count, count)
    return Candidates(np.full(shape, -1, dtype=np.int64), np.full(shape, LARGEST_FLOAT))


@inlined
def insert_candidate(neighbors: Indices, values: Floats, query: int, neighbor: int, value: float) -> None:
    """Put a candidate in a list whose last value is greater. It goes after those that have the same value."""
    place = values.shape[1] - 1
    while place > 0 and values[query, place - 1] > value:
        values[query, place] = values[query, place - 1]
        neighbors[query, place] = neighbors[query, place - 1]
        place -= 1
    values[query, place] = value
    neighbors[query, place] = neighbor


def empty_tile(column_count: int, dtype: Any) -> Array:
    """Room for a tile, of shape (columns, a little over TILE).

    Each column starts a cache line, since a load across two lines costs double. Columns that lay a power of two apart
    would evict each other from the cache, so each has one line to spare.
    """
    column_bytes = TILE * np.dtype(dtype).itemsize + _CACHE_LINE
    buffer = np.zeros(column_count * column_bytes + _CACHE_LINE, dtype=np.uint8)
    offset = -buffer.ctypes.data % _CACHE_LINE
    return buffer[offset : offset - _CACHE_LINE].view(dtype).reshape(column_count, -1)


@inlined
def fill_tile(tile: Array, rows: Array, targets: Indices) -> None:
    for place in range(len(targets)):
        target = targets[place]
        for column in range(rows.shape[1]):
            tile[column, place] = rows[target, column]


@inlined
def offer_tile(neighbors: Indices, values: Floats, query: int, targets: Indices, tile_values: Floats) -> None:
    """Insert those targets of a tile that are nearer than the last of the query's list."""
    # Mostly there are none. Counting them vectorises, and the loop with a branch does not.
    nearer_count = 0
    for place in range(TILE):
        nearer_count += tile_values[place] < values[query, -1]
    for place in range(len(targets) if nearer_count else 0):
        if tile_values[place] < values[query, -1]:
            insert_candidate(neighbors, values, query, targets[place], tile_values[place])


class ComparableRows(Protocol):
    """Rows with a kernel that compares many of them with many others: `DenseRows`, `BitRows` or `GowerRows`."""

    pair_nanoseconds: float  # the rough cost of comparing two rows
    cells_per_root: float  # a search by cells cuts n rows into this many times √n cells

    def like(self, rows: Any) -> Self:
        """Other prepared rows, in the form in which they can be compared with these."""

    def centers(self, groups: list[Indices]) -> Self:
        """A central row for each group of these rows."""

    def compare(
        self, targets: Indices, queries: Any, items: Indices, slots: Indices, found: Candidates, exact: bool
    ) -> None:
        """Offer the rows `targets` to the row `items[i]` of `queries`, whose list is number `slots[i]` in `found`.

        Unless `exact`, the values in the lists may be rounded.
        """

    def distances(self, queries: Any, items: Indices, neighbors: Indices) -> Floats:
        """The exact distances from rows of `queries` to these rows, in the shape of `neighbors`, (items, count)."""


def nearest_targets(
    table: ComparableRows, targets: Indices, queries: ComparableRows, items: Indices, count: int, exact: bool
) -> Candidates:
    """Compare each item of `queries` with all the targets in `table`."""
    found = no_candidates(len(items), count)
    table.compare(targets, queries, items, np.arange(len(items), dtype=np.int64), found, exact)
    return found


def nearest_first(neighbors: Indices, distances: Floats) -> tuple[Indices, Floats]:
    """Sort each row of two arrays of shape (queries, count) by distance."""
    order = np.argsort(distances, axis=1, kind="stable")
    return np.take_along_axis(neighbors, order, axis=1), np.take_along_axis(distances, order, axis=1)
