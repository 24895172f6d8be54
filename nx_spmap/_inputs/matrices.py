"""Read a matrix of distances or similarities, and make it symmetric."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from nx_spmap._graphs.network import merge_edges
from nx_spmap._inputs.cells import Table, is_frame, read_table
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.types import Array, Node

_ROUNDING = 1e-6  # of the largest cell: smaller faults are mended without a warning
_ASYMMETRY = "the matrix is not symmetric; each pair takes the mean of its two cells"


def read_dense_matrix(data: Any, kind: str) -> tuple[Sequence[Node], Array]:
    """The row names, and a new symmetric array with a zero diagonal, from a square or condensed matrix."""
    shape = getattr(data, "shape", ())
    require_memory(
        32.0 * math.prod(shape) * (2 if len(shape) == 1 else 1),
        f"a matrix of {kind} of shape {shape}",
        "pass the points or a sparse matrix of nearest neighbours to coupling_graph, and lay out that graph",
    )
    table = read_table(data)
    table = _checked_square(_expanded(table) if np.ndim(data) == 1 else table, kind, is_frame(data))
    matrix, tolerance = table.cells / 2, _ROUNDING * table.cells.max(initial=0)
    if np.abs(matrix - matrix.T).max(initial=0) > tolerance:
        warn_caller(_ASYMMETRY)
    if kind == "distances" and matrix.diagonal().max(initial=0) > tolerance:
        warn_caller("the diagonal of the distances is not zero, and is ignored; are these similarities?")
    matrix += matrix.T
    np.fill_diagonal(matrix, 0)
    return table.rows, np.maximum(matrix, 0, out=matrix)


def read_sparse_matrix(data: Any, kind: str) -> tuple[Sequence[Node], Array, Array, Array]:
    """The row numbers, and the two ends and the value of each pair that is stored in either direction."""
    table = _checked_square(read_table(data), kind, labelled=False)
    size, entries = len(table.rows), table.cells.tocoo()
    kept = (entries.row != entries.col) & ((entries.data > 0) | (kind == "distances"))
    ends = np.minimum(entries.row, entries.col)[kept], np.maximum(entries.row, entries.col)[kept]
    heads, tails, lows = merge_edges(size, *ends, entries.data[kept], np.minimum)
    highs = merge_edges(size, *ends, entries.data[kept], np.maximum)[2]
    if (highs - lows).max(initial=0) > _ROUNDING * highs.max(initial=0):
        warn_caller(_ASYMMETRY)
    return table.rows, heads, tails, np.maximum(lows + (highs - lows) / 2, 0)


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
    rounding = 1e-12 * table.values.max(initial=0)  # 1 - correlation often dips just below 0
    table.require(table.values >= -rounding, f"{kind} must not be negative", "clip the matrix at 0, or shift it")
    return table
