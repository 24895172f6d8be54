"""The three measures of a map. Each leaves out nodes that have no position, and pairs that no path joins."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nx_spmap._graphs.paths import PathDistances
from nx_spmap._quality.comparison import Comparison
from nx_spmap._runtime.checks import check_count
from nx_spmap._runtime.types import Floats, Indices, Node

_DEFAULT_K = 10
_BLOCK_NEIGHBORS = 200_000  # found in a fraction of a second; Ctrl-C is noticed between blocks


def map_aberration(
    G: Any = None,
    pos: Any = None,
    *,
    dist: Any = None,
    per_node: bool = False,
    period: float | Sequence[float] | None = None,
    surface: str | None = None,
    weight: str | None = "weight",
    distance: str | None = None,
) -> Any:
    """Measure how far a map distorts the distances, by the aberration index. Smaller is better, and 0 is exact.

    With d the true distances and l the lengths on the map, the aberration of node i is::

        Σ |d_ij / max(d) - l_ij / max(l)|   over all other nodes j.

    The index is the mean over the nodes.

    Parameters
    ----------
    G : graph, or matrix of distances
        A networkx graph, igraph.Graph or sparse matrix is measured by its shortest paths.
    pos : dict, or array in node order
        The map. Nodes that it lacks are left out, though paths may lead through them. So are pairs that
        no path joins.
    dist : matrix, optional
        The true distances, as in `intermolecular_layout`: square, condensed or sparse. `G` then only names the nodes.
    per_node : bool
        Whether to return ``{node: value}`` in place of one number.

    Returns
    -------
    float or dict
        The index, or each node's aberration.

    Other Parameters
    ----------------
    period : float or one float for each axis, optional
        The map lies on a torus with these sides: 2 for `rpm_layout` at its default scale.
    surface : {"torus", "sphere"}, optional
        As given to `rpm_layout`. On a sphere, lengths are arcs. "torus" without `period` means a period of 2.
    weight, distance : str or None
        The edge attribute of similarities, or of lengths to use in its place.

    See Also
    --------
    stress : A measure of the distances that does not grow with the number of nodes.
    neighbor_recall : A measure of the neighbourhoods.

    Notes
    -----
    The index is a sum, so it grows with the number of nodes: compare it only between maps of the same data. It visits
    all pairs, and refuses more than 50,000 nodes.

    References
    ----------
    T. Ott, T. Eggel and M. Christen, "Generating low-dimensional denoised representations of nonlinear data with
    superparamagnetic agents", Nonlinear Theory and its Applications, 180-183, 2014. Section 3.3.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> nx_spmap.map_aberration(nx.path_graph(3), {0: (0, 0), 1: (1, 0), 2: (4, 0)}, per_node=True)
    {0: 0.25, 1: 0.5, 2: 0.25}
    """
    comparison = Comparison(G, pos, dist, period, surface, weight, distance)
    longest_distance = 0.0
    longest_length = 0.0
    for _, distances, lengths in comparison.all_pairs():
        longest_distance = max(longest_distance, float(distances.max()))
        longest_length = max(longest_length, float(lengths.max()))

    aberrations = np.zeros(len(comparison.nodes))
    for block, distances, lengths in comparison.all_pairs():
        differences = distances / (longest_distance or 1.0) - lengths / (longest_length or 1.0)
        aberrations[block] = np.abs(differences).sum(axis=1)
    return _mean_or_dict(comparison.nodes, aberrations, per_node)


def stress(
    G: Any = None,
    pos: Any = None,
    *,
    dist: Any = None,
    per_node: bool = False,
    period: float | Sequence[float] | None = None,
    surface: str | None = None,
    weight: str | None = "weight",
    distance: str | None = None,
) -> Any:
    """Measure how far a map distorts the distances, by normalised stress. It runs from 0, which is exact, to 1.

    With d the true distances and l the lengths on the map, the stress is::

        Σ (s · l_ij - d_ij)² / Σ d_ij²   over all pairs,

    where s is the scale that makes it least. So the size of the map does not matter.

    Parameters
    ----------
    G, pos, dist, per_node, period, surface, weight, distance
        As in `map_aberration`.

    Returns
    -------
    float or dict
        The stress, or a value for each node, of which the stress is the mean.

    See Also
    --------
    neighbor_recall : A measure of the neighbourhoods.
    intermolecular_layout : A layout that follows the distances.

    Notes
    -----
    This is the square of Kruskal's stress-1, for distances that are taken as they are and not by rank. Long distances
    dominate it, so it judges a map's overall shape. It visits all pairs, and refuses more than 50,000 nodes.

    References
    ----------
    J. B. Kruskal, "Nonmetric multidimensional scaling: a numerical method", Psychometrika 29, 115-129, 1964.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> nx_spmap.stress(nx.cycle_graph(4), {0: [0], 1: [1], 2: [2], 3: [3]}, period=4)
    0.0
    """
    comparison = Comparison(G, pos, dist, period, surface, weight, distance)
    count = len(comparison.nodes)
    # Σ (s·l - d)² is s² Σ l² - 2 s Σ l·d + Σ d², so one pass that takes these three sums for each node is enough.
    squared_lengths = np.zeros(count)
    products = np.zeros(count)
    squared_distances = np.zeros(count)
    for block, distances, lengths in comparison.all_pairs():
        squared_lengths[block] = (lengths * lengths).sum(axis=1)
        products[block] = (lengths * distances).sum(axis=1)
        squared_distances[block] = (distances * distances).sum(axis=1)

    scale = products.sum() / (squared_lengths.sum() or 1)
    squared_errors = np.maximum(scale**2 * squared_lengths - 2 * scale * products + squared_distances, 0)
    node_stresses = squared_errors * count / (squared_distances.sum() or 1)
    return _mean_or_dict(comparison.nodes, node_stresses, per_node)


def neighbor_recall(
    G: Any = None,
    pos: Any = None,
    *,
    dist: Any = None,
    k: int | None = None,
    per_node: bool = False,
    period: float | Sequence[float] | None = None,
    surface: str | None = None,
    weight: str | None = "weight",
    distance: str | None = None,
) -> Any:
    """Measure how well a map keeps each node's neighbours. It runs from 0 to 1, which is best.

    The recall of a node with k true neighbours is::

        (true neighbours among its k nearest nodes on the map) / k.

    The result is the mean over the nodes.

    Parameters
    ----------
    G, pos, dist, per_node, period, surface, weight, distance
        As in `map_aberration`.
    k : int, optional
        Take the `k` nearest nodes by distance as the true neighbours. A node as near as the k-th counts too. For a
        matrix of distances the default is 10. For a graph the default is each node's own neighbours in the graph.

    Returns
    -------
    float or dict
        The mean recall, or that of each node. Nodes without a neighbour are left out; if all are, the result is 1.

    See Also
    --------
    stress : A measure of the distances, the long ones above all.

    Notes
    -----
    For a graph without `k`, no shortest paths are needed, and there is no limit on size. Otherwise all pairs are
    visited, and more than 50,000 nodes are refused. Recall says nothing about where far-apart parts of a map lie.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> G = nx.cycle_graph(12)
    >>> nx_spmap.neighbor_recall(G, nx.circular_layout(G))
    1.0
    """
    comparison = Comparison(G, pos, dist, period, surface, weight, distance)
    if k is None and dist is None and isinstance(comparison.distances, PathDistances):
        hits, possible = _hits_among_graph_neighbors(comparison, comparison.distances)
    else:
        k = _DEFAULT_K if k is None else check_count("k", k)
        hits, possible = _hits_among_nearest(comparison, k)
    judged = np.flatnonzero(possible)
    nodes = [comparison.nodes[node] for node in judged]
    return _mean_or_dict(nodes, hits[judged] / possible[judged], per_node, if_empty=1.0)


def _hits_among_graph_neighbors(comparison: Comparison, paths: PathDistances) -> tuple[Floats, Indices]:
    """For each node, count its graph neighbours among as many nearest nodes on the map. Also return the degrees."""
    network = paths.network.induced(comparison.members)
    degrees = network.degrees()
    # An ordered pair of nodes is coded as one number, so that a binary search tells whether it is an edge.
    sources = np.r_[network.heads, network.tails].astype(np.int64)
    targets = np.r_[network.tails, network.heads]
    edge_codes = np.sort(sources * network.size + targets)

    hits = np.zeros(network.size)
    for degree in np.unique(degrees[degrees > 0]).tolist():
        of_this_degree = np.flatnonzero(degrees == degree).astype(np.int64)
        blocks = min(len(of_this_degree) * degree // _BLOCK_NEIGHBORS + 1, len(of_this_degree))
        for nodes in np.array_split(of_this_degree, blocks):
            codes = nodes[:, None] * network.size + comparison.nearest_on_map(nodes, degree)
            is_edge = edge_codes.take(np.searchsorted(edge_codes, codes), mode="clip") == codes
            hits[nodes] = is_edge.sum(axis=1)
    return hits, degrees


def _hits_among_nearest(comparison: Comparison, k: int) -> tuple[Floats, Indices]:
    """For each node, count its k truly nearest among its k nearest on the map. Also return the most that could be."""
    count = len(comparison.nodes)
    hits = np.zeros(count)
    possible = np.zeros(count, dtype=np.int64)
    k = min(k, count - 1)
    if k <= 0:
        return hits, possible
    for block, distances in comparison.true_distances():
        nearest_on_map = comparison.nearest_on_map(np.arange(block.start, block.stop), k)
        their_distances = np.take_along_axis(distances, nearest_on_map, axis=1)
        kth_distances = np.partition(distances, k, axis=1)[:, k, None]  # place 0 is the node itself
        is_hit = (their_distances <= kth_distances * (1 + 1e-12)) & np.isfinite(their_distances)
        hits[block] = is_hit.sum(axis=1)
        reachable = np.isfinite(distances).sum(axis=1) - 1
        possible[block] = np.minimum(reachable, k)
    return hits, possible


def _mean_or_dict(
    nodes: Sequence[Node], values: Floats, per_node: bool, if_empty: float = 0.0
) -> float | dict[Node, float]:
    if per_node:
        return dict(zip(nodes, values.tolist(), strict=True))
    return float(values.mean()) if len(values) else if_empty
