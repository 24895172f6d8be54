"""The quick sums over the tree, each against brute force."""

from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._communities.consensus import consensus_tree
from nx_spmap._communities.levels import ModularityCuts
from nx_spmap._communities.pruning import prune
from nx_spmap._communities.recurrence import best_matches
from nx_spmap._communities.tree import EdgeSums
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._spins.replicas import sample_partitions

SEEDS = st.integers(0, 999)


def sampled(seed):
    """A small network, the replicas' partitions of it, and the candidates on which they agree."""
    random = np.random.default_rng(seed)
    heads, tails = np.array(nx.connected_watts_strogatz_graph(36, 4, 0.1, seed=seed).edges, dtype=np.int32).T.copy()
    network = Network(36, heads, tails, random.uniform(0.1, 1, len(heads)))
    components = np.zeros(36, dtype=int)
    samples = sample_partitions(network, components, random, Workers(1), Progress("", 0, False))
    return network, samples.partitions, consensus_tree(samples, components, random)


def member_sets(tree):
    sets = [set() for _ in range(len(tree))]
    for node, community in enumerate(tree.homes):
        while community >= 0:
            sets[community].add(node)
            community = tree.parents[community]
    return sets


@given(SEEDS)
def test_each_community_is_one_run_of_the_order(seed):
    _, _, tree = sampled(seed)
    order, starts = tree.runs
    for start, members in zip(starts, member_sets(tree), strict=True):
        assert set(order[start : start + len(members)]) == members


@given(SEEDS)
def test_the_best_match_in_each_replica_is_found_if_it_is_over_a_half(seed):
    _, replicas, tree = sampled(seed)
    for partitions, matches in zip(replicas, best_matches(tree, replicas, Workers(1)), strict=True):
        found = [set(np.flatnonzero(labels == label)) for labels in partitions for label in np.unique(labels)]
        best = np.array([max(len(own & one) / len(own | one) for one in found) for own in member_sets(tree)])
        assert np.all(matches <= best)
        assert matches[best > 0.5] == pytest.approx(best[best > 0.5])


@given(SEEDS)
def test_edge_sums_count_the_edges_inside_and_across(seed):
    network, _, tree = sampled(seed)
    sums = EdgeSums(tree, network)
    inside, across, to_siblings = (f(network.weights) for f in (sums.inside, sums.across, sums.across_within_parent))
    sets = member_sets(tree)
    for community, members in enumerate(sets):
        ends_inside = np.isin([network.heads, network.tails], list(members)).sum(axis=0)
        assert inside[community] == pytest.approx(network.weights[ends_inside == 2].sum())
        assert across[community] == pytest.approx(network.weights[ends_inside == 1].sum(), abs=1e-9)
        in_parent = np.isin([network.heads, network.tails], list(sets[tree.parents[community]])).all(axis=0)
        assert to_siblings[community] == pytest.approx(network.weights[in_parent & (ends_inside == 1)].sum())


@given(SEEDS)
def test_after_any_pruning_each_node_lies_in_a_leaf_and_no_child_is_alone(seed):
    network, _, candidates = sampled(seed)
    tree = prune(candidates, np.random.default_rng(seed).random(len(candidates)) < 0.5, network)
    assert not np.isin(tree.homes, tree.parents).any()
    assert 1 not in np.bincount(tree.parents[tree.parents >= 0])


@given(SEEDS, st.sampled_from([0.1, 0.5, 1, 3]))
def test_a_cut_has_the_highest_modularity_of_all_cuts_through_the_tree(seed, resolution):
    network, _, candidates = sampled(seed)
    tree = prune(candidates, np.ones(len(candidates), dtype=bool), network)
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

    chosen = np.unique(ModularityCuts(tree, network, np.ones(len(tree))).at(resolution)[tree.homes])
    assert modularity(chosen) == pytest.approx(max(map(modularity, all_cuts(0))))
