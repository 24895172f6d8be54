"""A graph to stand for a set of distances, wherever a layout needs edges: to judge a map, or to add nodes to it."""

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network, gaussian_similarity
from nx_spmap._graphs.paths import Distances, PathDistances, row_blocks
from nx_spmap._layouts.landmarks import NO_PATH
from nx_spmap._runtime.types import Indices, Mask
from nx_spmap._tables.neighbors import least_in_rows

_NEIGHBORS = 3  # enough to surround a node on a flat map


def graph_and_components(distances: Distances, known: Mask, neighbors: int = _NEIGHBORS) -> tuple[Network, Indices]:
    """Return the graph behind the distances, and each node's connected component.

    A matrix has no graph, so each node gets edges to its nearest `known` nodes, and all count as one component.
    Two nodes that choose each other are then joined twice.
    """
    if isinstance(distances, PathDistances):
        return distances.network, label_components(distances.network)
    return _nearest_neighbor_graph(distances, known, neighbors), np.zeros(distances.size, dtype=np.int32)


def _nearest_neighbor_graph(distances: Distances, known: Mask, neighbors: int) -> Network:
    nodes = np.arange(distances.size, dtype=np.int32)
    candidates = np.flatnonzero(known).astype(np.int32)
    count = min(neighbors, max(len(candidates) - 1, 0))
    own_columns = np.where(known, np.cumsum(known, dtype=np.int64) - 1, -1)  # a node must not choose itself
    nearest = np.empty((len(nodes), count), dtype=np.int64)
    lengths = np.empty((len(nodes), count))
    if count:
        for block, rows in row_blocks(distances, nodes):
            to_candidates = np.minimum(rows.take(candidates, axis=1), NO_PATH)
            nearest[block], lengths[block] = least_in_rows(to_candidates, own_columns[block], count)
    heads = np.repeat(nodes, count)
    tails = candidates[nearest.ravel()]
    return Network(len(nodes), heads, tails, gaussian_similarity(lengths.ravel()))
