"""Read a table of numbers, times, categories and missing cells, for Gower's distance."""

import datetime
from collections.abc import Hashable, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from nx_spmap._inputs.data_frames import Column, is_missing
from nx_spmap._inputs.kinds import is_instance
from nx_spmap._inputs.tables import Table, is_number, times_as_floats
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.types import Floats, Node

# For each column, its categories in the order of their codes, or None if it holds quantities.
Categories: TypeAlias = list[list[Hashable] | None]

_TIMES = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64)
_MOST_CODES = 20  # a column of text with more distinct numerals probably holds measurements


def find_categories(column: Column) -> list[Hashable] | None:
    """The distinct values of a column, or None if it holds numbers, booleans or times."""
    if column.cells.dtype.kind in "biufmM" and not column.is_categorical:
        return None
    values = [value for value in _distinct_cells(column) if not is_missing(value)]
    if column.is_categorical:
        return values
    if values and all(map(_is_quantity, values)):
        return None
    if sum(map(is_number, values)) > max(_MOST_CODES, len(values) / 2):
        warn_caller(
            f"column {column.name!r} holds text, so its numbers are read as categories, which are either equal or "
            "not; turn it into numbers, or give it a categorical type if that is meant"
        )
    return values


def encode_columns(rows: Sequence[Node], names: Sequence[Node], columns: list[Column], categories: Categories) -> Table:
    """The cells as float64: times in seconds, categories as their codes, and NaN for a missing cell."""
    cells = np.empty((len(rows), len(columns)))
    for place, (column, values) in enumerate(zip(columns, categories, strict=True)):
        cells[:, place] = _quantities(column) if values is None else _codes(column, values)
    table = Table(cells, rows, names)
    table.require(~np.isinf(cells), "a number must be finite", "make such cells missing, as NaN")
    return table


def _is_quantity(cell: Any) -> bool:
    return isinstance(cell, (Real, Decimal, np.bool_, *_TIMES)) or is_instance(cell, "pandas", "Period")


def _distinct_cells(column: Column) -> list[Hashable]:
    try:
        return list(dict.fromkeys(column.cells.tolist()))
    except TypeError as error:
        raise TypeError(f"column {column.name!r} holds neither numbers nor categories ({error}); drop it") from None


def _codes(column: Column, categories: list[Hashable]) -> list[float]:
    """A category that was not fitted gets the next code, and so differs from all that were."""
    codes = {category: code for code, category in enumerate(categories)}
    known = {value: codes.get(value, len(codes)) for value in _distinct_cells(column) if not is_missing(value)}
    return [known.get(cell, np.nan) for cell in column.cells.tolist()]


def _quantities(column: Column) -> Floats:
    if column.cells.dtype.kind in "mM":
        return times_as_floats(column.cells, "s")
    if column.cells.dtype.kind in "biuf":
        return column.cells
    return np.array([_quantity(cell, column.name) for cell in column.cells])


def _quantity(cell: Any, name: Node) -> float:
    if is_missing(cell):
        return np.nan
    if is_instance(cell, "pandas", "Period"):
        cell = cell.start_time
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date(1970, 1, 1), cell)
    if isinstance(cell, datetime.datetime) and cell.tzinfo is not None:
        return cell.timestamp()
    if isinstance(cell, _TIMES):
        kind = "timedelta64" if isinstance(cell, datetime.timedelta | np.timedelta64) else "datetime64"
        return float(times_as_floats(np.array(cell, dtype=kind), "s"))
    if not is_number(cell):
        raise ValueError(f"column {name!r} holds {cell!r}, but the fitted table has numbers or times there")
    return float(cell)
