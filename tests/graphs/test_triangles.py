import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._graphs import triangles
from nx_spmap._inputs.graphs import read_graph
from nx_spmap._runtime.threads import Workers

sizes = st.sampled_from([1, 40, 150])
densities = st.sampled_from([0, 0.05, 0.3])


@given(sizes, densities, st.sampled_from([1e5, 4e9]), st.integers(0, 99))
def test_both_ways_of_counting_common_neighbours_match_brute_force(size, density, products_per_call, seed):
    G = nx.gnp_random_graph(size, density, seed=seed)
    _, network = read_graph(G, "weight", None)
    expected = [len(set(G[u]) & set(G[v])) for u, v in zip(network.heads, network.tails, strict=True)]
    with pytest.MonkeyPatch.context() as patch, Workers() as workers:
        patch.setattr(triangles, "_PRODUCTS_PER_CALL", products_per_call)
        assert triangles._count_by_matrix_product(network, network).tolist() == expected
        assert triangles._count_by_adjacency_lists(network, network, workers).tolist() == expected
        assert triangles.common_neighbors(network, workers).tolist() == expected

        pairs = read_graph(nx.gnm_random_graph(size, size // 2, seed=seed), "weight", None)[1]
        expected = [len(set(G[u]) & set(G[v])) for u, v in zip(pairs.heads, pairs.tails, strict=True)]
        assert triangles.common_neighbors(network, workers, pairs).tolist() == expected
