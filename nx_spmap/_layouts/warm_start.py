"""Decide whether the caller's positions are a map that is worth keeping, and add the nodes that they lack."""

import numpy as np
import scipy

from nx_spmap._geometry.extents import component_moments
from nx_spmap._graphs.network import Network
from nx_spmap._inputs.frame import Frame
from nx_spmap._runtime.types import Floats, Indices, Mask

MIN_KNOWN_SHARE = 0.2  # of a component; with fewer positions, a fresh map beats one that is filled in between them
# Positions count as a map if their squared edge lengths are this share below those of random pairs. With less, random
# positions on a small graph would often pass. With more, a true map of a dense graph would fail.
_SHORTER_THAN_CHANCE = 0.25
_SMOOTHING_ROUNDS = 20  # each carries a position one hop, so chains of a few new nodes come to rest


def warm_components(network: Network, components: Indices, frame: Frame) -> Mask:
    """Mark the components that start from the caller's positions.

    A component needs positions for enough of its nodes. The edges of all such components, taken together, must also
    be shorter than they would be if the positions were shuffled.
    """
    sizes = np.bincount(components)
    known_counts = np.bincount(components, frame.known)
    _, radii = component_moments(frame.given, components, frame.known)
    needed = np.maximum(MIN_KNOWN_SHARE * sizes, np.minimum(sizes, 3))
    has_enough = (known_counts >= needed) & (radii > 0)

    both_ends_known = frame.known[network.heads] & frame.known[network.tails]
    judged = network.with_edges(both_ends_known & has_enough[components[network.heads]])
    if not len(judged.heads):
        return np.zeros(len(sizes), dtype=bool)
    weights = judged.relative_weights()
    unit = radii.max()
    edge_vectors = (frame.given[judged.heads] - frame.given[judged.tails]) / unit
    observed = weights @ (edge_vectors**2).sum(axis=1)
    squares_of_random_pairs = 2 * (radii / unit) ** 2 * known_counts / np.maximum(known_counts - 1, 1)
    expected = weights @ squares_of_random_pairs[components[judged.heads]]

    # The more alike the weights of all pairs are, the less any map can beat chance. Every picture of an unweighted
    # clique is a map of it. So the margin shrinks with the weights' coefficient of variation, absent edges included.
    pairs = (known_counts * (known_counts - 1) / 2)[has_enough].sum()
    squared_variation = pairs * (weights @ weights) / weights.sum() ** 2 - 1
    margin = _SHORTER_THAN_CHANCE * np.sqrt(np.clip(squared_variation, 0, 1))
    return has_enough & (observed < (1 + 1e-6 - margin) * expected)


def fill_from_neighbors(network: Network, points: Floats, known: Mask) -> Floats:
    """Put each node without a position at the weighted mean of its neighbours, if a path joins it to a known node."""
    from scipy.sparse import csgraph

    sources = np.r_[network.heads, network.tails]
    targets = np.r_[network.tails, network.heads]
    weights = np.tile(network.relative_weights(), 2) + 1e-12
    matrix = scipy.sparse.csr_array((weights, (sources, targets)), shape=(network.size, network.size))
    _, _, nearest_known = csgraph.dijkstra(
        matrix, indices=np.flatnonzero(known), unweighted=True, min_only=True, return_predecessors=True
    )
    new = np.flatnonzero((nearest_known >= 0) & ~known)
    points = points.copy()
    points[new] = points[nearest_known[new]]
    new_rows = matrix[new]
    strengths = new_rows.sum(axis=1)[:, None]
    for _ in range(_SMOOTHING_ROUNDS):
        points[new] = new_rows @ points / strengths
    return points
