import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap import backbone


def with_false_edges(G, share, seed):
    false = nx.gnm_random_graph(len(G), round(share * G.number_of_edges()), seed=seed).edges
    false = [edge for edge in false if not G.has_edge(*edge)]
    noisy = G.copy()
    noisy.add_edges_from(false)
    return noisy, false


def kept_share(G, edges):
    return np.mean([G.has_edge(*edge) for edge in edges])


@pytest.mark.parametrize("share", [0.1, 0.3, 1, 2])
@pytest.mark.parametrize("make", [lambda: nx.caveman_graph(30, 12), lambda: nx.watts_strogatz_graph(600, 10, 0)])
def test_false_edges_go_and_real_ones_stay_however_many_are_false(make, share):
    G = make()
    noisy, false = with_false_edges(G, share, seed=1)
    kept = backbone(noisy)
    # Where they are few, each is the only tie between two groups, and many are needed to keep the graph connected.
    assert kept_share(kept, false) < (0.2 if share > 0.1 else 0.45)
    assert kept_share(kept, G.edges) > 0.97


@given(st.integers(2, 20), st.integers(2, 40), st.integers(0, 99))
def test_a_grid_a_tree_and_a_clique_lose_nothing(rows, columns, seed):
    for G in (
        nx.grid_2d_graph(rows, columns),
        nx.barabasi_albert_graph(rows * columns, 1, seed),
        nx.complete_graph(rows),
    ):
        assert backbone(G, seed=seed).number_of_edges() == G.number_of_edges()


@given(st.integers(0, 60), st.integers(0, 150), st.integers(0, 99))
def test_nodes_and_components_stay_and_more_strictness_removes_more(size, edges, seed):
    G = nx.gnm_random_graph(size, edges, seed=seed)
    loose, usual, strict = (backbone(G, strictness=strictness) for strictness in (0, 1, 5))
    assert list(strict) == list(G)
    assert list(nx.connected_components(strict)) == list(nx.connected_components(G))
    assert strict.number_of_edges() <= usual.number_of_edges() <= loose.number_of_edges() == G.number_of_edges()
    assert all(0 <= score <= 1 for *_, score in usual.edges(data="score"))


def test_a_bipartite_graph_loses_the_edges_between_its_shelves():
    random = np.random.default_rng(0)
    users = np.repeat(np.arange(400), 10)
    is_false = random.random(len(users)) < 0.2
    shelves = np.where(is_false, (users // 100 + random.integers(1, 4, len(users))) % 4, users // 100)
    edges = np.c_[users, 400 + 100 * shelves + random.integers(100, size=len(users))]
    kept = backbone(nx.Graph(edges.tolist()))
    assert kept_share(kept, edges[is_false].tolist()) < 0.15
    assert kept_share(kept, edges[~is_false].tolist()) > 0.95


@pytest.mark.parametrize("size", [6, 30])
def test_a_complete_graph_keeps_the_groups_that_its_weights_mark(size):
    groups = np.arange(3 * size) // size
    is_inside = groups[:, None] == groups
    weights = np.triu(np.where(is_inside, 0.9, 0.2) + np.random.default_rng(0).uniform(0, 0.05, is_inside.shape), 1)
    kept = nx.to_numpy_array(backbone(nx.from_numpy_array(weights + weights.T))) > 0
    assert kept[is_inside].sum() == 3 * size * (size - 1)
    assert kept[~is_inside].sum() == 2 * 2  # what holds the graph together


def test_every_kind_of_graph_keeps_the_same_edges_and_its_attributes():
    G, _ = with_false_edges(nx.caveman_graph(10, 8), 0.5, seed=0)
    expected = {frozenset(edge) for edge in backbone(G).edges}
    assert len(expected) < G.number_of_edges()

    multi = nx.MultiDiGraph(G, title="towns")
    multi.add_edge(0, 0, since=1)
    kept = backbone(nx.freeze(multi))
    assert type(kept) is nx.MultiDiGraph
    assert kept.graph == {"title": "towns"}
    assert kept.edges[0, 0, 0] == {"since": 1, "score": 1}
    assert {frozenset(edge) for edge in kept.edges()} == expected | {frozenset([0])}
    assert not nx.get_edge_attributes(multi, "score")

    as_igraph = backbone(igraph.Graph(len(G), list(G.edges)))
    assert {frozenset(edge) for edge in as_igraph.get_edgelist()} == expected
    assert max(as_igraph.es["score"]) <= 1
    as_matrix = backbone(nx.to_scipy_sparse_array(G, format="csc"))
    assert as_matrix.format == "csc"
    assert {frozenset(edge) for edge in zip(*as_matrix.nonzero(), strict=True)} == expected
