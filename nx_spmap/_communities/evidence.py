"""What the test of communities and the search for noise know about a graph."""

from typing import NamedTuple

import numpy as np

from nx_spmap._communities.couplings import isolated_groups, spin_couplings
from nx_spmap._communities.tree import MIN_SIZE
from nx_spmap._graphs.neighborhoods import Neighborhoods, log_lengths, nearest_neighbors
from nx_spmap._graphs.network import Network
from nx_spmap._graphs.triangles import common_neighbors, overlaps
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices, Mask

# Every node of a k-nearest-neighbour graph has at least k edges, and the median one under 1.5 k. In a social network
# the least connected twentieth have far fewer than the median.
_LEAST_CONNECTED = 0.05
_EVEN_DEGREES = 1.5
_SPATIAL = 0.2  # correlation; it is 0.25 or more among points, and near 0 for arbitrary weights


class Evidence(NamedTuple):
    """The arrays have a value for each edge. Every node has an edge."""

    network: Network  # its weights are the couplings
    common_neighbors: Indices
    overlaps: Floats
    crosses_gap: Mask  # leads out of a small, isolated group
    log_lengths: Floats | None  # None, like the neighbourhoods, if all edges are alike
    neighborhoods: Neighborhoods | None
    is_neighbor_graph: bool  # the lengths are distances between points, and not made from counts


def gather_evidence(network: Network, is_neighbor_graph: bool | None, workers: Workers) -> Evidence:
    """If `is_neighbor_graph` is None, the graph itself must tell."""
    common = common_neighbors(network, workers)
    edge_overlaps = overlaps(network, common)
    crosses_gap = np.zeros(len(common), dtype=bool)
    lengths = None
    neighborhoods = None
    if np.ptp(network.relative_weights()) > 1e-9:
        if is_neighbor_graph is None:
            is_neighbor_graph = network.lengths is not None or _looks_like_neighbor_graph(network, edge_overlaps)
        lengths = log_lengths(network, is_neighbor_graph)
        neighborhoods = nearest_neighbors(network, lengths)
        groups = isolated_groups(neighborhoods)
        crosses_gap = groups[network.heads] != groups[network.tails]
    coupled = Network(network.size, network.heads, network.tails, spin_couplings(network, edge_overlaps, crosses_gap))
    has_distances = bool(is_neighbor_graph) and lengths is not None
    return Evidence(coupled, common, edge_overlaps, crosses_gap, lengths, neighborhoods, has_distances)


def has_even_degrees(network: Network) -> bool:
    low_degree, median_degree = np.quantile(network.degrees(), [_LEAST_CONNECTED, 0.5])
    return bool(median_degree <= _EVEN_DEGREES * low_degree)


def _looks_like_neighbor_graph(network: Network, edge_overlaps: Floats) -> bool:
    """Nearest neighbours have even degrees. And the ends of a short edge share more neighbours, or have short edges."""
    degrees = network.degrees()
    if not has_even_degrees(network) or np.median(degrees) <= MIN_SIZE:
        return False
    lengths = log_lengths(network)
    lengths -= lengths.mean()
    sums = network.node_sums(lengths)
    others = np.maximum(degrees - 1, 1)
    at_heads = (sums[network.heads] - lengths) / others[network.heads]
    at_tails = (sums[network.tails] - lengths) / others[network.tails]
    signs = [edge_overlaps.mean() - edge_overlaps, at_heads + at_tails]
    return any(np.sum(lengths * sign) > _SPATIAL * np.sqrt(np.sum(lengths**2) * np.sum(sign**2)) for sign in signs)
