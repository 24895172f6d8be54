"""A row's radius is its mean distance to its nearest fitted rows. It is small where the rows lie densely."""

import numpy as np

from nx_spmap._graphs.neighborhoods import sorted_edges
from nx_spmap._runtime.types import Floats
from nx_spmap._tables.neighbor_graph import NeighborGraph


def fitted_radii(graph: NeighborGraph, neighbor_count: int) -> Floats:
    """Each fitted row's radius among the distinct rows. It is infinite for a duplicate and for a row without edges."""
    network = graph.network
    is_original = graph.originals == np.arange(network.size)
    network = network.with_edges(is_original[network.heads] & is_original[network.tails])
    assert network.lengths is not None
    starts, edges = sorted_edges(network, network.lengths)
    ranks = np.arange(neighbor_count)
    is_listed = ranks < network.degrees()[:, None]
    distances = np.full(is_listed.shape, np.inf)
    distances[is_listed] = network.lengths[edges[(starts[:, None] + ranks)[is_listed]]]
    return mean_of_finite(distances)


def local_scales(radii: Floats) -> Floats:
    """The square roots of the radii. A row without a radius gets the median one."""
    is_measured = (radii > 0) & np.isfinite(radii)
    if not is_measured.any():
        return np.ones(len(radii))
    scales = np.sqrt(radii)
    return np.where(is_measured, scales, np.median(scales[is_measured]))


def mean_of_finite(distances: Floats) -> Floats:
    """The mean of the finite values in each row, or infinity if there are none."""
    is_finite = np.isfinite(distances)
    counts = is_finite.sum(axis=1)
    shares = np.where(is_finite, distances, 0) / np.maximum(counts, 1)[:, None]  # divided first, lest the sum overflow
    return np.where(counts > 0, shares.sum(axis=1), np.inf)
