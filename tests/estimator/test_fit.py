"""One fit gives what the functions give, from every form of table, and bad input gets an error that names it."""

from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import sparse
from scipy.spatial.distance import cdist, pdist
from sklearn.datasets import load_digits, make_blobs
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import NearestNeighbors

import nx_spmap
from nx_spmap import SuperparamagneticMap

ROWS, ALL_KINDS = make_blobs(130, centers=np.eye(3, 4) * 15, random_state=0)
X = ROWS[:120]
NEW = ROWS[120:]
KINDS = ALL_KINDS[:120]
COLUMNS = ["a", "b", "c", "d"]


def fit(data, **parameters):
    return SuperparamagneticMap(**{"random_state": 0} | parameters).fit(data)


@pytest.fixture(scope="module")
def plain():
    return fit(X)


@pytest.mark.parametrize(("metric", "seed"), [("euclidean", None), ("cosine", 5)])
def test_the_graph_and_the_hierarchy_are_those_of_the_functions(metric, seed):
    junk = np.random.default_rng(0).uniform(0, 16, (10, 64))
    frame = pd.DataFrame(np.vstack([load_digits().data[:400], junk])).rename(index=str)
    model = fit(frame, metric=metric, n_neighbors=12, strictness=1.5, random_state=seed)
    G = nx_spmap.coupling_graph(frame, metric=metric, k=12)
    hierarchy = nx_spmap.community_hierarchy(G, strictness=1.5, seed=seed)

    assert nx.utils.graphs_equal(model.graph_, G)
    assert model.hierarchy_.nodes == hierarchy.nodes
    assert np.array_equal(model.hierarchy_.levels, hierarchy.levels)
    assert np.array_equal(model.labels_, hierarchy.labels)
    np.testing.assert_allclose(model.noise_scores_, hierarchy.noise_scores)
    assert (model.labels_ == -1).any()


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_the_map_has_the_dimension_asked_for_and_keeps_the_groups_apart(dim):
    model = fit(X, n_components=dim)
    assert model.embedding_.shape == (120, dim)
    assert np.abs(model.embedding_).max() == pytest.approx(1)
    assert adjusted_rand_score(model.labels_, KINDS) > 0.95
    nearest = cdist(model.transform(NEW), model.embedding_).argmin(axis=1)
    assert np.array_equal(KINDS[nearest], ALL_KINDS[120:])


def test_the_seed_and_the_detail_reach_the_map_and_the_threads_do_not(plain):
    assert np.array_equal(fit(X, n_jobs=3).embedding_, plain.embedding_)
    assert not np.array_equal(fit(X, random_state=1).embedding_, plain.embedding_)
    assert not np.array_equal(fit(X, detail=0.1).embedding_, plain.embedding_)
    first, second = (fit(X, random_state=np.random.default_rng(3)) for _ in range(2))
    assert np.array_equal(first.embedding_, second.embedding_)


