"""Distances between nodes, from a matrix or by shortest paths, a few rows at a time."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Protocol

import numpy as np
import scipy

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Array

_BLOCK_CELLS = 1_000_000  # 8 MB
_BLOCK_COST = 30_000_000  # visits: a fraction of a second, since Ctrl-C is heard only between blocks


class Distances(Protocol):
    size: int
    row_cost: int  # the cells or edges that finding one row visits

    def rows(self, sources: Array) -> Array:
        """From each source to every node, in units that cannot overflow; infinite where there is no path."""

    def to_nearest(self) -> Array:
        """From each node to its nearest other node, in the units of `rows`."""

    def split(self, members: Array, bounds: Array) -> Iterator["Distances"]:
        """Within each connected piece `members[bounds[p]:bounds[p + 1]]`."""


class MatrixDistances:
    def __init__(self, matrix: Array) -> None:
        self.size, self.row_cost, self._matrix = len(matrix), len(matrix), matrix
        self._unit = matrix.max(initial=0, where=np.isfinite(matrix)) or 1.0

    def rows(self, sources: Array) -> Array:
        return self._matrix[sources] / self._unit

    def to_nearest(self) -> Array:
        blocks = row_blocks(self, np.arange(self.size, dtype=np.int64))
        return np.concatenate([np.partition(rows, 1, axis=1)[:, 1].copy() for _, rows in blocks])

    def split(self, members: Array, bounds: Array) -> Iterator[Distances]:
        """A matrix is all one piece, so that is the only one that can be asked for."""
        return (self for _ in pairwise(bounds))


class PathDistances:
    def __init__(self, network: Network) -> None:
        lengths = edge_lengths(network)
        self.size, self.network = network.size, network._replace(lengths=lengths)
        starts, neighbors, edges = network.adjacency()
        self.row_cost = self.size + len(neighbors)
        # scipy may take a stored 0 for "no edge".
        lengths = np.maximum(lengths / (lengths.max(initial=0) or 1.0), 1e-300)[edges]
        self._graph = scipy.sparse.csr_array(
            (lengths, neighbors, starts.astype(np.int32)), shape=(self.size, self.size)
        )

    def rows(self, sources: Array) -> Array:
        from scipy.sparse.csgraph import dijkstra

        return dijkstra(self._graph, indices=sources)

    def to_nearest(self) -> Array:
        least, edges = np.full(self.size, np.inf), self._graph.tocoo()
        np.minimum.at(least, edges.row, edges.data)
        return least

    def split(self, members: Array, bounds: Array) -> Iterator[Distances]:
        """One sort serves all the pieces, of which there may be thousands."""
        network = self.network.induced(members)
        order = np.argsort(network.heads, kind="stable")
        cuts = np.searchsorted(network.heads[order], bounds).tolist()
        for (first, last), edges in zip(pairwise(bounds.tolist()), pairwise(cuts), strict=True):
            piece = network.with_edges(order[slice(*edges)])
            yield PathDistances(piece._replace(size=last - first, heads=piece.heads - first, tails=piece.tails - first))


def edge_lengths(network: Network) -> Array:
    """The caller's lengths, or else √(1 + 2 ln(heaviest / weight)).

    That all but undoes equation 1 of the agents paper. With 1 / weight, one faint tie would dwarf the map.
    """
    if network.lengths is not None:
        return network.lengths
    logarithms = np.log(network.weights)
    return np.sqrt(1 + 2 * (logarithms.max(initial=-np.inf) - logarithms))


def row_blocks(distances: Distances, sources: Array) -> Iterator[tuple[slice, Array]]:
    """Runs of `sources`, each with its rows."""
    height = max(min(_BLOCK_CELLS // max(distances.size, 1), _BLOCK_COST // max(distances.row_cost, 1)), 1)
    for start in range(0, len(sources), height):
        block = slice(start, min(start + height, len(sources)))
        yield block, distances.rows(sources[block])
