"""Common neighbours. An edge that closes many triangles is unlikely to be there by chance."""

import numpy as np

from nx_spmap._graphs.network import Adjacency, Network
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices

# There are two ways to count. On 2,000 nodes, a kernel over the adjacency lists takes 1 ms for 10,000 edges, 100 ms at
# a density of 0.2, and 1,500 ms at 0.95. Squaring the adjacency matrix takes 120 to 170 ms at any density, and needs no
# compiler. scipy's sparse product took 4 to 8 times as long as the kernel.
_MAX_SMALL_SIZE = 128  # nodes; up to here the matrix product takes a tenth of a millisecond
_MAX_SPARSE_DENSITY = 0.2  # above it, the matrix also takes less memory than the arrays of edges
_PRODUCTS_PER_CALL = 4e9  # a tenth of a second; Ctrl-C is noticed between calls


def common_neighbors(network: Network, workers: Workers, pairs: Network | None = None) -> Indices:
    """For each edge, count the nodes that are adjacent to both its ends. Or do so for each edge of `pairs`."""
    pairs = network if pairs is None else pairs
    is_dense = len(network.heads) > _MAX_SPARSE_DENSITY * network.size**2 / 2
    if network.size <= _MAX_SMALL_SIZE or is_dense:
        return _count_by_matrix_product(network, pairs)
    return _count_by_adjacency_lists(network, pairs, workers)


def overlaps(network: Network, common: Indices) -> Floats:
    """For each edge, the cosine similarity of the closed neighbourhoods of its ends, which lies in (0, 1].

    `common` is the result of `common_neighbors`. A closed neighbourhood includes the node itself.
    """
    sizes = network.degrees() + 1.0
    return (common + 2) / np.sqrt(sizes[network.heads] * sizes[network.tails])


def _count_by_matrix_product(network: Network, pairs: Network) -> Indices:
    """Square the adjacency matrix. Sums of zeros and ones are exact in any order, so BLAS's threads change nothing."""
    matrix = np.zeros((network.size, network.size), dtype=np.float32)
    matrix[network.heads, network.tails] = 1
    matrix[network.tails, network.heads] = 1
    block_height = int(_PRODUCTS_PER_CALL / max(matrix.size, 1)) + 1
    for first in range(0, network.size, block_height):
        # Only the upper triangle is needed. No later block reads these rows, so the counts can overwrite them.
        rows = slice(first, first + block_height)
        matrix[rows, first:] = matrix[rows] @ matrix[first:].T
    return matrix[np.minimum(pairs.heads, pairs.tails), np.maximum(pairs.heads, pairs.tails)].astype(np.int32)


def _count_by_adjacency_lists(network: Network, pairs: Network, workers: Workers) -> Indices:
    adjacency = network.adjacency()
    partners = adjacency if pairs is network else pairs.adjacency()
    common = np.zeros(len(pairs.heads), dtype=np.int32)

    def count_chunk(start: int, stop: int) -> None:
        is_neighbor = np.zeros(network.size, dtype=np.uint8)
        _count_at_nodes(start, stop, adjacency, partners, is_neighbor, common)

    degrees = network.degrees()
    lookups = np.minimum(degrees[pairs.heads], degrees[pairs.tails]).sum()
    nanoseconds = float(lookups) + 10 * len(common)
    workers.run(count_chunk, network.size, nanoseconds)
    return common


@kernel
def _count_at_nodes(
    start: int, stop: int, adjacency: Adjacency, partners: Adjacency, is_neighbor: Indices, common: Indices
) -> None:
    """Count each pair at its end of higher degree, by reading the other end's list, so that a hub costs little."""
    starts, neighbors, _ = adjacency
    for node in range(start, stop):
        degree = starts[node + 1] - starts[node]
        for slot in range(starts[node], starts[node + 1]):
            is_neighbor[neighbors[slot]] = 1
        for slot in range(partners.starts[node], partners.starts[node + 1]):
            other = partners.neighbors[slot]
            other_degree = starts[other + 1] - starts[other]
            if other_degree < degree or (other_degree == degree and other < node):
                count = 0
                for other_slot in range(starts[other], starts[other + 1]):
                    # Unsigned indices spare numba its test for negative ones.
                    candidate = np.uint32(neighbors[np.uint64(other_slot)])
                    count += is_neighbor[candidate]
                common[partners.edges[slot]] = count
        for slot in range(starts[node], starts[node + 1]):
            is_neighbor[neighbors[slot]] = 0
