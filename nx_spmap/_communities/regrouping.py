"""Partitions finer or coarser than the default, on request. They follow the tree, and only then cut its leaves."""

import heapq

import numpy as np

from nx_spmap._communities.levels import ModularityCuts
from nx_spmap._communities.tree import Tree
from nx_spmap._graphs.network import Network, merge_edges
from nx_spmap._runtime.types import Indices
from nx_spmap._spins.replicas import REPLICAS, spin_graph, sweep

_HIGHEST_RESOLUTION = 1e9  # by now only edges of negligible weight are left to cut


def at_resolution(tree: Tree, network: Network, resolution: float, random: np.random.Generator) -> Indices:
    """The tree's partition of highest modularity. Beyond the resolution that gives its leaves, those are cut."""
    cuts = ModularityCuts(tree, network)
    leaf_resolution = cuts.by_octave()[0][-1]
    if resolution <= leaf_resolution:
        return cuts.at(resolution)[tree.homes]
    # This starts from 0, so that a resolution just above the leaves' changes little.
    return _cut_leaves(tree, network, resolution - leaf_resolution**2 / resolution, random)


def with_count(tree: Tree, network: Network, count: int, random: np.random.Generator) -> Indices:
    """Take the first partition that has enough communities, and undo the least of the splits that led to it."""
    parents: Indices = np.zeros(network.size, dtype=np.int64)
    for labels in ModularityCuts(tree, network).by_octave()[1]:
        if len(np.unique(labels)) >= count:
            return _merge_down_to(count, labels, parents, network)
        parents = labels

    resolution = 0.5
    labels = tree.homes
    while len(np.unique(labels)) < count:
        can_cut = resolution < _HIGHEST_RESOLUTION
        labels = _cut_leaves(tree, network, resolution, random) if can_cut else np.arange(network.size)
        resolution *= 2**0.5
    return _merge_down_to(count, labels, tree.homes, network)


def _cut_leaves(tree: Tree, network: Network, resolution: float, random: np.random.Generator) -> Indices:
    """Within each leaf, the partition of the replica that has the lowest energy there."""
    inner = network.with_edges(tree.homes[network.heads] == tree.homes[network.tails])
    strengths = network.node_sums(network.weights)
    penalty = resolution / (strengths.sum() or 1.0)
    graph = spin_graph(inner)[0]._replace(strengths=strengths)

    # Each step merges the blocks once, which about halves their number until they fit the resolution.
    resolutions = np.full(network.size.bit_length(), penalty)
    partitions = []
    energies = []
    for _ in range(REPLICAS):
        *_, labels = sweep(graph, resolutions, 0, random)
        is_cut = labels[inner.heads] != labels[inner.tails]
        null_terms = penalty * strengths * np.bincount(labels, strengths)[labels]
        partitions.append(labels.astype(np.int64))
        energies.append(np.bincount(tree.homes, inner.node_sums(inner.weights * is_cut) + null_terms))
    best_replicas = np.argmin(energies, axis=0)[tree.homes]
    return tree.homes * np.int64(network.size) + np.array(partitions)[best_replicas, np.arange(network.size)]


def _merge_down_to(count: int, labels: Indices, parents: Indices, network: Network) -> Indices:
    """Within each parent, merge the two communities that are most strongly coupled for their strengths, and repeat."""
    labels = np.unique(labels, return_inverse=True)[1]
    strengths = np.bincount(labels, network.node_sums(network.weights)).tolist()
    couplings = _couplings_between(labels, network.with_edges(parents[network.heads] == parents[network.tails]))
    merged_into = np.arange(len(strengths))

    def queue_entry(one: int, other: int) -> tuple[float, int, int]:
        return -couplings[one][other] / (strengths[one] * strengths[other]), one, other

    queue = [queue_entry(one, other) for one, row in enumerate(couplings) for other in row if one < other]
    heapq.heapify(queue)
    surplus = len(strengths) - count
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
    return _merge_smallest(surplus, merged_into[labels], parents)


def _merge_smallest(surplus: int, labels: Indices, parents: Indices) -> Indices:
    """Communities that no edge joins have no closest one. So in each parent in turn, the smallest become one."""
    labels = labels.copy()
    for parent in np.unique(parents) if surplus else ():
        siblings, sizes = np.unique(labels[parents == parent], return_counts=True)
        smallest = siblings[np.argsort(-sizes, kind="stable")][-surplus - 1 :]
        labels[np.isin(labels, smallest)] = smallest[0]
        surplus -= len(smallest) - 1
        if not surplus:
            break
    return labels


def _couplings_between(labels: Indices, network: Network) -> list[dict[int, float]]:
    """For each community, its total coupling to each adjacent one."""
    count = int(labels.max()) + 1
    crossing = network.with_edges(labels[network.heads] != labels[network.tails])
    lower = np.minimum(labels[crossing.heads], labels[crossing.tails])
    higher = np.maximum(labels[crossing.heads], labels[crossing.tails])
    lower, higher, totals = merge_edges(count, lower, higher, crossing.weights, np.add)
    couplings: list[dict[int, float]] = [{} for _ in range(count)]
    for one, other, total in zip(lower.tolist(), higher.tolist(), totals.tolist(), strict=True):
        couplings[one][other] = total
        couplings[other][one] = total
    return couplings
