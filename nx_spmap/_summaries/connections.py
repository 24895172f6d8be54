"""`community_graph`: how the communities connect."""

from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np

from nx_spmap._communities.result import CommunityHierarchy, check_level
from nx_spmap._graphs.network import merge_edges
from nx_spmap._inputs.graphs import read_graph
from nx_spmap._inputs.nodes import Nodes
from nx_spmap._inputs.partitions import places_in_hierarchy, read_named_partition
from nx_spmap._runtime.types import GraphLike, Indices
from nx_spmap._summaries.members import summable_weights


def community_graph(
    G: GraphLike,
    communities: Any,
    *,
    level: int | None = None,
    weight: str | None = "weight",
    distance: str | None = None,
) -> nx.Graph:
    """The graph of the communities, with an edge between two that `G` joins.

    Parameters
    ----------
    G : networkx graph, igraph.Graph or square sparse matrix
    communities : CommunityHierarchy, list of sets, values for nodes, or igraph clustering
        Noise, and any node without a community, is left out with its edges.
    level : int, optional
        Of a hierarchy. By default, its default level.

    Returns
    -------
    networkx.Graph
        Its nodes are the hierarchy's labels, the places of the sets in the list, or the values. Each has its ``size``.
        An edge has ``weight``, the sum of the weights between the two communities, and ``enrichment``, which is that
        sum over the one that chance would give. There are no loops. All attributes are plain numbers, so the graph
        can be saved as GraphML.

    Other Parameters
    ----------------
    weight, distance : str, optional
        How the edges of `G` are read, as in `community_hierarchy`.

    Notes
    -----
    Chance is the null model of modularity: communities whose members' strengths sum to a and b are joined by a weight
    of ab / 2m, where m is the weight of all edges. Communities keep most edges to themselves, so an enrichment is
    usually far below 1. Compare one with another: unlike ``weight``, it does not favour large communities.

    See Also
    --------
    describe_communities : What each community is.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> clubs = nx_spmap.community_graph(nx.karate_club_graph(), "club", weight=None)
    >>> dict(clubs.nodes(data="size")), clubs.edges["Mr. Hi", "Officer"]["weight"]
    ({'Mr. Hi': 17, 'Officer': 17}, 11.0)
    """
    nodes, network = read_graph(G, weight, distance)
    labels, names = _read_communities(nodes, communities, level)
    network = network.induced(np.flatnonzero(labels >= 0))
    labels = labels[labels >= 0]

    ends = np.sort([labels[network.heads], labels[network.tails]], axis=0)
    is_cut = ends[0] != ends[1]
    heads, tails = ends[:, is_cut]
    weights = summable_weights(network)
    volumes = np.bincount(labels, network.node_sums(weights))
    with np.errstate(over="ignore"):
        _, _, sums = merge_edges(len(names), heads, tails, network.weights[is_cut], np.add)
    heads, tails, relative_sums = merge_edges(len(names), heads, tails, weights[is_cut], np.add)
    enrichments = relative_sums / volumes[heads] / volumes[tails] * volumes.sum()

    graph = nx.Graph()
    for label, size in zip(*np.unique(labels, return_counts=True), strict=True):
        graph.add_node(names[label], size=int(size))
    for head, tail, total, enrichment in zip(heads, tails, np.nan_to_num(sums), enrichments, strict=True):
        graph.add_edge(names[head], names[tail], weight=float(total), enrichment=float(enrichment))
    return graph


def _read_communities(nodes: Nodes, communities: Any, level: int | None) -> tuple[Indices, Sequence[Any]]:
    """Each node's label or -1, and the name of each label."""
    if isinstance(communities, CommunityHierarchy):
        places = places_in_hierarchy(nodes, communities.nodes, "communities")
        labels = communities.levels[check_level(communities, level), places]
        return labels, range(labels.max(initial=-1) + 1)
    if level is not None:
        raise ValueError("level picks a level of a hierarchy; pass the result of community_hierarchy as communities")
    return read_named_partition(nodes, communities, "communities")
