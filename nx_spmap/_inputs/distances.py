"""Read the `G` or `dist` of a layout that maps distances."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nx_spmap._graphs.network import Network, gaussian_similarity
from nx_spmap._graphs.paths import Distances, MatrixDistances, PathDistances
from nx_spmap._inputs.cells import is_frame
from nx_spmap._inputs.edge_lists import list_edges
from nx_spmap._inputs.graphs import read_graph
from nx_spmap._inputs.kinds import is_graph, is_sparse
from nx_spmap._inputs.matrices import read_dense_matrix, read_sparse_matrix
from nx_spmap._runtime.types import Array, GraphLike, Node


def read_distances(
    G: GraphLike, dist: Any, weight: str | None, distance: str | None
) -> tuple[Sequence[Node], Distances]:
    """With both, the graph names the nodes and the matrix measures them."""
    if dist is None and not is_graph(G):
        raise TypeError(
            f"pass a networkx graph, igraph.Graph or square sparse matrix as G, or a matrix of distances as dist=; "
            f"got {type(G).__name__} (distance_matrix makes such a matrix from points)"
        )
    distances: Distances
    if dist is None:
        nodes, network = read_graph(G, weight, distance)
        return nodes, PathDistances(network)
    graph_nodes = None if G is None else list_edges(G).nodes
    if is_sparse(dist):
        nodes, heads, tails, lengths = read_sparse_matrix(dist, "distances")
        distances = PathDistances(Network(len(nodes), heads, tails, gaussian_similarity(lengths), lengths))
    else:
        nodes, matrix = read_dense_matrix(dist, "distances")
        if graph_nodes is not None and is_frame(dist):
            matrix = _in_graph_order(matrix, nodes, graph_nodes)
        distances = MatrixDistances(matrix)
    if graph_nodes is not None:
        nodes = graph_nodes
        if len(nodes) != distances.size:
            raise ValueError(f"G has {len(nodes)} nodes but dist has {distances.size} rows; give one row for each node")
    return nodes, distances


def _in_graph_order(matrix: Array, labels: Sequence[Node], nodes: Sequence[Node]) -> Array:
    """Match rows to nodes by label. Labels that name no node at all leave the rows in their order."""
    places = {label: place for place, label in enumerate(labels)}
    missing = [node for node in nodes if node not in places]
    if len(missing) == len(nodes):
        return matrix
    if missing:
        raise ValueError(f"node {missing[0]!r} is not in the index of dist; label its rows as the nodes are labelled")
    order = [places[node] for node in nodes]
    return matrix[np.ix_(order, order)]
