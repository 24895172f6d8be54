"""Whether a graph could be one body at all, so that the test of separation has a null model that fits it."""

import numpy as np

from nx_spmap._graphs.closeness import MIN_SIZE
from nx_spmap._graphs.neighborhoods import quantile_of_each
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Floats, Indices, Mask

_LATTICE_CONTRAST = 0.3  # mean log ratio of the degrees of neighbours; a sparse block model has 0.35 and more
_DENSEST_BODY = 0.25  # share of all pairs that are edges; in a denser graph, the degrees tell nothing


def edge_clustering(network: Network, common_neighbors: Indices) -> Floats:
    """For each node, the mean share of their other neighbours that the two ends of its edges have in common.

    It stands in for the dimension: it is about 0.75 along a curve, 0.6 in a plane, and near 0 in many dimensions.
    """
    others = np.maximum(network.degrees() - 1.0, 1)
    return network.node_means(common_neighbors / np.sqrt(others[network.heads] * others[network.tails]))


def may_be_bodies(network: Network, clustering: Floats, components: Indices) -> Mask:
    """For each component of a graph without distances, whether it is built as some body is.

    In a lattice or a graph of nearest neighbours, the degrees have a floor. In a geometric graph or a small world,
    neighbours differ in degree by less than they share neighbours. A block model or a social network is neither, and
    cohesion alone decides there.
    """
    degrees = network.degrees()
    sizes = np.bincount(components)
    densities = np.bincount(components, degrees) / sizes**2
    log_ratios = np.abs(np.log(degrees[network.heads] / degrees[network.tails]))
    contrasts = np.bincount(components, network.node_means(log_ratios)) / sizes
    is_geometric = np.bincount(components, clustering) / sizes - densities > contrasts

    # Any sparse network has a floor at one or two edges. So a low floor counts only where the degrees are even.
    lowest, low = (quantile_of_each(degrees, components, share) for share in (0.01, 0.15))
    has_floor = (low - lowest <= 1) & ((lowest > MIN_SIZE) | (contrasts < _LATTICE_CONTRAST))
    return (has_floor | is_geometric) & (densities < _DENSEST_BODY)
