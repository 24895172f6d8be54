"""`store_pos_as`: the one place where a caller's graph is changed."""

from typing import Any

import networkx as nx

from nx_spmap._inputs.kinds import is_igraph
from nx_spmap._runtime.types import GraphLike, Positions


def check_store(G: GraphLike, name: Any) -> None:
    """Refuse, before the work, a `store_pos_as` that could not be honoured."""
    if name is not None and not isinstance(name, str):
        raise TypeError(f"store_pos_as must be the name of a node attribute; got {name!r}")
    if name is not None and not (isinstance(G, nx.Graph) or is_igraph(G)):
        raise TypeError("store_pos_as needs a networkx or igraph graph; for a matrix, use the returned dict")


def store_positions(G: GraphLike, name: str | None, pos: Positions) -> None:
    """Write the node attribute. A node that has no position loses an old one, which would mislead."""
    if name is None:
        return
    if is_igraph(G):
        G.vs[name] = [pos.get(vertex) for vertex in range(G.vcount())]
        return
    for node, attributes in G.nodes(data=True):
        if node in pos:
            attributes[name] = pos[node]
        else:
            attributes.pop(name, None)
