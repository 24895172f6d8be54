"""Read any table into finite float64 cells, with the names of its rows and columns."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy

from nx_spmap._inputs.data_frames import as_frame
from nx_spmap._inputs.edge_lists import canonical_rows
from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.types import Array, Node

EDGES_ADVICE = "if each row is an edge, make the graph with networkx.from_pandas_edgelist or networkx.from_edgelist"


class Table(NamedTuple):
    cells: Any  # a 2-D array, which may be the caller's own, or a sparse CSR array, which is a copy
    rows: Sequence[Node]
    columns: Sequence[Node]

    def require(self, holds: Array, rule: str, remedy: str) -> None:
        """Name the first cell that breaks a rule. `holds` is shaped like the cells, or like their stored values."""
        if holds.all():
            return
        first = int(np.argmin(holds))
        if is_sparse(self.cells):
            row, column = int(np.searchsorted(self.cells.indptr, first, side="right")) - 1, self.cells.indices[first]
        else:
            row, column = divmod(first, holds.shape[1])
        raise ValueError(
            f"the cell in row {self.rows[row]!r}, column {self.columns[column]!r} is "
            f"{str(self.cells[row, column]).replace('nan', 'NaN')}, but {rule}; {remedy}"
        )

    @property
    def values(self) -> Array:
        return self.cells.data if is_sparse(self.cells) else self.cells


def is_frame(data: Any) -> bool:
    """Whether the data are a frame whose index labels its rows."""
    frame = as_frame(data)
    return frame is not None and frame.labels is not None


def read_table(data: Any, infinite: bool = False) -> Table:
    """A flat list is one column. With `infinite`, a cell may be plus infinity."""
    frame = as_frame(data)
    cells = _as_csr(data) if is_sparse(data) else _as_grid(data if frame is None else frame.cells())
    rows: Sequence[Node] = range(cells.shape[0])
    columns = frame.columns if frame is not None and len(frame.columns) == cells.shape[1] else range(cells.shape[1])
    if frame is not None and frame.labels is not None:
        _check_labels(rows := frame.labels, "the index")
    if cells.dtype.kind == "c":
        raise TypeError("the data are complex numbers; pass their real parts or absolute values")
    table = Table(_as_numbers(cells, rows, columns), rows, columns)
    sound = table.values > -np.inf if infinite else np.isfinite(table.values)
    table.require(sound, "every cell must be a finite number", "drop or fill such cells first")
    return table


def read_row_labels(nodes: Iterable[Node] | None, names: Sequence[Node]) -> Sequence[Node]:
    if nodes is None:
        return names
    labels = nodes.tolist() if isinstance(nodes, np.ndarray) else list(nodes)
    if len(labels) != len(names):
        raise ValueError(f"nodes has {len(labels)} labels, but the data have {len(names)} items; give one for each")
    _check_labels(labels, "nodes")
    return labels


def _check_labels(labels: Iterable[Node], source: str) -> None:
    repeated = [label for label, count in Counter(labels).items() if count > 1]
    if repeated:
        raise ValueError(f"the label {repeated[0]!r} is repeated in {source}; give each row a unique label")


def _as_csr(matrix: Any) -> Any:
    return scipy.sparse.csr_array(canonical_rows(matrix.reshape(-1, 1) if matrix.ndim == 1 else matrix), copy=True)


def _as_grid(data: Any) -> Array:
    try:
        cells = np.asarray(data.astype(float).filled(np.nan) if np.ma.is_masked(data) else data)
    except ValueError:
        raise ValueError("the rows of the data differ in length; every row needs the same columns") from None
    if cells.ndim == 0:
        raise TypeError(
            f"the data must be an array, list of rows, DataFrame or sparse matrix, not {type(data).__name__}"
        )
    if cells.ndim > 2:
        pair = ", or pass kind='distances' if these are (indices, distances)" if len(cells) == 2 else ""
        raise ValueError(
            f"the data must have one row for each item, but have shape {cells.shape}; flatten each item{pair}"
        )
    return cells[:, None] if cells.ndim == 1 else cells


def _as_numbers(cells: Any, rows: Sequence[Node], columns: Sequence[Node]) -> Any:
    if is_sparse(cells):
        return cells.astype(np.float64, copy=False)
    require_memory(9.0 * cells.size, f"a table of shape {cells.shape}", "keep fewer columns, as PCA does")
    if cells.dtype.kind in "mM":  # counted in their own unit; numpy would turn a missing time into a huge number
        return np.where(np.isnat(cells), np.nan, np.ascontiguousarray(cells, dtype=np.float64))
    try:
        return np.ascontiguousarray(cells, dtype=np.float64)
    except (TypeError, ValueError):
        row, column = next(place for place, cell in np.ndenumerate(cells) if not _is_number(cell))
        raise ValueError(
            f"column {columns[column]!r} holds {str(cells[row, column])!r} in row {rows[row]!r}, which is not a "
            "number; drop that column, or encode it as numbers" + (f"; {EDGES_ADVICE}" if column < 2 else "")
        ) from None


def _is_number(cell: Any) -> bool:
    try:
        float(cell)
    except (TypeError, ValueError):
        return False
    return True
