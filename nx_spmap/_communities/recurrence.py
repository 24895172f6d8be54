"""How well each community recurs in the replicas, and how firmly each node belongs to its own."""

import numpy as np

from nx_spmap._communities.tree import EdgeSums, Tree
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.exact_kernels import exact_kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices

_NANOSECONDS_PER_NODE = 10.0  # of one partition


def community_supports(tree: Tree, agreements: Floats, couplings: Network) -> Floats:
    """Estimate the Jaccard index with which each community would recur in like data.

    The replicas share one graph, so their agreement flatters it. New data would also move the boundary, and each
    coupling that leaves the community may then fall on either side.
    """
    volumes = tree.member_sums(couplings.node_sums(couplings.weights))
    leaving = np.maximum(EdgeSums(tree, couplings).across(couplings.weights), 0)
    return agreements * (1 - np.divide(leaving, volumes, out=np.zeros(len(tree)), where=volumes > 0) / 2)


def node_confidence(couplings: Network, labels: Indices) -> Floats:
    """For each node, the chance that a random walk of two steps along the couplings stays in its community."""
    inner_couplings = couplings.weights * (labels[couplings.heads] == labels[couplings.tails])
    strengths = couplings.node_sums(couplings.weights)
    stays = np.ones(couplings.size)
    for _ in range(2):
        inner_sums = couplings.neighbor_sums(stays, inner_couplings)
        stays = np.divide(inner_sums, strengths, out=np.ones(couplings.size), where=strengths > 0)
    return np.minimum(stays, 1)


def best_matches(tree: Tree, replicas: list[list[Indices]], workers: Workers) -> Floats:
    """(replicas, communities): the highest Jaccard index between a community and any that the replica sampled."""
    order, run_starts = tree.runs
    communities = (tree.homes[order].astype(np.int64), tree.parents, run_starts, tree.sizes.astype(np.int64))
    matches = np.zeros((len(replicas), len(tree)))

    def match_replicas(start: int, stop: int) -> None:
        members = np.empty(len(order), dtype=np.int64)
        for replica in range(start, stop):
            for partition in replicas[replica]:
                labels = partition.take(order).astype(np.int64)
                counts = np.bincount(labels)
                _match_partition(labels, counts, np.cumsum(counts), members, *communities, matches[replica])

    workers.run(match_replicas, len(replicas), _NANOSECONDS_PER_NODE * len(order) * sum(map(len, replicas)))
    return matches


@exact_kernel
def _match_partition(
    labels: Indices,
    counts: Indices,
    offsets: Indices,
    members: Indices,
    homes: Indices,
    parents: Indices,
    run_starts: Indices,
    sizes: Indices,
    matches: Floats,
) -> None:
    """Nodes are numbered so that every community of the tree is one run.

    A Jaccard index above 1/2 needs more than half of the sampled community. So we try only the communities that hold
    its median node, which are the ancestors of that node's home. A lower index may be missed.
    """
    for node in range(len(labels) - 1, -1, -1):  # a counting sort, which leaves `offsets` at each label's start
        offsets[labels[node]] -= 1
        members[offsets[labels[node]]] = node

    for label in range(len(counts)):
        first = offsets[label]
        last = first + counts[label]
        low = first + counts[label] // 2
        high = low
        community = homes[members[low]]
        while community >= 0:
            # Widen members[low:high] to all that lie in the community's run.
            while low > first and members[low - 1] >= run_starts[community]:
                low -= 1
            while high < last and members[high] < run_starts[community] + sizes[community]:
                high += 1
            jaccard = (high - low) / (counts[label] + sizes[community] - (high - low))
            matches[community] = max(matches[community], jaccard)
            if low == first and high == last:  # every larger community matches less
                break
            community = parents[community]
