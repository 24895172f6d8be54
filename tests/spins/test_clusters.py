import igraph
import networkx as nx
import numpy as np
import pytest
from samples import groups_with_strays, rings

from nx_spmap import coupling_graph, igraph_clustering, superparamagnetic_communities, temperature_scan
from nx_spmap._structure.shapes import stable_clusters
from nx_spmap._graphs.network import Network


@pytest.mark.parametrize("states", [2, 4, 10])
def test_on_a_square_lattice_the_susceptibility_peaks_at_the_critical_temperature(states):
    lattice = nx.grid_2d_graph(32, 32, periodic=True)
    nx.set_edge_attributes(lattice, 2.5, "weight")
    scan = temperature_scan(lattice, states=states, couplings="weights", sweeps=400, seed=0)
    assert scan.temperatures[scan.susceptibility.argmax()] == pytest.approx(2.5 / np.log(1 + states**0.5), rel=0.08)
    assert scan.magnetization[0] > 0.99
    assert scan.magnetization[-1] < 0.2


def two_levels():
    """Two pairs of cliques: a pair is tied ten times as strongly as the two pairs are to each other."""
    G = nx.disjoint_union_all([nx.complete_graph(10)] * 4)
    G.add_weighted_edges_from([(0, 10, 0.6), (20, 30, 0.6), (1, 21, 0.15)])
    return G


def test_a_scan_shows_the_hierarchy():
    scan = temperature_scan(two_levels(), temperatures=[0.6, 0.01, 50, 0.15], couplings="weights", sweeps=400, seed=0)
    assert scan.temperatures.tolist() == [0.01, 0.15, 0.6, 50]
    assert scan.cluster_sizes[:, :4].tolist() == [
        [40, 0, 0, 0],
        [20, 20, 0, 0],
        [10] * 4,
        scan.cluster_sizes[3, :4].tolist(),
    ]
    assert scan.cluster_sizes[3, 0] < 10
    assert scan.labels[2].tolist() == np.repeat(range(4), 10).tolist()
    assert scan.phase == (0.15, 0.6)


def test_communities_at_a_temperature_are_those_of_the_scan():
    communities = superparamagnetic_communities(two_levels(), temperature=0.15, couplings="weights", seed=0)
    assert communities == [set(range(20)), set(range(20, 40))]


def test_a_random_graph_has_no_superparamagnetic_phase():
    assert temperature_scan(nx.gnm_random_graph(500, 3000, seed=0), seed=0).phase is None


@pytest.mark.parametrize("seed", range(3))
def test_the_two_rings_are_the_two_large_communities(seed):
    X, labels = rings(seed=seed)
    first, second, third = superparamagnetic_communities(coupling_graph(X), seed=seed)[:3]
    counts = sorted(np.bincount(labels[list(community)] + 1, minlength=3)[1:].tolist() for community in (first, second))
    assert counts[0][0] == counts[1][1] == 0
    assert min(counts[0][1], counts[1][0]) > 235
    assert len(third) < 20


def test_planted_groups_are_found_among_strays():
    G = groups_with_strays()
    communities = superparamagnetic_communities(G, seed=0)
    assert sorted(len({node // 25 for node in community if node < 200}) for community in communities[:8]) == [1] * 8
    assert min(map(len, communities[:8])) >= 23
    assert nx.community.modularity(G, communities) > 0.35


def test_many_small_cliques_are_not_merged():
    communities = superparamagnetic_communities(nx.ring_of_cliques(25, 6), seed=0)
    assert communities == [set(range(first, first + 6)) for first in range(0, 150, 6)]


@pytest.mark.parametrize(("bridge", "clusters"), [(2, 3), (8, 2)])
def test_a_cluster_splits_only_if_its_children_outlive_it(bridge, clusters):
    lifetimes = np.array([10, 10, bridge, 10, 10, 1, 10, 10], dtype=float)
    chain = Network(9, np.arange(8, dtype=np.int32), np.arange(1, 9, dtype=np.int32), lifetimes)
    labels = stable_clusters(chain, np.argsort(-lifetimes), 3.0)
    assert len(set(labels)) == clusters
    assert (labels.reshape(3, 3) == labels[::3, None]).all()


def test_igraph_gets_the_same_partition():
    graph = igraph.Graph.Famous("Zachary")
    communities = superparamagnetic_communities(graph, seed=0)
    assert list(map(set, igraph_clustering(graph, communities))) == communities
    with pytest.raises(ValueError, match="in no community"):
        igraph_clustering(graph, communities[1:])
    with pytest.raises(ValueError, match="in two communities"):
        igraph_clustering(graph, [*communities, {0}])
