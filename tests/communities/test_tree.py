"""The quick sums over the tree, each against brute force."""

from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._communities.consensus import consensus_tree
from nx_spmap._communities.levels import ModularityCuts
from nx_spmap._communities.persistence import persistence
from nx_spmap._communities.pruning import prune
from nx_spmap._communities.tree import EdgeSums
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._spins.replicas import REPLICAS, sample_partitions

SEEDS = st.integers(0, 999)


def sampled(seed):
    """A small network, the replicas' partitions of it, and the candidates on which they agree."""
    random = np.random.default_rng(seed)
    heads, tails = np.array(nx.connected_watts_strogatz_graph(36, 4, 0.1, seed=seed).edges, dtype=np.int32).T.copy()
    network = Network(36, heads, tails, random.uniform(0.1, 1, len(heads)))
    samples = sample_partitions(network, random, Workers(1), Progress("", 0, False))
    return network, samples.partitions, consensus_tree(network, samples, random)


def member_sets(tree):
    sets = [set() for _ in range(len(tree))]
    for node, community in enumerate(tree.homes):
        while community >= 0:
            sets[community].add(node)
            community = tree.parents[community]
    return sets


@given(SEEDS)
def test_persistence_adds_up_the_best_matches(seed):
    _, partitions, candidates = sampled(seed)
    found = [[set(np.flatnonzero(labels == label)) for label in np.unique(labels)] for labels in partitions]
    expected = []
    for members in member_sets(candidates.tree):
        jaccards = np.array([max(len(members & one) / len(members | one) for one in sets) for sets in found])
        expected.append(np.maximum(2 * jaccards - 1, 0).sum() / REPLICAS)
    assert persistence(candidates, partitions, Workers(1)) == pytest.approx(expected)


@given(SEEDS)
def test_edge_sums_count_the_edges_inside_and_across(seed):
    network, _, (tree, _, _) = sampled(seed)
    inside, across = EdgeSums(tree, network).inside_and_across(network.weights)
    for community, members in enumerate(member_sets(tree)):
        ends_inside = np.isin([network.heads, network.tails], list(members)).sum(axis=0)
        assert inside[community] == pytest.approx(network.weights[ends_inside == 2].sum())
        assert across[community] == pytest.approx(network.weights[ends_inside == 1].sum(), abs=1e-9)


@given(SEEDS)
def test_after_any_pruning_each_node_lies_in_a_leaf_and_no_child_is_alone(seed):
    network, _, (candidates, _, _) = sampled(seed)
    tree, margins = prune(candidates, np.random.default_rng(seed).normal(size=len(candidates)), network)
    assert not np.isin(tree.homes, tree.parents).any()
    assert 1 not in np.bincount(tree.parents[tree.parents >= 0])
    assert margins.min() > 0


@given(SEEDS, st.sampled_from([0.1, 0.5, 1, 3]))
def test_a_cut_has_the_highest_modularity_of_all_cuts_through_the_tree(seed, resolution):
    network, _, (candidates, _, _) = sampled(seed)
    tree, _ = prune(candidates, np.ones(len(candidates)), network)
    sets = member_sets(tree)
    strengths = network.node_sums(network.weights)
    weights = network.weights / np.sqrt(strengths[network.heads] * strengths[network.tails])
    G = nx.Graph()
    G.add_weighted_edges_from(zip(network.heads.tolist(), network.tails.tolist(), weights, strict=True))

    def all_cuts(community):
        yield [community]
        if community in tree.parents:
            for parts in product(*map(all_cuts, np.flatnonzero(tree.parents == community))):
                yield np.concatenate(parts)

    def modularity(cut):
        return nx.community.modularity(G, [sets[community] for community in cut], resolution=resolution)

    chosen = np.unique(ModularityCuts(tree, network).at(resolution)[tree.homes])
    assert modularity(chosen) == pytest.approx(max(map(modularity, all_cuts(0))))
