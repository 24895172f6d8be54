"""Read a table of facts about nodes one column at a time, so that a sparse one stays sparse."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._inputs.data_frames import Column
from nx_spmap._inputs.edge_lists import canonical_rows
from nx_spmap._inputs.kinds import is_anndata, is_instance, is_sparse
from nx_spmap._inputs.mixed_tables import encode_columns, find_categories
from nx_spmap._inputs.nodes import Nodes
from nx_spmap._inputs.tables import read_columns
from nx_spmap._inputs.values import match_labels
from nx_spmap._runtime.types import Floats, Indices, Node


class Fact(NamedTuple):
    name: Any
    rows: Indices  # every row that is not listed holds the number 0
    values: Floats  # numbers, or places in `categories`; NaN for a missing cell
    categories: list[Any] | None = None


def read_facts(nodes: Nodes, table: Any) -> tuple[Indices, Iterator[Fact]]:
    """The node of each row, or -1, and the columns. A frame's index names the nodes; other rows are in their order."""
    rows: Sequence[Node]
    if is_anndata(table):
        raise TypeError(f"{type(table).__name__} holds several tables; pass one of them, such as its X or its obs")
    if is_sparse(table):
        matrix = table.reshape(-1, 1) if table.ndim == 1 else table
        rows = range(matrix.shape[0])
        facts = _sparse_facts(matrix, range(matrix.shape[1]))
    elif _is_sparse_frame(table):
        rows = table.index.tolist()
        facts = _sparse_facts(table.sparse.to_coo(), table.columns.tolist())
    else:
        rows, _, columns = read_columns(table)
        facts = (_dense_fact(rows, column) for column in columns)

    has_index = not isinstance(rows, range)
    row_nodes = match_labels(nodes, rows, "table") if has_index else np.arange(len(rows))
    if len(rows) != len(nodes) and not (has_index and (row_nodes >= 0).any()):
        raise ValueError(
            f"table has {len(rows)} rows for {len(nodes)} nodes; give a row for each node in their order, or a pandas "
            "frame whose index names the nodes"
        )
    return row_nodes, facts


def _is_sparse_frame(table: Any) -> bool:
    if not is_instance(table, "pandas", "DataFrame") or table.empty:
        return False
    return all(is_instance(dtype, "pandas", "SparseDtype") and dtype.fill_value == 0 for dtype in table.dtypes)


def _sparse_facts(matrix: Any, names: Sequence[Any]) -> Iterator[Fact]:
    columns = canonical_rows(matrix).tocsc()
    for number, name in enumerate(names):
        stored = slice(*columns.indptr[number : number + 2])
        values = columns.data[stored].astype(np.float64)
        yield Fact(name, columns.indices[stored][values != 0], values[values != 0])


def _dense_fact(row_names: Sequence[Node], column: Column) -> Fact:
    categories = find_categories(column)
    values = encode_columns(row_names, [column.name], [column], [categories]).cells[:, 0]
    rows = np.flatnonzero(values) if categories is None else np.arange(len(values))
    return Fact(column.name, rows, values[rows], categories)
