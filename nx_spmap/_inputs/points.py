"""Read a table whose rows are points, with its metric and the weights of its columns."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from nx_spmap._inputs.mistakes import warn_if_not_points, warn_if_one_column_decides
from nx_spmap._inputs.mixed_tables import Categories, encode_columns, find_categories
from nx_spmap._inputs.tables import Table, read_columns, read_table
from nx_spmap._runtime.checks import warn_of_unused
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
_METRICS_IN_COLUMN_UNITS = ("euclidean", "sqeuclidean", "cityblock", "chebyshev")


class Schema(NamedTuple):
    """How a table was read, so that new rows can be read alike."""

    columns: tuple[Node, ...] | None  # their names, if the table was a frame
    time_unit: str | None = None
    categories: Categories | None = None  # only under "gower"


class PointTable(NamedTuple):
    table: Table
    metric: Metric  # a function, or the name that scipy's documentation uses
    standardize: bool
    column_factors: Floats | None
    schema: Schema


def read_points(data: Any, metric: Any, feature_weights: Any, standardize: bool = False) -> PointTable:
    metric = _read_metric(metric)
    categories = None
    if metric == "gower":
        warn_of_unused("metric='gower'", standardize=standardize)
        rows, column_names, columns = read_columns(data)
        categories = [find_categories(column) for column in columns]
        table = encode_columns(rows, column_names, columns, categories)
    else:
        table = read_table(data, as_points=True)
    if len(table.rows) and not len(table.columns):
        raise ValueError("the data have no columns; give each row at least one number")
    column_factors = None
    is_coordinate = np.ones(len(table.columns), dtype=bool)
    if feature_weights is not None and len(table.rows):
        column_factors = _read_column_factors(feature_weights, table.columns)
        is_coordinate = column_factors > 0
    if categories:
        is_coordinate &= [values is None for values in categories]

    has_warned = warn_if_not_points(table, is_coordinate)
    if metric in _METRICS_IN_COLUMN_UNITS and not (has_warned or standardize or column_factors is not None):
        warn_if_one_column_decides(table)
    names = None if isinstance(table.columns, range) else tuple(table.columns)
    return PointTable(table, metric, standardize, column_factors, Schema(names, table.time_unit, categories))


def read_new_points(data: Any, column_count: int, fitted: Schema) -> Table:
    """New rows for a fitted table, whose columns they must have. Names are compared if both tables have them."""
    if fitted.categories is None:
        table = read_table(data, as_points=True, time_unit=fitted.time_unit)
        _require_fitted_columns(table.columns, column_count, fitted.columns)
        return table
    rows, column_names, columns = read_columns(data)
    _require_fitted_columns(column_names, column_count, fitted.columns)
    return encode_columns(rows, column_names, columns, fitted.categories)


def _require_fitted_columns(names: Sequence[Node], fitted_count: int, fitted_names: Sequence[Node] | None) -> None:
    if fitted_names is None or isinstance(names, range):
        fitted_names = names
    if set(names) != set(fitted_names):
        absent = [name for name in dict.fromkeys(fitted_names) if name not in names]
        unknown = [name for name in dict.fromkeys(names) if name not in fitted_names]
        raise ValueError(
            f"the new rows lack the fitted columns {absent}, and have the further columns {unknown}; "
            "give them the columns of the fitted table"
        )
    if len(names) != fitted_count:
        raise ValueError(
            f"the new rows have {len(names)} columns, and the fitted table has {fitted_count}; "
            "give a table of rows with those columns, even for one row"
        )
    if list(names) != list(fitted_names):
        raise ValueError(f"the new rows must have their columns in the fitted order, {list(fitted_names)}")


def _read_metric(metric: Any) -> Metric:
    """One of scipy's own functions counts as its name, which is far quicker."""
    from scipy.spatial import distance

    name = getattr(metric, "__name__", "") if callable(metric) else metric
    if callable(metric) and getattr(distance, name, None) is not metric:
        return metric
    try:
        spelling = name.lower().removeprefix("test_")
        name = next((standard for standard, others in _SPELLINGS.items() if spelling in others), spelling)
        if name != "gower":
            distance.cdist(np.eye(3, 2), np.eye(3, 2), name)
    except (AttributeError, TypeError, ValueError):
        raise ValueError(
            f"metric must be 'euclidean', 'manhattan', 'cosine', 'correlation', 'gower', another name that scipy's "
            f"cdist knows, or a function; got {metric!r} (for a ready matrix, pass kind='distances')"
        ) from None
    return name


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
