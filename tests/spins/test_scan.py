import networkx as nx
import numpy as np
import pytest

from nx_spmap import superparamagnetic_communities, temperature_scan


@pytest.mark.parametrize("states", [2, 4, 10])
def test_on_a_square_lattice_the_susceptibility_peaks_at_the_critical_temperature(states):
    lattice = nx.grid_2d_graph(32, 32, periodic=True)
    nx.set_edge_attributes(lattice, 2.5, "weight")
    scan = temperature_scan(lattice, states=states, couplings="weights", sweeps=400, seed=0)
    critical_temperature = 2.5 / np.log(1 + states**0.5)
    assert scan.temperatures[scan.susceptibility.argmax()] == pytest.approx(critical_temperature, rel=0.08)
    assert scan.magnetization[0] > 0.99
    assert scan.magnetization[-1] < 0.2


def two_levels():
    """Two pairs of cliques: the edge within a pair is four times as heavy as the edge between the pairs."""
    G = nx.disjoint_union_all([nx.complete_graph(10)] * 4)
    G.add_weighted_edges_from([(0, 10, 0.6), (20, 30, 0.6), (1, 21, 0.15)])
    return G


def test_a_scan_shows_the_hierarchy():
    scan = temperature_scan(two_levels(), temperatures=[0.6, 0.01, 50, 0.15], couplings="weights", sweeps=400, seed=0)
    assert scan.temperatures.tolist() == [0.01, 0.15, 0.6, 50]
    assert scan.cluster_sizes[:3, :4].tolist() == [[40, 0, 0, 0], [20, 20, 0, 0], [10, 10, 10, 10]]
    assert scan.cluster_sizes[3, 0] < 10
    assert scan.labels[2].tolist() == np.repeat(range(4), 10).tolist()
    assert scan.phase == (0.15, 0.6)


def test_communities_at_a_temperature_are_those_of_the_scan():
    communities = superparamagnetic_communities(two_levels(), temperature=0.15, couplings="weights", seed=0)
    assert communities == [set(range(20)), set(range(20, 40))]


def test_a_random_graph_has_no_superparamagnetic_phase():
    assert temperature_scan(nx.gnm_random_graph(500, 3000, seed=0), seed=0).phase is None
