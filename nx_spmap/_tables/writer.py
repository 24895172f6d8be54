"""Build a networkx graph, an igraph graph or a sparse array from arrays."""

from collections.abc import Sequence
from itertools import islice

import networkx as nx
import numpy as np
import scipy

from nx_spmap._graphs.network import Network
from nx_spmap._inputs.kinds import is_igraph
from nx_spmap._runtime.types import Array, GraphLike, Node

LABELLED_LIBRARIES = ("networkx", "igraph")
LIBRARIES = (*LABELLED_LIBRARIES, "scipy")


def write_graph(nodes: Sequence[Node], heads: Array, tails: Array, values: dict[str, Array], library: str) -> GraphLike:
    """`values` are "weight" and one more. igraph keeps labels other than the row numbers in the attribute "name"."""
    if library == "scipy":
        upper = scipy.sparse.csr_array((values["weight"], (heads, tails)), shape=(len(nodes), len(nodes)))
        return upper + upper.T
    columns = {name: column.tolist() for name, column in values.items()}
    if library == "networkx":
        return _networkx_graph(list(nodes), Network(len(nodes), heads, tails, values["weight"]), columns)
    import igraph

    names = {} if isinstance(nodes, range) else {"name": list(nodes)}
    edges = list(zip(heads.tolist(), tails.tolist(), strict=True))
    return igraph.Graph(len(nodes), edges, vertex_attrs=names, edge_attrs=columns)


def _networkx_graph(labels: list[Node], network: Network, columns: dict[str, list]) -> nx.Graph:
    """Fills each node's dict of neighbours in one go: `add_edges_from` would check and copy every edge."""
    G, (first, second) = nx.Graph(), columns
    G.add_nodes_from((label, {}) for label in labels)
    records = np.fromiter(({first: one, second: other} for one, other in zip(*columns.values(), strict=True)), object)
    starts, neighbors, edges = network.adjacency()
    entries = zip(np.fromiter(labels, object, len(labels))[neighbors], records[edges], strict=True)
    for (_, row), degree in zip(G.adjacency(), np.diff(starts).tolist(), strict=True):
        row.update(islice(entries, degree))
    return G


def copy_node_attributes(source: GraphLike, G: GraphLike) -> None:
    records = [vertex.attributes() for vertex in source.vs] if is_igraph(source) else source.nodes.values()
    taken = set(G.vertex_attributes()) if is_igraph(G) else set()  # "name", which holds the labels
    for record, target in zip(records, G.vs if is_igraph(G) else G.nodes.values(), strict=True):
        for name, value in record.items():
            if name not in taken:
                target[str(name) if is_igraph(G) else name] = value
