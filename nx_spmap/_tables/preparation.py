"""Turn the cells of a table into rows that a fast search can compare.

Cosine, correlation, squared or standardised Euclidean, and Mahalanobis distances all become Euclidean distances
between transformed rows. Rows of 0 and 1 under Jaccard, Dice or Hamming are packed into bits. Gower's distance
divides each column of numbers by its range.

Every step treats each row alone, in the same arithmetic, so a row is prepared to the same bits in any batch.
"""

from typing import Any, NamedTuple

import numpy as np
import scipy

from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._inputs.points import Metric, PointTable
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.types import Array, Floats, Mask
from nx_spmap._tables.bits import BIT_METRICS, pack_bits
from nx_spmap._tables.gower import mark_missing

MINKOWSKI_POWERS = {"euclidean": 2.0, "cityblock": 1.0, "chebyshev": np.inf}
ANGULAR_METRICS = ("cosine", "correlation")
_WHITENED_METRICS = ("seuclidean", "mahalanobis")  # these depend on the whole table

# A sparse table is made dense if that is small or quicker: if it has at most this many cells,
_MOST_DENSE_CELLS = 20_000_000
# and they are either few, or at least a tenth of them are stored.
_FEW_CELLS = 2_000_000
_CELLS_PER_STORED = 10

_BYTES_PER_CELL = 13.0  # the prepared float64, the search's float32, and a mask
_STATISTICS_BYTES = 20.0  # more for each cell, while the statistics of the columns are taken
_BLOCK_CELLS = 30_000  # prepared at a time, so that they stay in the processor's cache
_QR_BLOCK_ROWS = 4_000  # a step on 1,000 columns takes under a second; fewer rows would repeat too much work
_LEAST_EXPONENT = -1022  # of a unit, whose inverse must be finite
_LARGEST_CELL = 1e150  # of a prepared row; its square must not overflow
# No measurement is this many times the typical cell. The largest float32, which stands for infinity, is 3e38.
_ABSURD_RATIO = 1e30


class Standardization(NamedTuple):
    """A column x becomes (x / magnitude - mean) / deviation. The magnitude keeps the squares from overflowing."""

    magnitudes: Floats
    means: Floats
    deviations: Floats  # infinite for a constant column, which thus becomes 0

    def apply(self, rows: Floats) -> None:
        rows /= self.magnitudes
        rows -= self.means
        rows /= self.deviations


class Preparation(NamedTuple):
    """All that was learnt from a table in order to prepare its rows, or any new ones. The steps run in this order."""

    metric: Metric  # the caller's
    form: str  # of the prepared rows: "dense", "sparse", "bits" or "mixed"
    column_count: int
    standardization: Standardization | None = None
    column_factors: Floats | None = None  # under "gower" they weight the differences, and leave the cells alone
    unit: float = 1.0  # a power of two that the rows are divided by, so that their squares neither overflow nor vanish
    metric_standardization: Standardization | None = None  # for "seuclidean" and "mahalanobis"
    whitening: Floats | None = None  # a matrix, for "mahalanobis"

    @property
    def search_metric(self) -> Metric:
        """The metric between prepared rows that ranks neighbours as the caller's does."""
        if self.metric in (*ANGULAR_METRICS, *_WHITENED_METRICS, "sqeuclidean"):
            return "euclidean"
        if self.form == "bits" and self.metric == "dice":
            return "jaccard"
        return self.metric

    def apply(self, cells: Any) -> Any:
        """The prepared rows, in a new array. The cells may be dense or sparse, whatever the form of the result."""
        if self.form == "bits":
            return pack_bits(cells)
        if self.form == "sparse":
            return self._sparse_rows(cells)

        width = self.column_count if self.whitening is None else self.whitening.shape[1]
        rows = np.empty((cells.shape[0], width))
        block_rows = _BLOCK_CELLS // max(self.column_count, 1) + 1
        for start in range(0, len(rows), block_rows):
            block = cells[start : start + block_rows]
            block = block.toarray() if is_sparse(block) else block
            rows[start : start + block_rows] = self._dense_rows(block)
        return rows

    def restore(self, distances: Floats) -> Floats:
        """Turn distances under `search_metric` into distances under the caller's metric."""
        if self.metric in ANGULAR_METRICS:
            return distances**2 / 2  # between unit vectors, this is 1 - cos
        if self.metric in (*MINKOWSKI_POWERS, "sqeuclidean"):
            power = 2 if self.metric == "sqeuclidean" else 1
            largest = np.nextafter(np.finfo(np.float64).max, 0)  # the largest float itself would mean "no edge"
            with np.errstate(over="ignore"):
                return np.minimum((distances * self.unit) ** power, largest)
        if self.form == "bits" and self.metric == "dice":
            return distances / (2 - distances)
        if self.form == "bits" and self.metric == "hamming":
            return distances / self.column_count
        return distances

    def _dense_rows(self, cells: Array) -> Floats:
        rows = np.array(cells, dtype=np.float64, order="C")
        # Only a new row, far outside the fitted table, can overflow.
        with np.errstate(over="ignore"):
            if self.standardization is not None:
                _standardize(rows, self.standardization)
            if self.form == "mixed":
                return mark_missing(np.where(self.column_factors == 0, np.nan, rows))
            if self.column_factors is not None:
                rows *= self.column_factors
            if self.search_metric in MINKOWSKI_POWERS:
                rows *= 1 / self.unit
                np.clip(rows, -_LARGEST_CELL, _LARGEST_CELL, out=rows)
            if self.metric_standardization is not None:
                _standardize(rows, self.metric_standardization)
        if self.whitening is not None:
            whitened = np.zeros((len(rows), self.whitening.shape[1]))
            _multiply(rows, self.whitening, whitened)
            rows = np.clip(whitened, -_LARGEST_CELL, _LARGEST_CELL)
        if self.metric == "correlation":
            _fit_standardization(rows.T).apply(rows.T)
        if self.metric in ANGULAR_METRICS:
            rows *= _inverse_norms((rows * rows).sum(axis=1))[:, None]
        return rows

    def _sparse_rows(self, cells: Any) -> Any:
        rows = scipy.sparse.csr_array(cells, dtype=np.float64, copy=True)
        with np.errstate(over="ignore"):
            if self.column_factors is not None:
                rows.data *= self.column_factors[rows.indices]
            rows.data /= self.unit
        np.clip(rows.data, -_LARGEST_CELL, _LARGEST_CELL, out=rows.data)
        if self.metric == "cosine":
            rows.data *= np.repeat(_inverse_norms(squared_norms(rows)), np.diff(rows.indptr))
        rows.eliminate_zeros()
        return rows


