"""Compare dense rows by Euclidean distance.

Products of rows in float32 give a lower bound on each distance, which rules out nearly all pairs. The few that are left
are measured in float64. The products come from a kernel of our own. BLAS multiplies more quickly, but the rows would
first have to be gathered for it, and only a setting of the whole process could keep it off threads of its own.
"""

import numpy as np

from nx_spmap._runtime.jit import inlined, kernel
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._tables.bits import count_bits
from nx_spmap._tables.candidates import Candidates, insert_candidate

_LANES = 8  # float32 in a vector register; rows are padded with zeros to a multiple of this
_TILE = 64  # targets that meet every query in turn, and so stay in the processor's cache; one for each bit of a word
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
        padded_width = -(-rows.shape[1] // _LANES) * _LANES
        self.pair_nanoseconds = 1.5 + padded_width / 40
        # A squared distance from float32 products is wrong by at most this share of the two squared norms.
        self._rounding = (padded_width + 16) * _SINGLE_EPSILON
        self.singles = _aligned_zeros(len(rows), padded_width)
        self.norms = np.empty(len(rows), dtype=np.float32)
        _fill_singles(rows, center, unit, self._rounding, self.singles, self.norms)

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
        bounds = np.empty((4, _TILE), dtype=np.float32)
        _compare(
            (queries.rows, queries.singles, queries.norms),
            (self.rows, self.singles, self.norms),
            items,
            slots,
            targets,
            self._unit**2,
            trust_factor,
            bounds,
            found.neighbors,
            found.values,
        )

    def distances(self, queries: "DenseRows", items: Indices, neighbors: Indices) -> Floats:
        squares = np.empty(neighbors.shape)
        _measure_lists(queries.rows, self.rows, items, neighbors, squares)
        return np.sqrt(squares)


def _aligned_zeros(row_count: int, width: int) -> Floats:
    """float32 rows that start at a multiple of the register's size. A load across two cache lines costs double."""
    size = row_count * width
    buffer = np.zeros(size + _LANES, dtype=np.float32)
    offset = (-buffer.ctypes.data // buffer.itemsize) % _LANES
    return buffer[offset : offset + size].reshape(row_count, width)


@kernel
def _fill_singles(rows: Floats, center: Floats, unit: float, rounding: float, singles: Floats, norms: Floats) -> None:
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
        norms[row] = total * (1 - rounding) - _UNDERFLOW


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
    queries: tuple[Floats, Floats, Floats],
    table: tuple[Floats, Floats, Floats],
    items: Indices,
    slots: Indices,
    targets: Indices,
    squared_unit: float,
    trust_factor: float,
    bounds: Floats,
    neighbors: Indices,
    squares: Floats,
) -> None:
    """Update the lists of squared distances, for four queries and a tile of targets at a time."""
    query_rows, query_singles, query_norms = queries
    rows, singles, norms = table
    last = squares.shape[1] - 1
    largest_square = _LARGEST_BOUND * squared_unit
    for tile_start in range(0, len(targets), _TILE):
        tile_size = min(_TILE, len(targets) - tile_start)
        for first_query in range(0, len(items), 4):
            _bound_distances(query_singles, items, first_query, singles, norms, targets, tile_start, tile_size, bounds)
            for lane in range(min(4, len(items) - first_query)):
                item = items[first_query + lane]
                slot = slots[first_query + lane]
                norm = np.float64(query_norms[item])

                # One bit for each target that may be nearer. This loop vectorises, and one with a branch would not.
                threshold = np.float32(min(squares[slot, last], largest_square) / squared_unit - norm)
                hopefuls = np.uint64(0)
                for place in range(tile_size):
                    hopefuls |= np.uint64(bounds[lane, place] <= threshold) << np.uint64(place)

                while hopefuls:
                    lowest_bit_flipped = hopefuls - np.uint64(1)
                    hopeful = count_bits(~hopefuls & lowest_bit_flipped)
                    hopefuls &= lowest_bit_flipped
                    bound = bounds[lane, hopeful] + norm
                    square = bound * squared_unit
                    if square >= squares[slot, last]:
                        continue
                    target = targets[tile_start + hopeful]
                    if bound <= trust_factor * (abs(norm) + abs(norms[target])):
                        square = _squared_distance(query_rows, item, rows, target)
                    if square < squares[slot, last]:
                        insert_candidate(neighbors, squares, slot, target, square)


@inlined
def _bound_distances(
    query_singles: Floats,
    items: Indices,
    first_query: int,
    singles: Floats,
    norms: Floats,
    targets: Indices,
    tile_start: int,
    tile_size: int,
    bounds: Floats,
) -> None:
    """Write |y|² - 2 x·y for four queries x and each target y of a tile.

    Four queries meet two targets at once, so that each number that is loaded serves several products. The last query
    or target is repeated where they run out.
    """
    last_query = len(items) - 1
    a = items[first_query]
    b = items[min(first_query + 1, last_query)]
    c = items[min(first_query + 2, last_query)]
    d = items[min(first_query + 3, last_query)]
    for left_place in range(0, tile_size, 2):
        right_place = min(left_place + 1, tile_size - 1)
        left = np.uint64(targets[tile_start + left_place])
        right = np.uint64(targets[tile_start + right_place])
        a_left = b_left = c_left = d_left = np.float32(0)
        a_right = b_right = c_right = d_right = np.float32(0)
        for column in range(singles.shape[1]):
            a_left += query_singles[a, column] * singles[left, column]
            b_left += query_singles[b, column] * singles[left, column]
            c_left += query_singles[c, column] * singles[left, column]
            d_left += query_singles[d, column] * singles[left, column]
            a_right += query_singles[a, column] * singles[right, column]
            b_right += query_singles[b, column] * singles[right, column]
            c_right += query_singles[c, column] * singles[right, column]
            d_right += query_singles[d, column] * singles[right, column]
        two = np.float32(2)
        bounds[0, left_place] = norms[left] - two * a_left
        bounds[1, left_place] = norms[left] - two * b_left
        bounds[2, left_place] = norms[left] - two * c_left
        bounds[3, left_place] = norms[left] - two * d_left
        bounds[0, right_place] = norms[right] - two * a_right
        bounds[1, right_place] = norms[right] - two * b_right
        bounds[2, right_place] = norms[right] - two * c_right
        bounds[3, right_place] = norms[right] - two * d_right
