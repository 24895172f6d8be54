"""Distances between nodes, from a matrix or by shortest paths, a few rows at a time."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Protocol

import numpy as np
import scipy

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Floats, Indices

_BLOCK_CELLS = 1_000_000  # 8 MB
_BLOCK_COST = 30_000_000  # cells or edges visited in a fraction of a second; Ctrl-C is noticed only between blocks


class Distances(Protocol):
    """The distances between all pairs of nodes, which need not all be in memory at once."""

    size: int
    row_cost: int  # the cells or edges that are visited to find one row

    def rows(self, sources: Indices) -> Floats:
        """The distances from each source to every node, infinite where there is no path.

        They are in a unit of the object's choosing, in which sums of them cannot overflow.
        """

    def to_nearest(self) -> Floats:
        """The distance from each node to its nearest other node, in the unit of `rows`."""

    def split(self, members: Indices, bounds: Indices) -> Iterator["Distances"]:
        """The distances within each connected component c, whose nodes are `members[bounds[c]:bounds[c + 1]]`."""


class MatrixDistances:
    """Distances that the caller gave as a square matrix. Their unit is the longest finite one."""

    def __init__(self, matrix: Floats) -> None:
        self.size = len(matrix)
        self.row_cost = len(matrix)
        self._matrix = matrix
        self._unit = matrix.max(initial=0, where=np.isfinite(matrix)) or 1.0

    def rows(self, sources: Indices) -> Floats:
        return self._matrix[sources] / self._unit

    def to_nearest(self) -> Floats:
        nearest = np.empty(self.size)
        for block, rows in row_blocks(self, np.arange(self.size, dtype=np.int64)):
            nearest[block] = np.partition(rows, 1, axis=1)[:, 1]  # the least of a row is the node's own 0
        return nearest

    def split(self, members: Indices, bounds: Indices) -> Iterator[Distances]:
        """A matrix counts as one component, so that is the only one that can be asked for."""
        return (self for _ in pairwise(bounds))


class PathDistances:
    """The lengths of the shortest paths in a graph. Their unit is the longest edge."""

    def __init__(self, network: Network) -> None:
        lengths = edge_lengths(network)
        starts, neighbors, edges = network.adjacency()
        self.size = network.size
        self.row_cost = network.size + len(neighbors)
        self.network = network._replace(lengths=lengths)
        longest = lengths.max(initial=0) or 1.0
        relative_lengths = np.maximum(lengths / longest, 1e-300)  # scipy may take a stored 0 for "no edge"
        entries = (relative_lengths[edges], neighbors, starts.astype(np.int32))
        self._matrix = scipy.sparse.csr_array(entries, shape=(self.size, self.size))

    def rows(self, sources: Indices) -> Floats:
        from scipy.sparse.csgraph import dijkstra

        return dijkstra(self._matrix, indices=sources)

    def to_nearest(self) -> Floats:
        entries = self._matrix.tocoo()
        nearest = np.full(self.size, np.inf)
        np.minimum.at(nearest, entries.row, entries.data)
        return nearest

    def split(self, members: Indices, bounds: Indices) -> Iterator[Distances]:
        # There may be thousands of components, so one sort of the edges serves them all.
        network = self.network.induced(members)
        edge_order = np.argsort(network.heads, kind="stable")
        edge_bounds = np.searchsorted(network.heads[edge_order], bounds)
        for component, (first, stop) in enumerate(pairwise(bounds.tolist())):
            edges = edge_order[edge_bounds[component] : edge_bounds[component + 1]]
            part = network.with_edges(edges)
            yield PathDistances(part._replace(size=stop - first, heads=part.heads - first, tails=part.tails - first))


def edge_lengths(network: Network) -> Floats:
    """The caller's lengths if there are any, and otherwise √(1 + 2 ln(heaviest weight / weight)).

    That nearly inverts `gaussian_similarity`. With the usual 1 / weight, one very light edge would dwarf the map.
    """
    if network.lengths is not None:
        return network.lengths
    log_weights = np.log(network.weights)
    log_ratios = log_weights.max(initial=-np.inf) - log_weights
    return np.sqrt(1 + 2 * log_ratios)


def row_blocks(distances: Distances, sources: Indices) -> Iterator[tuple[slice, Floats]]:
    """Go through `sources` in blocks, and yield the slice of each block with its rows of distances."""
    height_by_memory = _BLOCK_CELLS // max(distances.size, 1)
    height_by_time = _BLOCK_COST // max(distances.row_cost, 1)
    height = max(min(height_by_memory, height_by_time), 1)
    for start in range(0, len(sources), height):
        block = slice(start, min(start + height, len(sources)))
        yield block, distances.rows(sources[block])
