"""Build a networkx or igraph graph from arrays."""

from collections.abc import Sequence

import networkx as nx
import numpy as np

from nx_spmap._runtime.types import Array, GraphLike, Node

LIBRARIES = ("networkx", "igraph")


def write_graph(nodes: Sequence[Node], heads: Array, tails: Array, values: dict[str, Array], library: str) -> GraphLike:
    """igraph keeps labels other than the row numbers in the vertex attribute "name"."""
    columns = {name: column.tolist() for name, column in values.items()}
    if library == "igraph":
        import igraph

        names = {} if isinstance(nodes, range) else {"name": list(nodes)}
        return igraph.Graph(len(nodes), np.c_[heads, tails].tolist(), vertex_attrs=names, edge_attrs=columns)
    labels, G = list(nodes), nx.Graph()
    G.add_nodes_from((label, {}) for label in labels)
    records = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    ends = (map(labels.__getitem__, end.tolist()) for end in (heads, tails))
    G.add_edges_from(zip(*ends, records, strict=True))
    return G
