from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._graphs import components
from nx_spmap._inputs.graphs import read_graph

graphs = st.builds(nx.gnm_random_graph, st.integers(1, 60), st.integers(0, 90), seed=st.integers(0, 999))


@pytest.mark.parametrize("max_size_for_numpy", [0, 1000], ids=["numba", "numpy"])
@given(graphs, st.integers(0, 99))
def test_components_are_labelled_largest_first_and_then_in_node_order(max_size_for_numpy, G, seed):
    order = np.random.default_rng(seed).permutation(len(G))
    _, network = read_graph(G, "weight", None)
    with patch.object(components, "_MAX_SIZE_FOR_NUMPY", max_size_for_numpy):
        labels = components.label_components(network.induced(order))
    found = [np.flatnonzero(labels == label).tolist() for label in range(labels.max() + 1)]

    new_numbers = np.argsort(order)
    in_node_order = sorted(sorted(new_numbers[list(nodes)]) for nodes in nx.connected_components(G))
    assert found == sorted(in_node_order, key=len, reverse=True)


@given(st.integers(1, 300), st.integers(0, 400), st.integers(0, 999))
def test_the_kernel_and_the_numpy_version_find_the_same_roots(size, edges, seed):
    heads, tails = np.random.default_rng(seed).integers(size, size=(2, edges), dtype=np.int32)
    by_kernel = np.empty(size, dtype=np.int32)
    by_numpy = np.empty(size, dtype=np.int32)
    components.join_edges(heads, tails, by_kernel)
    components._join_edges_in_numpy(heads, tails, by_numpy)
    assert by_kernel.tolist() == by_numpy.tolist()
