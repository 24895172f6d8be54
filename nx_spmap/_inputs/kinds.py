"""Tell which library an object comes from, without importing one: whoever holds such an object has done so."""

import sys
from typing import Any

import networkx as nx

_ADVICE_FOR_A_TABLE = (
    "nx_spmap.coupling_graph makes a graph from points, distances or similarities, and networkx.from_edgelist "
    "or networkx.from_pandas_edgelist from a table of edges"
)


def is_instance(value: Any, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_igraph(G: Any) -> bool:
    return is_instance(G, "igraph", "Graph")


def is_sparse(data: Any) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and sparse.issparse(data)


def is_graph(G: Any) -> bool:
    return isinstance(G, nx.Graph) or is_igraph(G) or is_sparse(G)


def check_graph(G: Any) -> None:
    """Refuse anything else, with the call that makes a graph from what it may be."""
    shape: Any = getattr(G, "shape", ())
    square = len(shape) == 2 and shape[0] == shape[1]
    if is_sparse(G) and not square:
        raise ValueError(
            f"a sparse matrix stands for a graph only if it is square, and this one has shape {shape}; "
            "if its rows are points, call nx_spmap.coupling_graph on it first"
        )
    if not is_graph(G):
        raise TypeError(
            f"G must be a networkx graph, an igraph.Graph or a square scipy sparse matrix, not {type(G).__name__}; "
            + (_advice_for_a_matrix(G) if square else _ADVICE_FOR_A_TABLE)
        )


def adjacency_call(matrix: Any) -> str:
    is_labelled = is_instance(matrix, "pandas", "DataFrame")
    return "networkx.from_pandas_adjacency(G)" if is_labelled else "networkx.from_numpy_array(G)"


def _advice_for_a_matrix(matrix: Any) -> str:
    return (
        f"for an adjacency matrix pass {adjacency_call(matrix)}, and for similarities or distances "
        "nx_spmap.coupling_graph(G, kind='similarities') or kind='distances'"
    )
