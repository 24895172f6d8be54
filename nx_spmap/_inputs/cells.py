"""Read any table into finite float64 cells, with the names of its rows and columns."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy

from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._runtime.types import Array, Node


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
    return hasattr(data, "columns") and hasattr(data, "iloc")


def read_table(data: Any) -> Table:
    """A flat list is one column."""
    if hasattr(data, "to_frame") and hasattr(data, "iloc"):
        data = data.to_frame()
    cells = scipy.sparse.csr_array(data, copy=True) if is_sparse(data) else _as_grid(data)
    rows, columns = (list(data.index), list(data.columns)) if is_frame(data) else map(range, cells.shape)
    if is_frame(data):
        check_labels(rows, "the index")
    if cells.dtype.kind == "c":
        raise TypeError("the data are complex numbers; pass their real parts or absolute values")
    table = Table(_as_numbers(cells, rows, columns), rows, columns)
    table.require(np.isfinite(table.values), "every cell must be a finite number", "drop or fill such cells first")
    return table


def check_labels(labels: Iterable[Node], source: str) -> None:
    repeated = [label for label, count in Counter(labels).items() if count > 1]
    if repeated:
        raise ValueError(f"the label {repeated[0]!r} is repeated in {source}; give each row a unique label")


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
        raise ValueError(f"the data must have one row for each item, but have shape {cells.shape}; flatten each item")
    return cells[:, None] if cells.ndim == 1 else cells


def _as_numbers(cells: Any, rows: Sequence[Node], columns: Sequence[Node]) -> Any:
    if is_sparse(cells):
        cells = cells.astype(np.float64, copy=False)
        cells.sum_duplicates()
        return cells
    try:
        return np.ascontiguousarray(cells, dtype=np.float64)
    except (TypeError, ValueError):
        row, column = next(place for place, cell in np.ndenumerate(cells) if not _is_number(cell))
        raise ValueError(
            f"column {columns[column]!r} holds {str(cells[row, column])!r} in row {rows[row]!r}, which is not a "
            "number; drop that column, or encode it as numbers"
        ) from None


def _is_number(cell: Any) -> bool:
    try:
        float(cell)
    except (TypeError, ValueError):
        return False
    return True
