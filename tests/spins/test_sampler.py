import itertools

import networkx as nx
import numpy as np
import pytest

import nx_spmap


def enumerated_correlations(G, temperature, states):
    """Equation 2, summed over every spin configuration."""
    spins = np.array(list(itertools.product(range(states), repeat=len(G))), dtype=np.int8)
    equal = {(u, v): spins[:, u] == spins[:, v] for u, v in G.edges}
    energy = sum(G.edges[edge]["weight"] * ~same for edge, same in equal.items())
    boltzmann = np.exp(-energy / temperature)
    return {edge: boltzmann[same].sum() / boltzmann.sum() for edge, same in equal.items()}


@pytest.mark.parametrize(("nodes", "states"), [(8, 2), (8, 3), (7, 5), (5, 10)])
@pytest.mark.parametrize("temperature", [0.25, 0.6, 2.0])
def test_correlations_match_exact_enumeration(nodes, states, temperature):
    G = nx.gnm_random_graph(nodes, nodes + 3, seed=states)
    weights = np.random.default_rng(states).uniform(0.05, 1, len(G.edges))
    nx.set_edge_attributes(G, dict(zip(G.edges, weights, strict=True)), "weight")
    sampled = nx_spmap.pair_correlations(
        G, temperature=temperature, states=states, sweeps=30_000, couplings="weights", seed=1
    )
    assert sampled == pytest.approx(enumerated_correlations(G, temperature, states), abs=0.02)


def test_at_zero_temperature_every_edge_is_locked():
    assert set(nx_spmap.pair_correlations(nx.path_graph(50), temperature=0, seed=1).values()) == {1.0}


def test_keys_are_the_edges_as_the_graph_lists_them():
    G = nx.DiGraph([("a", "b"), ("c", "a"), ("b", "a"), ("c", "c")])
    assert list(nx_spmap.pair_correlations(G, seed=1)) == [("a", "b"), ("b", "a"), ("c", "a")]
