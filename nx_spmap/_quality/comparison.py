"""True distances beside those on a map, which may lie on a torus."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from nx_spmap._geometry.torus import short_way
from nx_spmap._graphs.paths import row_blocks
from nx_spmap._inputs.distances import read_distances
from nx_spmap._inputs.kinds import is_graph
from nx_spmap._inputs.positions import read_map, read_period
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.types import Array
from nx_spmap._tables.neighbors import without_self

_MOST_NODES = 50_000  # all pairs of these take some minutes


class Comparison:
    def __init__(self, G: Any, pos: Any, period: Any, weight: str | None, distance: str | None) -> None:
        graph, matrix = (G, None) if is_graph(G) else (None, G)
        nodes, distances = read_distances(graph, matrix, weight, distance)
        points, known = read_map(nodes, pos)
        self.members = members = np.flatnonzero(known)
        self.nodes, self.distances = [nodes[member] for member in members.tolist()], distances
        unit = 2.0 ** np.frexp(np.abs(points).max(initial=0))[1]  # squares must not vanish
        self._period = None if period is None else read_period(period, points.shape[1]) / unit
        self._points = points[members] / unit

    def true_rows(self) -> Iterator[tuple[slice, Array]]:
        if len(self.nodes) > _MOST_NODES:
            raise ValueError(
                f"this measure visits all pairs of nodes, and its limit is {_MOST_NODES:,} nodes; for these "
                f"{len(self.nodes):,}, use neighbor_recall without k, or pass the positions of a sample, or a subgraph"
            )
        with Progress("measuring", len(self.nodes)) as progress:
            for block, rows in row_blocks(self.distances, self.members):
                yield block, rows if len(self.members) == self.distances.size else rows[:, self.members]
                progress.advance(len(rows))

    def pairs(self) -> Iterator[tuple[slice, Array, Array]]:
        """Runs of nodes, with their true and map distances to all. Both are 0 where there is no path."""
        for block, true in self.true_rows():
            squares = np.zeros(true.shape)
            for axis, values in enumerate(self._points.T):
                gaps = values[block, None] - values
                squares += (gaps if self._period is None else short_way(gaps, self._period[axis])) ** 2
            joined = np.isfinite(true)
            yield block, np.where(joined, true, 0), np.sqrt(squares) * joined

    def nearest_on_map(self, nodes: Array, count: int) -> Array:
        found = self._tree.query(self._tree.data[nodes], count + 1)[1]
        return np.take_along_axis(found, without_self(found, nodes), axis=1)

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        if self._period is None:
            return KDTree(self._points)
        # Twice, because a tiny negative number wraps onto the period itself.
        return KDTree(self._points % self._period % self._period, boxsize=self._period)
