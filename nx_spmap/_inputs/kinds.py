"""Tell which library an object comes from, without importing one: whoever holds such an object has done so."""

import sys
from typing import Any

import networkx as nx

ANNDATA_ADVICE = (
    "call nx_spmap.coupling_graph(adata.obsm['X_pca']) for its principal components, coupling_graph(adata.X) for its "
    "own cells, or coupling_graph(adata.obsp['distances'], kind='distances') for the neighbours that scanpy found"
)
_TABLE_ADVICE = (
    "nx_spmap.coupling_graph makes a graph from points, distances or similarities, and networkx.from_edgelist "
    "or networkx.from_pandas_edgelist from a table of edges"
)


def is_instance(value: Any, module: str, name: str) -> bool:
    """`isinstance` for the class `module.name`. It is False if that module has not been imported."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_igraph(G: Any) -> bool:
    return is_instance(G, "igraph", "Graph")


def is_sparse(data: Any) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and sparse.issparse(data)


def is_anndata(data: Any) -> bool:
    """Whether this is an AnnData, or a container like it, such as a MuData."""
    return hasattr(type(data), "obsm")


def is_graph(G: Any) -> bool:
    return isinstance(G, nx.Graph) or is_igraph(G) or is_sparse(G)


def check_graph(G: Any) -> None:
    """Refuse anything but a graph, with the call that makes a graph from what it seems to be."""
    shape: Any = getattr(G, "shape", ())
    is_square = len(shape) == 2 and shape[0] == shape[1]
    if is_sparse(G) and not is_square:
        raise ValueError(
            f"a sparse matrix stands for a graph only if it is square, and this one has shape {shape}; "
            "if its rows are points, call nx_spmap.coupling_graph on it first"
        )
    if is_graph(G):
        return

    if is_anndata(G):
        advice = ANNDATA_ADVICE
    elif is_square:
        advice = (
            f"for an adjacency matrix pass {adjacency_call(G)}, and for similarities or distances "
            "nx_spmap.coupling_graph(G, kind='similarities') or kind='distances'"
        )
    else:
        advice = _TABLE_ADVICE
    raise TypeError(
        f"G must be a networkx graph, an igraph.Graph or a square scipy sparse matrix, not {type(G).__name__}; {advice}"
    )


def adjacency_call(matrix: Any) -> str:
    """The networkx call that makes a graph from this adjacency matrix, for a message."""
    is_labelled = is_instance(matrix, "pandas", "DataFrame")
    return "networkx.from_pandas_adjacency(G)" if is_labelled else "networkx.from_numpy_array(G)"