FORMS = {
    "lists": lambda rows: rows.tolist(),
    "sparse": sparse.coo_matrix,
    "pandas": lambda rows: pd.DataFrame(rows, columns=COLUMNS),
    "repeated index": lambda rows: pd.DataFrame(rows, index=["same"] * len(rows)),
    "names of mixed types": lambda rows: pd.DataFrame(rows, columns=["a", 1, 2, 3]),
    "repeated names": lambda rows: pd.DataFrame(rows, columns=list("aabb")),
    "polars": lambda rows: pl.DataFrame(rows, schema=COLUMNS, orient="row"),
    "lazy polars": lambda rows: pl.DataFrame(rows, schema=COLUMNS, orient="row").lazy(),
    "arrow": lambda rows: pa.table(list(rows.T), names=COLUMNS),
    "arrow stream": lambda rows: pa.table(list(rows.T), names=COLUMNS).to_reader(),
    "series of vectors": lambda rows: pd.Series(list(rows)),
    "array of vectors": lambda rows: pd.Series(list(rows)).to_numpy(),
    "column of vectors": lambda rows: pd.DataFrame({"embedding": list(rows)}),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_every_form_of_a_table_gives_the_same_map(form, plain):
    model = fit(form(X))
    assert model.n_features_in_ == 4
    assert np.array_equal(model.embedding_, plain.embedding_)
    assert np.array_equal(model.transform(form(NEW)), plain.transform(NEW))


def neighbor_lists(rows):
    distances, indices = NearestNeighbors(n_neighbors=11).fit(rows).kneighbors(rows)
    return indices, distances


@pytest.mark.parametrize("form", [lambda rows: cdist(rows, rows), pdist, neighbor_lists])
def test_precomputed_distances_give_the_communities_of_their_points(form, plain):
    model = fit(form(X), metric="precomputed")
    assert np.array_equal(model.labels_, plain.labels_)
    assert np.array_equal(model.predict(cdist(NEW, X)), plain.predict(NEW))


def test_the_columns_of_a_frame_of_distances_are_matched_by_name():
    names = [f"item {number}" for number in range(len(X))]
    distances = pd.DataFrame(cdist(X, X), index=names, columns=names).iloc[:, ::-1]
    model = fit(distances, metric="precomputed")
    assert np.array_equal(model.transform(distances), model.embedding_)


def test_editing_the_results_or_the_table_moves_no_later_row(plain):
    table = X.copy()
    model = SuperparamagneticMap(random_state=0)
    for array in model.fit_transform(table), model.embedding_, model.labels_, table:
        array[:] = 0
    assert np.array_equal(model.transform(NEW), plain.transform(NEW))
    assert np.array_equal(model.predict(NEW), plain.predict(NEW))


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(
    arrays(np.int8, array_shapes(min_dims=2, max_dims=2, max_side=14), elements=st.integers(0, 2)),
    st.sampled_from(["euclidean", "cosine", "jaccard", "manhattan"]),
    st.integers(1, 3),
)
def test_any_small_table_is_mapped_and_its_own_rows_land_where_they_are(table, metric, dim):
    table = table > 0 if metric == "jaccard" else table
    model = fit(table, metric=metric, n_components=dim)
    np.testing.assert_array_equal(model.transform(table), model.embedding_)
    np.testing.assert_array_equal(model.predict(table), model.labels_)
    assert np.isfinite(model.transform(table[:, ::-1])).all()


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"n_components": 5}, "n_components must be at most 3"),
        ({"n_components": 2.0}, "n_components must be a whole number"),
        ({"n_neighbors": 0}, "n_neighbors must be at least 1"),
        ({"detail": 2}, "detail must be at most 1"),
        ({"strictness": -1}, "strictness must be at least 0"),
        ({"metric": "nearness"}, "metric must be .* 'nearness'"),
        ({"random_state": "one"}, "random_state must be"),
        ({"n_jobs": 0}, "n_jobs must be"),
    ],
)
def test_a_bad_parameter_is_named(parameters, message):
    with pytest.raises((TypeError, ValueError), match=message):
        fit(X, **parameters)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda frame: frame.rename(columns={"b": "other"}), r"(?s)other.*\bb\b"),
        (lambda frame: frame.drop(columns="c"), r"missing:\n- c"),
        (lambda frame: frame[COLUMNS[::-1]], "same order"),
        (lambda frame: frame.assign(c=frame["c"].where(frame.index != 7)), "row 7, column 'c' is NaN"),
        (lambda frame: frame.assign(d="word"), "column 'd' holds 'word'"),
    ],
)
def test_other_columns_and_missing_cells_are_named(change, message):
    model = fit(pd.DataFrame(X, columns=COLUMNS))
    for method in model.transform, model.predict:
        with pytest.raises(ValueError, match=message):
            method(change(pd.DataFrame(NEW, columns=COLUMNS)))


@pytest.mark.parametrize("missing", [None, pd.NA, np.nan, np.ma.masked])
def test_a_missing_cell_of_an_array_is_named(missing):
    table = np.ma.array(X, copy=True) if missing is np.ma.masked else X.astype(object)
    table[3, 2] = missing
    with pytest.raises(ValueError, match=r"row 3, column 2|column 2 .* row 3"):
        fit(table)


def test_an_annotated_matrix_is_refused_with_the_table_to_pass():
    annotated = type("AnnData", (SimpleNamespace,), {"obsm": {}})()
    with pytest.raises(TypeError, match=r"adata\.obsm\['X_pca'\]"):
        fit(annotated)
