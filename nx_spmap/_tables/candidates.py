"""The nearest candidates that a search has met so far, and the contract of the rows that it compares."""

from typing import Any, NamedTuple, Protocol, Self

import numpy as np

from nx_spmap._runtime.jit import inlined
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._tables.neighbors import LARGEST_FLOAT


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


class ComparableRows(Protocol):
    """Rows with a kernel that compares many of them with many others: `DenseRows` or `BitRows`."""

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
