"""True distances beside those on a map, within the surface that it lies on."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from nx_spmap._graphs.paths import row_blocks
from nx_spmap._inputs.distances import read_true_distances
from nx_spmap._inputs.positions import read_map, read_surface
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.types import Array
from nx_spmap._tables.neighbors import without_self

_MOST_NODES = 50_000  # all pairs of these take some minutes


class Comparison:
    def __init__(
        self, G: Any, pos: Any, dist: Any, period: Any, surface: Any, weight: str | None, distance: str | None
    ) -> None:
        if pos is None:
            raise TypeError("pos is missing; pass the map after the graph, or as pos= beside dist=")
        nodes, distances = read_true_distances(G, dist, weight, distance)
        points, known = read_map(nodes, pos)
        self.members = np.flatnonzero(known)
        self.nodes, self.distances = nodes.take(self.members), distances
        self._surface, self._points = read_surface(points[self.members], period, surface)

    def true_rows(self) -> Iterator[tuple[slice, Array]]:
        if len(self.nodes) > _MOST_NODES:
            raise ValueError(
                f"this measure visits all pairs of nodes, and its limit is {_MOST_NODES:,} nodes; for these "
                f"{len(self.nodes):,}, use neighbor_recall on a graph without k, or pass the positions of a sample, "
                "or a subgraph"
            )
        with Progress("measuring", len(self.nodes)) as progress:
            for block, rows in row_blocks(self.distances, self.members):
                yield block, rows if len(self.members) == self.distances.size else rows[:, self.members]
                progress.advance(len(rows))

    def pairs(self) -> Iterator[tuple[slice, Array, Array]]:
        """Runs of nodes, with their true and map distances to all. Both are 0 where there is no path."""
        for block, true in self.true_rows():
            joined = np.isfinite(true)
            yield block, np.where(joined, true, 0), self._surface.lengths(self._points[block], self._points) * joined

    def nearest_on_map(self, nodes: Array, count: int) -> Array:
        found = self._tree.query(self._tree.data[nodes], count + 1)[1]
        return np.take_along_axis(found, without_self(found, nodes), axis=1)

    @cached_property
    def _tree(self) -> Any:
        return self._surface.tree(self._points)
