"""The stage from a table, a matrix or a graph to the arrays of its nearest-neighbour graph."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network, gaussian_similarity, merge_edges
from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._inputs.matrices import is_neighbor_lists, read_dense_matrix, read_neighbor_lists, read_sparse_matrix
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.types import Floats, Indices, Node
from nx_spmap._tables import precomputed
from nx_spmap._tables.points import Points
from nx_spmap._tables.running import SearchOptions
from nx_spmap._tables.selection import Selection, select_from_points

# At the peak, for each of the nk / 2 edges that a graph has at least. It may have twice as many.
_BYTES_PER_EDGE = {"networkx": 900.0, "igraph": 810.0, "scipy": 315.0}
_EQUAL_DISTANCES = 1e-14  # relative difference


class GraphOptions(NamedTuple):
    k: int
    mutual: bool = False  # keep an edge only if each end is among the other's k nearest
    library: str = "scipy"  # what the caller will turn the arrays into, which decides the memory to check for


class NeighborGraph(NamedTuple):
    names: Sequence[Node]  # of the items: a frame's index, a graph's nodes, or the row numbers
    network: Network  # its `lengths` are the distances, and its `weights` the couplings of equation 1
    originals: Indices  # for each item, the first of its duplicates if they were counted as one, or else itself


def graph_of_points(points: Points, options: GraphOptions, search: SearchOptions) -> NeighborGraph:
    k = _checked_k(options.k, len(points.names), options.library)
    selection = select_from_points(points, k, search)
    return _weighted_graph(points.names, selection, options)


def graph_of_matrix(data: Any, kind: str, options: GraphOptions) -> NeighborGraph:
    """From the caller's distances or similarities: a dense, condensed or sparse matrix, or neighbour lists."""
    names: Sequence[Node]
    if is_neighbor_lists(data):
        indices, values, in_use = read_neighbor_lists(data, kind)
        names = range(len(indices))
        _checked_k(min(options.k, indices.shape[1]), len(names), options.library)
        selection = precomputed.select_from_lists(indices, values, in_use, kind, options.k)
    elif is_sparse(data):
        names, heads, tails, values = read_sparse_matrix(data, kind)
        pairs_per_item = len(heads) // max(len(names), 1)
        _checked_k(min(options.k, pairs_per_item), len(names), options.library)
        selection = precomputed.select_from_pairs(len(names), heads, tails, values, kind, options.k)
    else:
        names, matrix = read_dense_matrix(data, kind)
        return graph_of_dense_matrix(names, matrix, kind, options)
    return _weighted_graph(names, selection, options)


def graph_of_dense_matrix(names: Sequence[Node], matrix: Floats, kind: str, options: GraphOptions) -> NeighborGraph:
    """From `read_dense_matrix`. Similarities are overwritten; unrelated distances become infinite."""
    k = _checked_k(options.k, len(names), options.library)
    selection = precomputed.select_from_matrix(matrix, kind, k)
    return _weighted_graph(names, selection, options)


def graph_of_network(names: Sequence[Node], network: Network, options: GraphOptions) -> NeighborGraph:
    """Thin a graph to each node's k strongest or shortest edges."""
    selection = precomputed.select_from_network(network, options.k)
    return _weighted_graph(names, selection, options)


def _checked_k(k: int, size: int, library: str) -> int:
    """k, capped at the number of other items. A graph that would not fit in memory is refused."""
    k = max(min(k, size - 1), 0)
    remedy = "choose a smaller k" if library == "scipy" else "choose a smaller k, or library='scipy'"
    require_memory(_BYTES_PER_EDGE[library] * k * size / 2, f"a graph of {size:,} nodes with k={k:,}", remedy)
    return k


def _weighted_graph(names: Sequence[Node], selection: Selection, options: GraphOptions) -> NeighborGraph:
    """Merge the selected pairs into edges, and weight them by equation 1 of the agents paper."""
    size = len(names)
    nearest = selection.nearest
    if options.mutual:
        # Judged by distance, so that equally near neighbours are not told apart by their row numbers.
        neighbor_radii = nearest.radii(size)[nearest.neighbors]
        nearest = nearest.where(nearest.distances / (1 + _EQUAL_DISTANCES) <= neighbor_radii)
    items, neighbors, distances = nearest.followed_by(selection.among_duplicates)
    lower_ends = np.minimum(items, neighbors)
    upper_ends = np.maximum(items, neighbors)
    heads, tails, lengths = merge_edges(size, lower_ends, upper_ends, distances, np.minimum)

    # The edges of duplicates have no say in the mean distance, which sets the width of the Gaussian.
    is_duplicate = np.zeros(size, dtype=bool)
    is_duplicate[selection.among_duplicates.items] = True
    joins_distinct_items = ~(is_duplicate[heads] | is_duplicate[tails])
    neighbor_count = max(min(options.k, size - 1), 1)
    weights = gaussian_similarity(lengths, joins_distinct_items) / neighbor_count
    return NeighborGraph(names, Network(size, heads, tails, weights, lengths), selection.originals)
