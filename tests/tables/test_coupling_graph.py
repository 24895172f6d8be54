import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from public_data import data_path
from scipy import sparse
from scipy.spatial.distance import cdist, pdist, squareform
from table_answers import brute_force, lengths

from nx_spmap import coupling_graph, noise_nodes
from nx_spmap._tables import preparation

X = np.random.default_rng(0).normal(size=(40, 5))


@pytest.mark.parametrize(
    "metric", ["euclidean", "cityblock", "chebyshev", "cosine", "correlation", "canberra", "seuclidean", "mahalanobis"]
)
@given(st.integers(0, 99), st.sampled_from([4, 9, 10, 30]), st.integers(1, 8), st.booleans())
def test_neighbors_match_brute_force(metric, seed, columns, k, mutual):
    points = np.random.default_rng(seed).normal(size=(50, columns))
    found = lengths(coupling_graph(points, k=k, metric=metric, mutual=mutual))
    assert found == pytest.approx(brute_force(squareform(pdist(points, metric)), k, mutual))


def test_tight_clusters_far_apart_keep_their_exact_neighbors():
    points = np.random.default_rng(0).normal(size=(90, 20)) + np.repeat([0, 1e9, -1e9], 30)[:, None]
    assert lengths(coupling_graph(points, k=3)) == pytest.approx(brute_force(cdist(points, points), 3))


def test_weights_are_equation_1():
    G = coupling_graph(X, k=6)
    g, J = np.array([(edge["distance"], edge["weight"]) for edge in G.edges.values()]).T
    assert pytest.approx(np.exp(-(g**2) / (2 * g.mean() ** 2)) / 6) == J


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


@pytest.mark.parametrize("columns", [3, 20])
@pytest.mark.parametrize(
    "form",
    [np.ndarray.tolist, np.float32, np.asfortranarray, read_only, pd.DataFrame, sparse.csr_array, sparse.coo_matrix],
)
def test_every_form_of_a_table_gives_the_same_graph(form, columns):
    table = np.random.default_rng(1).integers(4, size=(50, columns))
    assert nx.utils.graphs_equal(coupling_graph(form(table)), coupling_graph(table.astype(float)))


@pytest.mark.parametrize("options", [{}, {"metric": "cosine"}, {"standardize": True, "feature_weights": range(30)}])
def test_rows_that_stay_sparse_give_the_dense_graph(options, monkeypatch):
    rows = sparse.random(60, 30, density=0.4, random_state=0)
    expected = lengths(coupling_graph(rows.toarray(), **options))
    monkeypatch.setattr(preparation, "_MOST_DENSE_CELLS", 0)
    assert lengths(coupling_graph(rows, **options)) == pytest.approx(expected)


@pytest.mark.parametrize("factor", [1e-200, 1e200])
def test_units_do_not_matter(factor):
    expected = nx.get_edge_attributes(coupling_graph(X), "weight")
    assert nx.get_edge_attributes(coupling_graph(X * factor), "weight") == pytest.approx(expected)


@pytest.mark.parametrize("form", [np.asarray, squareform, pd.DataFrame, sparse.csr_array])
def test_distances_give_the_graph_of_their_points(form):
    G = coupling_graph(form(squareform(pdist(X))), kind="distances")
    assert lengths(G) == pytest.approx(lengths(coupling_graph(X)))


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, nx.from_numpy_array, igraph.Graph.Weighted_Adjacency])
def test_similarities_keep_the_strongest_edges(form):
    similarities = np.exp(-cdist(X, X))
    G = coupling_graph(form(similarities), kind="similarities", k=4)
    assert lengths(G).keys() == brute_force(-similarities, 4).keys()
    by_weight = sorted(G.edges, key=lambda edge: G.edges[edge]["weight"])
    assert by_weight == sorted(G.edges, key=similarities.__getitem__)


def test_thinning_keeps_labels_and_node_attributes():
    club = nx.karate_club_graph()
    assert dict(coupling_graph(club, k=2).nodes(data=True)) == dict(club.nodes(data=True))
    assert coupling_graph(club, k=2, library="igraph").vs["club"] == [club.nodes[node]["club"] for node in club]


def test_a_name_attribute_does_not_replace_the_labels_in_igraph():
    G = nx.path_graph("ab")
    nx.set_node_attributes(G, "someone", "name")
    assert coupling_graph(G, library="igraph").vs["name"] == ["a", "b"]


def test_an_edge_that_is_a_little_weaker_than_the_rest_stays_comparable():
    G = nx.cycle_graph(80)
    G.edges[0, 1]["weight"] = 0.99
    weights = nx.get_edge_attributes(coupling_graph(G), "weight")
    assert 0.5 < weights[0, 1] / weights[1, 2] < 1


@pytest.mark.parametrize("k", [250, 299])
def test_long_lists_of_neighbours_are_exact(k):
    points = np.random.default_rng(0).normal(size=(300, 12))
    expected = brute_force(cdist(points, points), k)
    assert lengths(coupling_graph(points, k=k)) == pytest.approx(expected)
    assert lengths(coupling_graph(pdist(points), kind="distances", k=k)) == pytest.approx(expected)


def test_an_absent_sparse_entry_is_no_edge_and_a_stored_zero_is_the_closest():
    matrix = sparse.coo_array(([0.0, 2.0], ([0, 1], [1, 2])), shape=(4, 4))
    assert list(coupling_graph(matrix, kind="distances").edges(data="distance")) == [(0, 1, 0), (1, 2, 2)]


