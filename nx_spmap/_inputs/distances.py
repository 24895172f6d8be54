"""Read the `G`, `dist` and `landmarks` of a layout that maps distances, or the `G` and `dist` of a measure."""

from collections.abc import Sequence
from numbers import Number
from typing import Any

import numpy as np

from nx_spmap._graphs.network import Network, gaussian_similarity
from nx_spmap._graphs.paths import Distances, MatrixDistances, PathDistances
from nx_spmap._inputs.graphs import read_graph
from nx_spmap._inputs.kinds import adjacency_call, is_graph, is_sparse
from nx_spmap._inputs.matrices import read_dense_matrix, read_sparse_matrix
from nx_spmap._inputs.nodes import Nodes, read_nodes
from nx_spmap._inputs.values import read_node_subset
from nx_spmap._runtime.checks import check_count, warn_caller, warn_of_unused_edges
from nx_spmap._runtime.types import Floats, GraphLike, Mask, Node


def read_distances(G: GraphLike, dist: Any, weight: str | None, distance: str | None) -> tuple[Nodes, Distances]:
    """With both, the graph names the nodes and the matrix measures them."""
    if dist is None:
        if not is_graph(G):
            raise TypeError(
                "pass a networkx graph, igraph.Graph or square sparse matrix as G, or a matrix of distances as dist=; "
                f"got {type(G).__name__} (distance_matrix makes such a matrix from points, and {adjacency_call(G)} "
                "a graph from an adjacency matrix)"
            )
        nodes, network = read_graph(G, weight, distance)
        return nodes, PathDistances(network)
    warn_of_unused_edges("dist", weight, distance)
    graph_nodes = None if G is None else read_nodes(G)
    rows, distances = _read_matrix(dist, graph_nodes)
    if graph_nodes is not None and len(graph_nodes) != distances.size:
        raise ValueError(
            f"G has {len(graph_nodes)} nodes but dist has {distances.size} rows; give one row for each node"
        )
    nodes = Nodes(rows) if graph_nodes is None else graph_nodes
    return nodes, distances


def read_true_distances(G: Any, dist: Any, weight: str | None, distance: str | None) -> tuple[Nodes, Distances]:
    """`read_distances` for the measures, which also take a dense matrix of distances in the graph's place."""
    if G is None or dist is not None or is_graph(G):
        return read_distances(G, dist, weight, distance)
    warn_of_unused_edges("a dense matrix", weight, distance)
    rows, matrix = read_dense_matrix(G, "distances")
    if _has_false_zeros(matrix):
        warn_caller(
            "this matrix is read as distances, but items at distance 0 differ in their other distances; if it is an "
            f"adjacency matrix pass {adjacency_call(G)}, and if it holds distances pass it as dist="
        )
    return Nodes(rows), MatrixDistances(matrix)


def read_landmarks(nodes: Nodes, landmarks: Any) -> int | Mask | None:
    """None to choose by size, a count, or a mask of the nodes that the caller named."""
    if landmarks is None:
        return None
    if isinstance(landmarks, Number):
        return check_count("landmarks", landmarks, least=2)
    named, unknown_keys = read_node_subset(nodes, landmarks, "landmarks")
    if unknown_keys:
        raise ValueError(
            f"landmark {unknown_keys[0]!r} is not a node; list nodes of the graph, or give a number of landmarks"
        )
    if named.sum() < min(2, len(nodes)):
        raise ValueError(f"landmarks must name at least 2 nodes; got {named.sum()}")
    return named


def _read_matrix(dist: Any, graph_nodes: Nodes | None) -> tuple[Sequence[Node], Distances]:
    if is_sparse(dist):
        rows, heads, tails, lengths = read_sparse_matrix(dist, "distances")
        network = Network(len(rows), heads, tails, gaussian_similarity(lengths), lengths)
        return rows, PathDistances(network)
    rows, matrix = read_dense_matrix(dist, "distances")
    has_index = not isinstance(rows, range)
    if graph_nodes is not None and has_index:
        matrix = _in_graph_order(matrix, rows, graph_nodes)
    return rows, MatrixDistances(matrix)


def _in_graph_order(matrix: Floats, labels: Sequence[Node], nodes: Nodes) -> Floats:
    """Match rows to nodes by label. Labels that name no node at all leave the rows in their order."""
    numbers = nodes.numbers(labels, warn_about="the index of dist", ordered=True)
    matched = np.flatnonzero(numbers >= 0)
    if not len(matched):
        return matrix
    order = np.full(len(nodes), -1, dtype=np.int64)
    order[numbers[matched]] = matched
    if order.min() < 0:
        missing = nodes.labels[int(np.argmin(order))]
        raise ValueError(f"node {missing!r} is not in the index of dist; label its rows as the nodes are labelled")
    return matrix[np.ix_(order, order)]


def _has_false_zeros(matrix: Floats) -> bool:
    """Items at distance 0 are duplicates, with equal rows. In an adjacency matrix, 0 means the opposite."""
    if not len(matrix):
        return False
    row_with_most_zeros = np.argmax((matrix == 0).sum(axis=1))
    at_distance_zero = matrix[row_with_most_zeros] == 0
    return bool(matrix[np.ix_(at_distance_zero, at_distance_zero)].any())
