"""Prepare a table of points for measuring under a metric."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy

from nx_spmap._inputs.cells import read_table
from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.types import Array, Node

Metric = str | Callable[[Array, Array], float]

MINKOWSKI_POWERS = {"euclidean": 2.0, "cityblock": 1.0, "chebyshev": np.inf}
_ALIASES = {"manhattan": "cityblock", "l1": "cityblock", "l2": "euclidean"}
_DENSE_CELLS = 20_000_000  # a smaller sparse table is made dense, and so gives exactly the dense result
_BLOCK_CELLS = 4_000_000


class Points(NamedTuple):
    """Rows whose distances under `metric` become the caller's through `restore`."""

    names: Sequence[Node]
    rows: Any  # sparse only under the Euclidean metric
    metric: Metric
    unit: float  # rows are divided by it, so that their squares neither overflow nor vanish
    blank: Array | None  # under an angular metric, the rows that have no direction

    def restore(self, distances: Array) -> Array:
        if self.blank is not None:
            return distances**2 / 2  # between unit vectors, this is 1 - cos
        with np.errstate(over="ignore"):
            return np.minimum(distances * self.unit, np.finfo(np.float64).max)

    def blocks(self) -> list[slice]:
        """Runs of rows whose distances to all rows fit in a few megabytes."""
        count = self.rows.shape[0]
        height = max(min(_BLOCK_CELLS // max(count, 1), count // 8), 16)
        return [slice(start, min(start + height, count)) for start in range(0, count, height)]

    def measure(self, block: slice | Array) -> Array:
        """The exact distances under `metric` from some rows to all."""
        from scipy.spatial.distance import cdist

        if is_sparse(self.rows):
            squares = self.rows.power(2).sum(axis=1)
            products = (self.rows[block] @ self.rows.T).toarray()
            return np.sqrt(np.maximum(squares[block, None] + squares - 2 * products, 0))
        distances = cdist(self.rows[block], self.rows, self.metric)
        if self.metric not in MINKOWSKI_POWERS and not (sound := np.isfinite(distances) & (distances >= 0)).all():
            one, other = np.argwhere(~sound)[0]
            raise ValueError(
                f"metric={self.metric!r} gives {distances[one, other]} between rows "
                f"{self.names[np.arange(len(self.names))[block][one]]!r} and {self.names[other]!r}; "
                "drop such rows, or choose another metric"
            )
        return distances


def read_points(data: Any, metric: Metric, standardize: bool, feature_weights: Any) -> Points:
    rows, names, columns = read_table(data)
    metric = _check_metric(metric)
    if not len(columns) and len(names):
        raise ValueError("the data have no columns; give each row at least one number")
    stays_sparse = metric == "euclidean" or (metric == "cosine" and not standardize)
    if is_sparse(rows) and not (stays_sparse and len(names) * len(columns) > _DENSE_CELLS):
        require_memory(24.0 * len(names) * len(columns), "these rows, made dense,", "use 'euclidean' or 'cosine'")
        rows = rows.toarray()
    if not len(names):
        return Points(names, rows, "euclidean", 1.0, None)
    if standardize:
        rows = _standardized(rows)
    if feature_weights is not None:
        rows = _scale(rows, _read_factors(feature_weights, columns))
    return _as_points(names, rows, metric)


def _as_points(names: Sequence[Node], rows: Any, metric: Metric) -> Points:
    """Turn every metric that can be so turned into a Minkowski one, for which there are fast searches."""
    if metric not in (*MINKOWSKI_POWERS, "cosine", "correlation", "seuclidean", "mahalanobis"):
        return Points(names, rows, metric, 1.0, None)
    unit = 2.0 ** (np.frexp(abs(rows).max())[1] - 1)  # dividing by a power of two loses nothing
    rows = rows / unit
    if metric in MINKOWSKI_POWERS:
        return Points(names, rows, metric, unit, None)
    if metric in ("seuclidean", "mahalanobis"):  # these depend on the whole table, so blocks cannot be measured alone
        rows = _standardized(rows) * np.sqrt(1 - 1 / len(names))
        if metric == "mahalanobis":
            left, values, _ = np.linalg.svd(rows, full_matrices=False)
            rows = left * (values > 1e-10 * values[0]) * np.sqrt(len(names) - 1)
        return Points(names, rows, "euclidean", 1.0, None)
    if metric == "correlation":
        rows = _standardized(rows.T).T
    norms = np.sqrt((rows * rows).sum(axis=1))
    return Points(names, _scale(rows, 1 / np.where(norms > 0, norms, 1)[:, None]), "euclidean", 1.0, norms == 0)


def _check_metric(metric: Any) -> Metric:
    from scipy.spatial.distance import cdist

    if callable(metric):
        return metric
    try:
        metric = _ALIASES.get(metric, metric)
        cdist(np.eye(3, 2), np.eye(3, 2), metric)
    except (TypeError, ValueError):
        raise ValueError(
            f"metric must be 'euclidean', 'manhattan', 'cosine', 'correlation', another name that scipy's cdist "
            f"knows, or a function; got {metric!r} (for a ready matrix, pass kind='distances')"
        ) from None
    return metric


def _scale(rows: Any, factors: Array) -> Any:
    return scipy.sparse.csr_array(rows.multiply(factors)) if is_sparse(rows) else np.ascontiguousarray(rows * factors)


def _standardized(rows: Any) -> Any:
    """Sparse rows are scaled but not centred, which leaves their Euclidean distances the same."""
    if is_sparse(rows):
        squares = rows.power(2).mean(axis=0)
        variances = squares - rows.mean(axis=0) ** 2
        return _scale(rows, 1 / np.sqrt(np.where(variances > 1e-12 * squares, variances, np.inf)))
    rows = rows / np.maximum(np.abs(rows).max(axis=0), np.finfo(np.float64).tiny)
    deviations = rows.std(axis=0)
    return (rows - rows.mean(axis=0)) / np.where(deviations > 1e-14, deviations, np.inf)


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
