from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap import community_hierarchy
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.exact_kernels import ExactKernel
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._spins.blocks import Configuration
from nx_spmap._spins.replicas import REPLICAS, sample_partitions, spin_graph


def weighted(G, seed=0):
    heads, tails = np.array(sorted(map(sorted, G.edges)), dtype=np.int32).T.copy()
    return Network(len(G), heads, tails, np.random.default_rng(seed).uniform(0.1, 1, len(heads)))


def energy(network, states, resolution):
    """H, summed over all pairs."""
    couplings = np.zeros((network.size, network.size))
    couplings[network.heads, network.tails] = network.weights
    strengths = network.node_sums(network.weights)
    pair_terms = couplings - resolution * np.outer(strengths, strengths)
    return -np.triu(pair_terms * np.equal.outer(states, states), 1).sum()


@pytest.mark.parametrize(("seed", "temperature", "resolution"), [(0, 0.6, 0.05), (1, 1.0, 0.15), (2, 0.5, 0.0)])
def test_the_heat_bath_samples_the_boltzmann_distribution_of_the_null_model_energy(seed, temperature, resolution):
    # Nodes 0 to 2 hold one state each and are never visited. Every free spin is joined to them, and so has all three.
    G = nx.complete_bipartite_graph(3, 4)
    G.add_edges_from([(3, 4), (4, 5), (3, 5), (5, 6)])
    network = weighted(G, seed)
    configurations = list(product(range(3), repeat=4))
    energies = np.array([energy(network, np.r_[0, 1, 2, free], resolution) for free in configurations])
    exact = np.exp(-(energies - energies.min()) / temperature)

    spins = Configuration(spin_graph(network)[0], order=np.arange(3, 7))
    spins.states[3:] = 0
    visits = np.zeros((3,) * 4)
    for key in np.random.default_rng(seed).integers(2**31, size=30_000).tolist():
        spins.relax(resolution, temperature, passes=1, key=key)
        visits[tuple(spins.states[3:])] += 1
    total_variation = np.abs(visits.ravel() / visits.sum() - exact / exact.sum()).sum() / 2
    assert total_variation < 0.035


@given(st.integers(0, 999))
def test_a_cold_pass_lowers_the_energy(seed):
    network = weighted(nx.connected_watts_strogatz_graph(20, 4, 0.4, seed=seed), seed)
    spins = Configuration(spin_graph(network)[0], np.arange(20))
    spins.states[:] = np.random.default_rng(seed).integers(6, size=20)
    before = energy(network, spins.states, 0.02)
    assert spins.relax(0.02, temperature=0, passes=1, key=seed)
    assert energy(network, spins.states, 0.02) < before


@given(st.integers(0, 999))
def test_blocks_have_the_sums_of_their_spins_also_after_further_moves(seed):
    network = weighted(nx.gnm_random_graph(20, 40, seed=seed), seed)
    spins = Configuration(spin_graph(network)[0], np.arange(20))
    for resolution in 0.1, 0.02, 0.05:
        spins.relax(resolution, temperature=0.3, passes=2, key=seed)
        states = spins.states.copy()
        blocks = spins.freeze()
        assert np.array_equal(np.equal.outer(states, states), np.equal.outer(spins.states, spins.states))

        expected = np.zeros((blocks.size, blocks.size))
        np.add.at(expected, (spins.states[network.heads], spins.states[network.tails]), network.weights)
        expected += expected.T
        assert blocks.strengths == pytest.approx(expected.sum(axis=1))
        np.fill_diagonal(expected, 0)
        found = np.zeros_like(expected)
        found[np.repeat(np.arange(blocks.size), np.diff(blocks.starts)), blocks.neighbors] = blocks.couplings
        assert found == pytest.approx(expected, rel=1e-5)


@given(st.integers(0, 999))
def test_the_octaves_cut_are_those_of_the_partitions(seed):
    network = weighted(nx.connected_watts_strogatz_graph(15, 4, 0.2, seed=seed), seed)
    samples = sample_partitions(network, np.random.default_rng(seed), Workers(1), Progress("", 0, False))
    times_cut = sum(labels[network.heads] != labels[network.tails] for labels in samples.partitions)
    assert samples.octaves_cut == pytest.approx(times_cut / REPLICAS)


@pytest.mark.parametrize("seed", range(3))
def test_the_interpreter_and_the_compiler_give_the_same_bits(seed, monkeypatch):
    G = nx.random_geometric_graph(50, 0.25, seed=seed)
    nx.set_edge_attributes(G, dict(zip(G.edges, weighted(G).weights, strict=True)), "weight")
    found = []
    for call in ExactKernel.interpret, lambda kernel, *args: kernel.compiled(*args):
        record = []

        def recording(kernel, *args, call=call, record=record):
            result = call(kernel, *args)
            record.append((kernel.__name__, result))
            return result

        monkeypatch.setattr(ExactKernel, "__call__", recording)
        hierarchy = community_hierarchy(G, seed=seed, n_jobs=1)
        found.append((record, hierarchy.noise_scores.tolist(), hierarchy.levels.tolist()))
    assert {name for name, _ in record} == {"_heat_bath", "_freeze", "_credit_matches"}
    assert found[0] == found[1]
