"""Nodes that are wired at random: their neighbours are strangers to each other, and lie in no one community."""

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Floats, Indices

_LEAST_LOG_ODDS = 2.0  # at 1, sparse real networks lose a tenth of their nodes, and at 3 small ones keep their strays
_SHAPE = 8  # of the negative binomial counts of triangles; a larger one trusts the expectation too much
_HOME_SHARE_RANGE = (0.05, 0.8)  # even in a clique, a real node may have an edge or two elsewhere
_ROUNDS = 3


def random_wiring_margins(network: Network, common_neighbors: Indices, labels: Indices) -> Floats:
    """For each node, a margin that is above 0 if it is wired at random.

    We weigh the likelihood of its edges under random wiring against that of a node like its neighbours. A hub has
    so many triangles by chance that the two are alike, and so does a node with a few edges have so few.
    """
    triangles = network.node_sums(common_neighbors) / 2
    degrees = network.degrees().astype(np.float64)
    is_inner = labels[network.heads] == labels[network.tails]
    # Chance is reckoned within each component, so that unrelated ones have no say.
    components = label_components(network)
    component_sizes = np.bincount(components)[components]
    volumes = np.maximum(np.bincount(components, degrees), 1)[components]
    community_shares = np.bincount(labels, degrees)[labels] / volumes

    # Edges to strays would make a real node look like one. So each round counts them only as far as they are real.
    realness = np.ones(network.size)
    for _ in range(_ROUNDS):
        real_degrees = network.neighbor_sums(realness)
        by_chance = _triangles_by_chance(network, degrees * realness, real_degrees, volumes, component_sizes)
        by_triangles = _log_odds_of_triangles(network, triangles, by_chance, real_degrees, realness)
        home_edges = network.neighbor_sums(realness, is_inner)
        usual_shares = _mean_of_neighbors(network, home_edges / np.maximum(real_degrees, 1e-9), realness)
        by_home = _log_odds_of_home(
            home_edges, real_degrees, np.clip(usual_shares, *_HOME_SHARE_RANGE), community_shares
        )
        # Real nodes may lie between communities, so the lack of a home can at most double the other evidence.
        margins = by_triangles + np.minimum(by_home, by_triangles) - _LEAST_LOG_ODDS
        realness = (1 - np.tanh((margins + 1) / 2)) / 2
    has_leaf = network.neighbor_sums(degrees == 1) > 0  # a leaf did not choose its one neighbour at random
    margins = np.where(has_leaf, np.minimum(margins, 0), margins)
    # Many real nodes give no evidence either way. Among those, the ones with more edges at home rank lower.
    return np.where(margins > 0, margins, np.arcsinh(margins) - home_edges / (degrees + 2)) / _LEAST_LOG_ODDS


def _triangles_by_chance(
    network: Network, ends: Floats, real_degrees: Floats, volumes: Floats, component_sizes: Indices
) -> Floats:
    """`volumes` holds, for each node, the sum of the degrees in its component."""
    by_chance = (network.neighbor_sums(ends) ** 2 - network.neighbor_sums(ends**2)) / 2 / volumes
    # The configuration model overrates the edges between hubs, so we hold it to twice what even degrees would give.
    densities = volumes / component_sizes / component_sizes
    return np.clip(by_chance, 0, 2 * _pair_counts(real_degrees) * densities) + 1e-9


def _pair_counts(degrees: Floats) -> Floats:
    return np.maximum(degrees * (degrees - 1) / 2, 0)


def _log_odds_of_triangles(
    network: Network, triangles: Floats, by_chance: Floats, real_degrees: Floats, realness: Floats
) -> Floats:
    pairs = _pair_counts(real_degrees)
    # Clustering falls with the degree, so a real node need only match its neighbours' triangles for each edge.
    can_tell = realness * (real_degrees > 1.5)
    usual_clustering = _mean_of_neighbors(network, np.minimum(triangles / np.maximum(pairs, 1), 1), can_tell)
    usual_per_edge = _mean_of_neighbors(network, triangles / np.maximum(real_degrees, 1), can_tell)
    able = network.neighbor_sums(realness * (triangles > 0))  # a star is no stray for having leaves
    if_real = np.maximum(np.minimum(usual_clustering * pairs, usual_per_edge * able), by_chance)
    spread = np.log((_SHAPE + if_real) / (_SHAPE + by_chance))
    return (_SHAPE + triangles) * spread - triangles * np.log(if_real / by_chance)


def _log_odds_of_home(home_edges: Floats, degrees: Floats, usual_shares: Floats, community_shares: Floats) -> Floats:
    """The spins give any node the community of one of its edges, so only its other edges are evidence."""
    at_home = np.maximum(home_edges - 1, 0)
    away = np.maximum(degrees - 1 - at_home, 0)
    # A stray too picks the best of the communities that it touches, which about doubles their share.
    by_chance = np.clip(2 * community_shares, 1e-9, usual_shares)
    return at_home * np.log(by_chance / usual_shares) + away * np.log((1 - by_chance) / (1 - usual_shares))


def _mean_of_neighbors(network: Network, values: Floats, node_weights: Floats) -> Floats:
    return network.neighbor_sums(values * node_weights) / np.maximum(network.neighbor_sums(node_weights), 1e-9)
