import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._graphs import triangles
from nx_spmap._inputs.graphs import read_graph
from nx_spmap._runtime.threads import Workers


@given(st.sampled_from([1, 40, 150]), st.sampled_from([0, 0.05, 0.3]), st.sampled_from([1e5, 4e9]), st.integers(0, 99))
def test_shared_neighbors_match_brute_force_by_lists_and_by_blocks_of_a_product(size, density, products, seed):
    G = nx.gnp_random_graph(size, density, seed=seed)
    network = read_graph(G, "weight", None)[1]
    expected = [len(set(G[u]) & set(G[v])) for u, v in zip(network.heads, network.tails, strict=True)]
    with pytest.MonkeyPatch.context() as patch, Workers() as workers:
        patch.setattr(triangles, "_PRODUCTS_PER_CALL", products)
        assert triangles.common_neighbors(network, workers).tolist() == expected