def test_a_frames_columns_are_matched_to_its_index():
    frame = pd.DataFrame([[0, 1, 5], [1, 0, 3], [5, 3, 0]], index=list("abc"), columns=list("abc"))
    G = coupling_graph(frame[["c", "a", "b"]], kind="distances", k=1)
    assert list(G.edges(data="distance")) == [("a", "b", 1), ("b", "c", 3)]


def test_igraph_output_matches_networkx():
    frame = pd.DataFrame(X, index=[f"row {row}" for row in range(len(X))])
    graph = coupling_graph(frame, library="igraph")
    G = coupling_graph(frame)
    assert graph.vs["name"] == list(G) == list(frame.index)
    assert graph.es["weight"] == [weight for *_, weight in G.edges(data="weight")]


@pytest.mark.parametrize("mutual", [False, True])
@pytest.mark.parametrize("columns", [2, 20])
def test_duplicates_stay_together(mutual, columns):
    rows = np.r_[np.zeros((40, columns)), np.random.default_rng(0).normal(5, size=(20, columns))]
    G = coupling_graph(np.c_[rows, np.full(60, 0.1)], mutual=mutual, standardize=True)
    assert nx.is_connected(G.subgraph(range(40)))
    assert not nx.number_of_selfloops(G)


@pytest.mark.parametrize("count", [0, 1, 2, 5])
@pytest.mark.parametrize("columns", [2, 20])
def test_k_is_capped(count, columns):
    G = coupling_graph(np.random.default_rng(0).random((count, columns)), k=99)
    assert (len(G), len(G.edges)) == (count, count * (count - 1) // 2)


def test_items_similar_to_nothing_join_nothing_and_are_noise():
    similarities = np.exp(-cdist(X, X))
    similarities[7] = similarities[:, 7] = 0
    documents = np.abs(X) * (np.arange(40) != 7)[:, None]
    for G in coupling_graph(similarities, kind="similarities"), coupling_graph(documents, metric="cosine"):
        assert list(nx.isolates(G)) == [7]
        assert 7 in noise_nodes(G, seed=0)


def test_an_asymmetric_matrix_is_averaged_with_a_warning():
    with pytest.warns(UserWarning, match="not symmetric") as caught:
        G = coupling_graph([[0, 1], [3, 0]], kind="distances")
    assert G.edges[0, 1]["distance"] == 2
    assert caught[0].filename == __file__


def test_morse_confusions_are_accepted():
    D = np.load(data_path("matrices/morse.npz"))["D"]
    with pytest.warns(UserWarning, match="symmetric|diagonal"):
        G = coupling_graph(D, kind="distances")
    assert all(length == pytest.approx((D[u, v] + D[v, u]) / 2) for u, v, length in G.edges(data="distance"))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (pd.DataFrame({"a": [1, 2], "b": [1, np.nan]}, index=["x", "y"]), {}, "row 'y', column 'b' is NaN"),
        (sparse.csr_array([[0, 0], [0, np.inf]]), {}, "row 1, column 1 is inf"),
        (pd.DataFrame({"a": [1, 2], "town": ["Bern", "Chur"]}), {}, "column 'town' holds 'Bern'"),
        (pd.DataFrame({"a": [1, 2]}, index=["x", "x"]), {}, "'x' is repeated"),
        (np.ma.masked_equal([[1, 2], [3, -1]], -1), {}, "row 1, column 1 is NaN"),
        ([[1, 2], [3]], {}, "differ in length"),
        (np.zeros((2, 2, 2)), {}, "shape"),
        ("file.csv", {}, "not str"),
        (X, {"kind": "distances"}, "must be square"),
        ([1, 2], {"kind": "distances"}, "condensed"),
        ([[0, -1], [-1, 0]], {"kind": "similarities"}, "row 0, column 1 is -1.0.*negative"),
        (np.eye(3), {"kind": "similarities", "metric": "cosine"}, "only to kind='points'"),
        (X, {"kind": "table"}, "kind must be"),
        (X, {"k": 0}, "k must be at least 1"),
        (X, {"metric": "crow"}, "metric must be"),
        (X, {"metric": lambda u, v: np.nan}, "gives nan between rows 0 and 1"),
        (X, {"nodes": "ab"}, "2 labels"),
        (X, {"feature_weights": [1, 2]}, "5 finite numbers"),
        (X, {"feature_weights": {"height": 2}}, "'height'"),
        (np.zeros((500_000, 1)), {"k": 400_000}, "limit.*smaller k"),
    ],
)
def test_bad_tables_are_named(data, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        coupling_graph(data, **options)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize(
    "options",
    [{"standardize": True}]
    + [{"metric": name} for name in ["euclidean", "sqeuclidean", "cityblock", "cosine", "mahalanobis", "gower"]],
    ids=str,
)
def test_one_cell_at_the_largest_float_harms_no_other_row(dtype, sign, form, options, monkeypatch):
    monkeypatch.setattr(preparation, "_MOST_DENSE_CELLS", 0)
    table = np.r_[X, X[:1]].astype(dtype)
    table[40, 2] = sign * np.finfo(dtype).max
    expected = lengths(coupling_graph(form(table[:40]), k=39, **options))
    assert lengths(coupling_graph(form(table), k=40, **options).subgraph(range(40))) == pytest.approx(expected)
