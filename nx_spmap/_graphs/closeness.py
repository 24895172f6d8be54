"""Read a graph's weights as the closeness of each edge's ends, on one scale for sparse and dense regions."""

import numpy as np

from nx_spmap._graphs.neighborhoods import NEAREST, Neighborhoods, log_lengths, sorted_edges
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Floats, Indices, Mask

MIN_SIZE = 4  # nodes in a community; smaller sets arise by chance in any graph
GAP_ERROR_RATE = 1e-3  # of the isolated groups, for the whole graph
_EDGES_KEPT = 20  # for each node; with more, the weak edges of a dense graph drown the strong ones by their number

# Every node of a k-nearest-neighbour graph has at least k edges, and the median one under 1.5 k. In a social network
# the least connected twentieth have far fewer than the median.
_LEAST_CONNECTED = 0.05
_EVEN_DEGREES = 1.5


def are_strong_edges(network: Network) -> Mask:
    """Mark the edges that are among the strongest at one of their ends. Equal edges stay or go together."""
    degrees = network.degrees()
    is_busy = degrees > _EDGES_KEPT
    if not (is_busy[network.heads] & is_busy[network.tails]).any() or np.ptp(network.weights) == 0:
        return np.ones(len(network.weights), dtype=bool)
    starts, edges = sorted_edges(network, -network.weights)
    weakest_kept = np.zeros(network.size)
    weakest_kept[is_busy] = network.weights[edges[starts[is_busy] + _EDGES_KEPT - 1]]
    return network.weights >= np.minimum(weakest_kept[network.heads], weakest_kept[network.tails])


def looks_like_neighbor_graph(network: Network, edge_overlaps: Floats) -> bool:
    """Nearest neighbours have even degrees. And the ends of a short edge share more neighbours, or have short edges."""
    degrees = network.degrees()
    low_degree, median_degree = np.quantile(degrees[degrees > 0], [_LEAST_CONNECTED, 0.5])
    if median_degree > _EVEN_DEGREES * low_degree or median_degree <= MIN_SIZE:
        return False
    lengths = log_lengths(network)
    sums = network.node_sums(lengths)
    others = np.maximum(degrees - 1, 1)
    at_heads = (sums[network.heads] - lengths) / others[network.heads]
    at_tails = (sums[network.tails] - lengths) / others[network.tails]
    # Among points the first correlation is high in few dimensions, and the second in many. Other weights have neither.
    return _correlation(lengths, -edge_overlaps) + _correlation(lengths, at_heads + at_tails) > 1 / 2


def closeness_of_points(network: Network, edge_log_lengths: Floats, neighborhoods: Neighborhoods) -> Floats:
    """1 / (1 + (length / radius) ** dimension), with the radius and the dimension of the data around the edge.

    The power is the volume that the edge spans, so an edge counts alike at any density and in any dimension. The
    radius is the wider of the two ends', or a dense core would be cut from its own halo.
    """
    log_radii = neighborhoods.log_radii()
    inverse_dimensions = network.neighbor_sums(neighborhoods.inverse_dimensions()) / np.maximum(network.degrees(), 1)
    log_ratios = edge_log_lengths - np.maximum(log_radii[network.heads], log_radii[network.tails])
    dimensions = 2 / np.maximum(inverse_dimensions[network.heads] + inverse_dimensions[network.tails], 1e-3)
    return (1 - np.tanh(dimensions * log_ratios / 2)) / 2  # the same, and it cannot overflow


def closeness_of_weights(network: Network) -> Floats:
    """The weight relative to those beside it, so that sparse regions order as dense ones do.

    Above 1 only its root counts, or a few large counts would each pin a community.
    """
    weights = np.maximum(network.relative_weights(), np.finfo(np.float64).tiny ** 0.5)
    usual_weights = np.sqrt(network.node_means(weights))
    relative_weights = weights / (usual_weights[network.heads] * usual_weights[network.tails])
    return np.minimum(relative_weights, np.sqrt(relative_weights))


def isolated_groups(neighborhoods: Neighborhoods) -> Indices:
    """Label the small groups that a wide gap parts from all else, and give every other node -1.

    The members of a group with fewer than k rows must list outsiders among their k nearest, and those edges can
    outnumber the group's own. But each member's list then jumps, right after the other members, by a spacing that
    an exponential distribution would hardly give.
    """
    size = len(neighborhoods.counts)
    spacings = neighborhoods.spacings()
    fellow_counts = MIN_SIZE - 1 + spacings[:, MIN_SIZE - 2 :].argmax(axis=1)
    gaps = spacings[np.arange(size), fellow_counts - 1]
    other_spacings = (spacings.sum(axis=1) - gaps) / np.maximum(neighborhoods.counts - 2, 1)

    is_fellow = np.arange(NEAREST) < fellow_counts[:, None]
    groups = _label_equal_sets(neighborhoods.neighbors, is_fellow)
    is_closed = np.bincount(groups)[groups] == fellow_counts + 1
    is_wide = np.bincount(groups, gaps) > np.log(size / GAP_ERROR_RATE) * np.bincount(groups, other_spacings)
    return np.where(is_closed & is_wide[groups], groups, -1)


def _label_equal_sets(neighbors: Indices, is_chosen: Mask) -> Indices:
    """Give two nodes the same label if each, together with its chosen neighbours, forms the same set."""
    codes = np.random.default_rng(0).integers(2**64, size=len(neighbors), dtype=np.uint64)
    set_codes = codes + (codes[neighbors] * is_chosen).sum(axis=1)
    return np.unique(set_codes, return_inverse=True)[1]


def _correlation(one: Floats, other: Floats) -> float:
    one = one - one.mean()
    other = other - other.mean()
    return float(np.sum(one * other) / (np.sqrt(np.sum(one**2) * np.sum(other**2)) or 1.0))
