"""The nearest-neighbour graph of the agents paper, from points, distances or similarities."""

from collections.abc import Iterable
from typing import Any

import networkx as nx

from nx_spmap._graphs.families import FAMILIES_ATTRIBUTE, NO_FAMILIES, families_as_text, find_families
from nx_spmap._inputs.graphs import METRIC_ATTRIBUTE, read_graph
from nx_spmap._inputs.kinds import is_igraph
from nx_spmap._inputs.points import Metric, read_points
from nx_spmap._inputs.tables import read_row_labels
from nx_spmap._runtime.checks import check_count, check_option, warn_of_unused_edges
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import GraphLike, Node, Seed
from nx_spmap._tables.neighbor_graph import GraphOptions, graph_of_matrix, graph_of_network, graph_of_points
from nx_spmap._tables.points import prepare_points
from nx_spmap._tables.running import SearchOptions
from nx_spmap._tables.writer import LIBRARIES, copy_node_attributes, write_graph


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
    """Join each item to its `k` nearest neighbours.

    An edge between two items at distance g has the weight, or coupling, ::

        J = exp(-g² / 2a²) / k

    where a is the mean distance between neighbours. This is equation 1 of Ott, Eggel and Christen (2014).

    Parameters
    ----------
    data : array, list of rows, DataFrame, sparse matrix, (indices, distances), or graph
        A networkx or igraph graph is thinned to each node's `k` strongest edges. Neighbours already found
        are a pair of arrays with a row for each item, and need ``kind="distances"``.
    kind : {"points", "distances", "similarities"}
        Points are one row for each item. The others are a square or condensed matrix. An entry that a
        sparse matrix lacks is no edge, and so are a similarity of 0, an infinite distance, and a largest
        distance that many pairs share. Where a pair's two cells differ, their mean is taken, with a warning.
        A similarity s counts as the distance √(0.01 + ln(largest s / s)).
    k : int
        The number of neighbours of each item. It is capped at the number of other items.
    metric, standardize, feature_weights
        For points, as in `distance_matrix`. ``metric="gower"`` reads categories, dates and missing cells.
    library : {"networkx", "igraph", "scipy"}
        igraph keeps the labels in the vertex attribute "name". scipy gives a symmetric sparse array of the
        weights, in the order of the rows; it is the quickest, and every function here takes it as a graph.

    Returns
    -------
    networkx.Graph, igraph.Graph or scipy.sparse.csr_array
        Each edge has its ``distance`` g and its ``weight`` J.

    Other Parameters
    ----------------
    mutual : bool
        Keep an edge only if each end is among the other's nearest. By default either end suffices.
    nodes : list, optional
        A label for each row. By default a DataFrame's index, a graph's nodes, or the row numbers.
    weight, distance : str or None
        If `data` is a graph, the edge attribute of similarities, or of lengths to use in its place.
    exact : bool, optional
        False allows an approximate search, which finds at least 95% of the true neighbours; by default, tables
        of more than 5,000 rows get it. It serves the Euclidean metric and those that come down to it, such as
        "cosine", in more than five columns; rows of 0 and 1 under "jaccard", "dice" and "hamming"; and "gower".
        Every other search is exact, and so is every distance in the graph.
    seed : int, RandomState or Generator, optional
        For the approximate search. By default 0, so a call repeats its result.
    n_jobs : int, optional
        Threads; by default all that the process may use. The graph does not depend on it.
    progress : bool, optional
        Show a progress bar. By default, only on long runs in a terminal or notebook.

    See Also
    --------
    distance_matrix : the distances between all rows of a table
    triplet_graph : a graph from comparisons of three items

    Notes
    -----
    Items that repeat another, exactly or nearly, count once in the search. Each further duplicate is joined only
    to its original and to other duplicates of it. Edges between duplicates, and the rare edge that is dozens of
    times longer than the rest, are left out of the mean distance a.

    References
    ----------
    T. Ott, T. Eggel and M. Christen (2014), "Generating low-dimensional denoised representations of nonlinear
    data with superparamagnetic agents".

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
    options = GraphOptions(check_count("k", k), mutual, library)
    search_seed = read_seed(seed)

    data_is_graph = isinstance(data, nx.Graph) or is_igraph(data)
    data_are_points = kind == "points" and not data_is_graph
    has_point_options = metric != "euclidean" or standardize or feature_weights is not None
    if has_point_options and not data_are_points:
        raise ValueError("metric, standardize and feature_weights apply only to kind='points'; leave them out")
    if not data_is_graph:
        warn_of_unused_edges("a table or matrix", weight, distance)

    metric_name = "precomputed"
    families = NO_FAMILIES
    with Workers(n_jobs) as workers, Progress("coupling_graph", 0, progress) as bar:
        if data_are_points:
            table = read_points(data, metric, feature_weights, standardize)
            metric_name = "callable" if callable(table.metric) else table.metric
            points = prepare_points(table)
            del table
            labels = read_row_labels(nodes, points.names)  # before the search, so that bad labels fail at once
            graph = graph_of_points(points, options, SearchOptions(exact, search_seed, workers, bar))
            if library != "scipy":
                families = find_families(graph.network, points.restored_distances)
            del points  # as large as the table, and no longer needed
        elif data_is_graph:
            length_attribute = distance or (weight if kind == "distances" else None)
            given_nodes, given_network = read_graph(data, weight, length_attribute)
            graph = graph_of_network(given_nodes.keys, given_network, options)
            labels = read_row_labels(nodes, graph.names)
        else:
            graph = graph_of_matrix(data, kind, options)
            labels = read_row_labels(nodes, graph.names)

    network = graph.network
    assert network.lengths is not None
    G = write_graph(labels, network, "distance", network.lengths, library)
    if library != "scipy" and (data_are_points or kind == "distances"):
        graph_attributes = G.graph if library == "networkx" else G
        graph_attributes[METRIC_ATTRIBUTE] = metric_name
        if len(families):
            graph_attributes[FAMILIES_ATTRIBUTE] = families_as_text(families, network.size)
    if data_is_graph and library != "scipy":
        copy_node_attributes(data, G)
    return G
