"""Small and dense random graphs hold sets that look cohesive by chance. None of those is a community."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap import community_hierarchy


@given(st.integers(20, 150), st.sampled_from([0.3, 0.5, 0.85]), st.integers(0, 999))
def test_a_dense_random_graph_stays_whole(size, density, seed):
    G = nx.gnp_random_graph(size, density, seed=seed)
    assert community_hierarchy(G, seed=seed).levels.max() == 0


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("size", "inside", "across"), [(15, 0.8, 0.2), (30, 0.8, 0.45)])
def test_two_dense_blocks_are_still_found(size, inside, across, seed):
    G = nx.planted_partition_graph(2, size, inside, across, seed=seed)
    labels = community_hierarchy(G, seed=seed).levels[-1]
    agreement = np.mean(labels == np.arange(2 * size) // size)
    assert max(agreement, 1 - agreement) > 0.95
