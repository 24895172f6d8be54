"""The three measures of a map. Each leaves out nodes that have no position, and pairs that no path joins."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nx_spmap._graphs.paths import PathDistances
from nx_spmap._quality.comparison import Comparison
from nx_spmap._runtime.checks import check_count
from nx_spmap._runtime.types import Array, Node

_BLOCK_NEIGHBORS = 200_000  # found in a fraction of a second; Ctrl-C is heard between blocks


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
    """The aberration index of Ott, Eggel and Christen (2014). Smaller is truer, and 0 is exact.

    True and map distances are each divided by their longest. A node's aberration is the sum of the absolute
    differences to all other nodes, so it grows with their number. The index is the mean over nodes.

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
        Return ``{node: value}`` in place of one number.
    period : float or one float for each axis, optional
        The map lies on a torus with these sides: 2 for `rpm_layout` at its default scale.
    surface : {"torus", "sphere"}, optional
        As given to `rpm_layout`. On a sphere, lengths are arcs. "torus" without `period` takes 2.
    weight, distance : str or None
        The edge attribute of similarities, or of lengths to use in its place.

    Returns
    -------
    float or dict

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> nx_spmap.map_aberration(nx.path_graph(3), {0: (0, 0), 1: (1, 0), 2: (4, 0)}, per_node=True)
    {0: 0.25, 1: 0.5, 2: 0.25}
    """
    comparison = Comparison(G, pos, dist, period, surface, weight, distance)
    longest = np.max([(0, 0), *((true.max(), drawn.max()) for _, true, drawn in comparison.pairs())], axis=0)
    longest[longest == 0] = 1
    sums = np.zeros(len(comparison.nodes))
    for block, true, drawn in comparison.pairs():
        sums[block] = np.abs(true / longest[0] - drawn / longest[1]).sum(axis=1)
    return _report(comparison.nodes, sums, per_node)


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
    """Σ (s·l - d)² / Σ d² over pairs, for map lengths l, distances d and the best zoom s. From 0, exact, to 1.

    This is the square of Kruskal's stress-1. The values for each node have it as their mean.

    Parameters
    ----------
    G, pos, dist, per_node, period, surface, weight, distance
        As in `map_aberration`.

    Returns
    -------
    float or dict

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> nx_spmap.stress(nx.cycle_graph(4), {0: [0], 1: [1], 2: [2], 3: [3]}, period=4)
    0.0
    """
    comparison = Comparison(G, pos, dist, period, surface, weight, distance)
    sums = np.zeros((3, len(comparison.nodes)))
    for block, true, drawn in comparison.pairs():
        sums[:, block] = (drawn * drawn).sum(axis=1), (drawn * true).sum(axis=1), (true * true).sum(axis=1)
    totals = sums.sum(axis=1)
    zoom = totals[1] / (totals[0] or 1)
    errors = np.maximum(zoom**2 * sums[0] - 2 * zoom * sums[1] + sums[2], 0)
    return _report(comparison.nodes, errors * len(errors) / (totals[2] or 1), per_node)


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
    """The share of a node's nearest nodes on the map that are its true neighbours. From 0 to 1, the best.

    Parameters
    ----------
    G, pos, dist, per_node, period, surface, weight, distance
        As in `map_aberration`.
    k : int, optional
        Compare the `k` nearest by distance; one that ties with the k-th counts too. By default, 10 for
        distances. For a graph the default compares each node's graph neighbours with as many on the map,
        which is quick at any size.

    Returns
    -------
    float or dict
        Nodes without a neighbour are left out; if all are, the result is 1.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> G = nx.cycle_graph(12)
    >>> nx_spmap.neighbor_recall(G, nx.circular_layout(G))
    1.0
    """
    comparison = Comparison(G, pos, dist, period, surface, weight, distance)
    if k is None and dist is None and isinstance(comparison.distances, PathDistances):
        hits, wanted = _graph_hits(comparison, comparison.distances)
    else:
        hits, wanted = _distance_hits(comparison, 10 if k is None else check_count("k", k))
    judged = np.flatnonzero(wanted)
    return _report([comparison.nodes[node] for node in judged], hits[judged] / wanted[judged], per_node, empty=1.0)


def _graph_hits(comparison: Comparison, paths: PathDistances) -> tuple[Array, Array]:
    network = paths.network.induced(comparison.members)
    degrees, hits = network.degrees(), np.zeros(network.size)
    ends = np.r_[network.heads, network.tails].astype(np.int64), np.r_[network.tails, network.heads]
    edges = np.sort(ends[0] * network.size + ends[1])
    for degree in np.unique(degrees[degrees > 0]).tolist():
        alike = np.flatnonzero(degrees == degree).astype(np.int64)
        for nodes in np.array_split(alike, min(len(alike) * degree // _BLOCK_NEIGHBORS + 1, len(alike))):
            pairs = nodes[:, None] * network.size + comparison.nearest_on_map(nodes, degree)
            hits[nodes] = (edges.take(np.searchsorted(edges, pairs), mode="clip") == pairs).sum(axis=1)
    return hits, degrees


def _distance_hits(comparison: Comparison, k: int) -> tuple[Array, Array]:
    hits, wanted = np.zeros((2, len(comparison.nodes)))
    k = min(k, len(hits) - 1)
    for block, true in comparison.true_rows() if k > 0 else []:
        found = np.take_along_axis(true, comparison.nearest_on_map(np.arange(block.start, block.stop), k), axis=1)
        bars = np.partition(true, k, axis=1)[:, k, None]  # place 0 is the node itself
        hits[block] = ((found <= bars * (1 + 1e-12)) & np.isfinite(found)).sum(axis=1)
        wanted[block] = np.minimum(np.isfinite(true).sum(axis=1) - 1, k)
    return hits, wanted


def _report(nodes: Sequence[Node], values: Array, per_node: bool, empty: float = 0.0) -> float | dict[Node, float]:
    if per_node:
        return dict(zip(nodes, values.tolist(), strict=True))
    return float(values.mean()) if len(values) else empty
