"""Read distances or similarities that are already known: a dense or sparse matrix, or lists of neighbours."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from nx_spmap._graphs.network import merge_edges
from nx_spmap._inputs.kinds import is_anndata, is_sparse
from nx_spmap._inputs.mistakes import warn_if_wrong_kind
from nx_spmap._inputs.tables import Table, read_table
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.types import Floats, Indices, Mask, Node

# Shares of the largest cell. Smaller faults are rounding, and are mended without a warning.
_SINGLE_ROUNDING = 1e-6  # of float32, in which searches work
_DOUBLE_ROUNDING = 1e-12  # 1 - correlation often dips this far below 0
_BYTES_PER_CELL = 32.0
_ASYMMETRY = "the matrix is not symmetric; each pair takes the mean of its two cells"


def read_dense_matrix(data: Any, kind: str) -> tuple[Sequence[Node], Floats]:
    """The row names, and a new symmetric array with a zero diagonal, from a square or condensed matrix.

    Two items that no path joins are at an infinite distance.
    """
    if not is_anndata(data):
        _require_memory_for(getattr(data, "shape", ()), kind)
    table = read_table(data, allow_infinity=kind == "distances")
    is_condensed = len(table.columns) == 1 and np.ndim(data) == 1
    if is_condensed:
        table = _expanded(table)
    _require_memory_for(table.cells.shape, kind)  # a list or a query does not tell its shape beforehand
    table = _checked_square(table, kind)

    # Halves are added, so that the mean of two huge cells cannot overflow.
    halves = table.cells / 2
    is_infinite = _is_infinite(table.cells) if kind == "distances" else np.zeros(halves.shape, dtype=bool)
    halves[is_infinite] = 0
    halves[is_infinite] = halves.T[is_infinite]  # a pair with one finite cell takes that cell

    tolerance = 2 * _SINGLE_ROUNDING * halves.max(initial=0)
    is_infinite_one_way = is_infinite.any() and (is_infinite != is_infinite.T).any()
    if (halves - halves.T).max(initial=0) > tolerance or is_infinite_one_way:
        warn_caller(_ASYMMETRY)
    if kind == "distances" and halves.diagonal().max(initial=0) > tolerance:
        warn_caller("the diagonal of the distances is not zero, and is ignored; are these similarities?")

    matrix = np.add(halves, halves.T, out=halves)
    if is_infinite.any():
        matrix[is_infinite & is_infinite.T] = np.inf
    np.fill_diagonal(matrix, 0)
    return table.rows, np.maximum(matrix, 0, out=matrix)


def read_sparse_matrix(data: Any, kind: str) -> tuple[Sequence[Node], Indices, Indices, Floats]:
    """The row numbers, and the two ends and the value of each pair that is stored in either direction."""
    table = _checked_square(read_table(data, allow_infinity=kind == "distances"), kind)
    size = len(table.rows)
    entries = table.cells.tocoo()
    is_edge = ~_is_infinite(entries.data) if kind == "distances" else entries.data > 0
    kept = is_edge & (entries.row != entries.col)
    lower_ends = np.minimum(entries.row, entries.col)[kept]
    upper_ends = np.maximum(entries.row, entries.col)[kept]

    heads, tails, lesser = merge_edges(size, lower_ends, upper_ends, entries.data[kept], np.minimum)
    _, _, greater = merge_edges(size, lower_ends, upper_ends, entries.data[kept], np.maximum)
    differences = greater - lesser
    if differences.max(initial=0) > _SINGLE_ROUNDING * greater.max(initial=0):
        warn_caller(_ASYMMETRY)
    return table.rows, heads, tails, np.maximum(lesser + differences / 2, 0)


def read_distances_to_fitted(data: Any, fitted_count: int) -> Any:
    """A new dense or sparse array of the distances from some new items to all the fitted ones."""
    table = read_table(data, allow_infinity=True)
    if len(table.columns) != fitted_count:
        raise ValueError(
            f"the distances have shape {table.cells.shape}, but {fitted_count} items were fitted; give a row for each "
            "new item, and a column for each fitted one"
        )
    _require_no_negatives(table, "distances", _DOUBLE_ROUNDING)
    values = np.maximum(table.values, 0)
    values[_is_infinite(values)] = np.inf
    if not is_sparse(table.cells):
        return values
    table.cells.data = values
    return table.cells


def is_neighbor_lists(data: Any) -> bool:
    """Whether the data are a pair of tables, rather than a table of two rows."""
    if not isinstance(data, tuple | list) or len(data) != 2:
        return False
    first = data[0]
    if isinstance(first, tuple | list):
        return bool(first) and isinstance(first[0], tuple | list | np.ndarray)
    return getattr(first, "ndim", 0) == 2


def read_neighbor_lists(data: Any, kind: str) -> tuple[Indices, Floats, Mask]:
    """From (indices, values) with a row for each item: the two arrays, and which places hold another item."""
    indices = read_table(data[0])
    values = read_table(data[1], allow_infinity=kind == "distances")
    if indices.cells.shape != values.cells.shape:
        raise ValueError(
            f"the indices have shape {indices.cells.shape} and the {kind} {values.cells.shape}; "
            "each needs one row for each item, and one column for each neighbour"
        )
    size = len(indices.rows)
    remedy = f"pass (indices, {kind}) in that order, for every item"
    indices.require(indices.cells % 1 == 0, "an index must be a whole number", remedy)
    is_empty = (indices.cells == -1) | _is_infinite(values.cells)  # how faiss and scipy mark an empty place
    is_a_row = (indices.cells >= 0) & (indices.cells < size)
    indices.require(is_empty | is_a_row, f"the rows are 0 to {size - 1}", remedy)

    is_self = ~is_empty & (indices.cells == np.arange(size)[:, None])
    is_other = ~is_empty & ~is_self
    warn_if_wrong_kind(values.cells, is_self, is_other, kind)

    used_indices = np.where(is_other, indices.cells, 0).astype(np.int64)
    used_values = np.where(is_other, values.cells, 0)
    _require_no_negatives(values._replace(cells=used_values), kind, _SINGLE_ROUNDING)
    return used_indices, np.maximum(used_values, 0), is_other


def _require_memory_for(shape: tuple[int, ...], kind: str) -> None:
    cell_count = 2 * shape[0] if len(shape) == 1 else math.prod(shape)  # a condensed matrix holds half the cells
    require_memory(
        _BYTES_PER_CELL * cell_count,
        f"a matrix of {kind} of shape {shape}",
        "pass the points or a sparse matrix of nearest neighbours to coupling_graph, and lay out that graph",
    )


def _is_infinite(distances: Floats) -> Mask:
    """`numpy.nan_to_num` puts the largest float, of either precision, in the place of infinity."""
    return (distances >= np.finfo(np.float64).max) | (distances == float(np.finfo(np.float32).max))


def _expanded(condensed: Table) -> Table:
    """The square matrix whose upper triangle is the table's one column."""
    from scipy.spatial.distance import squareform

    count = len(condensed.rows)
    if not count:
        return Table(np.zeros((0, 0)), [], [])
    size = (1 + math.isqrt(1 + 8 * count)) // 2
    if size * (size - 1) // 2 != count:
        raise ValueError(f"a condensed matrix of n items has n(n - 1)/2 values, and no n gives {count}")
    return Table(squareform(condensed.cells.ravel()), range(size), range(size))


def _checked_square(table: Table, kind: str) -> Table:
    """The table with its columns in the order of its rows, if both have the same labels."""
    if len(table.rows) != len(table.columns):
        raise ValueError(
            f"a matrix of {kind} must be square, and this one has shape {table.cells.shape}; if its rows are "
            "points, give it to coupling_graph with kind='points', or to distance_matrix"
        )
    has_index = not isinstance(table.rows, range)
    if has_index and set(table.columns) == set(table.rows):
        places = {label: place for place, label in enumerate(table.columns)}
        order = [places[label] for label in table.rows]
        table = Table(table.cells[:, order], table.rows, table.rows)
    _require_no_negatives(table, kind, _DOUBLE_ROUNDING)
    return table


def _require_no_negatives(table: Table, kind: str, rounding: float) -> None:
    if table.values.min(initial=0) >= 0:
        return
    largest = table.values.max(initial=0, where=~_is_infinite(table.values))
    remedy = "clip the matrix at 0, as numpy.maximum(data, 0) does"
    remedy += ", which keeps opposed items apart" if kind == "similarities" else ", or pass the points"
    table.require(table.values >= -rounding * largest, f"{kind} must not be negative", remedy)
