"""Partitions finer or coarser than the default, on request. They follow the tree, and only then cut its leaves."""

import heapq
from typing import NamedTuple

import numpy as np

from nx_spmap._communities.levels import ModularityCuts
from nx_spmap._communities.search import Communities
from nx_spmap._communities.tree import Tree
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._spins.replicas import REPLICAS, anneal
from nx_spmap._spins.swendsen_wang import spin_graph

_HIGHEST_RESOLUTION = 1e9  # by now only edges of negligible weight are left to cut


class Links(NamedTuple):
    """What tells which communities of a partition are most alike. Each is named by one of its nodes."""

    ends: Indices  # (2, links): the pairs of communities that edges join
    couplings: Floats  # for each pair, the sum over those edges
    nodes: Indices  # for each community, the node that names it
    strengths: Floats  # for each community, the sum of its nodes' couplings
    families: Indices  # (pairs, 2): nodes whose components are alike though no edge joins them, the most alike first


def link_communities(network: Network, labels: Indices, nodes: Indices, families: Indices) -> Links:
    """`labels` partition the network, whose weights are the couplings. `nodes` says what its nodes are called."""
    _, first_members, labels = np.unique(labels, return_index=True, return_inverse=True)
    crossing = network.with_edges(labels[network.heads] != labels[network.tails])
    between = crossing.merged(labels, np.add)
    names = nodes[first_members].astype(np.int32)
    strengths = np.bincount(labels, network.node_sums(network.weights)).astype(np.float64)
    return Links(names[np.stack([between.heads, between.tails])], between.weights, names, strengths, families)


def largest_first(labels: Indices) -> Indices:
    """The same partition, numbered from 0 for the largest community. Noise stays -1."""
    is_member = labels >= 0
    _, firsts, codes, sizes = np.unique(labels[is_member], return_index=True, return_inverse=True, return_counts=True)
    ranks = np.argsort(np.lexsort((firsts, -sizes)))
    ranked = np.full(len(labels), -1, dtype=np.int32)
    ranked[is_member] = ranks[codes]
    return ranked


def at_resolution(
    communities: Communities, network: Network, resolution: float, random: np.random.Generator
) -> Indices:
    """The tree's partition of highest modularity. Beyond the resolution that gives its leaves, those are cut."""
    tree = communities.tree
    cuts = ModularityCuts(tree, network, communities.agreements)
    leaf_resolution = cuts.by_octave()[0][-1]
    if resolution <= leaf_resolution:
        return cuts.at(resolution)[tree.homes]
    # This starts from 0, so that a resolution just above the leaves' changes little.
    return _cut_leaves(tree, network, resolution - leaf_resolution**2 / resolution, random)


def cut_into_at_least(count: int, tree: Tree, network: Network, random: np.random.Generator) -> Indices:
    """Cut the tree's leaves at a rising resolution, until there are enough communities."""
    resolution = 0.5
    labels = tree.homes
    while len(np.unique(labels)) < count:
        can_cut = resolution < _HIGHEST_RESOLUTION
        labels = _cut_leaves(tree, network, resolution, random) if can_cut else np.arange(network.size)
        resolution *= 2**0.5
    return labels


def _cut_leaves(tree: Tree, network: Network, resolution: float, random: np.random.Generator) -> Indices:
    """Within each leaf, the partition of the cold replica that has the lowest energy there."""
    inner = network.with_edges(tree.homes[network.heads] == tree.homes[network.tails])
    strengths = network.node_sums(network.weights)
    components = tree.roots[tree.homes]
    strengths /= np.sqrt(np.maximum(np.bincount(components, strengths), np.finfo(np.float64).tiny))[components]
    graph, _ = spin_graph(inner, strengths)

    # Each step merges the communities once, which about halves their number until they fit the resolution.
    resolutions = np.full(network.size.bit_length(), resolution)
    partitions = []
    energies = []
    for _ in range(REPLICAS):
        *_, labels = anneal(graph, resolutions, 0, random)
        is_cut = labels[inner.heads] != labels[inner.tails]
        null_terms = resolution * strengths * np.bincount(labels, strengths)[labels]
        partitions.append(labels.astype(np.int64))
        energies.append(np.bincount(tree.homes, inner.node_sums(inner.weights * is_cut) + null_terms))
    best_replicas = np.argmin(energies, axis=0)[tree.homes]
    return tree.homes * np.int64(network.size) + np.array(partitions)[best_replicas, np.arange(network.size)]


def merge_down_to(count: int, labels: Indices, parents: Indices, links: Links) -> Indices:
    """Within each parent, merge the two communities that are most strongly coupled for their strengths, and repeat.

    `labels` and `parents` have a value for each node. The communities of `links` must nest within those of `labels`.
    """
    labels = largest_first(labels)
    merged_into = np.arange(labels.max() + 1)
    strengths = np.bincount(labels[links.nodes], links.strengths).tolist()
    couplings = _couplings_between(labels, parents, links)

    def queue_entry(one: int, other: int) -> tuple[float, int, int]:
        return -couplings[one][other] / (strengths[one] * strengths[other]), one, other

    queue = [queue_entry(one, other) for one, row in enumerate(couplings) for other in row if one < other]
    heapq.heapify(queue)
    surplus = len(merged_into) - count
    while queue and surplus:
        entry = heapq.heappop(queue)
        _, one, other = entry
        if other not in couplings[one]:
            continue
        if entry != queue_entry(one, other):  # one side has grown since
            heapq.heappush(queue, queue_entry(one, other))
            continue
        if len(couplings[one]) < len(couplings[other]):
            one, other = other, one
        merged_into[other] = one
        strengths[one] += strengths[other]
        surplus -= 1
        for third, coupling in couplings[other].items():
            del couplings[third][other]
            if third != one:
                couplings[one][third] = couplings[one].get(third, 0) + coupling
                couplings[third][one] = couplings[one][third]
                heapq.heappush(queue, queue_entry(one, third))
        couplings[other] = {}

    while not np.array_equal(merged_into[merged_into], merged_into):
        merged_into = merged_into[merged_into]
    labels = np.append(merged_into, -1)[labels]
    return largest_first(_merge_unlinked(surplus, labels, parents, links.families))


def _merge_unlinked(surplus: int, labels: Indices, parents: Indices, families: Indices) -> Indices:
    """Of communities that no edge joins, those of one family become one. After that, the smallest in each parent do."""
    for pair in families:
        one, other = labels[pair]
        if surplus and one != other and min(one, other) >= 0 and np.ptp(parents[pair]) == 0:
            labels[labels == other] = one
            surplus -= 1
    for parent in np.unique(parents[labels >= 0]):
        if not surplus:
            break
        siblings, sizes = np.unique(labels[(parents == parent) & (labels >= 0)], return_counts=True)
        smallest = siblings[np.argsort(-sizes, kind="stable")][-surplus - 1 :]
        labels[np.isin(labels, smallest)] = smallest[0]
        surplus -= len(smallest) - 1
    return labels


def _couplings_between(labels: Indices, parents: Indices, links: Links) -> list[dict[int, float]]:
    """For each community, its total coupling to each adjacent one of the same parent."""
    couplings: list[dict[int, float]] = [{} for _ in range(labels.max() + 1)]
    heads, tails = links.ends
    counts = (labels[heads] != labels[tails]) & (parents[heads] == parents[tails])
    pairs = labels[links.ends[:, counts]].T.tolist()
    for (one, other), coupling in zip(pairs, links.couplings[counts].tolist(), strict=True):
        couplings[one][other] = couplings[one].get(other, 0) + coupling
        couplings[other][one] = couplings[one][other]
    return couplings
