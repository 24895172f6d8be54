"""For how many octaves of resolution the replicas reproduce each candidate community."""

import numpy as np

from nx_spmap._communities.consensus import Candidates
from nx_spmap._runtime.exact_kernels import exact_kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._spins.replicas import REPLICAS

_NANOSECONDS_PER_NODE = 10.0  # of one partition


def persistence(candidates: Candidates, partitions: list[Indices], workers: Workers) -> Floats:
    """The sum of max(0, 2J - 1) over the steps of the sweep, as a mean over the replicas.

    J is the Jaccard index between the candidate and the sampled community that matches it best.
    """
    tree, order, run_starts = candidates
    sizes = tree.sizes.astype(np.int64)
    homes = tree.homes[order]

    def credit_partitions(start: int, stop: int) -> Floats:
        credits = np.zeros(len(tree))
        members = np.empty(len(order), dtype=np.int64)
        for partition in partitions[start:stop]:
            labels = partition.take(order).astype(np.int64)
            counts = np.bincount(labels)
            _credit_matches(labels, counts, np.cumsum(counts), members, homes, tree.parents, run_starts, sizes, credits)
        return credits

    cost = _NANOSECONDS_PER_NODE * len(order) * len(partitions)
    return np.sum(workers.run(credit_partitions, len(partitions), cost), axis=0) / REPLICAS


@exact_kernel
def _credit_matches(
    labels: Indices,
    counts: Indices,
    offsets: Indices,
    members: Indices,
    homes: Indices,
    parents: Indices,
    run_starts: Indices,
    sizes: Indices,
    credits: Floats,
) -> None:
    """Credit the candidates that one partition matches. Nodes are numbered so that every candidate is one run.

    A Jaccard index above 1/2 needs more than half of the sampled community. So only the candidates that hold its
    median node can match it, and those are the ancestors of that node's home.
    """
    for node in range(len(labels) - 1, -1, -1):  # a counting sort, which leaves `offsets` at each label's start
        offsets[labels[node]] -= 1
        members[offsets[labels[node]]] = node

    for label in range(len(counts)):
        first = offsets[label]
        last = first + counts[label]
        low = first + counts[label] // 2
        high = low
        candidate = homes[members[low]]
        while candidate >= 0 and sizes[candidate] < 2 * counts[label]:
            # Widen members[low:high] to all that lie in the candidate's run.
            while low > first and members[low - 1] >= run_starts[candidate]:
                low -= 1
            while high < last and members[high] < run_starts[candidate] + sizes[candidate]:
                high += 1
            jaccard = (high - low) / (counts[label] + sizes[candidate] - (high - low))
            credits[candidate] += max(2 * jaccard - 1, 0.0)
            candidate = parents[candidate]
