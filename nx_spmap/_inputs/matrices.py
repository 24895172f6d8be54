"""Read a matrix of distances or similarities, and make it symmetric."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from nx_spmap._graphs.network import merge_edges
from nx_spmap._inputs.tables import Table, is_frame, read_table
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.types import Array, Node

_ROUNDING = 1e-6  # of the largest cell: smaller faults are mended without a warning
_ASYMMETRY = "the matrix is not symmetric; each pair takes the mean of its two cells"


def read_dense_matrix(data: Any, kind: str) -> tuple[Sequence[Node], Array]:
    """The row names, and a new symmetric array with a zero diagonal, from a square or condensed matrix.

    Two items that no path joins are at an infinite distance.
    """
    shape = getattr(data, "shape", ())
    require_memory(
        32.0 * math.prod(shape) * (2 if len(shape) == 1 else 1),
        f"a matrix of {kind} of shape {shape}",
        "pass the points or a sparse matrix of nearest neighbours to coupling_graph, and lay out that graph",
    )
    table = read_table(data, infinite=kind == "distances")
    table = _checked_square(_expanded(table) if np.ndim(data) == 1 else table, kind, is_frame(data))
    matrix = table.cells / 2
    apart = _is_endless(table.cells) if kind == "distances" else np.zeros(matrix.shape, dtype=bool)
    matrix[apart] = 0
    matrix[apart] = matrix.T[apart]  # a pair with one finite cell takes that cell
    tolerance = 2 * _ROUNDING * matrix.max(initial=0)
    if (matrix - matrix.T).max(initial=0) > tolerance or (apart.any() and (apart != apart.T).any()):
        warn_caller(_ASYMMETRY)
    if kind == "distances" and matrix.diagonal().max(initial=0) > tolerance:
        warn_caller("the diagonal of the distances is not zero, and is ignored; are these similarities?")
    matrix += matrix.T
    if apart.any():
        matrix[apart & apart.T] = np.inf
    np.fill_diagonal(matrix, 0)
    return table.rows, np.maximum(matrix, 0, out=matrix)


def read_sparse_matrix(data: Any, kind: str) -> tuple[Sequence[Node], Array, Array, Array]:
    """The row numbers, and the two ends and the value of each pair that is stored in either direction."""
    table = _checked_square(read_table(data, infinite=kind == "distances"), kind, labelled=False)
    size, entries = len(table.rows), table.cells.tocoo()
    kept = (entries.row != entries.col) & (~_is_endless(entries.data) if kind == "distances" else entries.data > 0)
    ends = np.minimum(entries.row, entries.col)[kept], np.maximum(entries.row, entries.col)[kept]
    heads, tails, lows = merge_edges(size, *ends, entries.data[kept], np.minimum)
    highs = merge_edges(size, *ends, entries.data[kept], np.maximum)[2]
    if (highs - lows).max(initial=0) > _ROUNDING * highs.max(initial=0):
        warn_caller(_ASYMMETRY)
    return table.rows, heads, tails, np.maximum(lows + (highs - lows) / 2, 0)


def is_neighbor_lists(data: Any) -> bool:
    """Whether the data are a pair of tables, rather than a table of two rows."""
    if not isinstance(data, tuple | list) or len(data) != 2:
        return False
    first = data[0][0] if isinstance(data[0], tuple | list) and data[0] else None
    return getattr(data[0], "ndim", 0) == 2 or isinstance(first, tuple | list | np.ndarray)


def read_neighbor_lists(data: Any, kind: str) -> tuple[Array, Array, Array]:
    """From (indices, values) with a row for each item: the two tables, and which places hold another item."""
    indices, values = read_table(data[0]), read_table(data[1], infinite=kind == "distances")
    if indices.cells.shape != values.cells.shape:
        raise ValueError(
            f"the indices have shape {indices.cells.shape} and the {kind} {values.cells.shape}; "
            "each needs one row for each item, and one column for each neighbour"
        )
    order = f"pass (indices, {kind}) in that order, for every item"
    indices.require(indices.cells % 1 == 0, "an index must be a whole number", order)
    size = len(indices.rows)
    held = (indices.cells != -1) & ~_is_endless(values.cells)  # how faiss and scipy mark an empty place
    indices.require(~held | ((indices.cells >= 0) & (indices.cells < size)), f"the rows are 0 to {size - 1}", order)
    held &= indices.cells != np.arange(size)[:, None]
    cells = np.where(held, values.cells, 0)
    _require_no_negatives(values._replace(cells=cells), kind, _ROUNDING)  # searches work in single precision
    return np.where(held, indices.cells, 0).astype(np.int64), np.maximum(cells, 0), held


def _is_endless(distances: Array) -> Array:
    """`numpy.nan_to_num` puts the largest float, of either precision, in the place of infinity."""
    return (distances >= np.finfo(np.float64).max) | (distances == float(np.finfo(np.float32).max))


def _expanded(column: Table) -> Table:
    from scipy.spatial.distance import squareform

    count = len(column.rows)
    size = (1 + math.isqrt(1 + 8 * count)) // 2
    if size * (size - 1) // 2 != count:
        raise ValueError(f"a condensed matrix of n items has n(n - 1)/2 values, and no n gives {count}")
    return (
        Table(squareform(column.cells.ravel()), range(size), range(size)) if count else Table(np.zeros((0, 0)), [], [])
    )


def _checked_square(table: Table, kind: str, labelled: bool) -> Table:
    if len(table.rows) != len(table.columns):
        raise ValueError(
            f"a matrix of {kind} must be square, and this one has shape {table.cells.shape}; if its rows are "
            "points, give it to coupling_graph with kind='points', or to distance_matrix"
        )
    if labelled and set(table.columns) == set(table.rows):
        places = {label: place for place, label in enumerate(table.columns)}
        table = Table(table.cells[:, [places[label] for label in table.rows]], table.rows, table.rows)
    _require_no_negatives(table, kind, 1e-12)  # 1 - correlation often dips just below 0
    return table


def _require_no_negatives(table: Table, kind: str, rounding: float) -> None:
    if table.values.min(initial=0) < 0:
        floor = -rounding * table.values.max(initial=0, where=~_is_endless(table.values))
        remedy = "clip the matrix at 0, as numpy.maximum(data, 0) does"
        reason = ", which keeps opposed items apart" if kind == "similarities" else ", or pass the points"
        table.require(table.values >= floor, f"{kind} must not be negative", remedy + reason)
