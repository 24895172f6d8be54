"""List the edges of a networkx graph, an igraph graph or a sparse matrix, as they are stored."""

from collections.abc import Callable, Iterable
from itertools import chain, compress, repeat
from operator import methodcaller
from typing import Any, NamedTuple, TypeAlias

import networkx as nx
import numpy as np

from nx_spmap._inputs.kinds import is_igraph
from nx_spmap._inputs.nodes import Nodes, read_nodes
from nx_spmap._runtime.types import GraphLike, Indices, Node

_Records: TypeAlias = Callable[[], Iterable[Any]]  # a pass over the attributes of every edge


class EdgeList(NamedTuple):
    nodes: Nodes
    sources: Indices  # int32; of an undirected edge, the lower end
    targets: Indices
    directed: bool
    values: Callable[[Any], Any]  # an attribute's unchecked value on every edge, 1 where it is absent
    attributes: Callable[[], set[Any]]  # the names that some edge has


def list_edges(G: GraphLike) -> EdgeList:
    nodes = read_nodes(G)
    if isinstance(G, nx.Graph):
        return _networkx_edges(G, nodes)
    if is_igraph(G):
        return _igraph_edges(G, nodes)
    return _matrix_edges(G, nodes)


def canonical_rows(matrix: Any) -> Any:
    """As CSR, sorted, with repeated entries added and without the padding of blocks. It may be the caller's own."""
    rows = matrix.tocsr()
    padded = matrix.format == "bsr" and matrix.blocksize != (1, 1)
    if padded or not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    if padded:
        rows.eliminate_zeros()
    return rows


def _networkx_edges(G: nx.Graph, nodes: Nodes) -> EdgeList:
    is_made_of_dicts = type(G._adj) is dict and set(map(type, G._adj.values())) <= {dict}
    read_edges = _stored_edges if is_made_of_dicts else _viewed_edges
    sources, targets, records = read_edges(G, list(nodes))
    has_no_attributes = not any(records())

    def values(name: Any) -> Any:
        if has_no_attributes:
            return np.ones(len(sources))
        try:
            return list(map(dict.get, records(), repeat(name), repeat(1)))
        except TypeError:  # the graph keeps its attributes in some other mapping
            return [record.get(name, 1) for record in records()]

    def attributes() -> set[Any]:
        return set() if has_no_attributes else set(chain.from_iterable(records()))

    return EdgeList(nodes, sources, targets, G.is_directed(), values, attributes)


def _stored_edges(G: nx.Graph, nodes: list[Node]) -> tuple[Indices, Indices, _Records]:
    """Straight from the graph's dicts. Each pass over them waits on memory, so there are as few as can be."""
    neighbor_dicts = list(map(G._adj.__getitem__, nodes))
    degrees = np.fromiter(map(len, neighbor_dicts), np.int64, len(nodes))
    sources = np.repeat(np.arange(len(nodes), dtype=np.int32), degrees)
    targets = _numbered(chain.from_iterable(neighbor_dicts), nodes, len(sources))
    is_kept = (sources <= targets) | G.is_directed()  # both ends list an undirected edge
    sources = sources[is_kept]
    targets = targets[is_kept]

    def records() -> Iterable[Any]:
        all_records = chain.from_iterable(map(dict.values, neighbor_dicts))
        return compress(all_records, is_kept.tobytes())

    if not G.is_multigraph():
        return sources, targets, records
    # In a multigraph, each record is a dict of parallel edges.
    multiplicities = np.fromiter(map(len, records()), np.int64, len(sources))
    parallel_records = list(chain.from_iterable(map(methodcaller("values"), records())))
    return np.repeat(sources, multiplicities), np.repeat(targets, multiplicities), lambda: parallel_records


def _viewed_edges(G: nx.Graph, nodes: list[Node]) -> tuple[Indices, Indices, _Records]:
    """A view's rows need not agree with their own lengths, so ask it for its edges."""
    triples = list(chain.from_iterable(iter(G.edges(data=True))))
    edge_count = len(triples) // 3
    sources = _numbered(triples[0::3], nodes, edge_count)
    targets = _numbered(triples[1::3], nodes, edge_count)
    if not G.is_directed():
        sources, targets = _lower_end_first(sources, targets)
    return sources, targets, lambda: triples[2::3]


def _numbered(ends: Iterable[Node], nodes: list[Node], count: int) -> Indices:
    """The place among the nodes of each of `count` ends of edges."""
    nodes_are_their_numbers = set(map(type, nodes)) == {int} and nodes == list(range(len(nodes)))
    if not nodes_are_their_numbers:
        number_of_node = dict(zip(nodes, range(len(nodes)), strict=True))
        ends = map(number_of_node.__getitem__, ends)
    return np.fromiter(ends, np.int32, count)


def _lower_end_first(sources: Indices, targets: Indices) -> tuple[Indices, Indices]:
    return np.minimum(sources, targets), np.maximum(sources, targets)


def _igraph_edges(graph: Any, nodes: Nodes) -> EdgeList:
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int32, 2 * graph.ecount())
    sources: Indices = ends[0::2]
    targets: Indices = ends[1::2]
    if not graph.is_directed():
        sources, targets = _lower_end_first(sources, targets)
    names = graph.edge_attributes()

    def values(name: Any) -> Any:
        if name not in names:
            return np.ones(len(sources))
        stored = graph.es[name]
        if set(map(type, stored)) == {float}:
            numbers = np.array(stored)
            return np.where(np.isnan(numbers), 1.0, numbers)
        return [1 if _is_absent(value) else value for value in stored]

    def is_used(name: Any) -> bool:
        return not all(_is_absent(edge[name]) for edge in graph.es)

    def attributes() -> set[Any]:
        return set(filter(is_used, names))

    return EdgeList(nodes, sources, targets, graph.is_directed(), values, attributes)


def _is_absent(value: Any) -> bool:
    """igraph marks an absent value by None, and one that a file left out by NaN or by empty text."""
    return value is None or (type(value) in (float, str) and (value != value or value == ""))


def _matrix_edges(matrix: Any, nodes: Nodes) -> EdgeList:
    """Each stored entry is a directed edge, whose value serves as its weight or its distance."""
    rows = canonical_rows(matrix)
    sources = np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(rows.indptr))
    targets = rows.indices.astype(np.int32)
    return EdgeList(nodes, sources, targets, True, lambda _: rows.data, lambda: {"weight", "distance"})
