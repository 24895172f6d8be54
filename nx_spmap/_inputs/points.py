"""Read a table whose rows are points, with its metric and the weights of its columns."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._inputs.tables import EDGES_ADVICE, Table, read_table
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.types import Array, Node

Metric = str | Callable[[Array, Array], float]

# The metrics that get special care, under every name that scipy or scikit-learn gives them.
_SPELLINGS = {
    "euclidean": "euclid eu e l2 minkowski mi m pnorm",
    "cityblock": "cblock cb c l1 manhattan",
    "chebyshev": "chebychev cheby cheb ch",
    "cosine": "cos",
    "correlation": "co",
    "seuclidean": "se s",
    "mahalanobis": "mahal mah",
    "jaccard": "jacc ja j",
}
_NAMES = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_EDGE_COLUMNS = [{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"node1", "node2"}]
_TELLING_SIZE = 20  # nodes; fewer whole-number points too often look like edges by chance


class PointTable(NamedTuple):
    names: Sequence[Node]
    cells: Any
    metric: Metric
    factors: Array | None


def read_points(data: Any, metric: Any, feature_weights: Any) -> PointTable:
    table = read_table(data)
    if not len(table.columns) and len(table.rows):
        raise ValueError("the data have no columns; give each row at least one number")
    if _looks_like_edges(table):
        warn_caller(f"the data look like a table of edges, but each row is read as a point; {EDGES_ADVICE}")
    elif _looks_like_distances(table.cells):
        warn_caller(
            "the data look like a matrix of distances, but each row is read as a point; "
            "for distances, call coupling_graph(data, kind='distances')"
        )
    factors = None if feature_weights is None or not len(table.rows) else _read_factors(feature_weights, table.columns)
    return PointTable(table.rows, table.cells, _read_metric(metric), factors)


def _looks_like_edges(table: Table) -> bool:
    """By its headers; or else it holds distinct pairs of distinct whole numbers, which leave no number out."""
    if not isinstance(table.columns, range):
        headers = {str(column).strip().lower() for column in table.columns}
        if any(pair <= headers for pair in _EDGE_COLUMNS):
            return True
    if is_sparse(table.cells) or len(table.columns) not in (2, 3) or len(table.rows) <= _TELLING_SIZE:
        return False
    ends = table.cells[:, :2]
    if ends.min() not in (0, 1) or (ends % 1).any() or (ends[:, 0] == ends[:, 1]).any():
        return False
    nodes = len(np.unique(ends))
    return _TELLING_SIZE <= nodes == np.ptp(ends) + 1 < len(ends) == len(np.unique(ends @ [nodes + 1, 1]))


def _looks_like_distances(cells: Any) -> bool:
    if is_sparse(cells) or not 3 < len(cells) == cells.shape[1] or cells.diagonal().any():
        return False
    return bool((cells[0, 1:] > 0).all() and np.allclose(cells[:3], cells[:, :3].T, atol=0))


def _read_metric(metric: Any) -> Metric:
    from scipy.spatial import distance

    name = getattr(metric, "__name__", "") if callable(metric) else metric
    if callable(metric) and getattr(distance, name, None) is not metric:
        return metric
    try:
        name = name.lower().removeprefix("test_")
        name = _NAMES.get(name, name)
        distance.cdist(np.eye(3, 2), np.eye(3, 2), name)
    except (AttributeError, TypeError, ValueError):
        raise ValueError(
            f"metric must be 'euclidean', 'manhattan', 'cosine', 'correlation', another name that scipy's cdist "
            f"knows, or a function; got {metric!r} (for a ready matrix, pass kind='distances')"
        ) from None
    return name


def _read_factors(feature_weights: Any, columns: Sequence[Node]) -> Array:
    if hasattr(feature_weights, "keys"):
        named = dict(feature_weights)
        if unknown := named.keys() - set(columns):
            raise ValueError(f"feature_weights names {unknown.pop()!r}, which is not a column of the data")
        feature_weights = [named.get(column, 1) for column in columns]
    try:
        factors = np.array(feature_weights, dtype=np.float64)
    except (TypeError, ValueError):
        factors = np.array(np.nan)
    if factors.shape != (len(columns),) or not (np.isfinite(factors) & (factors >= 0)).all():
        raise ValueError(
            f"feature_weights must be {len(columns)} finite numbers of at least 0, one for each column; "
            f"got {feature_weights!r}"
        )
    return factors
