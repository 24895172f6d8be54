"""The nearest-neighbour graph of the agents paper, from points, distances or similarities."""

from collections.abc import Iterable, Sequence
from typing import Any

import networkx as nx
import numpy as np

from nx_spmap._graphs.network import gaussian_similarity, merge_edges
from nx_spmap._inputs.cells import check_labels
from nx_spmap._inputs.graphs import read_graph
from nx_spmap._inputs.kinds import is_igraph, is_sparse
from nx_spmap._inputs.matrices import read_dense_matrix, read_sparse_matrix
from nx_spmap._runtime.checks import check_count, check_option
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.types import Array, GraphLike, Node
from nx_spmap._tables.neighbors import Choices, nearest_in_edges, nearest_in_matrix, nearest_points
from nx_spmap._tables.points import Metric, Points, read_points
from nx_spmap._tables.writer import LIBRARIES, write_graph

_BYTES_PER_EDGE = 500.0  # in networkx
_NEAREST = 0.01  # squared; with the strongest ties at 0, one that is 1% weaker would be infinitely far by comparison


def coupling_graph(
    data: Any,
    *,
    kind: str = "points",
    k: int = 10,
    metric: Metric = "euclidean",
    mutual: bool = False,
    standardize: bool = False,
    feature_weights: Any = None,
    nodes: Iterable[Node] | None = None,
    library: str = "networkx",
    weight: str | None = "weight",
    distance: str | None = None,
) -> GraphLike:
    """Tie each item to its `k` nearest neighbours, found exactly.

    Parameters
    ----------
    data : array, list of rows, DataFrame, sparse matrix, or graph
        A networkx or igraph graph is thinned to each node's `k` strongest ties.
    kind : {"points", "distances", "similarities"}
        Points are one row for each item. The others are a square or condensed matrix. An entry that a
        sparse matrix lacks is no edge, and so is a similarity of 0. Where a pair's two cells differ, their
        mean is taken, with a warning. A similarity s counts as the distance √(0.01 + ln(largest s / s)).
    k : int
        Neighbours of each item; at most all the others.
    metric, standardize, feature_weights
        For points, as in `distance_matrix`.
    mutual : bool
        Keep a tie only if each end is among the other's nearest. By default either end suffices.
    nodes : list, optional
        A label for each row. By default a DataFrame's index, a graph's nodes, or the row numbers.
    library : {"networkx", "igraph"}
        igraph keeps the labels in the vertex attribute "name".
    weight, distance : str or None
        If `data` is a graph, the edge attribute of similarities, or of lengths to use in its place.

    Returns
    -------
    networkx.Graph or igraph.Graph
        Each edge has its ``distance`` g and its ``weight`` J = exp(-g² / 2a²) / k, where a is the mean g:
        equation 1 of Ott, Eggel and Christen (2014).

    Examples
    --------
    >>> import nx_spmap
    >>> G = nx_spmap.coupling_graph([[0, 0], [0, 1], [9, 0], [9, 2]], k=1, nodes="abcd")
    >>> list(G.edges(data="distance"))
    [('a', 'b', 1.0), ('c', 'd', 2.0)]
    """
    check_option("kind", kind, ("points", "distances", "similarities"))
    check_option("library", library, LIBRARIES)
    k, given_graph = check_count("k", k), isinstance(data, nx.Graph) or is_igraph(data)
    if kind == "points" and not given_graph:
        points = read_points(data, metric, standardize, feature_weights)
        names, choices = points.names, _choices_of_points(points, _capped(k, len(points.names)))
    elif metric != "euclidean" or standardize or feature_weights is not None:
        raise ValueError("metric, standardize and feature_weights apply only to kind='points'; leave them out")
    elif given_graph:
        names, choices = _choices_in_graph(data, k, weight, distance or (weight if kind == "distances" else None))
    else:
        names, choices = _choices_in_matrix(data, kind, k)
    heads, tails, lengths = _ties(choices, len(names), mutual)
    couplings = gaussian_similarity(lengths) / max(min(k, len(names) - 1), 1)  # equation 1
    G = write_graph(_labels(names, nodes), heads, tails, {"weight": couplings, "distance": lengths}, library)
    if given_graph:
        _copy_node_attributes(data, G)
    return G


