"""All distances between the rows of a table."""

from typing import Any

import numpy as np

from nx_spmap._inputs.points import Metric, read_points
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.types import Array
from nx_spmap._tables.points import prepare_points

_TILE = 384  # rows; a square of distances this wide stays in the cache while it is mirrored


def distance_matrix(
    data: Any, *, metric: Metric = "euclidean", standardize: bool = False, feature_weights: Any = None
) -> Array:
    """The distances between all rows of a table, for the `dist` of a layout.

    Parameters
    ----------
    data : array, list of rows, DataFrame or sparse matrix
        One row for each item.
    metric : str or function
        "euclidean", "manhattan", "cosine", "correlation", another name that `scipy.spatial.distance.cdist`
        knows, or a function of two rows.
    standardize : bool
        First give each column mean 0 and standard deviation 1. A constant column becomes 0.
    feature_weights : sequence or dict, optional
        A factor of at least 0 for each column, applied after `standardize`. A dict or Series is matched by
        column name, and a column that it leaves out has factor 1.

    Returns
    -------
    numpy.ndarray
        Square and symmetric, with a zero diagonal.

    Examples
    --------
    >>> import nx_spmap
    >>> nx_spmap.distance_matrix([[0, 0], [3, 2]], feature_weights=[1, 2])
    array([[0., 5.],
           [5., 0.]])
    """
    points = prepare_points(read_points(data, metric, feature_weights), standardize)
    count = len(points.names)
    require_memory(
        8.0 * count**2, f"the distances between {count:,} rows", "use coupling_graph, which keeps only the nearest"
    )
    matrix = np.empty((count, count))
    numbers = np.arange(count)
    for top in range(0, count, _TILE):
        for left in range(top, count, _TILE):
            rows, columns = slice(top, top + _TILE), slice(left, left + _TILE)
            tile = points.restore(points.measure(numbers[rows], numbers[columns]))
            matrix[rows, columns] = tile if left > top else np.triu(tile) + np.triu(tile, 1).T
            matrix[columns, rows] = matrix[rows, columns].T
    if points.blank is not None:
        matrix[points.blank] = matrix[:, points.blank] = 1
    np.fill_diagonal(matrix, 0)
    return matrix
