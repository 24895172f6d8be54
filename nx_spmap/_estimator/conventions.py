"""Where scikit-learn's conventions for a table differ from those of `coupling_graph`.

Our readers still check every cell. The errors here come first, and use the phrases that scikit-learn's tools expect.
"""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from nx_spmap._inputs.kinds import is_anndata, is_instance, is_sparse
from nx_spmap._inputs.matrices import is_neighbor_lists
from nx_spmap._inputs.tables import is_number
from nx_spmap._runtime.checks import check_count
from nx_spmap._runtime.types import Array, Node, Seed


def table_to_fit(X: Any, is_precomputed: bool) -> Any:
    """The table, ready for `fit_neighbors`. Distances may also be condensed, or lists of neighbours."""
    if is_precomputed and is_neighbor_lists(X):
        return X
    if is_precomputed and _is_pandas_frame(X):
        X = _with_columns_in_order(X, X.index)
    X = _plain_table(X)
    if _is_array(X) and not is_precomputed:
        _require_rows_and_columns(X)
    return X


def table_to_place(X: Any, column_count: int, fitted_items: Sequence[Node] | None) -> Any:
    """New rows, ready for the search. `fitted_items` names the columns of precomputed distances."""
    if fitted_items is not None and _is_pandas_frame(X):
        X = _with_columns_in_order(X, fitted_items)
    X = _plain_table(X)
    if not _is_array(X):
        return X
    _require_rows_and_columns(X)
    if X.ndim == 2 and X.shape[1] != column_count:
        meaning = "the columns of the fitted table" if fitted_items is None else "its distance to each fitted item"
        raise ValueError(
            f"X has {X.shape[1]} features, but SuperparamagneticMap is expecting {column_count} features as input; "
            f"give each row {meaning}"
        )
    return X


def has_unusual_names(X: Any) -> bool:
    """Whether column names repeat, or are not all text. scikit-learn refuses some such names, so we compare them."""
    return _is_pandas_frame(X) and not (X.columns.is_unique and all(type(name) is str for name in X.columns))


def check_random_state(random_state: Any) -> Seed:
    if random_state is None or isinstance(random_state, np.random.RandomState | np.random.Generator):
        return random_state
    return check_count("random_state", random_state, least=0)


def _plain_table(X: Any) -> Any:
    if is_anndata(X):
        raise TypeError(f"{type(X).__name__} holds several tables, so pass one of them, such as adata.obsm['X_pca']")
    if is_instance(X, "pandas", "DataFrame") or is_instance(X, "pandas", "Series"):
        # Rows go by position in scikit-learn, so labels may repeat, as they do after resampling.
        return X if X.index.is_unique else X.reset_index(drop=True)
    is_flat_list = isinstance(X, list | tuple) and all(map(np.isscalar, X))
    only_converts = hasattr(X, "__array__") and not hasattr(X, "__len__")
    if is_flat_list or only_converts:
        X = np.asarray(X)
    if _is_array(X) and X.dtype.kind == "c":
        raise ValueError("Complex data not supported; pass their real parts or absolute values")
    if _is_array(X) and X.dtype == object and X.ndim == 2:
        _refuse_containers(X)
    return X


def _require_rows_and_columns(X: Any) -> None:
    holds_vectors = X.dtype == object and X.ndim == 1 and any(map(np.ndim, X))
    if X.ndim == 1 and not holds_vectors:
        raise ValueError(
            f"X must be a table, but has shape {X.shape}. Reshape your data, with X.reshape(1, -1) if it is one row, "
            "or X.reshape(-1, 1) if it is one column"
        )
    if X.ndim == 2 and not X.shape[1]:
        raise ValueError(f"X has 0 feature(s) (shape={X.shape}) while a minimum of 1 is required.")


def _refuse_containers(cells: Array) -> None:
    """A cell such as a dict is a TypeError in scikit-learn. All other faults are left to our reader."""
    for (row, column), cell in np.ndenumerate(cells):
        if not isinstance(cell, Hashable) and not is_number(cell):
            raise TypeError(
                f"the cell in row {row}, column {column} is a {type(cell).__name__}, but each argument must be a "
                "string or a number"
            )


def _with_columns_in_order(distances: Any, items: Sequence[Node]) -> Any:
    """A frame of distances whose columns name the items may have them in any order."""
    names_each_item = distances.columns.is_unique and len(distances.columns) == len(items)
    if names_each_item and set(distances.columns) == set(items):
        return distances.loc[:, list(items)]
    return distances


def _is_array(X: Any) -> bool:
    return isinstance(X, np.ndarray) or is_sparse(X)


def _is_pandas_frame(X: Any) -> bool:
    return is_instance(X, "pandas", "DataFrame")
