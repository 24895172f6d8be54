"""The one formula that turns a graph's edges into the couplings J of the spins."""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.closeness import (
    GAP_ERROR_RATE,
    closeness_of_points,
    closeness_of_weights,
    isolated_groups,
    looks_like_neighbor_graph,
)
from nx_spmap._graphs.neighborhoods import Neighborhoods, log_lengths, nearest_neighbors
from nx_spmap._graphs.network import Network
from nx_spmap._graphs.triangles import common_neighbors, overlaps
from nx_spmap._runtime.checks import check_option
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices

COUPLINGS = ("auto", "weights")
_LEAST_CLOSENESS = 0.01  # without a floor, one huge weight would cut its two ends off from all else


class Couplings(NamedTuple):
    """The couplings, and what was learnt about the graph on the way to them."""

    network: Network  # its weights are the couplings
    closeness: Floats  # for each edge
    common_neighbors: Indices  # for each edge
    isolated_groups: Indices  # for each node, the label of its small, isolated group, or -1
    log_radii: Floats  # for each node of a neighbour graph; 0 in any other
    neighborhoods: Neighborhoods | None  # None if all edges are alike
    is_neighbor_graph: bool  # the weights come from distances between points, and not from counts

    def induced(self, members: Indices) -> "Couplings":
        """Those of whole components, without their neighbourhoods. `members` must be in rising order."""
        is_member = np.zeros(self.network.size, dtype=bool)
        is_member[members] = True
        edges = is_member[self.network.heads]
        return Couplings(
            self.network.induced(members),
            self.closeness[edges],
            self.common_neighbors[edges],
            self.isolated_groups[members],
            self.log_radii[members],
            None,
            self.is_neighbor_graph,
        )


def find_couplings(network: Network, workers: Workers, is_neighbor_graph: bool | None = None) -> Couplings:
    """J = √overlap · closeness. The overlap of the two ends' neighbourhoods weakens edges that are there by accident.

    If `is_neighbor_graph` is None, the graph itself must tell.
    """
    common = common_neighbors(network, workers)
    edge_overlaps = overlaps(network, common)
    closeness: Floats = np.ones(len(common))
    groups = np.full(network.size, -1)
    log_radii: Floats = np.zeros(network.size)
    neighborhoods = None
    if len(common) and (network.lengths is not None or np.ptp(network.relative_weights()) > 1e-9):
        if is_neighbor_graph is None:
            is_neighbor_graph = network.lengths is not None or looks_like_neighbor_graph(network, edge_overlaps)
        lengths = log_lengths(network, is_neighbor_graph)
        neighborhoods = nearest_neighbors(network, lengths)
        if is_neighbor_graph:
            log_radii = neighborhoods.log_radii()
            closeness = closeness_of_points(network, lengths, neighborhoods)
        else:
            closeness = closeness_of_weights(network)
        closeness = np.maximum(closeness, _LEAST_CLOSENESS)
        # An edge across the gap around an isolated group is real only if the test of that gap has erred.
        groups = isolated_groups(neighborhoods)
        closeness[groups[network.heads] != groups[network.tails]] *= GAP_ERROR_RATE
    coupled_network = Network(network.size, network.heads, network.tails, np.sqrt(edge_overlaps) * closeness)
    has_distances = bool(is_neighbor_graph) and neighborhoods is not None
    return Couplings(coupled_network, closeness, common, groups, log_radii, neighborhoods, has_distances)


def coupled(network: Network, couplings: str, workers: Workers) -> Network:
    """The network with the couplings of the plain Potts model as its weights.

    Under "weights", J is the weight itself. Under "auto" it is that of `find_couplings`, scaled so that a node's
    couplings add up to 1 on average. One range of temperatures then suits every graph.
    """
    check_option("couplings", couplings, COUPLINGS)
    if couplings == "weights" or not len(network.weights):
        return network
    unscaled = find_couplings(network, workers).network.weights
    linked_count = np.count_nonzero(network.degrees())
    return network._replace(weights=unscaled * (linked_count / (2 * unscaled.sum())))
