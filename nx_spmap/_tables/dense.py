"""Compare dense rows by Euclidean distance.

Products of rows in float32 give a lower bound on each distance, which rules out nearly all pairs. The few that are left
are measured in float64. The products come from a kernel of our own. BLAS multiplies more quickly, but the rows would
first have to be gathered for it, and only a setting of the whole process could keep it off threads of its own.
"""

import numpy as np

from nx_spmap._runtime.jit import inlined, kernel
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._tables.bits import count_bits
from nx_spmap._tables.candidates import TILE, Candidates, empty_tile, fill_tile, insert_candidate

_CENTERING_ROWS = 255  # enough for a median that lies among the rows
_LARGEST_SINGLE = 1e15  # in typical cells; the sum of a row's squares must fit in float32
_LARGEST_BOUND = 1e38  # above any such sum
_UNDERFLOW = 1e-30  # covers the products that are too small for float32
_SINGLE_EPSILON = 2.0**-24
# An inexact search takes a bound for the squared distance if it cannot be wrong by more than this share. That is the
# worst case; rounding errors mostly cancel.
_TRUSTED_ERROR = 0.01


class DenseRows:
    """Rows of float64, beside a float32 copy that is moved to `center` and divided by `unit`."""

    # More cells cost more comparisons with centres, and fewer cost more comparisons with rows.
    cells_per_root = 1.5

    def __init__(self, rows: Floats, center: Floats, unit: float) -> None:
        self.rows = rows
        self._center = center
        self._unit = unit
        padded_width = -(-rows.shape[1] // 4) * 4  # the products take four columns at a time
        self.pair_nanoseconds = 0.7 + padded_width / 50
        # A squared distance from float32 products is wrong by at most this share of the two squared norms.
        self._rounding = (padded_width + 16) * _SINGLE_EPSILON
        self.singles = np.zeros((len(rows), padded_width + 1), dtype=np.float32)  # the last holds the squared norm
        _fill_singles(rows, center, unit, self._rounding, self.singles)

    @classmethod
    def centered(cls, rows: Floats) -> "DenseRows":
        """Rounding grows with the distance from the centre. Medians keep one far row from moving it."""
        sample = rows[:: len(rows) // _CENTERING_ROWS + 1]
        center = np.median(sample, axis=0)
        typical_cell = float(np.median(np.abs(sample - center).max(axis=1)))
        return cls(rows, center, typical_cell if typical_cell > 1e-100 else 1.0)

    def like(self, rows: Floats) -> "DenseRows":
        return DenseRows(rows, self._center, self._unit)

    def centers(self, groups: list[Indices]) -> "DenseRows":
        return self.like(np.array([self.rows[group].mean(axis=0) for group in groups]))

    def compare(
        self, targets: Indices, queries: "DenseRows", items: Indices, slots: Indices, found: Candidates, exact: bool
    ) -> None:
        # A bound may stand for the distance if it exceeds the two squared norms times this factor.
        trust_factor = _LARGEST_BOUND if exact else 2 * self._rounding / _TRUSTED_ERROR
        scratch = (empty_tile(self.singles.shape[1], np.float32), empty_tile(4, np.float32))
        query_arrays = (queries.rows, queries.singles)
        table_arrays = (self.rows, self.singles)
        _compare(query_arrays, table_arrays, items, slots, targets, self._unit**2, trust_factor, scratch, *found)

    def distances(self, queries: "DenseRows", items: Indices, neighbors: Indices) -> Floats:
        squares = np.empty(neighbors.shape)
        _measure_lists(queries.rows, self.rows, items, neighbors, squares)
        return np.sqrt(squares)


@kernel
def _fill_singles(rows: Floats, center: Floats, unit: float, rounding: float, singles: Floats) -> None:
    """The squared norms are lessened by the rounding, so that a squared distance from them is a lower bound.

    Capping a cell can only shorten a distance, so it keeps the bound true.
    """
    scale = 1 / unit
    for row in range(len(rows)):
        total = 0.0
        for column in range(rows.shape[1]):
            cell = min(max((rows[row, column] - center[column]) * scale, -_LARGEST_SINGLE), _LARGEST_SINGLE)
            singles[row, column] = cell
            total += cell * cell
        singles[row, -1] = total * (1 - rounding) - _UNDERFLOW


@inlined
def _squared_distance(rows: Floats, row: int, other_rows: Floats, other: int) -> float:
    total = 0.0
    for column in range(rows.shape[1]):
        difference = rows[row, column] - other_rows[other, column]
        total += difference * difference
    return total


@kernel
def _measure_lists(query_rows: Floats, rows: Floats, items: Indices, neighbors: Indices, squares: Floats) -> None:
    for query in range(len(items)):
        for place in range(neighbors.shape[1]):
            squares[query, place] = _squared_distance(query_rows, items[query], rows, neighbors[query, place])


@kernel
def _compare(
    queries: tuple[Floats, Floats],
    table: tuple[Floats, Floats],
    items: Indices,
    slots: Indices,
    targets: Indices,
    squared_unit: float,
    trust_factor: float,
    scratch: tuple[Floats, Floats],
    neighbors: Indices,
    squares: Floats,
) -> None:
    """Update the lists of squared distances, for four queries and a tile of targets at a time."""
    query_rows, query_singles = queries
    rows, singles = table
    tile, bounds = scratch
    largest_square = _LARGEST_BOUND * squared_unit
    for tile_start in range(0, len(targets), TILE):
        tile_size = min(TILE, len(targets) - tile_start)
        fill_tile(tile, singles, targets[tile_start : tile_start + tile_size])
        for first_query in range(0, len(items), 4):
            _bound_distances(query_singles, items, first_query, tile, bounds)
            for lane in range(min(4, len(items) - first_query)):
                item = items[first_query + lane]
                slot = slots[first_query + lane]
                norm = np.float64(query_singles[item, -1])

                # One bit for each target that may be nearer. This loop vectorises, and one with a branch would not.
                threshold = np.float32(min(squares[slot, -1], largest_square) / squared_unit - norm)
                hopefuls = np.uint64(0)
                for place in range(TILE):
                    hopefuls |= np.uint64(bounds[lane, place] <= threshold) << np.uint64(place)
                hopefuls &= ~np.uint64(0) >> np.uint64(TILE - tile_size)  # the last tile is not full

                while hopefuls:
                    lowest_bit_flipped = hopefuls - np.uint64(1)
                    hopeful = count_bits(~hopefuls & lowest_bit_flipped)
                    hopefuls &= lowest_bit_flipped
                    bound = bounds[lane, hopeful] + norm
                    square = bound * squared_unit
                    if square >= squares[slot, -1]:
                        continue
                    target = targets[tile_start + hopeful]
                    if bound <= trust_factor * (abs(norm) + abs(tile[-1, hopeful])):
                        square = _squared_distance(query_rows, item, rows, target)
                    if square < squares[slot, -1]:
                        insert_candidate(neighbors, squares, slot, target, square)


@inlined
def _bound_distances(query_singles: Floats, items: Indices, first_query: int, tile: Floats, bounds: Floats) -> None:
    """Write |y|² - 2 x·y for four queries x and each target y of a tile. The last query is repeated if they run out.

    Four queries meet four columns at once, so that each number that is loaded serves several products.
    """
    last_query = len(items) - 1
    a = query_singles[items[first_query]]
    b = query_singles[items[min(first_query + 1, last_query)]]
    c = query_singles[items[min(first_query + 2, last_query)]]
    d = query_singles[items[min(first_query + 3, last_query)]]
    for lane in range(4):
        for place in range(TILE):
            bounds[lane, place] = 0
    for group in range(len(tile) // 4):
        column = 4 * group
        a_cells = _four_cells(a, column)
        b_cells = _four_cells(b, column)
        c_cells = _four_cells(c, column)
        d_cells = _four_cells(d, column)
        for place in range(TILE):
            target = (tile[column, place], tile[column + 1, place], tile[column + 2, place], tile[column + 3, place])
            bounds[0, place] += _product(a_cells, target)
            bounds[1, place] += _product(b_cells, target)
            bounds[2, place] += _product(c_cells, target)
            bounds[3, place] += _product(d_cells, target)
    for lane in range(4):
        for place in range(TILE):
            bounds[lane, place] = tile[-1, place] - np.float32(2) * bounds[lane, place]


@inlined
def _four_cells(row: Floats, column: int) -> tuple[float, ...]:
    return row[column], row[column + 1], row[column + 2], row[column + 3]


@inlined
def _product(x: tuple[float, ...], y: tuple[float, ...]) -> float:
    return x[0] * y[0] + x[1] * y[1] + x[2] * y[2] + x[3] * y[3]
