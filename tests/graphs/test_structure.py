import networkx as nx
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._graphs.triangles import shared_neighbors
from nx_spmap._inputs.graphs import read_graph
from nx_spmap._runtime.threads import Workers

graphs = st.builds(nx.gnm_random_graph, st.integers(1, 60), st.integers(0, 150), seed=st.integers(0, 999))


@given(graphs)
def test_shared_neighbors_match_brute_force(G):
    network = read_graph(G, "weight", None)[1]
    expected = [len(set(G[u]) & set(G[v])) for u, v in zip(network.heads, network.tails, strict=True)]
    with Workers() as workers:
        assert shared_neighbors(network, workers).tolist() == expected
