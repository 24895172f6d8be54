import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from table_answers import brute_force, lengths

from nx_spmap import coupling_graph
from nx_spmap._tables import duplicates, preparation

FORMS = {
    "points": coupling_graph,
    "cosine": lambda X: coupling_graph(X, metric="cosine"),
    "canberra": lambda X: coupling_graph(X, metric="canberra"),
    "mutual": lambda X: coupling_graph(X, mutual=True),
    "distances": lambda X: coupling_graph(cdist(X, X), kind="distances"),
    "similarities": lambda X: coupling_graph(np.exp(-cdist(X, X, "sqeuclidean") / 20), kind="similarities"),
}


def repeated(columns, jitter, times=12, step=20):
    """200 rows, then repeats of some; and each row's original."""
    random = np.random.default_rng(0)
    originals = np.r_[:200, np.repeat(np.arange(0, 200, step), times)]
    X = random.normal(size=(200, columns))[originals] + 5
    X[200:] += random.normal(0, jitter, X[200:].shape)
    return X, originals


def assert_duplicates_are_joined_only_to_their_originals(G, originals):
    assert all(originals[u] == originals[v] for u, v in G.edges if max(u, v) >= 200)
    assert all(nx.is_connected(G.subgraph(np.flatnonzero(originals == row).tolist())) for row in set(originals[200:]))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("columns", "jitter", "times", "step"),
    [(3, 0, 12, 20), (20, 0, 1, 7), (20, 0, 12, 1), (3, 1e-4, 12, 20), (20, 0.01, 5, 20), (20, 1e-6, 12, 4)],
)
def test_the_distinct_rows_get_the_edges_that_they_have_alone(form, columns, jitter, times, step):
    X, originals = repeated(columns, jitter, times, step)
    G = FORMS[form](X)
    assert lengths(G.subgraph(range(200))).keys() == lengths(FORMS[form](X[:200])).keys()
    assert_duplicates_are_joined_only_to_their_originals(G, originals)
    assert all(G.has_edge(duplicate, originals[duplicate]) for duplicate in range(200, len(X)))


def test_duplicates_are_joined_at_their_true_distances_and_to_a_few_others_of_their_set():
    X, _ = repeated(5, 1e-4, times=100, step=200)
    G = coupling_graph(X)
    assert all(length == pytest.approx(np.linalg.norm(X[u] - X[v])) for u, v, length in G.edges(data="distance"))
    assert {G.degree[duplicate] for duplicate in range(200, 300)} == {3, 4, 5}


@pytest.mark.parametrize("jitter", [0, 1e-5])
def test_sparse_rows_have_duplicates_too(jitter, monkeypatch):
    X, _ = repeated(12, jitter)
    expected = lengths(coupling_graph(X))
    monkeypatch.setattr(preparation, "_MOST_DENSE_CELLS", 0)
    assert lengths(coupling_graph(sparse.csr_array(X))) == pytest.approx(expected)


@pytest.mark.parametrize("jitter", [0, 1e-5])
@pytest.mark.parametrize("as_matrix", [False, True])
def test_duplicates_in_neighbours_already_found_are_not_cut_off(jitter, as_matrix):
    X, originals = repeated(4, jitter)
    distances, indices = KDTree(X).query(X, 11)
    matrix = sparse.csr_array((distances.ravel(), indices.ravel(), np.arange(0, indices.size + 1, 11)))
    G = coupling_graph(matrix if as_matrix else (indices, distances), kind="distances")
    assert_duplicates_are_joined_only_to_their_originals(G, originals)
    assert sum(len(component) for component in nx.connected_components(G) if len(component) > 13) >= len(X) - 13


@given(st.integers(0, 999), st.integers(1, 3), st.sampled_from(["normal", "lognormal", "uniform"]))
def test_rows_that_are_close_by_chance_are_no_duplicates(seed, columns, law):
    X = getattr(np.random.default_rng(seed), law)(size=(300, columns))
    assert lengths(coupling_graph(X)).keys() == brute_force(cdist(X, X), 10).keys()


@pytest.mark.parametrize(("groups", "size", "loose"), [(3, 100, 60), (3, 40, 60), (12, 70, 400)])
def test_tight_groups_among_loose_rows_are_no_duplicates(groups, size, loose):
    random = np.random.default_rng(0)
    tight = np.repeat(random.random((groups, 3)), size, axis=0) + random.normal(0, 1e-4, (groups * size, 3))
    X = np.r_[tight, random.random((loose, 3))]
    assert lengths(coupling_graph(X)).keys() == brute_force(cdist(X, X), 10).keys()


@pytest.mark.parametrize(("kinds", "size"), [(3, 100), (20, 30), (2, 20_000)])
def test_a_few_large_sets_of_duplicates_are_communities(kinds, size):
    G = coupling_graph(np.repeat(np.eye(kinds, 20), size, axis=0))
    assert [len(component) for component in nx.connected_components(G)] == [size] * kinds


def test_the_strongest_pair_of_a_matrix_is_no_duplicate_if_its_rows_differ():
    X = np.random.default_rng(0).normal(size=(60, 4))
    S = np.exp(-cdist(X, X))
    S[0, 1] = S[1, 0] = 1
    assert lengths(coupling_graph(S, kind="similarities")).keys() == brute_force(-S, 10).keys()


def test_the_sign_of_a_zero_does_not_tell_rows_apart():
    assert duplicates.identical_rows(np.array([[0.0, 1], [1, 0], [-0.0, 1], [0, 2]])).tolist() == [0, 1, 0, 3]


def test_a_dense_stretch_with_another_row_close_by_is_no_set_of_duplicates():
    random = np.random.default_rng(0)
    X = np.r_[random.normal(size=(200, 2)), np.c_[np.r_[0:100, 140] + random.random(101) / 9, np.zeros(101)] * 1e-5]
    assert lengths(coupling_graph(X)).keys() == brute_force(cdist(X, X), 10).keys()
