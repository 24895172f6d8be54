"""Connected pieces by union-find, which the sampler also uses for its clusters.

scipy finds components too, but importing its graph module would add a sixth to the first call's time.
"""

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.types import Array

_MOST_WITHOUT_COMPILER = 50_000  # nodes and edges: numpy takes a millisecond for these, and compiling 300


@kernel
def join_edges(heads: Array, tails: Array, roots: Array) -> None:
    """Set `roots[i]` to the lowest node that the edges connect to node i."""
    for node in range(len(roots)):
        roots[node] = node
    for edge in range(len(heads)):
        one, other = roots[heads[edge]], roots[tails[edge]]
        while one != other:  # Rem's algorithm: climb both trees at once, splicing them together
            if roots[one] < roots[other]:
                one, other = other, one
            above = roots[one]
            roots[one] = roots[other]
            one = other if above == one else above
    for node in range(len(roots)):
        roots[node] = roots[roots[node]]


def _hook_edges(heads: Array, tails: Array, roots: Array) -> None:
    """`join_edges` in numpy: hang each root on the lowest beside it, flatten the trees, and repeat."""
    roots[:] = np.arange(len(roots), dtype=np.int32)
    while len(heads):
        np.minimum.at(roots, np.maximum(heads, tails), np.minimum(heads, tails))
        while not np.array_equal(above := roots[roots], roots):
            roots[:] = above
        heads, tails = roots[heads], roots[tails]
        apart = heads != tails
        heads, tails = heads[apart], tails[apart]


def label_components(network: Network) -> Array:
    """Number each node's connected piece, from the largest piece down."""
    roots = np.empty(network.size, dtype=np.int32)
    join = join_edges if network.size + len(network.heads) > _MOST_WITHOUT_COMPILER else _hook_edges
    join(network.heads, network.tails, roots)
    ranks = np.empty(network.size, dtype=np.int32)
    ranks[np.argsort(-np.bincount(roots, minlength=network.size), kind="stable")] = np.arange(network.size)
    return ranks[roots]
