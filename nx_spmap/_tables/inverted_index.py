"""Search sparse rows by Euclidean distance, through a list for each column of the rows that have a value there.

A query walks the lists of its own columns, which adds up its products with every row that shares one. The most
promising rows are then measured exactly. In a table of texts, nearly all of that walk is spent on common words, which
weigh little. So each list has its largest values first, and an approximate search reads only the start of it.
"""

import copy
from typing import Any

import numpy as np

from nx_spmap._graphs.network import stable_order
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._tables.candidates import insert_candidate, no_candidates
from nx_spmap._tables.points import Points
from nx_spmap._tables.preparation import squared_norms
from nx_spmap._tables.running import TARGET_RECALL, SearchOptions, run_search, sample_recall

_WHOLE_LISTS = 1e300  # a depth at which every list is read to its end
_SPARE_CANDIDATES = 6  # measured beyond those asked for, so that rounding in the products costs no true neighbour
_CANDIDATES_PER_NEIGHBOR = 8  # measured if the products are only partial; with fewer, the lists must be read deeper
_FIRST_DEPTH = 200.0
_DEEPENING = 1.4  # the factor on the depth from one trial to the next
_ROUNDING = 1e-10  # of a sum of squares, relative
_TINY = 1e-300  # guards a division
_ENTRY_NANOSECONDS = 3.0
_BLOCK_ROWS = 256


class InvertedIndex:
    """A query reads `depth` times w² entries of a column's list, where w is its own value there over its length."""

    block_rows = _BLOCK_ROWS

    def __init__(self, points: Points, members: Indices) -> None:
        self._members = members
        rows = points.take(members)
        self._rows = _arrays_of(rows)
        self._norms = squared_norms(rows)
        self._shortest_first = np.argsort(self._norms, kind="stable").astype(np.int64)

        # The leading 16 bits of a float order it well enough, and whole numbers are several times quicker to sort.
        starts, list_rows, values = _arrays_of(rows.tocsc())
        self._list_lengths = np.diff(starts)
        smallness = 0xFFFF - (np.abs(values).view(np.int64) >> 47)
        column_of_value = np.repeat(np.arange(rows.shape[1], dtype=np.int64), self._list_lengths)
        order = stable_order((column_of_value << 16) + smallness, rows.shape[1] << 16)
        self._lists = (starts, list_rows[order], values[order])

        self.depth = _WHOLE_LISTS
        entries_per_row = float((self._list_lengths**2).sum()) / len(members)
        self.row_nanoseconds = 2000 + _ENTRY_NANOSECONDS * entries_per_row

    def shallow(
        self, points: Points, sample: Indices, true_distances: Floats, options: SearchOptions
    ) -> "InvertedIndex | None":
        """The least deep search that finds enough of the sample's neighbours, or None if it would save little."""
        search = copy.copy(self)
        search.depth = _FIRST_DEPTH
        while 2 * _ENTRY_NANOSECONDS * search.depth < self.row_nanoseconds:
            search.row_nanoseconds = 20_000 + _ENTRY_NANOSECONDS * search.depth
            _, distances = run_search(search, points, sample, true_distances.shape[1], options)
            if sample_recall(distances, true_distances) >= TARGET_RECALL:
                return search
            search.depth *= _DEEPENING
        return None

    def nearest(self, queries: Points, items: Indices, count: int) -> tuple[Indices, Floats]:
        query_matrix = queries.rows[items]
        query_rows = _arrays_of(query_matrix)
        width = count + _SPARE_CANDIDATES if self.depth == _WHOLE_LISTS else count * _CANDIDATES_PER_NEIGHBOR
        size = len(self._members)

        shortlists = no_candidates(len(items), min(width, size))
        most_entries = int((query_matrix.astype(bool) @ self._list_lengths).max())
        scratch = (np.zeros(size), np.empty(most_entries, dtype=np.uint32))
        _shortlist(query_rows, self._lists, self._norms, self._shortest_first, self.depth, scratch, *shortlists)

        found = no_candidates(len(items), count)
        column_count = len(self._list_lengths)
        candidates = np.sort(shortlists.neighbors, axis=1)  # so that, of equally near members, the first wins
        dense_query = np.zeros(column_count)
        is_in_row = np.zeros(column_count, dtype=np.int8)
        _measure(query_rows, self._rows, candidates, dense_query, is_in_row, *found)
        return self._members[found.neighbors], np.sqrt(found.values)


