"""Tables, matrices and lists in every form in which they come."""

import tracemalloc
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse
from scipy.spatial import KDTree, distance
from table_answers import brute_force, lengths

from nx_spmap import coupling_graph, distance_matrix, triplet_graph
from nx_spmap._tables import neighbor_graph

X = np.random.default_rng(0).lognormal(size=(50, 4))
D = distance.cdist(X, X)
NEAREST = np.argsort(D)[:, :11]
LENGTHS = np.take_along_axis(D, NEAREST, 1)


def components(G):
    return sorted(map(sorted, nx.connected_components(G)))


@pytest.mark.parametrize(
    "form",
    [
        pl.DataFrame,
        lambda X: pl.DataFrame(X).lazy(),
        lambda X: pl.DataFrame({"embedding": X}),
        lambda X: pl.Series(X),
        lambda X: pd.Series(list(X)),
        lambda X: pl.DataFrame({"embedding": X.tolist()}),
        lambda X: pd.DataFrame(X).convert_dtypes(),
        lambda X: pd.DataFrame(X, columns=list("aabb")),
        lambda X: pd.DataFrame(X).astype({0: "category", 1: object}),
    ],
)
def test_every_frame_gives_the_graph_of_its_array(form):
    assert nx.utils.graphs_equal(coupling_graph(form(X)), coupling_graph(X))


def test_a_polars_frame_has_named_columns_and_is_read_by_row():
    assert distance_matrix(pl.DataFrame({"a": [0, 3], "b": [0.0, 2.0]}), feature_weights={"b": 2})[0, 1] == 5
    rows = [("cat", "lion", "car"), ("bus", "car", "dog"), ("dog", "cat", "van")]
    assert nx.utils.graphs_equal(triplet_graph(pl.DataFrame(rows, orient="row")), triplet_graph(rows))


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize("kind", ["datetime64[ms]", "timedelta64[ms]"])
def test_times_count_in_their_unit_and_are_not_mixed_with_numbers(frame, kind):
    times = np.array([1, 4]).astype(kind)
    assert distance_matrix(frame({"t": times}))[0, 1] == distance_matrix(times)[0, 1] == 3
    with pytest.raises(ValueError, match="column 't' holds times"):
        distance_matrix(frame({"x": [1.0, 2.0], "t": times}))


@pytest.mark.parametrize(
    "frame",
    [
        *(pd.DataFrame({"a": pd.array([1, None], dtype=kind)}) for kind in ["Int64", "Float64", "boolean"]),
        pd.DataFrame({"b": [0.5, 1], "a": pd.array([True, None])}),
        pd.DataFrame({"a": pd.to_timedelta([1, None], unit="s")}),
        pd.DataFrame({"a": pd.to_datetime(["2020-01-01", None], utc=True)}),
        *(pl.DataFrame({"a": pl.Series([1, None]).cast(kind)}) for kind in [pl.Int8, pl.Boolean, pl.Date]),
    ],
)
def test_a_missing_value_is_named(frame):
    with pytest.raises(ValueError, match="row 1, column 'a' is NaN"):
        coupling_graph(frame)


@pytest.mark.parametrize(
    "metric",
    ["Mahalanobis", "mahal", "se", "S", "cos", "co", "cb", "cheb", "minkowski", "sqe", "js", distance.seuclidean],
)
def test_every_spelling_of_a_metric_is_scipys(metric):
    table = np.random.default_rng(0).lognormal(size=(450, 4))  # more than one tile
    expected = distance.squareform(distance.pdist(table, getattr(metric, "__name__", metric)))
    np.testing.assert_allclose(distance_matrix(table, metric=metric), expected, atol=1e-12)
    assert lengths(coupling_graph(table, metric=metric)) == pytest.approx(brute_force(expected, 10))


