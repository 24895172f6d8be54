"""Tell which library an object comes from, without importing one: whoever holds such an object has done so."""

import sys
from typing import Any

import networkx as nx


def is_instance(value: Any, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_igraph(G: Any) -> bool:
    return is_instance(G, "igraph", "Graph")


def is_sparse(data: Any) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and sparse.issparse(data)


def is_graph(G: Any) -> bool:
    return isinstance(G, nx.Graph) or is_igraph(G) or is_sparse(G)
