"""The nearest-neighbour graph of the agents paper, from points, distances or similarities."""

from collections.abc import Iterable, Sequence
from typing import Any

import networkx as nx
import numpy as np

from nx_spmap._graphs.network import gaussian_similarity, merge_edges
from nx_spmap._inputs.cells import read_labels
from nx_spmap._inputs.graphs import read_graph
from nx_spmap._inputs.kinds import is_igraph, is_sparse
from nx_spmap._inputs.matrices import is_neighbor_lists, read_dense_matrix, read_neighbor_lists, read_sparse_matrix
from nx_spmap._inputs.rows import Metric, read_rows
from nx_spmap._runtime.checks import check_count, check_option
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array, GraphLike, Node, Seed
from nx_spmap._tables import known
from nx_spmap._tables.choosing import Ties, ties_of_points
from nx_spmap._tables.points import prepare_points
from nx_spmap._tables.searching import Effort
from nx_spmap._tables.writer import LIBRARIES, copy_node_attributes, write_graph

_BYTES_PER_EDGE = 900.0  # at the peak, for each of the nk / 2 edges that there are at least; there may be twice as many
_MEMORY_SHARES = {"networkx": 1.0, "igraph": 0.9, "scipy": 0.35}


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
    exact: bool | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> GraphLike:
    """Tie each item to its `k` nearest neighbours.

    Items that repeat another, exactly or nearly, count once: each further copy is tied only to its original and
    to fellow copies.

    Parameters
    ----------
    data : array, list of rows, DataFrame, sparse matrix, (indices, distances), or graph
        A networkx or igraph graph is thinned to each node's `k` strongest ties. Neighbours already found
        are a pair of arrays with a row for each item, and need ``kind="distances"``.
    kind : {"points", "distances", "similarities"}
        Points are one row for each item. The others are a square or condensed matrix. An entry that a
        sparse matrix lacks is no edge, and so are a similarity of 0, an infinite distance, and a largest
        distance that many pairs share. Where a pair's two cells differ, their mean is taken, with a warning.
        A similarity s counts as the distance √(0.01 + ln(largest s / s)).
    k : int
        Neighbours of each item; at most all the others.
    metric, standardize, feature_weights
        For points, as in `distance_matrix`.
    mutual : bool
        Keep a tie only if each end is among the other's nearest. By default either end suffices.
    nodes : list, optional
        A label for each row. By default a DataFrame's index, a graph's nodes, or the row numbers.
    library : {"networkx", "igraph", "scipy"}
        igraph keeps the labels in the vertex attribute "name". scipy gives a symmetric sparse array of the
        weights, in the order of the rows; it is the quickest, and every function here takes it as a graph.
    weight, distance : str or None
        If `data` is a graph, the edge attribute of similarities, or of lengths to use in its place.
    exact : bool, optional
        False allows an approximate search, which finds at least 95% of the true neighbours; by default, tables
        of more than 15,000 rows get it. Distances are always exact. So is the search in sparse rows, in up to
        five columns, and under "manhattan" and other metrics that do not come down to the Euclidean one.
    seed : int, RandomState or Generator, optional
        For the approximate search. Without it, the same data always give the same graph.
    n_jobs : int, optional
        Threads; by default all that the process may use. The graph does not depend on it.
    progress : bool, optional
        Show a progress bar. By default, only on long runs in a terminal or notebook.

    Returns
    -------
    networkx.Graph, igraph.Graph or scipy.sparse.csr_array
        Each edge has its ``distance`` g and its ``weight`` J = exp(-g² / 2a²) / k, where a is the usual g:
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
    if exact not in (None, True, False):
        raise TypeError(f"exact must be True, False or None; got {exact!r}")
    if nodes is not None and library == "scipy":
        raise ValueError("a sparse array cannot hold the labels in nodes; leave them out, or choose another library")
    k, given_graph = check_count("k", k), isinstance(data, nx.Graph) or is_igraph(data)
    with Workers(n_jobs) as workers, Progress("coupling_graph", 0, progress) as bar:
        effort = Effort(exact, 0 if seed is None else read_seed(seed), workers, bar)
        if kind == "points" and not given_graph:
            points = prepare_points(read_rows(data, metric, feature_weights), standardize)
            labels = read_labels(nodes, points.names)
            ties = ties_of_points(points, _capped(k, len(labels), library), effort)
            del points  # as large as the table, and no longer needed
        elif metric != "euclidean" or standardize or feature_weights is not None:
            raise ValueError("metric, standardize and feature_weights apply only to kind='points'; leave them out")
        else:
            lengths_name = distance or (weight if kind == "distances" else None)
            names, ties = (
                _of_graph(data, k, weight, lengths_name) if given_graph else _of_matrix(data, kind, k, library)
            )
            labels = read_labels(nodes, names)
    heads, tails, lengths = _edges(ties, len(labels), mutual)
    of_copies = np.zeros(len(labels), dtype=bool)
    of_copies[ties.of_copies.items] = True
    typical = ~(of_copies[heads] | of_copies[tails])
    couplings = gaussian_similarity(lengths, typical) / max(min(k, len(labels) - 1), 1)  # equation 1
    G = write_graph(labels, heads, tails, {"weight": couplings, "distance": lengths}, library)
    if given_graph and library != "scipy":
        copy_node_attributes(data, G)
    return G


def _capped(k: int, size: int, library: str) -> int:
    k = max(min(k, size - 1), 0)
    remedy = "choose a smaller k" + ("" if library == "scipy" else ", or library='scipy'")
    needed = _MEMORY_SHARES[library] * _BYTES_PER_EDGE * k * size / 2
    require_memory(needed, f"a graph of {size:,} nodes with k={k:,}", remedy)
    return k


def _of_graph(G: GraphLike, k: int, weight: str | None, distance: str | None) -> tuple[Sequence[Node], Ties]:
    nodes, network = read_graph(G, weight, distance)
    return nodes.keys, known.ties_of_network(network, k)


def _of_matrix(data: Any, kind: str, k: int, library: str) -> tuple[Sequence[Node], Ties]:
    if is_neighbor_lists(data):
        indices, values, held = read_neighbor_lists(data, kind)
        _capped(min(k, indices.shape[1]), len(indices), library)
        return range(len(indices)), known.ties_of_lists(indices, values, held, kind, k)
    if is_sparse(data):
        names, heads, tails, values = read_sparse_matrix(data, kind)
        _capped(min(k, len(heads) // max(len(names), 1)), len(names), library)
        return names, known.ties_of_entries(len(names), heads, tails, values, kind, k)
    names, matrix = read_dense_matrix(data, kind)
    return names, known.ties_of_matrix(matrix, kind, _capped(k, len(names), library))


def _edges(ties: Ties, size: int, mutual: bool) -> tuple[Array, ...]:
    chosen = ties.chosen
    if mutual:  # judged by distance, so that equals are not told apart by their row numbers
        chosen = chosen.where(chosen.distances / (1 + 1e-14) <= chosen.reaches(size)[chosen.neighbors])
    items, neighbors, distances = chosen.plus(ties.of_copies)
    return merge_edges(size, np.minimum(items, neighbors), np.maximum(items, neighbors), distances, np.minimum)
