"""Maps and communities as igraph's own objects."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from nx_spmap._inputs.kinds import is_igraph
from nx_spmap._inputs.nodes import read_nodes
from nx_spmap._inputs.positions import nodes_of_positions, read_map
from nx_spmap._runtime.types import Node


def igraph_layout(pos: Any, g: Any = None) -> Any:
    """Turn a position dict into a layout for `igraph.plot`.

    Parameters
    ----------
    pos : dict
        Without `g`, keys 0 to n - 1 are vertex indices. Any other keys are taken in the dict's order, so a
        denoised map of ``g`` fits ``g.induced_subgraph(list(pos))``.
    g : igraph.Graph, optional
        The rows follow its vertices, which are matched by index, by ``name``, or by the ``_nx_name`` that
        `igraph.Graph.from_networkx` writes. Each must have a position.

    Returns
    -------
    igraph.Layout

    Examples
    --------
    >>> import igraph, nx_spmap
    >>> nx_spmap.igraph_layout(nx_spmap.agent_layout(igraph.Graph.Famous("Zachary"), seed=1))
    <Layout with 34 vertices and 2 dimensions>
    """
    import igraph

    nodes = nodes_of_positions(pos) if g is None else read_nodes(g)
    points, known = read_map(nodes, pos)
    if not known.all():
        raise ValueError(
            f"vertex {nodes.labels[int(np.argmin(known))]!r} has no position; for a denoised map, leave out g and "
            "plot g.induced_subgraph(list(pos))"
        )
    points = np.pad(points, ((0, 0), (0, max(2 - points.shape[1], 0))))
    return igraph.Layout(points.tolist(), dim=points.shape[1])


def igraph_clustering(g: Any, communities: Iterable[Iterable[Node]]) -> Any:
    """Turn a partition into igraph's clustering, which plots in colour and knows its modularity.

    Parameters
    ----------
    g : igraph.Graph
    communities : list of sets
        Of vertex indices, as `superparamagnetic_communities` gives for ``g``, or of vertex names. Each vertex is
        in exactly one.

    Returns
    -------
    igraph.VertexClustering

    Examples
    --------
    >>> import igraph, nx_spmap
    >>> nx_spmap.igraph_clustering(igraph.Graph.Ring(4), [{0, 3}, {1, 2}]).membership
    [0, 1, 1, 0]
    """
    if not is_igraph(g):
        raise TypeError(f"g must be an igraph.Graph, not {type(g).__name__}; igraph.Graph.from_networkx converts one")
    import igraph

    nodes = read_nodes(g)
    member_lists = [list(community) for community in communities]
    keys = [key for members in member_lists for key in members]
    vertices = nodes.numbers(keys, warn_about="communities")
    if (vertices < 0).any():
        raise ValueError(f"{keys[np.argmin(vertices)]!r} is no vertex index or name of g; pass a partition of g")
    counts = np.bincount(vertices, minlength=len(nodes))
    if (counts > 1).any():
        repeated = nodes.labels[int(np.argmax(counts))]
        raise ValueError(f"{repeated!r} is in two communities; pass a partition of g")
    if not counts.all():
        missing = nodes.labels[int(np.argmin(counts))]
        raise ValueError(f"vertex {missing!r} is in no community; give each such vertex a set of its own")

    sizes = [len(members) for members in member_lists]
    membership = np.empty(len(nodes), dtype=np.int64)
    membership[vertices] = np.repeat(np.arange(len(sizes)), sizes)
    return igraph.VertexClustering(g, membership.tolist())
