"""Prepare a table of points for measuring under a metric."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy

from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._inputs.points import Metric, PointTable
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.types import Array, Node

MINKOWSKI_POWERS = {"euclidean": 2.0, "cityblock": 1.0, "chebyshev": np.inf}
_DENSE_CELLS = 20_000_000  # a smaller sparse table is made dense, and so gives exactly the dense result
_BYTES_PER_CELL = 17.0  # the rows scaled, and as they were read or as a search holds them
_RESCALING_BYTES = 16.0  # more for each cell, while columns or rows are centred
_RESCALING_METRICS = ("correlation", "seuclidean", "mahalanobis")
_ROUNDING = 1e-9  # a hand-written cosine of two parallel rows dips below 0 by less than this
_CACHED_CELLS = 60_000  # worked on at a time, so that they stay in the processor's cache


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
            return np.minimum(distances * self.unit, np.nextafter(np.finfo(np.float64).max, 0))

    def take(self, members: Array) -> Any:
        """The rows of sorted members, without a copy where they are a run."""
        is_run = len(members) and members[-1] - members[0] == len(members) - 1
        return self.rows[members[0] : members[-1] + 1] if is_run else self.rows[members]

    def measure(self, items: Array, members: Array) -> Array:
        """The exact distances under `metric` from each item to each of the sorted members."""
        from scipy.spatial.distance import cdist

        rows, others = self.rows[items], self.take(members)
        if is_sparse(rows):
            squares = rows.power(2).sum(axis=1)[:, None] + others.power(2).sum(axis=1)
            return np.sqrt(np.maximum(squares - 2 * (others @ rows.T).T.toarray(), 0))
        distances = cdist(rows, others, self.metric)
        return distances if self.metric in MINKOWSKI_POWERS else self._checked(distances, items, members)

    def between(self, items: Array, others: Array) -> Array:
        """The exact distance from each item to the other in its place; for dense Euclidean rows, to a row of others."""
        if not len(items):
            return np.empty(others.shape)
        if is_sparse(self.rows):
            return np.sqrt((self.rows[items] - self.rows[others]).power(2).sum(axis=1))
        if self.metric != "euclidean":
            return np.array([self.measure(*pair)[0, 0] for pair in np.c_[items, others][:, :, None]])
        lists = others[:, None] if others.ndim == 1 else others
        squares, step = np.empty(lists.shape), _CACHED_CELLS // (lists.shape[1] * self.rows.shape[1]) + 1
        for start in range(0, len(items), step):
            gaps = self.rows[lists[start : start + step]]
            gaps -= self.rows[items[start : start + step], None]
            squares[start : start + step] = np.square(gaps, out=gaps).sum(axis=2)
        return np.sqrt(squares).reshape(others.shape)

    def _checked(self, distances: Array, items: Array, members: Array) -> Array:
        distances[items[:, None] == members] = 0
        if not (sound := np.isfinite(distances) & (distances >= -_ROUNDING)).all():
            one, other = np.argwhere(~sound)[0]
            raise ValueError(
                f"metric={self.metric!r} gives {distances[one, other]} between rows {self.names[items[one]]!r} and "
                f"{self.names[members[other]]!r}; drop such rows, or choose another metric"
            )
        return np.maximum(distances, 0, out=distances)


def prepare_points(table: PointTable, standardize: bool) -> Points:
    (rows, names, _), metric, factors = table
    cells = rows.shape[0] * rows.shape[1]
    stays_sparse = metric == "euclidean" or (metric == "cosine" and not standardize)
    needed = cells * (_BYTES_PER_CELL + _RESCALING_BYTES * (bool(standardize) or metric in _RESCALING_METRICS))
    if not is_sparse(rows):
        require_memory(needed, f"a table of shape {rows.shape}", "keep fewer columns, as PCA does")
    elif not (stays_sparse and cells > _DENSE_CELLS):
        require_memory(needed, "these rows, made dense,", "use 'euclidean' or 'cosine'")
        rows = rows.toarray()
    rows = rows if is_sparse(rows) else np.ascontiguousarray(rows, dtype=np.float64)
    if not len(names):
        return Points(names, rows, "euclidean", 1.0, None)
    if standardize:
        rows = _standardized(rows)
    return _as_points(names, rows if factors is None else _scale(rows, factors), metric)


def _as_points(names: Sequence[Node], rows: Any, metric: Metric) -> Points:
    """Turn every metric that can be so turned into a Minkowski one, for which there are fast searches."""
    if metric not in (*MINKOWSKI_POWERS, "cosine", "correlation", "seuclidean", "mahalanobis"):
        return Points(names, rows, metric, 1.0, None)
    unit = 2.0 ** (np.frexp(max(rows.max(), -rows.min()))[1] - 1)  # dividing by a power of two loses nothing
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
    rows, blank = _as_directions(rows)
    return Points(names, rows, "euclidean", 1.0, blank)


def _as_directions(rows: Any) -> tuple[Any, Array]:
    """Rows of length 1, in place if they are dense, and which of them have no direction."""
    if is_sparse(rows):
        norms = np.sqrt(rows.power(2).sum(axis=1))
        return _scale(rows, 1 / np.where(norms > 0, norms, 1)[:, None]), norms == 0
    parts = np.array_split(rows, 1 + rows.size // _CACHED_CELLS)
    norms = np.sqrt(np.concatenate([(part * part).sum(axis=1) for part in parts]))
    rows *= 1 / np.where(norms > 0, norms, 1)[:, None]
    return np.ascontiguousarray(rows), norms == 0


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
