"""Read a table whose rows are points, with its metric and the weights of its columns."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from nx_spmap._inputs.mistakes import warn_if_not_points
from nx_spmap._inputs.tables import Table, read_table
from nx_spmap._runtime.types import Floats, Node

Metric: TypeAlias = str | Callable[[Floats, Floats], float]

# The metrics that get special care, under every name that scipy or scikit-learn gives them.
_SPELLINGS = {
    "euclidean": ("euclid", "eu", "e", "l2", "minkowski", "mi", "m", "pnorm"),
    "cityblock": ("cblock", "cb", "c", "l1", "manhattan"),
    "chebyshev": ("chebychev", "cheby", "cheb", "ch"),
    "cosine": ("cos",),
    "correlation": ("co",),
    "seuclidean": ("se", "s"),
    "mahalanobis": ("mahal", "mah"),
    "jaccard": ("jacc", "ja", "j"),
    "hamming": ("matching", "hamm", "ha", "h"),
}


class PointTable(NamedTuple):
    table: Table
    metric: Metric  # a function, or the name that scipy's documentation uses
    column_factors: Floats | None


def read_points(data: Any, metric: Any, feature_weights: Any) -> PointTable:
    table = read_table(data, keep_type=True)
    if len(table.rows) and not len(table.columns):
        raise ValueError("the data have no columns; give each row at least one number")
    column_factors = None
    if feature_weights is not None and len(table.rows):
        column_factors = _read_column_factors(feature_weights, table.columns)
    warn_if_not_points(table, column_factors)
    return PointTable(table, _read_metric(metric), column_factors)


def read_new_points(data: Any, column_count: int, fitted_columns: Sequence[Node] | None) -> Table:
    """New rows for a fitted table, whose columns they must have. Names are compared if both tables have them."""
    table = read_table(data, keep_type=True)
    columns = table.columns
    if fitted_columns is not None and not isinstance(columns, range):
        _require_same_names(columns, fitted_columns)
    if len(columns) != column_count:
        raise ValueError(
            f"the new rows have {len(columns)} columns, and the fitted table has {column_count}; "
            "give a table of rows with those columns, even for one row"
        )
    return table


def _require_same_names(columns: Sequence[Node], fitted_columns: Sequence[Node]) -> None:
    if set(columns) != set(fitted_columns):
        absent = [name for name in dict.fromkeys(fitted_columns) if name not in columns]
        unknown = [name for name in dict.fromkeys(columns) if name not in fitted_columns]
        raise ValueError(
            f"the new rows lack the fitted columns {absent}, and have the further columns {unknown}; "
            "give them the columns of the fitted table"
        )
    if len(columns) == len(fitted_columns) and list(columns) != list(fitted_columns):
        raise ValueError(f"the new rows must have their columns in the fitted order, {list(fitted_columns)}")


def _read_metric(metric: Any) -> Metric:
    """One of scipy's own functions counts as its name, which is far quicker."""
    from scipy.spatial import distance

    name = getattr(metric, "__name__", "") if callable(metric) else metric
    if callable(metric) and getattr(distance, name, None) is not metric:
        return metric
    try:
        name = _standard_name(name.lower().removeprefix("test_"))
        distance.cdist(np.eye(3, 2), np.eye(3, 2), name)
    except (AttributeError, TypeError, ValueError):
        raise ValueError(
            f"metric must be 'euclidean', 'manhattan', 'cosine', 'correlation', another name that scipy's cdist "
            f"knows, or a function; got {metric!r} (for a ready matrix, pass kind='distances')"
        ) from None
    return name


def _standard_name(spelling: str) -> str:
    for name, spellings in _SPELLINGS.items():
        if spelling in spellings:
            return name
    return spelling


def _read_column_factors(feature_weights: Any, columns: Sequence[Node]) -> Floats:
    if hasattr(feature_weights, "keys"):
        feature_weights = _factors_in_order(dict(feature_weights), columns)
    try:
        factors = np.array(feature_weights, dtype=np.float64)
    except (TypeError, ValueError):
        factors = np.array(np.nan)
    are_valid = np.isfinite(factors) & (factors >= 0)
    if factors.shape != (len(columns),) or not are_valid.all():
        raise ValueError(
            f"feature_weights must be {len(columns)} finite numbers of at least 0, one for each column; "
            f"got {feature_weights!r}"
        )
    return factors


def _factors_in_order(factors: dict[Any, Any], columns: Sequence[Node]) -> list[Any]:
    """A factor for each column. Where columns share a name, as those of a vector do, the keys may be positions."""
    names_repeat = len(set(columns)) < len(columns)
    unknown = factors.keys() - set(columns)
    if unknown and names_repeat and factors.keys() <= set(range(len(columns))):
        columns = range(len(columns))
    elif unknown:
        raise ValueError(f"feature_weights names {unknown.pop()!r}, which is not a column of the data")
    return [factors.get(column, 1) for column in columns]
