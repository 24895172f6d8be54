"""Connected components by union-find."""

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.types import Indices

# The same search is written twice. At 500,000 edges the kernel takes 4 ms, the numpy version 16 ms and scipy 21 ms.
# But importing numba or scipy's graph module takes over 200 ms, and up to this size numpy needs under 2 ms.
_MAX_SIZE_FOR_NUMPY = 50_000  # nodes plus edges


def label_components(network: Network) -> Indices:
    """Label each node with its connected component. Component 0 is the largest, and the sizes fall from there."""
    roots = np.empty(network.size, dtype=np.int32)
    if network.size + len(network.heads) > _MAX_SIZE_FOR_NUMPY:
        join_edges(network.heads, network.tails, roots)
    else:
        _join_edges_in_numpy(network.heads, network.tails, roots)
    sizes = np.bincount(roots, minlength=network.size)
    largest_first = np.argsort(-sizes, kind="stable")
    label_of_root = np.empty(network.size, dtype=np.int32)
    label_of_root[largest_first] = np.arange(network.size)
    return label_of_root[roots]


@kernel
def join_edges(heads: Indices, tails: Indices, roots: Indices) -> None:
    """Set `roots[i]` to the lowest node that the edges connect to node i."""
    for node in range(len(roots)):
        roots[node] = node
    for edge in range(len(heads)):
        one = roots[heads[edge]]
        other = roots[tails[edge]]
        while one != other:  # Rem's algorithm: climb both trees at once, and splice them together on the way
            if roots[one] < roots[other]:
                one, other = other, one
            parent = roots[one]
            roots[one] = roots[other]
            one = other if parent == one else parent
    # A parent is always lower than its child, so one pass in rising order reaches the roots.
    for node in range(len(roots)):
        roots[node] = roots[roots[node]]


def _join_edges_in_numpy(heads: Indices, tails: Indices, roots: Indices) -> None:
    """Do what `join_edges` does: attach each root to its lowest adjacent root, flatten the trees, and repeat."""
    roots[:] = np.arange(len(roots), dtype=np.int32)
    while len(heads):
        np.minimum.at(roots, np.maximum(heads, tails), np.minimum(heads, tails))
        grandparents = roots[roots]
        while not np.array_equal(grandparents, roots):
            roots[:] = grandparents
            grandparents = roots[roots]
        heads = roots[heads]
        tails = roots[tails]
        between_trees = heads != tails
        heads = heads[between_trees]
        tails = tails[between_trees]
