"""Read a table of facts about nodes column by column, with its categories and its gaps. This needs pandas."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._inputs.data_frames import as_frame
from nx_spmap._inputs.edge_lists import canonical_rows
from nx_spmap._inputs.kinds import is_anndata, is_sparse
from nx_spmap._inputs.nodes import Nodes
from nx_spmap._inputs.values import match_labels
from nx_spmap._runtime.types import Array, Indices

# What pandas calls the kinds of columns that have an order.
_NUMBERS = {"boolean", "integer", "floating", "mixed-integer-float", "decimal"}
_TIMES = {"date", "datetime", "datetime64", "period", "time", "timedelta", "timedelta64"}


class Column(NamedTuple):
    name: Any
    rows: Indices  # every row that is not listed holds the number 0
    values: Array  # numbers in the order of the cells, or places in `categories`; NaN for a missing cell
    categories: list[Any] | None = None


def read_columns(nodes: Nodes, table: Any) -> tuple[Indices, Iterator[Column]]:
    """The node of each row, or -1, and the columns. A frame's index names the nodes; other rows are in their order."""
    import pandas as pd

    if is_sparse(table):
        matrix = canonical_rows(table.reshape(-1, 1) if table.ndim == 1 else table).tocsc()
        row_count = matrix.shape[0]
        columns = _sparse_columns(matrix)
    else:
        frame = _as_pandas(table)
        row_count = len(frame)
        columns = (_dense_column(name, cells) for name, cells in frame.items())

    has_index = isinstance(table, pd.DataFrame | pd.Series)
    row_nodes = match_labels(nodes, table.index.tolist(), "table") if has_index else np.arange(row_count)
    if row_count != len(nodes) and not (has_index and (row_nodes >= 0).any()):
        raise ValueError(
            f"table has {row_count} rows for {len(nodes)} nodes; give a row for each node in their order, or a pandas "
            "frame whose index names the nodes"
        )
    return row_nodes, columns


def _as_pandas(table: Any) -> Any:
    import pandas as pd

    if is_anndata(table):
        raise TypeError(f"{type(table).__name__} holds several tables; pass one of them, such as its X or its obs")
    other = None if isinstance(table, pd.DataFrame | pd.Series) else as_frame(table)
    if other is not None:
        # The libraries' own conversions need Arrow.
        columns = other.frame.iter_columns()
        table = {cells.name: cells.to_numpy() if cells.dtype.is_float() else cells.to_list() for cells in columns}
    try:
        return pd.DataFrame(table, copy=False)
    except (TypeError, ValueError):
        kind = type(table).__name__
        raise TypeError(f"table must be a 2-D array, a data frame or a sparse matrix, not this {kind}") from None


def _sparse_columns(matrix: Any) -> Iterator[Column]:
    for number in range(matrix.shape[1]):
        stored = slice(*matrix.indptr[number : number + 2])
        values = matrix.data[stored].astype(np.float64)
        yield Column(number, matrix.indices[stored][values != 0], values[values != 0])


def _dense_column(name: Any, cells: Any) -> Column:
    import pandas as pd

    kind = pd.api.types.infer_dtype(cells, skipna=True)
    if kind in _NUMBERS | _TIMES:
        values = (cells.rank() if kind in _TIMES else cells).to_numpy(np.float64, na_value=np.nan)
        rows = np.flatnonzero(values)
        return Column(name, rows, values[rows])
    try:
        codes, categories = cells.factorize()
    except (TypeError, NotImplementedError):
        raise TypeError(f"column {name!r} of table holds lists; drop it, or give each entry a column") from None
    return Column(name, np.arange(len(codes)), np.where(codes < 0, np.nan, codes), categories.tolist())
