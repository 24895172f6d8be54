"""The one engine against exact enumeration. `test_sampler.py` does the same with full bonds and no null model."""

from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_spmap
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.exact_kernels import ExactKernel
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._spins.contraction import common_refinement, contract, numbered_from_zero
from nx_spmap._spins.replicas import sample_partitions
from nx_spmap._spins.swendsen_wang import Spins, spin_graph

SEEDS = st.integers(0, 999)


def weighted(G, seed=0):
    heads, tails = np.array(G.edges, dtype=np.int32).T.copy()
    return Network(len(G), heads, tails, np.random.default_rng(seed).uniform(0.1, 1, len(heads)))


def free_spins(network, seed):
    graph, _ = spin_graph(network, network.node_sums(network.weights))
    return Spins(graph, np.arange(network.size), np.random.default_rng(seed))


def energy(network, resolution, states):
    strengths = network.node_sums(network.weights)
    crowding = np.triu(np.outer(strengths, strengths) * np.equal.outer(states, states), 1).sum()
    return resolution * crowding - network.weights[states[network.heads] == states[network.tails]].sum()


def as_partition(states):
    """The same tuple for any naming of the states."""
    return tuple(map(list(states).index, states))


@pytest.mark.parametrize("bond_share", [0, 0.05, 0.3, 0.8])
@pytest.mark.parametrize(("resolution", "temperature"), [(0, 1.5), (0.1, 0.6), (0.15, 0.45)])
def test_partitions_have_their_boltzmann_probabilities(bond_share, resolution, temperature):
    network = weighted(nx.complete_graph(5))
    partitions = sorted(set(map(as_partition, product(range(5), repeat=5))))
    weights = np.array([np.exp(-energy(network, resolution, np.array(one)) / temperature) for one in partitions])

    spins = free_spins(network, seed=1)
    counts = dict.fromkeys(partitions, 0)
    for _ in range(30_000):
        spins.sweep(resolution, temperature, bond_share)
        counts[as_partition(spins.states.tolist())] += 1
    total_variation = np.abs(np.array(list(counts.values())) / 30_000 - weights / weights.sum()).sum() / 2
    assert total_variation < 0.03


@pytest.mark.parametrize("bond_share", [0.1, 0.5, 1])
def test_like_spins_are_bonded_with_the_right_chance(bond_share):
    ends = np.arange(20_000, dtype=np.int32)
    graph, _ = spin_graph(Network(40_000, 2 * ends, 2 * ends + 1, np.full(20_000, 0.7)), np.ones(40_000))
    spins = Spins(graph, np.arange(40_000) // 2, np.random.default_rng(0))
    spins.sweep(resolution=0, temperature=0.5, bond_share=bond_share)
    bonded = np.mean(spins.clusters[::2] == spins.clusters[1::2])
    assert bonded == pytest.approx(1 - np.exp(-bond_share * 0.7 / 0.5), abs=0.012)


@given(SEEDS, st.sampled_from([0, 0.4]), st.sampled_from([0, 0.3]))
def test_a_sweep_reports_the_fall_of_the_energy(seed, temperature, bond_share):
    network = weighted(nx.gnm_random_graph(20, 50, seed=seed), seed)
    spins = free_spins(network, seed)
    for resolution in 0.1, 0.02, 0.05:
        before = energy(network, resolution, spins.states)
        drop = spins.sweep(resolution, temperature, bond_share)
        assert drop == pytest.approx(before - energy(network, resolution, spins.states), abs=1e-4)


@pytest.mark.parametrize(("bond_share", "count"), [(0, 2), (1e-6, 1)])
def test_only_bonds_let_two_cold_cliques_merge(bond_share, count):
    graph, _ = spin_graph(weighted(nx.barbell_graph(8, 0)), np.ones(16))
    spins = Spins(graph, np.arange(16) // 8, np.random.default_rng(0))
    spins.sweep(resolution=0, temperature=0, bond_share=bond_share)
    assert len(set(spins.states)) == count


@given(SEEDS)
def test_a_block_has_the_sums_of_its_spins(seed):
    network = weighted(nx.gnm_random_graph(20, 40, seed=seed), seed)
    blocks = numbered_from_zero(np.random.default_rng(seed).integers(9, size=20))
    contracted = contract(free_spins(network, seed).graph, blocks)

    expected = np.zeros((contracted.size, contracted.size))
    np.add.at(expected, (blocks[network.heads], blocks[network.tails]), network.weights)
    expected += expected.T
    assert contracted.strengths == pytest.approx(expected.sum(axis=1))
    np.fill_diagonal(expected, 0)
    found = np.zeros_like(expected)
    found[np.repeat(np.arange(contracted.size), np.diff(contracted.starts)), contracted.neighbors] = (
        contracted.couplings
    )
    assert found == pytest.approx(expected, rel=1e-5)


@given(SEEDS)
def test_a_common_refinement_joins_what_every_partition_joins(seed):
    partitions = np.random.default_rng(seed).integers(3, size=(3, 40), dtype=np.uint32)
    blocks, representatives = common_refinement(list(partitions))
    assert np.array_equal(np.equal.outer(blocks, blocks), (partitions[:, :, None] == partitions[:, None]).all(axis=0))
    assert blocks[representatives].tolist() == list(range(len(representatives)))


@given(SEEDS)
def test_an_edge_joins_after_the_last_step_that_cuts_it(seed):
    network = weighted(nx.connected_watts_strogatz_graph(15, 4, 0.2, seed=seed), seed)
    components = np.zeros(15, dtype=int)
    samples = sample_partitions(network, components, np.random.default_rng(seed), Workers(1), Progress("", 0, False))

    def joining_step(steps, u, v):
        return max([step + 1 for step, labels in enumerate(steps) if labels[u] != labels[v]], default=0)

    ends = zip(network.heads, network.tails, strict=True)
    expected = [np.mean([joining_step(steps, u, v) for steps in samples.partitions]) for u, v in ends]
    assert samples.joining_steps == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(3))
def test_the_interpreter_and_the_compiler_give_the_same_bits(seed, monkeypatch):
    G = nx_spmap.coupling_graph(np.random.default_rng(seed).random((50, 2)), k=5)
    found = []
    for call in ExactKernel.interpret, lambda kernel, *args: kernel.compiled(*args):
        record = []

        def recording(kernel, *args, call=call, record=record):
            result = call(kernel, *args)
            record.append((kernel.__name__, result, args[-1].tobytes() if result is None else None))
            return result

        monkeypatch.setattr(ExactKernel, "__call__", recording)
        hierarchy = nx_spmap.community_hierarchy(G, seed=seed, n_jobs=1)
        found.append((record, hierarchy.noise_scores.tolist(), hierarchy.levels.tolist()))
    assert {name for name, *_ in record} >= {"_sweep", "_add_couplings", "_move_boundaries", "_match_partition"}
    assert found[0] == found[1]
