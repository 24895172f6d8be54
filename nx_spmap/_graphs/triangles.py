"""Shared neighbours: the evidence that an edge belongs to a structure and is no accident."""

import numpy as np

from nx_spmap._graphs.network import Adjacency, Network
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array

_FEW = 128  # nodes: up to here a matrix product is instant, and nothing waits for the compiler
_DENSE = 0.2  # of all pairs: with more edges the product is the quicker, and its matrix smaller than the edge arrays
_PRODUCTS_PER_CALL = 4e9  # a tenth of a second; Ctrl-C is heard between calls


def common_neighbors(network: Network, workers: Workers) -> Array:
    """For each edge, the number of nodes adjacent to both its ends."""
    if network.size <= _FEW or len(network.heads) > _DENSE * network.size**2 / 2:
        return _by_squaring(network)
    adjacency, degrees = network.adjacency(), network.degrees()
    shared = np.zeros(len(network.heads), dtype=np.int32)

    def count(start: int, stop: int) -> None:
        _count_shared(start, stop, adjacency, np.zeros(network.size, dtype=np.uint8), shared)

    looks = np.minimum(degrees[network.heads], degrees[network.tails]).sum()
    workers.run(count, network.size, float(looks) + 10 * len(shared))
    return shared


def overlaps(network: Network, shared: Array) -> Array:
    """For each edge, the cosine similarity of its ends' neighbourhoods, themselves included: in (0, 1]."""
    sizes = network.degrees() + 1.0
    return (shared + 2) / np.sqrt(sizes[network.heads] * sizes[network.tails])


def _by_squaring(network: Network) -> Array:
    """Sums of zeros and ones are exact in any order, so the number of BLAS threads changes nothing."""
    lows, highs = np.minimum(network.heads, network.tails), np.maximum(network.heads, network.tails)
    matrix = np.zeros((network.size, network.size), dtype=np.float32)
    matrix[lows, highs] = matrix[highs, lows] = 1
    rows = int(_PRODUCTS_PER_CALL / max(matrix.size, 1)) + 1
    for first in range(0, network.size, rows):  # no later block reads these rows, so the counts can replace them
        matrix[first : first + rows, first:] = matrix[first : first + rows] @ matrix[first:].T
    return matrix[lows, highs].astype(np.int32)


@kernel
def _count_shared(start: int, stop: int, adjacency: Adjacency, marks: Array, shared: Array) -> None:
    """Each edge is counted from its busier end, by reading the other's list, so a hub costs little."""
    starts, neighbors, edges = adjacency
    for node in range(start, stop):
        degree = starts[node + 1] - starts[node]
        for slot in range(starts[node], starts[node + 1]):
            marks[neighbors[slot]] = 1
        for slot in range(starts[node], starts[node + 1]):
            other = neighbors[slot]
            other_degree = starts[other + 1] - starts[other]
            if other_degree < degree or (other_degree == degree and other < node):
                count = 0
                for far_slot in range(starts[other], starts[other + 1]):
                    count += marks[np.uint32(neighbors[np.uint64(far_slot)])]
                shared[edges[slot]] = count
        for slot in range(starts[node], starts[node + 1]):
            marks[neighbors[slot]] = 0
