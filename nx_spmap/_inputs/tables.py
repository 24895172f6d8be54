"""Read any table into finite numbers, with the names of its rows and columns."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy

from nx_spmap._inputs.data_frames import Column, DataFrame, as_frame, is_missing, stack_vectors
from nx_spmap._inputs.edge_lists import canonical_rows
from nx_spmap._inputs.kinds import ANNDATA_ADVICE, is_anndata, is_sparse
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.types import Array, Floats, Mask, Node

EDGES_ADVICE = "if each row is an edge, make the graph with networkx.from_pandas_edgelist or networkx.from_edgelist"
_GOWER_ADVICE = "; metric='gower' reads numbers, categories, dates and missing cells"
_BYTES_PER_CELL = 9.0  # a float64, and the mask of the finite cells


class Table(NamedTuple):
    cells: Any  # a 2-D array, which may be the caller's own, or a sparse CSR array, which is a copy
    rows: Sequence[Node]  # a range, unless the caller's frame has an index
    columns: Sequence[Node]  # a range, unless the caller passed a frame
    time_unit: str | None = None  # numpy's name for what the cells count, if they were times

    @property
    def values(self) -> Array:
        """The cells, or the stored ones if the table is sparse."""
        return self.cells.data if is_sparse(self.cells) else self.cells

    def require(self, holds: Mask, rule: str, remedy: str) -> None:
        """Raise an error that names the first cell to break a rule. `holds` is shaped like `values`."""
        if holds.all():
            return
        first = int(np.argmin(holds))
        if is_sparse(self.cells):
            row = int(np.searchsorted(self.cells.indptr, first, side="right")) - 1
            column = self.cells.indices[first]
        else:
            row, column = divmod(first, holds.shape[1])
        value = str(self.cells[row, column]).replace("nan", "NaN")
        raise ValueError(
            f"the cell in row {self.rows[row]!r}, column {self.columns[column]!r} is {value}, but {rule}; {remedy}"
        )


def read_table(data: Any, allow_infinity: bool = False, as_points: bool = False, time_unit: str | None = None) -> Table:
    """The cells as float64. A flat list is one column. Times count in `time_unit`, or else in their own.

    With `allow_infinity`, a cell may be plus infinity. With `as_points`, dense booleans, integers and narrower floats
    stay as they are, which spares a copy of the table.
    """
    table = _unchecked_table(data, _checked_frame(data))
    advice = _GOWER_ADVICE if as_points else ""
    dtype = table.cells.dtype
    is_plain_number = dtype.kind in "biuf" and dtype.itemsize <= 8
    if dtype.kind in "mM":
        time_unit = time_unit or dtype.name.partition("[")[2].rstrip("]")
        table = table._replace(cells=times_as_floats(table.cells, time_unit), time_unit=time_unit)
    elif is_sparse(table.cells) or not (as_points and is_plain_number):
        table = table._replace(cells=_as_floats(table, advice))

    if table.cells.dtype.kind == "f":
        is_allowed = table.values > -np.inf if allow_infinity else np.isfinite(table.values)
        table.require(is_allowed, "every cell must be a finite number", "drop or fill such cells first" + advice)
    return table


def read_columns(data: Any) -> tuple[Sequence[Node], Sequence[Node], list[Column]]:
    """The names of the rows and of the columns, and each column in a type of its own."""
    frame = _checked_frame(data)
    if frame is not None:
        columns = frame.split()
        rows = range(len(frame.frame)) if frame.labels is None else frame.labels
        return rows, [column.name for column in columns], columns
    # In a list of rows, numpy would turn the numbers beside a word into text.
    table = _unchecked_table(np.array(data, dtype=object) if isinstance(data, list | tuple) else data, None)
    _require_memory_for(table.cells.shape)
    cells = table.cells.toarray() if is_sparse(table.cells) else table.cells
    return table.rows, table.columns, [Column(*column) for column in enumerate(cells.T)]


def times_as_floats(times: Array, unit: str) -> Floats:
    """Dates or durations as numbers of one of numpy's units, such as "s". A missing time becomes NaN."""
    counts = times.astype(np.float64, order="C")
    counts[np.isnat(times)] = np.nan
    # The floats are converted, because a far date overflows as a whole number of nanoseconds.
    steps = (np.ones((), times.dtype.str.replace("M8", "m8")), np.ones((), f"m8[{unit}]" if unit else "m8"))
    own_step, wanted_step = (float(step.astype("m8[ns]").astype(np.int64)) for step in steps)
    return counts if own_step == wanted_step else counts * (own_step / wanted_step)


