import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._graphs.pieces import label_pieces
from nx_spmap._graphs.triangles import shared_neighbors
from nx_spmap._inputs.graphs import read_graph
from nx_spmap._runtime.threads import Workers

graphs = st.builds(nx.gnm_random_graph, st.integers(1, 60), st.integers(0, 150), seed=st.integers(0, 999))


@given(graphs, st.integers(0, 99))
def test_pieces_are_the_components_largest_first(G, seed):
    order = np.random.default_rng(seed).permutation(len(G))
    labels = label_pieces(read_graph(G, "weight", None)[1].induced(order))
    pieces = [frozenset(order[labels == label].tolist()) for label in range(labels.max() + 1)]
    assert set(pieces) == set(map(frozenset, nx.connected_components(G)))
    assert list(map(len, pieces)) == sorted(map(len, pieces), reverse=True)


@given(graphs)
def test_shared_neighbors_match_brute_force(G):
    network = read_graph(G, "weight", None)[1]
    expected = [len(set(G[u]) & set(G[v])) for u, v in zip(network.heads, network.tails, strict=True)]
    with Workers() as workers:
        assert shared_neighbors(network, workers).tolist() == expected
