from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._graphs import components
from nx_spmap._inputs.graphs import read_graph

graphs = st.builds(nx.gnm_random_graph, st.integers(1, 60), st.integers(0, 90), seed=st.integers(0, 999))


@pytest.mark.parametrize("most_without_compiler", [0, 1000])
@given(graphs, st.integers(0, 99))
def test_pieces_are_the_components_largest_first_and_then_in_node_order(most_without_compiler, G, seed):
    order = np.random.default_rng(seed).permutation(len(G))
    with patch.object(components, "_MAX_SIZE_FOR_NUMPY", most_without_compiler):
        labels = components.label_components(read_graph(G, "weight", None)[1].induced(order))
    expected = sorted(sorted(np.argsort(order)[list(piece)]) for piece in nx.connected_components(G))
    found = [np.flatnonzero(labels == label).tolist() for label in range(labels.max() + 1)]
    assert found == sorted(expected, key=len, reverse=True)
