"""What the test of communities and the search for noise know about a graph."""

from typing import NamedTuple

import numpy as np

from nx_spmap._communities.couplings import closeness_of_points, closeness_of_weights, isolated_groups, spin_couplings
from nx_spmap._communities.tree import MIN_SIZE
from nx_spmap._graphs.neighborhoods import Neighborhoods, log_lengths, nearest_neighbors
from nx_spmap._graphs.network import Network
from nx_spmap._graphs.triangles import common_neighbors, overlaps
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices

# Every node of a k-nearest-neighbour graph has at least k edges, and the median one under 1.5 k. In a social network
# the least connected twentieth have far fewer than the median.
_LEAST_CONNECTED = 0.05
_EVEN_DEGREES = 1.5


class Evidence(NamedTuple):
    """Unless they say otherwise, the arrays have a value for each edge. Every node has an edge."""

    network: Network  # its weights are the couplings
    common_neighbors: Indices
    overlaps: Floats
    isolated_groups: Indices  # for each node, the label of its small, isolated group, or -1
    log_lengths: Floats | None  # None, like the neighbourhoods, if all edges are alike
    neighborhoods: Neighborhoods | None
    is_neighbor_graph: bool  # the lengths are distances between points, and not made from counts


def gather_evidence(network: Network, is_neighbor_graph: bool | None, workers: Workers) -> Evidence:
    """If `is_neighbor_graph` is None, the graph itself must tell."""
    common = common_neighbors(network, workers)
    edge_overlaps = overlaps(network, common)
    groups = np.full(network.size, -1)
    closeness: Floats = np.ones(len(common))
    lengths = None
    neighborhoods = None
    if np.ptp(network.relative_weights()) > 1e-9:
        if is_neighbor_graph is None:
            is_neighbor_graph = network.lengths is not None or _looks_like_neighbor_graph(network, edge_overlaps)
        lengths = log_lengths(network, is_neighbor_graph)
        neighborhoods = nearest_neighbors(network, lengths)
        groups = isolated_groups(neighborhoods)
        if is_neighbor_graph:
            closeness = closeness_of_points(network, lengths, neighborhoods)
        else:
            closeness = closeness_of_weights(network)
    crosses_gap = groups[network.heads] != groups[network.tails]
    coupled = Network(network.size, network.heads, network.tails, spin_couplings(edge_overlaps, closeness, crosses_gap))
    has_distances = bool(is_neighbor_graph) and lengths is not None
    return Evidence(coupled, common, edge_overlaps, groups, lengths, neighborhoods, has_distances)


def may_be_mesh(network: Network) -> bool:
    """Lattices and neighbour graphs have even degrees, and no large hubs."""
    degrees = network.degrees()
    return _has_even_degrees(network) and bool(degrees.std() < degrees.mean())


def _has_even_degrees(network: Network) -> bool:
    low_degree, median_degree = np.quantile(network.degrees(), [_LEAST_CONNECTED, 0.5])
    return bool(median_degree <= _EVEN_DEGREES * low_degree)


def _looks_like_neighbor_graph(network: Network, edge_overlaps: Floats) -> bool:
    """Nearest neighbours have even degrees. And the ends of a short edge share more neighbours, or have short edges."""
    degrees = network.degrees()
    if not _has_even_degrees(network) or np.median(degrees) <= MIN_SIZE:
        return False
    lengths = log_lengths(network)
    sums = network.node_sums(lengths)
    others = np.maximum(degrees - 1, 1)
    at_heads = (sums[network.heads] - lengths) / others[network.heads]
    at_tails = (sums[network.tails] - lengths) / others[network.tails]
    # Among points the first correlation is high in few dimensions, and the second in many. Other weights have neither.
    return _correlation(lengths, -edge_overlaps) + _correlation(lengths, at_heads + at_tails) > 1 / 2


def _correlation(one: Floats, other: Floats) -> float:
    one = one - one.mean()
    other = other - other.mean()
    return float(np.sum(one * other) / (np.sqrt(np.sum(one**2) * np.sum(other**2)) or 1.0))