def _arrays_of(matrix: Any) -> tuple[Indices, Indices, Floats]:
    """The starts, indices and values of a CSR or CSC array, in the types that the kernels take."""
    return matrix.indptr.astype(np.int64), matrix.indices.astype(np.uint32), matrix.data


@kernel
def _shortlist(
    query_rows: tuple[Indices, Indices, Floats],
    lists: tuple[Indices, Indices, Floats],
    norms: Floats,
    shortest_first: Indices,
    depth: float,
    scratch: tuple[Floats, Indices],
    candidates: Indices,
    scores: Floats,
) -> None:
    """For each query x, the rows y with the least |y|² - 2 x·y, as far as the lists are read."""
    query_starts, query_columns, query_values = query_rows
    list_starts, list_rows, list_values = lists
    products, met_rows = scratch
    last = scores.shape[1] - 1
    least_norm = norms[shortest_first[0]]
    for query in range(len(scores)):
        squared_length = _TINY
        for entry in range(query_starts[query], query_starts[query + 1]):
            squared_length += query_values[entry] ** 2

        met_count = np.uint64(0)
        for entry in range(query_starts[query], query_starts[query + 1]):
            value = query_values[entry]
            start = list_starts[query_columns[entry]]
            length = list_starts[query_columns[entry] + 1] - start
            if depth < _WHOLE_LISTS:
                length = min(length, 1 + int(depth * value * value / squared_length))
            for place in range(np.uint64(start), np.uint64(start + length)):
                row = list_rows[place]
                product = products[row]
                products[row] = product + value * list_values[place]
                # The row is always written, and kept only if it is new. A branch here would be mispredicted.
                met_rows[met_count] = row
                met_count += np.uint64(product == 0)

        # Of the rows that share no column with the query, the shortest are the nearest.
        for row in shortest_first:
            if norms[row] >= scores[query, last]:
                break
            if products[row] == 0:
                insert_candidate(candidates, scores, query, row, norms[row])

        for number in range(met_count):
            met_row = met_rows[number]
            product = products[met_row]
            products[met_row] = 0
            if least_norm - 2 * product < scores[query, last] and product != 0:
                score = norms[met_row] - 2 * product
                if score < scores[query, last]:
                    insert_candidate(candidates, scores, query, met_row, score)


@kernel
def _measure(
    query_rows: tuple[Indices, Indices, Floats],
    rows: tuple[Indices, Indices, Floats],
    candidates: Indices,
    dense_query: Floats,
    is_in_row: Indices,
    neighbors: Indices,
    squares: Floats,
) -> None:
    """Keep each query's nearest candidates. Differences are summed, so that equal rows are at exactly 0."""
    query_starts, query_columns, query_values = query_rows
    starts, columns, values = rows
    for query in range(len(candidates)):
        first = np.uint64(query_starts[query])
        stop = np.uint64(query_starts[query + 1])
        squared_length = 0.0
        for entry in range(first, stop):
            dense_query[query_columns[entry]] = query_values[entry]
            squared_length += query_values[entry] ** 2

        for row in candidates[query]:
            row_first = np.uint64(starts[row])
            row_stop = np.uint64(starts[row + 1])
            square = 0.0
            shared_length = 0.0
            for entry in range(row_first, row_stop):
                query_value = dense_query[columns[entry]]
                square += (values[entry] - query_value) ** 2
                shared_length += query_value**2
            if square + squared_length * (1 - _ROUNDING) - shared_length >= squares[query, -1]:
                continue

            # That subtraction rounds, so the columns that only the query has are now added one by one.
            for entry in range(row_first, row_stop):
                is_in_row[columns[entry]] = 1
            for entry in range(first, stop):
                square += (1 - is_in_row[query_columns[entry]]) * query_values[entry] ** 2
            for entry in range(row_first, row_stop):
                is_in_row[columns[entry]] = 0
            if square < squares[query, -1]:
                insert_candidate(neighbors, squares, query, row, square)

        for entry in range(first, stop):
            dense_query[query_columns[entry]] = 0
