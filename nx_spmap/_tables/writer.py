"""Build a networkx graph, an igraph graph or a sparse array from the arrays of a `Network`."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np
import scipy

from nx_spmap._graphs.network import Network
from nx_spmap._inputs.kinds import is_igraph
from nx_spmap._runtime.types import Array, GraphLike, Node

LABELLED_LIBRARIES = ("networkx", "igraph")
LIBRARIES = (*LABELLED_LIBRARIES, "scipy")


def write_graph(labels: Sequence[Node], network: Network, attribute: str, values: Array, library: str) -> GraphLike:
    """A graph whose edges have a "weight" and one further `attribute`. A sparse array holds only the weights."""
    if library == "scipy":
        return _sparse_array(network)
    if library == "networkx":
        return _networkx_graph(list(labels), network, attribute, values)
    return _igraph_graph(labels, network, attribute, values)


def copy_node_attributes(source: GraphLike, target: GraphLike) -> None:
    """Give each node of `target` the attributes of the node in the same place of `source`."""
    records = [vertex.attributes() for vertex in source.vs] if is_igraph(source) else source.nodes.values()
    if not is_igraph(target):
        for record, attributes in zip(records, target.nodes.values(), strict=True):
            attributes.update(record)
        return
    reserved = set(target.vertex_attributes())  # "name", if it holds the labels
    for record, vertex in zip(records, target.vs, strict=True):
        for name, value in record.items():
            if name not in reserved:
                vertex[str(name)] = value


def _sparse_array(network: Network) -> Any:
    shape = (network.size, network.size)
    upper_triangle = scipy.sparse.csr_array((network.weights, (network.heads, network.tails)), shape=shape)
    return upper_triangle + upper_triangle.T


def _networkx_graph(labels: list[Node], network: Network, attribute: str, values: Array) -> nx.Graph:
    """Fills each node's dict of neighbours in one go, since `add_edges_from` would check and copy every edge."""
    G = nx.Graph()
    G.add_nodes_from((label, {}) for label in labels)

    # Both ends of an edge share one dict of attributes.
    edge_values = zip(network.weights.tolist(), values.tolist(), strict=True)
    edge_records = np.fromiter(({"weight": weight, attribute: value} for weight, value in edge_values), object)
    label_array = np.fromiter(labels, object, len(labels))

    starts, neighbors, edges = network.adjacency()
    entries = zip(label_array[neighbors], edge_records[edges], strict=True)
    degrees = np.diff(starts).tolist()
    for (_, neighbor_dict), degree in zip(G.adjacency(), degrees, strict=True):
        neighbor_dict.update(islice(entries, degree))
    return G


def _igraph_graph(labels: Sequence[Node], network: Network, attribute: str, values: Array) -> Any:
    """Labels other than the row numbers go in the vertex attribute "name"."""
    import igraph

    vertex_attributes = {} if isinstance(labels, range) else {"name": list(labels)}
    edge_attributes = {"weight": network.weights.tolist(), attribute: values.tolist()}
    edges = list(zip(network.heads.tolist(), network.tails.tolist(), strict=True))
    return igraph.Graph(network.size, edges, vertex_attrs=vertex_attributes, edge_attrs=edge_attributes)