def fit_preparation(given: PointTable) -> Preparation:
    """Choose the form of the rows, and take the statistics that their preparation needs."""
    table, metric, standardize, column_factors, schema = given
    cells = _without_absurd_rows(table.cells, table.values)
    row_count, column_count = cells.shape
    if not row_count:
        return Preparation("euclidean", "dense", column_count)
    if schema.categories is not None:
        return _fit_mixed(cells, np.array([values is None for values in schema.categories]), column_factors)
    is_unscaled = not standardize and column_factors is None
    if metric in BIT_METRICS and is_unscaled and is_binary(cells):
        require_memory(row_count * column_count / 8, "these rows, packed into bits,", "drop the rarest columns")
        return Preparation(metric, "bits", column_count)
    if _stays_sparse(cells, metric, standardize):
        return _fit_sparse(cells, metric, standardize, column_factors)
    return _fit_dense(cells, metric, standardize, column_factors)


def is_binary(cells: Any) -> bool:
    values = cells.data if is_sparse(cells) else cells
    if values.dtype == bool:
        return True
    return np.count_nonzero(values == 1) == np.count_nonzero(values)


def squared_norms(rows: Any) -> Floats:
    """The squared length of each row of a sparse array."""
    row_of_value = np.repeat(np.arange(rows.shape[0]), np.diff(rows.indptr))
    return np.bincount(row_of_value, rows.data**2, rows.shape[0]).astype(np.float64)


def _without_absurd_rows(cells: Any, values: Array) -> Any:
    """A row with a cell such as the largest float has no say in the statistics, where it would make all others equal.

    It is then prepared as a far new row is.
    """
    if values.dtype.kind != "f":
        return cells
    extremes = [rule.reduce(values, axis=None, initial=0) for rule in (np.fmin, np.fmax)]  # these pass over NaN
    if float(np.abs(extremes).max()) <= _ABSURD_RATIO:
        return cells
    magnitudes = np.abs(values[np.abs(values) > 0])
    typical = max(float(np.quantile(magnitudes, 0.5, method="lower")), 1.0)
    is_ordinary = (abs(cells) / _ABSURD_RATIO > typical).sum(axis=1) == 0
    return cells[is_ordinary] if is_ordinary.any() else cells


def _fit_mixed(cells: Floats, is_quantity: Mask, weights: Floats | None) -> Preparation:
    """Quantities are scaled to run from 0 to 1. In a constant column, any other value differs in full."""
    needed = cells.size * (_BYTES_PER_CELL + _STATISTICS_BYTES)
    require_memory(needed, f"a table of shape {cells.shape}", "keep fewer columns")
    known = np.where(is_quantity, cells, np.nan)
    magnitudes = np.fmax.reduce(np.abs(known), initial=0)
    magnitudes[magnitudes == 0] = 1
    lowest = np.nan_to_num(np.fmin.reduce(known) / magnitudes)
    ranges = np.nan_to_num(np.fmax.reduce(known) / magnitudes - lowest, nan=1)
    scaling = Standardization(magnitudes, lowest, np.maximum(ranges, np.finfo(np.float64).eps))
    weights = np.ones(len(is_quantity)) if weights is None else weights / (weights.max() or 1)
    return Preparation("gower", "mixed", len(weights), scaling, weights)


def _stays_sparse(cells: Any, metric: Metric, standardize: bool) -> bool:
    # Centring the columns would fill the table. It leaves Euclidean distances as they are, but not cosines.
    if not is_sparse(cells) or not (metric == "euclidean" or (metric == "cosine" and not standardize)):
        return False
    cell_count = cells.shape[0] * cells.shape[1]
    return cell_count > min(_MOST_DENSE_CELLS, max(_FEW_CELLS, _CELLS_PER_STORED * cells.nnz))


