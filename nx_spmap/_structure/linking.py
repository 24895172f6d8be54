"""The clusters at one temperature, by the rule of Blatt, Wiseman and Domany (1996)."""

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Array

_FAINTEST = 0.025  # below this share of sweeps, not even a node's best neighbour holds it


def link_clusters(network: Network, together: Array) -> Array:
    """Link pairs that mostly share a frozen cluster, and each node to its best neighbour. 0 is the largest."""
    ends, strengths = np.r_[network.heads, network.tails], np.tile(together, 2)
    best = strongest_of_each(ends, strengths, network.size)
    linked = together > 0.5
    linked[best[strengths[best] > _FAINTEST] % max(len(together), 1)] = True
    return label_components(network.with_edges(linked))


def strongest_of_each(owners: Array, strengths: Array, size: int) -> Array:
    """The place of each owner's first greatest strength, for the owners that appear."""
    greatest, places = np.full(size, -np.inf), np.full(size, len(owners))
    np.maximum.at(greatest, owners, strengths)
    winners = np.flatnonzero(strengths == greatest[owners])
    np.minimum.at(places, owners[winners], winners)
    return places[places < len(owners)]
