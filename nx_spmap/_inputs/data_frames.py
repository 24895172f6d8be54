"""Take apart a data frame of any library that narwhals knows: pandas, polars, pyarrow, duckdb and others."""

import sys
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._inputs.kinds import is_instance, is_sparse
from nx_spmap._runtime.types import Array, Node


class Column(NamedTuple):
    name: Node
    cells: Array  # of any type; a missing cell is NaN or NaT
    is_categorical: bool = False  # by its type in the frame, whatever its cells are


class DataFrame(NamedTuple):
    frame: Any  # a narwhals DataFrame
    labels: Sequence[Node] | None  # the index, if the library has one
    columns: Sequence[Node]
    is_series: bool  # the caller passed a single column

    def cells(self) -> tuple[Array, Sequence[Node]]:
        """All cells in one 2-D array, in which a missing value is NaN or NaT, and the name of each of its columns."""
        import narwhals

        dtypes = self.frame.schema.dtypes()
        if not dtypes:
            return np.empty((len(self.frame), 0)), self.columns
        if all((dtype.is_numeric() or dtype == narwhals.Boolean) and not _is_too_wide(dtype) for dtype in dtypes):
            cells = self.frame.to_numpy()
            if cells.dtype.kind in "biufc":
                return cells, self.columns

        columns = self.split()
        holds_times = [dtype.is_temporal() for dtype in dtypes]
        if any(holds_times) and len({column.cells.dtype.kind for column in columns}) > 1:
            raise ValueError(
                f"column {self.columns[holds_times.index(True)]!r} holds times, which have no unit in common with the "
                "other columns; drop that column, turn it into a number of days or seconds, or pass metric='gower'"
            )
        return np.stack([column.cells for column in columns]).T, [column.name for column in columns]

    def split(self) -> list[Column]:
        """The columns. One of vectors becomes as many as the vectors are long, and they all have its name."""
        import narwhals

        row_names = range(len(self.frame)) if self.labels is None else self.labels
        columns: list[Column] = []
        for name, series in zip(self.columns, self.frame.iter_columns(), strict=True):
            is_categorical = series.dtype in (narwhals.Categorical, narwhals.Enum)
            columns.extend(Column(name, cells, is_categorical) for cells in _column_cells(series, row_names).T)
        return columns


def as_frame(data: Any) -> DataFrame | None:
    """The data as a frame, or None if they are no frame and no column of one. A lazy query is run."""
    if isinstance(data, np.ndarray | list | tuple) or is_sparse(data):  # spares them the import
        return None
    import narwhals

    native = _as_arrow_table_or_column(data)
    if is_instance(native, "pandas", "DataFrame"):
        # narwhals refuses repeated column names, which do no harm here.
        native = native.set_axis(range(native.shape[1]), axis=1)
    frame: Any = narwhals.from_native(native, pass_through=True, allow_series=True)

    is_series = isinstance(frame, narwhals.Series)
    if is_series:
        frame = frame.to_frame()
    elif isinstance(frame, narwhals.LazyFrame):
        frame = _collected(frame)
    if not isinstance(frame, narwhals.DataFrame):
        return None

    index = narwhals.maybe_get_index(frame)
    labels = None if index is None else list(index)
    columns = list(data.columns) if is_instance(data, "pandas", "DataFrame") else frame.columns
    return DataFrame(frame, labels, columns, is_series)


def stack_vectors(column: Array, row_names: Sequence[Node]) -> Array:
    """A flat column whose cells are vectors as a 2-D array, and any other as it is. A missing vector becomes NaN."""
    if column.ndim != 1 or column.dtype != object:
        return column
    lengths = [len(cell) if _is_vector(cell) else None for cell in column]
    length_counts = Counter(length for length in lengths if length is not None)
    if not length_counts:
        return column
    usual_length = length_counts.most_common(1)[0][0]

    vectors = list(column)
    for row, length in enumerate(lengths):
        if length is None and is_missing(vectors[row]):
            vectors[row] = np.full(usual_length, np.nan)
        elif length != usual_length:
            raise ValueError(
                f"the rows of the data differ in length: row {row_names[row]!r} has length {length or 0}, where most "
                f"have {usual_length}; mend or drop that row"
            )
        elif np.ma.is_masked(vectors[row]):
            vectors[row] = vectors[row].astype(np.float64).filled(np.nan)
    try:
        return np.array(vectors)
    except ValueError:
        raise ValueError("some cells of the data hold lists of lists; give each row one flat list of numbers") from None


def is_missing(value: Any) -> bool:
    """Whether this is any library's mark for a missing value."""
    # Neither NaN nor the NA of pandas equals itself, and the latter refuses to be a bool.
    return value is None or str(value == value) != "True"


def _is_vector(cell: Any) -> bool:
    return isinstance(cell, list | tuple) or getattr(cell, "ndim", 0) > 0


def _as_arrow_table_or_column(data: Any) -> Any:
    """Of Arrow's containers, narwhals takes only tables and chunked columns. Anything else is passed through."""
    if is_instance(data, "pyarrow", "Array"):
        return sys.modules["pyarrow"].chunked_array([data])
    if is_instance(data, "pyarrow", "RecordBatch"):
        return sys.modules["pyarrow"].Table.from_batches([data])
    if is_instance(data, "pyarrow", "RecordBatchReader"):
        return data.read_all()
    return data


def _collected(lazy_frame: Any) -> Any:
    try:
        return lazy_frame.collect()
    except ImportError as error:
        raise TypeError(
            f"this query cannot be run for want of a package ({error}); install it, or pass the query's result, "
            "as duckdb's .df() gives it"
        ) from None


def _is_too_wide(dtype: Any) -> bool:
    """Whether this type holds integers of 128 bits, alone or in vectors. numpy has no type for them."""
    return "Int128" in str(dtype)


def _column_cells(column: Any, row_names: Sequence[Node]) -> Array:
    """One column of a frame as a 2-D array."""
    cells = np.fromiter(column.to_list(), dtype=object) if _is_too_wide(column.dtype) else column.to_numpy()
    # Only the library knows which cells are missing: Arrow's categories, for one, turn them into values.
    missing = column.is_null().to_numpy()
    if missing.any() and cells.dtype.kind not in "mM":
        cells = cells.astype(object)
        cells[missing] = np.nan
    cells = stack_vectors(cells, row_names)
    if cells.ndim > 2:
        raise ValueError("a column of the data holds matrices; flatten each of them into one vector")
    if cells.dtype.kind in "SU":
        cells = cells.astype(object)  # or stacking would turn the other columns into text too
    return cells if cells.ndim == 2 else cells[:, None]
