"""Each node's nearest neighbours in a weighted graph, and what their distances say about the density around it."""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network, stable_order
from nx_spmap._runtime.types import Array, Floats, Indices, Mask

NEAREST = 10  # neighbours that describe a node's surroundings, whatever its degree
_SHORTEST = 0.01  # of the median length, or of its square where lengths come from weights; it keeps logarithms finite


class Neighborhoods(NamedTuple):
    """The NEAREST neighbours of each node, the nearest first. A node with fewer repeats its last."""

    neighbors: Indices  # (nodes, NEAREST)
    log_lengths: Floats  # (nodes, NEAREST)
    counts: Indices  # of the neighbours that are not repeats

    def is_listed(self) -> Mask:
        return np.arange(NEAREST) < self.counts[:, None]

    def log_radii(self) -> Floats:
        """The logarithm of each node's mean distance to its nearest neighbours."""
        farthest = self.log_lengths[:, -1]
        relative_lengths = np.exp(self.log_lengths - farthest[:, None])
        return farthest + np.log(relative_lengths.mean(axis=1))

    def spacings(self) -> Floats:
        """(nodes, NEAREST - 1): j · ln(r[j + 1] / r[j]), where r[j] is the distance to the j-th neighbour.

        Among points that are scattered evenly in d dimensions, these are independent and exponential with mean 1 / d.
        """
        return np.diff(self.log_lengths, axis=1) * np.arange(1, NEAREST)

    def inverse_dimensions(self) -> Floats:
        """Each node's mean spacing: the estimate of Levina and Bickel (2004) of one over the dimension."""
        return self.spacings().sum(axis=1) / np.maximum(self.counts - 1, 1)


def log_lengths(network: Network, are_proximities: bool = True) -> Floats:
    """The logarithm of each edge's length, in any unit.

    Where only weights are known, the squared length is ln(heaviest weight / weight) plus an offset. For the
    proximities of points the offset is tiny, and since every use of these lengths compares them with their own
    spacings, it matters little which formula made the weights. For other weights, such as counts, the offset is 1.
    """
    if network.lengths is not None:
        return np.log(network.lengths + _SHORTEST**2 * _typical(network.lengths))
    log_weights = np.log(network.weights)
    squares = log_weights.max() - log_weights
    offset = _SHORTEST * _typical(squares) if are_proximities else 1
    return np.log(squares + offset) / 2


def sorted_edges(network: Network, lengths: Floats) -> tuple[Indices, Indices]:
    """List each node's edges from the shortest up. Returns where each node's list starts, and all the lists."""
    by_length = np.argsort(lengths)
    ends = np.column_stack([network.heads[by_length], network.tails[by_length]]).ravel()
    edges = by_length[stable_order(ends, network.size) // 2]
    degrees = network.degrees()
    return np.cumsum(degrees) - degrees, edges


def nearest_neighbors(network: Network, edge_log_lengths: Floats) -> Neighborhoods:
    """A node without edges lists itself, at the length of an arbitrary edge."""
    starts, edges = sorted_edges(network, edge_log_lengths)
    counts = np.minimum(network.degrees(), NEAREST)
    ranks = np.minimum(np.arange(NEAREST), counts[:, None] - 1)
    nearest_edges = edges[starts[:, None] + ranks]
    nodes = np.arange(network.size)[:, None]
    other_ends = (network.heads + network.tails)[nearest_edges] - nodes
    return Neighborhoods(np.where(counts[:, None], other_ends, nodes), edge_log_lengths[nearest_edges], counts)


def quantile_of_each(values: Array, labels: Indices, share: float) -> Array:
    """For each label from 0 up, a quantile of its values. No label may be unused."""
    by_value = np.argsort(values)
    sizes = np.bincount(labels)
    ordered = values[by_value[stable_order(labels[by_value], len(sizes))]]
    return ordered[np.cumsum(sizes) - sizes + (share * sizes).astype(np.int64)]


def _typical(values: Floats) -> float:
    positive = values[values > 0]
    return float(np.quantile(positive, 0.5, method="lower")) if len(positive) else 1.0