def read_row_labels(nodes: Iterable[Node] | None, names: Sequence[Node]) -> Sequence[Node]:
    """The labels that the caller gave as `nodes`, or else the names that the rows came with."""
    if nodes is None:
        return names
    labels = nodes.tolist() if isinstance(nodes, np.ndarray) else list(nodes)
    if len(labels) != len(names):
        raise ValueError(f"nodes has {len(labels)} labels, but the data have {len(names)} items; give one for each")
    _require_unique(labels, "nodes")
    return labels


def _checked_frame(data: Any) -> DataFrame | None:
    if is_anndata(data):
        raise TypeError(f"{type(data).__name__} holds several tables, so pass one of them: {ANNDATA_ADVICE}")
    frame = as_frame(data)
    if frame is not None:
        _require_memory_for(frame.frame.shape)
        _require_unique(frame.labels or (), "the index")
    return frame


def _unchecked_table(data: Any, frame: DataFrame | None) -> Table:
    if frame is not None:
        cells, columns = frame.cells()
    elif is_sparse(data):
        matrix = data.reshape(-1, 1) if data.ndim == 1 else data
        cells = scipy.sparse.csr_array(canonical_rows(matrix), copy=True)
    else:
        cells = _as_grid(data)
    if cells.dtype.kind == "c":
        raise TypeError("the data are complex numbers; pass their real parts or absolute values")
    if frame is None:
        return Table(cells, range(cells.shape[0]), range(cells.shape[1]))
    return Table(cells, frame.labels or range(len(cells)), columns)


def _require_memory_for(shape: tuple[int, ...], bytes_per_cell: float = _BYTES_PER_CELL) -> None:
    remedy = "keep fewer columns, as PCA does, or pass a scipy sparse matrix if most cells are 0"
    require_memory(bytes_per_cell * math.prod(shape), f"a table of shape {shape}", remedy)


def _require_unique(labels: Iterable[Node], source: str) -> None:
    repeated = [label for label, count in Counter(labels).items() if count > 1]
    if repeated:
        raise ValueError(f"the label {repeated[0]!r} is repeated in {source}; give each row a unique label")


def _as_grid(data: Any) -> Array:
    """Anything that numpy can read, as a 2-D array of any type."""
    if hasattr(data, "shape"):
        # An array on disk, or one that is computed on demand, is checked before it is loaded.
        item_bytes = getattr(getattr(data, "dtype", None), "itemsize", 8)
        _require_memory_for(tuple(data.shape), item_bytes + 1)
    if np.ma.is_masked(data):
        data = data.astype(np.float64).filled(np.nan)

    try:
        cells = np.asarray(data)
    except ValueError:  # rows of several lengths, of which `stack_vectors` names one
        cells = np.fromiter(data, dtype=object)
    if isinstance(data, list | tuple) and any(map(np.ma.isMaskedArray, data)):
        cells = np.fromiter(data, dtype=object)  # numpy has dropped the masks of the rows
    cells = stack_vectors(cells, range(cells.size))

    if cells.ndim == 0:
        raise TypeError(
            f"the data must be an array, list of rows, DataFrame or sparse matrix, not {type(data).__name__}"
        )
    if cells.ndim > 2:
        other_remedy = ", or pass kind='distances' if these are (indices, distances)" if len(cells) == 2 else ""
        raise ValueError(
            f"the data must have one row for each item, but have shape {cells.shape}; flatten each item{other_remedy}"
        )
    return cells[:, None] if cells.ndim == 1 else cells


def _as_floats(table: Table, advice: str) -> Any:
    cells = table.cells
    if is_sparse(cells):
        return cells.astype(np.float64, copy=False)
    _require_memory_for(cells.shape)
    try:
        return np.ascontiguousarray(cells, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        row, column = next(place for place, cell in np.ndenumerate(cells) if not is_number(cell))

    cell = cells[row, column]
    if np.ndim(cell) == 0 and is_missing(cell):
        remedy = "drop or fill such cells first"
    elif column < 2:
        remedy = f"drop that column, or encode it as numbers; {EDGES_ADVICE}"
    else:
        remedy = "drop that column, or encode it as numbers"
    raise ValueError(
        f"column {table.columns[column]!r} holds {str(cell)!r} in row {table.rows[row]!r}, which is not a number; "
        + remedy
        + advice
    )


def is_number(cell: Any) -> bool:
    try:
        float(cell)
    except (TypeError, ValueError, OverflowError):
        return False
    return True