def test_rounding_below_zero_and_a_rows_distance_to_itself_are_not_judged():
    def cosine(u, v):
        return 1 - u @ v / np.linalg.norm(u) / np.linalg.norm(v)

    parallel = np.r_[X, 3 * X]
    with_zeros = np.r_[X, 0 * X[:1]]
    found = distance_matrix(parallel, metric=cosine)
    assert found.min() == 0
    np.testing.assert_allclose(found, distance.cdist(parallel, parallel, "cosine"), atol=1e-12)
    assert distance_matrix(with_zeros, metric="braycurtis")[-1].tolist() == [1] * 50 + [0]


@pytest.mark.parametrize("form", [np.asarray, np.nan_to_num, lambda D: np.nan_to_num(np.float32(D)), sparse.csr_array])
def test_infinite_distances_are_no_edges(form):
    paths = nx.floyd_warshall_numpy(nx.disjoint_union_all([nx.path_graph(3), nx.path_graph(3), nx.path_graph(1)]))
    G = coupling_graph(form(paths), kind="distances")
    assert (components(G), len(G.edges)) == ([[0, 1, 2], [3, 4, 5], [6]], 6)


def test_a_pair_with_a_path_one_way_takes_that_path():
    with pytest.warns(UserWarning, match="not symmetric"):
        assert coupling_graph([[0, 3], [np.inf, 0]], kind="distances").edges[0, 1]["distance"] == 3


SETS = np.array([[1, 1, 0, 0, 0], [1, 0, 0, 0, 0], [0, 0, 1, 1, 0], [0, 0, 1, 0, 0], [0, 0, 0, 0, 1], [0] * 5, [0] * 5])


@pytest.mark.parametrize("metric", ["jaccard", "Dice", "braycurtis", "cosine", distance.jaccard])
def test_rows_that_share_nothing_are_not_joined(metric):
    assert components(coupling_graph(SETS, metric=metric)) == [[0, 1], [2, 3], [4], [5], [6]]


def test_a_largest_distance_that_many_pairs_share_is_no_edge():
    matrix = distance.cdist(SETS[:6], SETS[:6], "jaccard")
    lists = np.argsort(matrix)[:, :4], np.sort(matrix)[:, :4]
    own = coupling_graph(SETS[:6], metric=lambda u, v: distance.jaccard(u, v))
    for G in own, coupling_graph(matrix, kind="distances"), coupling_graph(lists, kind="distances"):
        assert components(G) == [[0, 1], [2, 3], [4], [5]]


@pytest.mark.parametrize("matrix", [D[:8, :8], 1 - np.eye(8)])
def test_a_largest_distance_that_is_rare_or_the_only_one_is_an_edge(matrix):
    assert len(coupling_graph(matrix, kind="distances").edges) == 28


@pytest.mark.parametrize("layout", ["bsr", "dia"])
def test_padding_is_no_edge(layout):
    path = sparse.csr_array(np.diag([1.0, 2, 0, 1, 3], 1))
    matrix = (path + path.T).tobsr((2, 2)) if layout == "bsr" else (path + path.T).todia()
    assert components(coupling_graph(matrix, kind="distances")) == [[0, 1, 2], [3, 4, 5]]


@pytest.mark.filterwarnings("ignore:these neighbour lists look like similarities")  # the reversed ones do
@pytest.mark.parametrize("mutual", [False, True])
@pytest.mark.parametrize(
    "lists",
    [
        (NEAREST, LENGTHS),
        (NEAREST[:, :0:-1].astype(np.uint32), LENGTHS[:, :0:-1]),
        [NEAREST.tolist(), LENGTHS.tolist()],
        (np.c_[NEAREST, np.full(50, -1)], np.c_[LENGTHS, np.zeros(50)]),
        KDTree(X).query(X, 60)[::-1],
    ],
)
def test_neighbours_already_found_give_the_graph_of_their_points(lists, mutual):
    G = coupling_graph(lists, kind="distances", mutual=mutual)
    assert lengths(G) == pytest.approx(brute_force(D, 10, mutual))


