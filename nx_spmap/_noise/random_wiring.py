"""Nodes that are wired at random: their neighbours are strangers to each other, and lie in no one community."""

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Floats, Indices, Mask

_DEVIATIONS = 2.3  # a node with so many more triangles than chance is real: one random node in a hundred has them
_CLEARLY = 1.5  # times as many triangles; at 1 members of small cliques are noise, and at 2 random nodes are missed
_LOW_CLUSTERING = 0.25  # quantile among real nodes; with a higher one, the fringes of sparse networks become noise


def random_wiring_margins(network: Network, common: Indices, labels: Indices) -> Floats:
    """For each node, a margin that is above 0 if it is wired at random. Every node must have an edge.

    `common` counts the common neighbours of each edge's ends. A node is noise if it has no more triangles than chance
    gives, if a real node of its degree would clearly have more, and if it fits its community no better than by luck.
    """
    degrees = network.degrees().astype(float)
    pairs = degrees * (degrees - 1) / 2
    triangles = network.node_sums(common) / 2
    by_chance = _chance_triangles(network, degrees, pairs)
    surplus = triangles - by_chance - _DEVIATIONS * np.sqrt(by_chance)
    home_edges = network.node_sums(labels[network.heads] == labels[network.tails])
    margins = -np.log1p(np.maximum(surplus, 0) / degrees) - home_edges / (degrees + 2)

    # In a network whose nodes mostly lack triangles, their lack says nothing.
    can_tell = pairs > 1
    is_clustered = can_tell & (surplus > 0)
    if 2 * is_clustered.sum() <= can_tell.sum():
        return margins
    low_clustering = np.quantile(triangles[is_clustered] / pairs[is_clustered], _LOW_CLUSTERING)
    shortfalls = low_clustering * pairs / (_CLEARLY * np.maximum(triangles, by_chance) + 2) - 1
    is_noise = (surplus <= 0) & (shortfalls > 0) & ~_fit_their_communities(degrees, home_edges, labels)
    is_noise &= network.neighbor_sums(degrees == 1) == 0  # a leaf did not choose its one neighbour at random
    return np.where(is_noise, shortfalls, margins)


def _chance_triangles(network: Network, degrees: Floats, pairs: Floats) -> Floats:
    """Each node's triangles under the configuration model.

    That model overrates the edges between hubs, so the count is held to twice that of a graph with even degrees.
    """
    degree_products = (network.neighbor_sums(degrees) ** 2 - network.neighbor_sums(degrees**2)) / 2
    density = degrees.mean() / network.size
    return np.clip(degree_products / degrees.sum(), 0, 2 * density * pairs)


def _fit_their_communities(degrees: Floats, home_edges: Floats, labels: Indices) -> Mask:
    """Whether more of a node's edges lead into its community than random ones would into any community of that size.

    By Chernoff's bound, the chance of so many is at most exp(-degree · Kullback-Leibler divergence).
    """
    expected = np.clip(np.bincount(labels, degrees)[labels] / degrees.sum(), 1e-9, 1 - 1e-9)
    found = np.clip(home_edges / degrees, 1e-9, 1 - 1e-9)
    divergences = found * np.log(found / expected) + (1 - found) * np.log((1 - found) / (1 - expected))
    return (found > 1 - 1e-6) | ((found > expected) & (degrees * divergences > _DEVIATIONS - np.log(expected)))
