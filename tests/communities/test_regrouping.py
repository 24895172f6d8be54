import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import group_labels, groups_with_strays

from nx_spmap import coupling_graph, noise_nodes, superparamagnetic_communities


def nests(finer, coarser):
    return all(any(part <= whole for whole in coarser) for part in finer)


def test_two_communities_of_the_karate_club_are_its_factions():
    G = nx.karate_club_graph()
    labels = group_labels(G, n_communities=2)
    # Member 8 had more ties to the officers, and followed the teacher for his black belt (Zachary, 1977).
    assert [node for node in G if (labels[node] == labels[0]) != (G.nodes[node]["club"] == "Mr. Hi")] == [8]


def test_resolution_is_finer_as_it_rises_and_nests_with_the_default():
    G = nx.les_miserables_graph()
    coarsest, coarse, usual, fine, finest = (superparamagnetic_communities(G, resolution=r) for r in (0, 0.15, 1, 3, 9))
    assert 1 == len(coarsest) < len(coarse) < len(usual) < len(fine) < len(finest)
    assert nests(fine, usual)
    assert nests(usual, coarse)


def test_a_cloud_is_cut_on_request_only():
    G = coupling_graph(np.random.default_rng(0).normal(size=(600, 5)))
    assert [group_labels(G, resolution=resolution).max() > 0 for resolution in (1, 1.05, 3)] == [False, False, True]
    assert np.bincount(group_labels(G, n_communities=4)).min() > 50


def test_fewer_communities_join_the_closest_and_more_keep_the_real_walls():
    G = nx.ring_of_cliques(4, 10)
    G.add_edges_from([(1, 11), (2, 12), (21, 31), (22, 32)])
    assert superparamagnetic_communities(G, n_communities=2) == [set(range(20)), set(range(20, 40))]
    assert nests(superparamagnetic_communities(G, n_communities=7), superparamagnetic_communities(G))


def test_two_grids_on_a_bridge_are_cut_at_the_bridge():
    G = nx.disjoint_union(nx.grid_2d_graph(8, 8), nx.grid_2d_graph(8, 8))
    G.add_edge(63, 64)
    assert superparamagnetic_communities(G, n_communities=2) == [set(range(64)), set(range(64, 128))]


def test_the_count_leaves_noise_aside():
    G = groups_with_strays()
    assert len(superparamagnetic_communities(G, n_communities=3)) == 3 + len(noise_nodes(G))


@given(st.integers(1, 25), st.integers(0, 60), st.integers(0, 99), st.data())
def test_any_possible_count_is_met_exactly(size, edges, seed, data):
    G = nx.gnm_random_graph(size, edges, seed=seed)
    count = data.draw(st.integers(1, size))
    communities = superparamagnetic_communities(G, n_communities=count, strictness=0)
    assert len(communities) == count
    assert nx.community.is_partition(G, communities)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n_communities": 35}, "n_communities=35 is more than the 34 nodes"),
        ({"n_communities": 0}, "n_communities must be at least 1"),
        ({"n_communities": 2.5}, "n_communities must be a whole number"),
        ({"resolution": -1}, "resolution must be at least 0"),
        ({"resolution": 2, "n_communities": 3}, "resolution and n_communities"),
        ({"resolution": 2, "temperature": 0.1}, "resolution and temperature"),
        ({"n_communities": 2, "temperature": 0.1}, "n_communities and temperature"),
    ],
)
def test_an_impossible_request_is_named(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        superparamagnetic_communities(nx.karate_club_graph(), **options)
