"""List the edges of a networkx graph, an igraph graph or a sparse matrix, as they are stored."""

from collections.abc import Callable
from itertools import chain
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_spmap._inputs.kinds import is_graph, is_igraph
from nx_spmap._inputs.nodes import Nodes
from nx_spmap._runtime.types import Array, GraphLike


class EdgeList(NamedTuple):
    nodes: Nodes
    sources: Array
    targets: Array
    directed: bool
    values: Callable[[Any], Any]  # an attribute's unchecked value on every edge, 1 where it is absent
    attributes: Callable[[], set[Any]]  # the names that some edge has


def list_edges(G: GraphLike) -> EdgeList:
    if not is_graph(G):
        raise TypeError(
            f"G must be a networkx graph, an igraph.Graph or a square scipy sparse matrix, not "
            f"{type(G).__name__}; nx_spmap.coupling_graph makes a graph from points, distances or similarities"
        )
    if isinstance(G, nx.Graph):
        return _networkx_edges(G)
    return _igraph_edges(G) if is_igraph(G) else _matrix_edges(G)


def _networkx_edges(G: nx.Graph) -> EdgeList:
    nodes = list(G)
    numbers = {node: number for number, node in enumerate(nodes)}
    rows = list(map(dict(G.adjacency()).__getitem__, nodes))  # a view may list its rows in another order
    sources = np.repeat(np.arange(len(nodes)), np.fromiter(map(len, rows), np.int64, len(nodes)))
    targets = np.fromiter(map(numbers.__getitem__, chain.from_iterable(rows)), np.int64, len(sources))
    records = list(chain.from_iterable(row.values() for row in rows))
    if not G.is_directed():  # both ends list the edge
        once = np.flatnonzero(sources <= targets)
        sources, targets, records = (
            sources[once],
            targets[once],
            list(map(records.__getitem__, once.tolist())),
        )
    if G.is_multigraph():
        copies = np.fromiter(map(len, records), np.int64, len(records))
        sources, targets = np.repeat(sources, copies), np.repeat(targets, copies)
        records = [record for parallel in records for record in parallel.values()]

    def values(name: Any) -> list[Any]:
        return [record.get(name, 1) for record in records]

    return EdgeList(Nodes(nodes, G), sources, targets, G.is_directed(), values, lambda: set().union(*records))


def _igraph_edges(graph: Any) -> EdgeList:
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64).reshape(-1, 2)
    if not graph.is_directed():
        ends.sort(axis=1)
    names = set(graph.edge_attributes())

    def values(name: Any) -> Any:
        if name not in names:
            return np.ones(len(ends))
        return [1 if value is None else value for value in graph.es[name]]  # igraph's mark for "absent"

    return EdgeList(
        Nodes(range(graph.vcount()), graph), ends[:, 0], ends[:, 1], graph.is_directed(), values, lambda: names
    )


def _matrix_edges(matrix: Any) -> EdgeList:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"a sparse matrix stands for a graph only if it is square, and this one has shape {matrix.shape}; "
            "if its rows are points, call nx_spmap.coupling_graph on it first"
        )
    entries = matrix.tocoo()
    nodes = Nodes(range(matrix.shape[0]))
    return EdgeList(nodes, entries.row, entries.col, True, lambda _: entries.data, lambda: {"weight", "distance"})
