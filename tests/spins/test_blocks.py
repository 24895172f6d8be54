import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.exact_kernels import ExactKernel
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._spins.blocks import single_spins
from nx_spmap._structure.finding import find_structure


def weighted(G, seed=0):
    heads, tails = np.array(sorted(map(sorted, G.edges)), dtype=np.int32).T.copy()
    return Network(len(G), heads, tails, np.random.default_rng(seed).uniform(0.1, 1, len(heads)))


def energy(network, states):
    crowds = np.bincount(states, network.node_sums(network.weights))
    return network.weights @ (states[network.heads] != states[network.tails]) + crowds @ crowds / (2 * crowds.sum())


def test_a_spin_is_drawn_from_boltzmanns_distribution():
    network, start = weighted(nx.wheel_graph(7)), np.array([0, 1, 1, 1, 2, 2, 3], dtype=np.uint32)
    spins, hub, drawn = single_spins(network, np.zeros(7, dtype=np.int32)), np.zeros(1, dtype=np.uint32), []
    for key in np.random.default_rng(0).integers(2**31, size=20_000).tolist():
        states = start.copy()
        spins.draw(states, hub, np.ones(7, dtype=bool), np.array([0.4]), key)
        drawn.append(states[0])
    energies = np.array([energy(network, np.r_[state, start[1:]]) for state in range(4)])
    boltzmann = np.exp(-energies / (0.4 * spins.strengths[0] / np.sqrt(6)))
    assert np.bincount(drawn) / 20_000 == pytest.approx(boltzmann / boltzmann.sum(), abs=0.012)


@given(st.integers(0, 999))
def test_a_cold_pass_never_raises_the_energy(seed):
    network = weighted(nx.connected_watts_strogatz_graph(20, 4, 0.4, seed=seed), seed)
    states = np.random.default_rng(seed).integers(6, size=20, dtype=np.uint32)
    spins, before = single_spins(network, np.zeros(20, dtype=np.int32)), energy(network, states)
    moved = spins.draw(states, np.arange(20, dtype=np.uint32), np.ones(20, dtype=bool), np.zeros(1), seed)
    assert moved
    assert energy(network, states) < before


@given(st.integers(0, 999))
def test_blocks_are_the_frozen_clusters_with_the_couplings_between_them(seed):
    network = weighted(nx.gnm_random_graph(20, 40, seed=seed), seed)
    states = np.random.default_rng(seed).integers(3, size=20, dtype=np.uint32)
    labels, blocks = single_spins(network, label_components(network)).frozen(states)
    clusters = label_components(network.with_edges(states[network.heads] == states[network.tails]))
    assert np.array_equal(labels[:, None] == labels, clusters[:, None] == clusters)
    expected, found = np.zeros((2, len(blocks.strengths), len(blocks.strengths)))
    np.add.at(expected, (labels[network.heads], labels[network.tails]), network.weights)
    expected += expected.T
    assert blocks.strengths == pytest.approx(expected.sum(axis=1))
    np.fill_diagonal(expected, 0)
    found[np.repeat(np.arange(len(found)), np.diff(blocks.starts)), blocks.neighbors] = blocks.couplings
    assert found == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_the_interpreter_and_the_compiler_give_the_same_bits(seed, monkeypatch):
    G = nx.random_geometric_graph(70, 0.25, seed=seed)
    network, found = weighted(G), []
    places = np.array([G.nodes[node]["pos"] for node in G])
    network.weights[:] = np.exp(-20 * ((places[network.heads] - places[network.tails]) ** 2).sum(axis=1))
    for call in ExactKernel.interpret, lambda kernel, *args: kernel.compiled(*args):
        record = []

        def recording(kernel, *args, call=call, record=record):
            result = call(kernel, *args)
            record.append((kernel.__name__, result))
            return result

        monkeypatch.setattr(ExactKernel, "__call__", recording)
        structure = find_structure(network, seed, Workers(1), Progress("", 0, False))
        found.append((record, structure.scores.tolist(), structure.groups.tolist()))
    assert {name for name, *_ in record} == {"_heat_bath", "_freeze", "_flood"}
    assert found[0] == found[1]
