"""Take apart a data frame of any library that narwhals knows: pandas, polars, pyarrow and others."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._inputs.kinds import is_instance, is_sparse
from nx_spmap._runtime.types import Array, Node


class DataFrame(NamedTuple):
    frame: Any  # narwhals'
    labels: Sequence[Node] | None
    columns: Sequence[Node]

    def cells(self) -> Array:
        """All cells in one array, in which a missing value is NaN or NaT."""
        kinds = self.frame.schema.dtypes()
        if not kinds:
            return np.empty((len(self.frame), 0))
        is_time = [kind.is_temporal() for kind in kinds]
        if not any(is_time) and (cells := self.frame.to_numpy()).dtype.kind in "biufc":
            return cells
        columns = [_column_cells(column) for column in self.frame.iter_columns()]
        if any(is_time) and len({column.dtype.kind for column in columns}) > 1:
            raise ValueError(
                f"column {self.columns[is_time.index(True)]!r} holds times, which have no unit in common with the "
                "other columns; drop that column, or turn it into a number of days or seconds"
            )
        return np.column_stack(columns)


def as_frame(data: Any) -> DataFrame | None:
    if isinstance(data, np.ndarray | list | tuple) or is_sparse(data):  # spares them the import
        return None
    import narwhals

    data = data.to_frame() if narwhals.dependencies.is_pandas_like_series(data) else data
    # narwhals refuses repeated column names, which do no harm here.
    native = data.set_axis(range(data.shape[1]), axis=1) if is_instance(data, "pandas", "DataFrame") else data
    frame = narwhals.from_native(native, pass_through=True)
    if isinstance(frame, narwhals.LazyFrame):
        frame = frame.collect()
    if not isinstance(frame, narwhals.DataFrame):
        return None
    index = narwhals.maybe_get_index(frame)
    if index is None:
        return DataFrame(frame, None, frame.columns)
    return DataFrame(frame, list(index), list(data.columns))


def _column_cells(column: Any) -> Array:
    cells = column.to_numpy()
    if cells.dtype.kind in "biufcmM":
        return cells
    if cells.ndim == 1 and len(cells) and all(isinstance(cell, list | tuple | np.ndarray) for cell in cells):
        if len(set(map(len, cells))) > 1:
            raise ValueError("the vectors in a column of the data differ in length; every row needs as many numbers")
        return np.array(cells.tolist())
    return np.where(column.is_null().to_numpy(), np.nan, cells.astype(object))
