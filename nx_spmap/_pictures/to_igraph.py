"""Maps and communities as igraph's own objects."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from nx_spmap._inputs.kinds import is_igraph
from nx_spmap._inputs.positions import read_map
from nx_spmap._runtime.types import Node


def igraph_layout(pos: Mapping[Any, Any]) -> Any:
    """Turn a position dict into a layout for `igraph.plot`.

    Parameters
    ----------
    pos : dict
        Keys 0 to n - 1 are vertex indices. Any other keys are taken in the dict's order, so a denoised map
        of ``g`` fits ``g.induced_subgraph(list(pos))``.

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

    keys = list(pos) if isinstance(pos, Mapping) else []
    points = read_map(range(len(keys)) if set(keys) == set(range(len(keys))) else keys, pos)[0]
    points = np.pad(points, ((0, 0), (0, max(2 - points.shape[1], 0))))
    return igraph.Layout(points.tolist(), dim=points.shape[1])


def igraph_clustering(g: Any, communities: Iterable[Iterable[Node]]) -> Any:
    """Turn a partition into igraph's clustering, which plots in colour and knows its modularity.

    Parameters
    ----------
    g : igraph.Graph
    communities : list of sets
        Of vertex indices, as `superparamagnetic_communities` gives for ``g``. Each vertex is in exactly one.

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

    membership: dict[Node, int | None] = dict.fromkeys(range(g.vcount()))
    for number, community in enumerate(communities):
        for vertex in community:
            if membership.get(vertex, number) is not None:
                raise ValueError(f"{vertex!r} is in two communities, or is no vertex index of g; pass a partition of g")
            membership[vertex] = number
    if left_out := [vertex for vertex, number in membership.items() if number is None]:
        raise ValueError(f"vertex {left_out[0]} is in no community; give each such vertex a set of its own")
    return igraph.VertexClustering(g, list(membership.values()))
