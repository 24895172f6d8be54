"""Nodes that are wired at random: their neighbours are strangers to each other, and lie in no one community."""

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._noise.outliers import SETTLED
from nx_spmap._runtime.types import Floats, Indices, Mask

_DEVIATIONS = 2.3  # a node with so many more triangles than chance is real: one random node in a hundred has them
_LOW_QUANTILE = 0.25  # among real nodes; with a higher one, the fringes of sparse networks become noise


def random_wiring_margins(network: Network, common: Indices, labels: Indices) -> Floats:
    """For each node, a margin that is above 0 if it is wired at random. Every node must have an edge.

    `common` counts the common neighbours of each edge's ends. A node is noise if it has no more triangles than chance
    gives, if a real node of its degree would have twice as many, and if it is not at home in a community.
    """
    degrees = network.degrees().astype(float)
    pairs = degrees * (degrees - 1) / 2
    triangles = network.node_sums(common) / 2
    by_chance = _chance_triangles(network, degrees, pairs)
    surplus = triangles - by_chance - _DEVIATIONS * np.sqrt(by_chance)
    home_edges = network.node_sums(labels[network.heads] == labels[network.tails])
    margins = -np.log1p(np.maximum(surplus, 0) / degrees) - home_edges / (degrees + 2)

    # Unless the clustered nodes stand well clear of chance, a lack of triangles says nothing.
    can_tell = pairs > 1
    is_clustered = can_tell & (surplus > 0)
    clearances = (surplus / np.sqrt(by_chance + 1))[is_clustered]
    if not len(clearances) or np.quantile(clearances, _LOW_QUANTILE) < 2:
        return margins

    is_at_home = _fit_their_communities(degrees, home_edges, labels)
    is_at_home &= ~_are_noise_clusters(labels, degrees, home_edges, can_tell, is_clustered)[labels]
    has_leaf = network.neighbor_sums(degrees == 1) > 0  # a leaf did not choose its one neighbour at random
    is_suspect = (surplus <= 0) & ~is_at_home & ~has_leaf

    # Edges from suspects lower the clustering of real nodes, so they are left out of it.
    sound_degrees = network.neighbor_sums(~is_suspect)
    clustering = triangles / np.maximum(sound_degrees * (sound_degrees - 1) / 2, 1)
    expected = np.quantile(clustering[is_clustered], _LOW_QUANTILE) * pairs
    shortfalls = expected / (2 * np.maximum(triangles, by_chance) + 2) - 1
    return np.where(is_suspect & (shortfalls > 0), shortfalls, margins)


def _are_noise_clusters(
    labels: Indices, degrees: Floats, home_edges: Floats, can_tell: Mask, is_clustered: Mask
) -> Mask:
    """Random nodes that also meet each other form a community. It lacks triangles, and many of its edges leave it."""
    lacks_triangles = 2 * np.bincount(labels, is_clustered) < np.bincount(labels, can_tell)
    return lacks_triangles & (np.bincount(labels, home_edges) < SETTLED * np.bincount(labels, degrees))


def _chance_triangles(network: Network, degrees: Floats, pairs: Floats) -> Floats:
    """Each node's triangles under the configuration model.

    That model overrates the edges between hubs, so the count is held to twice that of a graph with even degrees.
    """
    degree_products = (network.neighbor_sums(degrees) ** 2 - network.neighbor_sums(degrees**2)) / 2
    density = degrees.mean() / network.size
    return np.clip(degree_products / degrees.sum(), 0, 2 * density * pairs)


def _fit_their_communities(degrees: Floats, home_edges: Floats, labels: Indices) -> Mask:
    """Whether most of a node's edges lead into its community, or more than would by luck into any of that size.

    By Chernoff's bound, the chance of so many is at most exp(-degree · Kullback-Leibler divergence).
    """
    expected = np.clip(np.bincount(labels, degrees)[labels] / degrees.sum(), 1e-9, 1 - 1e-9)
    found = np.clip(home_edges / degrees, 1e-9, 1 - 1e-9)
    divergences = found * np.log(found / expected) + (1 - found) * np.log((1 - found) / (1 - expected))
    return (found > 1 / 2) | ((found > expected) & (degrees * divergences > _DEVIATIONS - np.log(expected)))
