"""One weighted graph in every form that is accepted."""

from collections import UserDict

import igraph
import networkx as nx
import numpy as np
from hypothesis import strategies as st
from scipy import sparse


@st.composite
def weighted_graphs(draw):
    """On nodes 0 to n - 1 for an even n. Weights are whole, so that their halves add up exactly."""
    size = 2 * draw(st.integers(1, 8))
    G = nx.gnm_random_graph(size, draw(st.integers(0, 3 * size)), seed=draw(st.integers(0, 999)))
    weights = np.random.default_rng(len(G.edges)).integers(1, 6, len(G.edges)).tolist()
    nx.set_edge_attributes(G, dict(zip(G.edges, weights, strict=True)), "weight")
    return G


class _OddGraph(nx.Graph):
    edge_attr_dict_factory = UserDict


def forms(G):
    size = len(G)
    edges = list(G.edges(data="weight"))
    backwards = [(v, u, weight) for u, v, weight in reversed(edges)]
    halves = [(u, v, weight / 2) for u, v, weight in edges] * 2
    hidden_edges = [(0, size, 3), (size, size, 1)]

    def built(kind, rows):
        graph = nx.empty_graph(size, kind)
        graph.add_weighted_edges_from(rows)
        return graph

    def filtered(kind):
        graph = built(kind, edges)
        graph.add_edges_from(((u, (u + 1) % size) for u in range(size)), hidden=True)
        return nx.subgraph_view(graph, filter_edge=lambda *edge: "hidden" not in graph.edges[edge])

    matrix = nx.to_scipy_sparse_array(G, dtype=np.float64)
    rows, columns, values = np.array(halves).reshape(-1, 3).T
    absent = [None if weight == 1 else weight for *_, weight in edges]
    return {
        "shuffled": built(nx.Graph, backwards),
        "labels": nx.relabel_nodes(G, {node: [str(node), (node,), -node][node % 3] for node in G}),
        "permuted labels": nx.relabel_nodes(G, {node: size - 1 - node for node in G}),
        "one way": built(nx.DiGraph, backwards),
        "weaker return": built(nx.DiGraph, backwards + halves),
        "reversed view": built(nx.DiGraph, edges).reverse(copy=False),
        "undirected view": built(nx.DiGraph, edges).to_undirected(as_view=True),
        "parallel": built(nx.MultiGraph, halves),
        "parallel and directed": built(nx.MultiDiGraph, halves + backwards),
        "loops and zeros": built(nx.MultiGraph, [*edges, (1, 1, 9), (0, 1, 0)]),
        "subgraph": built(nx.MultiGraph, halves + hidden_edges).subgraph(range(size)),
        "filtered": filtered(nx.MultiGraph),
        "filtered and directed": filtered(nx.MultiDiGraph),
        "frozen": nx.freeze(G.copy()),
        "text": built(nx.Graph, [(u, v, str(weight)) for u, v, weight in edges]),
        "scalars": built(nx.Graph, [(u, v, weight == 1 or np.float32(weight)) for u, v, weight in edges]),
        "other mapping": built(_OddGraph, edges),
        "igraph": igraph.Graph(size, list(G.edges), edge_attrs={"weight": absent}),
        "igraph, directed": igraph.Graph.from_networkx(built(nx.MultiDiGraph, halves)),
        **{kind: matrix.asformat(kind) for kind in ("csr", "csc", "coo", "lil", "dok", "dia")},
        "old matrix": sparse.csr_matrix(matrix, dtype=np.int8),
        "blocks": matrix.tobsr((2, 2)),
        "repeats": sparse.coo_array((values, (rows.astype(int), columns.astype(int))), shape=matrix.shape),
    }