def _fit_sparse(cells: Any, metric: Metric, standardize: bool, column_factors: Floats | None) -> Preparation:
    if standardize:
        mean_squares = cells.power(2).mean(axis=0)
        variances = mean_squares - cells.mean(axis=0) ** 2
        deviations = np.sqrt(np.where(variances > 1e-12 * mean_squares, variances, np.inf))
        column_factors = (1 if column_factors is None else column_factors) / deviations
    values = cells.data if column_factors is None else cells.data * column_factors[cells.indices]
    return Preparation(metric, "sparse", cells.shape[1], column_factors=column_factors, unit=_unit_of(values))


def _fit_dense(cells: Any, metric: Metric, standardize: bool, column_factors: Floats | None) -> Preparation:
    row_count, column_count = cells.shape
    takes_statistics = bool(standardize) or metric in _WHITENED_METRICS
    needed = row_count * column_count * (_BYTES_PER_CELL + _STATISTICS_BYTES * takes_statistics)
    if is_sparse(cells):
        require_memory(needed, "these rows, made dense,", "use 'euclidean' or 'cosine'")
        cells = cells.toarray()
    else:
        require_memory(needed, f"a table of shape {cells.shape}", "keep fewer columns, as PCA does")

    standardization = _fit_standardization(np.ascontiguousarray(cells, dtype=np.float64)) if standardize else None
    preparation = Preparation(metric, "dense", column_count, standardization, column_factors)
    if preparation.search_metric not in MINKOWSKI_POWERS:
        return preparation

    # The steps so far keep the order within each column, so the largest prepared cell comes from these two rows.
    extremes = np.array([cells.min(axis=0), cells.max(axis=0)], dtype=np.float64)
    if standardization is not None:
        standardization.apply(extremes)
    if column_factors is not None:
        extremes *= column_factors
    preparation = preparation._replace(unit=_unit_of(extremes))
    if metric not in _WHITENED_METRICS:
        return preparation

    # scipy divides by the sample deviation, with n - 1.
    rows = preparation.apply(cells)
    magnitudes, means, deviations = _fit_standardization(rows)
    sample_deviations = deviations * np.sqrt(row_count / max(row_count - 1, 1))
    metric_standardization = Standardization(magnitudes, means, sample_deviations)
    preparation = preparation._replace(metric_standardization=metric_standardization)
    if metric == "seuclidean":
        return preparation
    metric_standardization.apply(rows)
    return preparation._replace(whitening=_whitening_matrix(rows))


def _fit_standardization(rows: Floats) -> Standardization:
    magnitudes = np.maximum(np.abs(rows).max(axis=0), np.finfo(np.float64).tiny)
    scaled = rows / magnitudes
    deviations = scaled.std(axis=0)
    return Standardization(magnitudes, scaled.mean(axis=0), np.where(deviations > 1e-14, deviations, np.inf))


def _standardize(rows: Floats, standardization: Standardization) -> None:
    """Standardise in place. A new row's cell may be of any size beside the fitted column, so it is capped first."""
    limits = standardization.magnitudes * _LARGEST_CELL**0.5
    np.clip(rows, -limits, limits, out=rows)
    standardization.apply(rows)


def _whitening_matrix(centered_rows: Floats) -> Floats:
    """The matrix that gives the rows unit covariance. Directions in which they do not vary are dropped."""
    # The triangle of a QR decomposition has the same covariance. It is built in steps, so that Ctrl-C is noticed.
    triangle: Any = centered_rows[:0]
    for start in range(0, len(centered_rows), _QR_BLOCK_ROWS):
        triangle = np.linalg.qr(np.r_[triangle, centered_rows[start : start + _QR_BLOCK_ROWS]], mode="r")
    _, singular_values, directions = np.linalg.svd(triangle, full_matrices=False)
    spreads = np.where(singular_values > 1e-10 * singular_values[0], singular_values, np.inf)
    return np.ascontiguousarray(directions.T / spreads * np.sqrt(len(centered_rows) - 1))


def _unit_of(values: Floats) -> float:
    """The power of two just below the largest magnitude. Dividing by it loses nothing."""
    _, exponent = np.frexp(np.abs(values).max(initial=0))
    return 2.0 ** max(int(exponent) - 1, _LEAST_EXPONENT)


def _inverse_norms(squares: Floats) -> Floats:
    """The factors that give rows of these squared lengths the length 1. A row without a length becomes all 0."""
    return 1 / np.sqrt(np.where(squares > 0, squares, np.inf))


@kernel
def _multiply(rows: Floats, matrix: Floats, product: Floats) -> None:
    """Add rows @ matrix to `product`. In BLAS, the rounding of a row would depend on the rows around it."""
    for row in range(len(rows)):
        for inner in range(len(matrix)):
            factor = rows[row, inner]
            for column in range(matrix.shape[1]):
                product[row, column] += factor * matrix[inner, column]
