"""The clusters at one temperature, after Blatt, Wiseman and Domany (1996)."""

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network, merge_edges
from nx_spmap._runtime.types import Floats, Indices

_MIN_COASSOCIATION = 0.025  # below this share of the sweeps, not even a node's best neighbour holds it


def link_clusters(network: Network, coassociation: Floats) -> Indices:
    """Label each node with its cluster, with 0 the largest.

    Two neighbours are linked if they share a frozen cluster in more than half of the sweeps. Each node is also linked
    to the neighbour with which it does so most often. The clusters are the connected components of those links.
    """
    linked = coassociation > 0.5
    ends = np.r_[network.heads, network.tails]
    edge_at_end = np.tile(np.arange(len(linked)), 2)
    best_edges = edge_at_end[strongest_of_each(ends, coassociation[edge_at_end], network.size)]
    linked[best_edges] |= coassociation[best_edges] > _MIN_COASSOCIATION
    return label_components(network.with_edges(linked))


def strongest_of_each(owners: Indices, strengths: Floats, size: int) -> Indices:
    """For each owner that appears, the index of its greatest strength. Of equal ones, the first is taken."""
    greatest = np.full(size, -np.inf)
    np.maximum.at(greatest, owners, strengths)
    candidates = np.flatnonzero(strengths == greatest[owners])
    absent = len(owners)
    first = np.full(size, absent)
    np.minimum.at(first, owners[candidates], candidates)
    return first[first != absent]


def strongest_offers(owners: Indices, choices: Indices, couplings: Floats) -> tuple[Indices, Indices]:
    """Each owner that appears, and the choice to which its couplings add up to the most."""
    bound = int(max(owners.max(initial=0), choices.max(initial=0))) + 1
    owners, choices, totals = merge_edges(bound, owners, choices, couplings, np.add)
    strongest = strongest_of_each(owners, totals, bound)
    return owners[strongest], choices[strongest]