def test_neighbours_may_come_with_similarities():
    G = coupling_graph((NEAREST, np.exp(-LENGTHS)), kind="similarities", k=4)
    assert lengths(G) == pytest.approx(lengths(coupling_graph(np.exp(-D), kind="similarities", k=4)))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ((LENGTHS, NEAREST), {"kind": "distances"}, "whole number.*in that order"),
        ((NEAREST + 1, LENGTHS), {"kind": "distances"}, "rows are 0 to 49"),
        ((NEAREST, LENGTHS[:, 1:]), {"kind": "distances"}, "shape"),
        ((NEAREST, LENGTHS - 1), {"kind": "distances"}, "negative"),
        ((NEAREST, LENGTHS), {}, "kind='distances'"),
        ([[0, -np.inf], [-np.inf, 0]], {"kind": "distances"}, "is -inf"),
        (pd.DataFrame({"a": ["x", "y"], "b": ["y", "z"]}), {}, "from_pandas_edgelist"),
        (np.broadcast_to(0, (10**7, 10**5)), {}, "limit.*fewer columns"),
        (X, {"exact": "yes"}, "exact must be"),
        (X, {"library": "scipy", "nodes": range(50)}, "cannot hold the labels"),
    ],
)
def test_bad_input_is_named(data, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        coupling_graph(data, **options)


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        (pd.DataFrame({"Source": [1, 2], "Target": [2, 7]}), "from_pandas_edgelist"),
        (list(nx.karate_club_graph().edges(data="weight")), "from_edgelist"),
        (D, "kind='distances'"),
    ],
)
def test_edges_or_distances_given_as_points_are_pointed_out(data, advice):
    with pytest.warns(UserWarning, match=advice):
        coupling_graph(data)


def test_whole_number_points_are_not_taken_for_edges():
    with warnings.catch_warnings(action="error"):
        assert len(coupling_graph(np.indices((25, 25)).reshape(2, -1).T)) == 625


def test_the_advice_on_negative_correlations_keeps_opposed_variables_apart():
    random = np.random.default_rng(0)
    correlations = np.corrcoef(np.outer([1] * 4 + [-1] * 4, random.normal(size=99)) + random.normal(size=(8, 99)))
    with pytest.raises(ValueError, match=r"numpy.maximum\(data, 0\)"):
        coupling_graph(correlations, kind="similarities")
    assert components(coupling_graph(np.maximum(correlations, 0), kind="similarities")) == [[0, 1, 2, 3], [4, 5, 6, 7]]


def test_the_sparse_array_holds_the_weights_of_the_graph():
    matrix = coupling_graph(X, library="scipy")
    assert isinstance(matrix, sparse.csr_array)
    assert (matrix != nx.to_scipy_sparse_array(coupling_graph(X))).nnz == 0


@pytest.mark.parametrize("library", ["networkx", "igraph", "scipy"])
def test_a_graph_takes_about_the_memory_that_is_checked_for(library, monkeypatch):
    table = np.random.default_rng(0).normal(size=(1200, 50))
    checked = []
    coupling_graph(table[:50], library=library)
    monkeypatch.setattr(neighbor_graph, "require_memory", lambda needed, *_: checked.append(needed))
    tracemalloc.start()
    coupling_graph(table, k=100, library=library, n_jobs=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 0.3 < peak / checked[0] <= 1  # tracemalloc does not see igraph's own arrays


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_an_empty_frame_is_an_empty_graph(frame):
    assert len(coupling_graph(frame())) == 0


def test_the_graph_is_the_one_that_networkx_would_build():
    G = coupling_graph(X, nodes=[(row, "a") for row in range(50)])
    built = nx.Graph()
    built.add_nodes_from(G)
    built.add_edges_from(G.edges(data=True))
    assert [list(G[node].items()) for node in G] == [list(built[node].items()) for node in G]
    assert all(G[u][v] is G[v][u] for u, v in G.edges)