def _capped(k: int, size: int) -> int:
    k = max(min(k, size - 1), 0)
    require_memory(_BYTES_PER_EDGE * k * size / 2, f"a graph of {size:,} nodes with k={k:,}", "choose a smaller k")
    return k


def _choices_of_points(points: Points, k: int) -> Choices:
    if points.blank is None:
        return nearest_points(points, k)
    # Under an angular metric, a row of zeros and a pair at right angles have similarity 0.
    members = np.flatnonzero(~points.blank)
    items, neighbors, distances = nearest_points(points._replace(rows=points.rows[members]), _capped(k, len(members)))
    kept = np.abs(distances - 1) > 1e-12
    return Choices(members[items[kept]], members[neighbors[kept]], distances[kept])


def _choices_in_graph(G: GraphLike, k: int, weight: str | None, distance: str | None) -> tuple[Sequence[Node], Choices]:
    nodes, network = read_graph(G, weight, distance)
    names = nodes.keys
    if network.lengths is not None:
        return names, nearest_in_edges(network.heads, network.tails, network.lengths, k)
    return names, _from_similarities(nearest_in_edges(network.heads, network.tails, -network.weights, k))


def _choices_in_matrix(data: Any, kind: str, k: int) -> tuple[Sequence[Node], Choices]:
    sign = 1 if kind == "distances" else -1
    if is_sparse(data):
        names, heads, tails, values = read_sparse_matrix(data, kind)
        choices = nearest_in_edges(heads, tails, sign * values, k)
    else:
        names, matrix = read_dense_matrix(data, kind)
        choices = nearest_in_matrix(sign * matrix, _capped(k, len(names)))
    return names, choices if kind == "distances" else _from_similarities(choices)


def _from_similarities(negated: Choices) -> Choices:
    """Undo a Gaussian kernel. Then J is a power of the similarity, whatever its units."""
    kept = negated.distances < 0
    logarithms = np.log(-negated.distances[kept])
    return Choices(
        negated.items[kept], negated.neighbors[kept], np.sqrt(_NEAREST + logarithms.max(initial=-np.inf) - logarithms)
    )


def _ties(choices: Choices, size: int, mutual: bool) -> tuple[Array, ...]:
    items, neighbors, distances = choices
    if mutual:  # judged by distance, so that copies and other equals are not told apart by their row numbers
        reaches = np.full(size, -1.0)
        np.maximum.at(reaches, items, distances)
        items, neighbors, distances = (column[distances <= reaches[neighbors] * (1 + 1e-14)] for column in choices)
    return merge_edges(size, np.minimum(items, neighbors), np.maximum(items, neighbors), distances, np.minimum)


def _labels(names: Sequence[Node], nodes: Iterable[Node] | None) -> Sequence[Node]:
    if nodes is None:
        return names
    labels = nodes.tolist() if isinstance(nodes, np.ndarray) else list(nodes)
    if len(labels) != len(names):
        raise ValueError(f"nodes has {len(labels)} labels, but the data have {len(names)} items; give one for each")
    check_labels(labels, "nodes")
    return labels


def _copy_node_attributes(source: GraphLike, G: GraphLike) -> None:
    records = [vertex.attributes() for vertex in source.vs] if is_igraph(source) else source.nodes.values()
    taken = set(G.vertex_attributes()) if is_igraph(G) else set()  # "name", which holds the labels
    for record, target in zip(records, G.vs if is_igraph(G) else G.nodes.values(), strict=True):
        for name, value in record.items():
            if name not in taken:
                target[str(name) if is_igraph(G) else name] = value
