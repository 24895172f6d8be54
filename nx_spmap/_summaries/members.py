"""The members that stand for their groups."""

import numpy as np

from nx_spmap._communities.result import CommunityHierarchy
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Floats, Indices


def summable_weights(network: Network) -> Floats:
    """The weights in units of the heaviest, and not so light that the square of one underflows."""
    return np.maximum(network.weights / network.weights.max(initial=0), 1e-150)


def inner_strengths(network: Network, labels: Indices) -> Floats:
    """For each node, the sum of the weights of its edges within its group."""
    is_internal = labels[network.heads] == labels[network.tails]
    return network.node_sums(summable_weights(network) * is_internal)


def firmness(hierarchy: CommunityHierarchy) -> Floats:
    """Each node's rank by confidence. Among equals, the one that looks less like noise ranks higher."""
    confidence = np.nan_to_num(hierarchy.confidence)
    return np.argsort(np.lexsort((-hierarchy.noise_scores, confidence))).astype(np.float64)


def leading_members(labels: Indices, merits: Floats, count: int) -> dict[int, list[int]]:
    """For each label but -1, so many of its nodes, from the highest merit down."""
    order = np.lexsort((-merits, labels))
    present, starts, sizes = np.unique(labels[order], return_index=True, return_counts=True)
    runs = zip(present.tolist(), starts, starts + np.minimum(sizes, count), strict=True)
    return {label: order[start:stop].tolist() for label, start, stop in runs if label >= 0}
