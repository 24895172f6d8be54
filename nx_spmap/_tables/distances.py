"""All distances between the rows of a table."""

from typing import Any

import numpy as np

from nx_spmap._inputs.points import Metric, read_points
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.types import Floats
from nx_spmap._tables.points import prepare_points

_TILE = 384  # rows; a square of distances this wide stays in the cache while it is mirrored


def distance_matrix(
    data: Any, *, metric: Metric = "euclidean", standardize: bool = False, feature_weights: Any = None
) -> Floats:
    """The distances between all rows of a table, for the `dist` of a layout.

    Parameters
    ----------
    data : array, list of rows, DataFrame or sparse matrix
        One row for each item.
    metric : str or function
        "euclidean", "manhattan", "cosine", "correlation", another name that `scipy.spatial.distance.cdist`
        knows, or a function of two rows. "gower" also reads categories, dates and missing cells.
    standardize : bool
        First give each column mean 0 and standard deviation 1. A constant column becomes 0.
    feature_weights : sequence or dict, optional
        A factor of at least 0 for each column, applied after `standardize`. A dict or Series is matched by
        column name, and a column that it leaves out has factor 1. Under "gower" these are Gower's weights.

    Returns
    -------
    numpy.ndarray
        Square and symmetric, with a zero diagonal.

    See Also
    --------
    coupling_graph : only the distances to each row's nearest neighbours, which fit in memory for any table

    Examples
    --------
    >>> import nx_spmap
    >>> nx_spmap.distance_matrix([[0, 0], [3, 2]], feature_weights=[1, 2])
    array([[0., 5.],
           [5., 0.]])
    """
    points = prepare_points(read_points(data, metric, feature_weights, standardize))
    size = len(points.names)
    remedy = "use coupling_graph, which keeps only the nearest"
    require_memory(8.0 * size**2, f"the distances between {size:,} rows", remedy)

    # Each tile above the diagonal is measured and then mirrored, so the result is exactly symmetric.
    matrix = np.empty((size, size))
    items = np.arange(size)
    for top in range(0, size, _TILE):
        rows = slice(top, top + _TILE)
        for left in range(top, size, _TILE):
            columns = slice(left, left + _TILE)
            tile = points.restored_distances(items[columns], items[rows])
            if left == top:
                tile = np.triu(tile) + np.triu(tile, 1).T
            matrix[rows, columns] = tile
            matrix[columns, rows] = tile.T
    return matrix
