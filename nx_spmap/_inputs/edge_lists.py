"""List the edges of a networkx graph, an igraph graph or a sparse matrix, as they are stored."""

from collections.abc import Callable, Iterable
from itertools import chain, compress, repeat
from operator import methodcaller
from typing import Any, NamedTuple, TypeAlias

import networkx as nx
import numpy as np

from nx_spmap._inputs.kinds import is_igraph
from nx_spmap._inputs.nodes import Nodes, read_nodes
from nx_spmap._runtime.types import Array, GraphLike, Node

_Records: TypeAlias = Callable[[], Iterable[Any]]  # a pass over the attributes of every edge


class EdgeList(NamedTuple):
    nodes: Nodes
    sources: Array  # int32; of an undirected edge, the lower end
    targets: Array
    directed: bool
    values: Callable[[Any], Any]  # an attribute's unchecked value on every edge, 1 where it is absent
    attributes: Callable[[], set[Any]]  # the names that some edge has


def list_edges(G: GraphLike) -> EdgeList:
    nodes = read_nodes(G)
    if isinstance(G, nx.Graph):
        return _networkx_edges(G, nodes)
    return _igraph_edges(G, nodes) if is_igraph(G) else _matrix_edges(G, nodes)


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
    plain = type(G._adj) is dict and set(map(type, G._adj.values())) <= {dict}
    sources, targets, records = (_stored_edges if plain else _viewed_edges)(G, list(nodes))

    bare = not any(records())

    def values(name: Any) -> Any:
        if bare:
            return np.ones(len(sources))
        try:
            return list(map(dict.get, records(), repeat(name), repeat(1)))
        except TypeError:  # the graph keeps its attributes in some other mapping
            return [record.get(name, 1) for record in records()]

    def attributes() -> set[Any]:
        return set() if bare else set(chain.from_iterable(records()))

    return EdgeList(nodes, sources, targets, G.is_directed(), values, attributes)


def _stored_edges(G: nx.Graph, nodes: list[Node]) -> tuple[Array, Array, _Records]:
    """Straight from the graph's dicts. Each pass over them waits on memory, so there are as few as can be."""
    rows = list(map(G._adj.__getitem__, nodes))
    sources = np.repeat(np.arange(len(nodes), dtype=np.int32), np.fromiter(map(len, rows), np.int64, len(nodes)))
    targets = _numbered(chain.from_iterable(rows), nodes, len(sources))
    once = (sources <= targets) | G.is_directed()  # both ends list an undirected edge
    sources, targets = sources[once], targets[once]

    def records() -> Iterable[Any]:
        return compress(chain.from_iterable(map(dict.values, rows)), once.tobytes())

    if not G.is_multigraph():
        return sources, targets, records
    copies = np.fromiter(map(len, records()), np.int64, len(sources))
    parallel = list(chain.from_iterable(map(methodcaller("values"), records())))
    return np.repeat(sources, copies), np.repeat(targets, copies), lambda: parallel


def _viewed_edges(G: nx.Graph, nodes: list[Node]) -> tuple[Array, Array, _Records]:
    """A view's rows need not agree with their own lengths, so ask it for its edges."""
    flat = list(chain.from_iterable(iter(G.edges(data=True))))
    sources, targets = (_numbered(flat[end::3], nodes, len(flat) // 3) for end in (0, 1))
    if not G.is_directed():
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    return sources, targets, lambda: flat[2::3]


def _numbered(ends: Iterable[Node], nodes: list[Node], count: int) -> Array:
    if set(map(type, nodes)) != {int} or nodes != list(range(len(nodes))):
        ends = map(dict(zip(nodes, range(len(nodes)), strict=True)).__getitem__, ends)
    return np.fromiter(ends, np.int32, count)


def _igraph_edges(graph: Any, nodes: Nodes) -> EdgeList:
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int32, 2 * graph.ecount())
    sources, targets = ends[0::2], ends[1::2]
    if not graph.is_directed():
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    names = graph.edge_attributes()

    def values(name: Any) -> Any:
        if name not in names:
            return np.ones(len(sources))
        stored = graph.es[name]
        if set(map(type, stored)) == {float}:
            numbers = np.array(stored)
            return np.where(np.isnan(numbers), 1.0, numbers)
        return [1 if _is_absent(value) else value for value in stored]

    def attributes() -> set[Any]:
        return {name for name in names if not all(_is_absent(edge[name]) for edge in graph.es)}

    return EdgeList(nodes, sources, targets, graph.is_directed(), values, attributes)


def _is_absent(value: Any) -> bool:
    """igraph marks an absent value by None, and one that a file left out by NaN or by empty text."""
    return value is None or (type(value) in (float, str) and (value != value or value == ""))


def _matrix_edges(matrix: Any, nodes: Nodes) -> EdgeList:
    rows, size = canonical_rows(matrix), matrix.shape[0]
    sources, targets = np.repeat(np.arange(size, dtype=np.int32), np.diff(rows.indptr)), rows.indices.astype(np.int32)
    return EdgeList(nodes, sources, targets, True, lambda _: rows.data, lambda: {"weight", "distance"})
