"""The true distances between nodes, beside their lengths on a map."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from nx_spmap._graphs.paths import row_blocks
from nx_spmap._inputs.distances import read_true_distances
from nx_spmap._inputs.positions import read_map, read_surface
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._tables.neighbors import without_self

_MAX_NODES = 50_000  # all pairs of these take some minutes


class Comparison:
    """Reads the arguments that the measures share. `nodes` are those with a position, and `members` their numbers."""

    def __init__(
        self, G: Any, pos: Any, dist: Any, period: Any, surface: Any, weight: str | None, distance: str | None
    ) -> None:
        if pos is None:
            raise TypeError("pos is missing; pass the map after the graph, or as pos= beside dist=")
        nodes, distances = read_true_distances(G, dist, weight, distance)
        points, known = read_map(nodes, pos)
        self.members = np.flatnonzero(known)
        self.nodes = nodes.take(self.members)
        self.distances = distances
        self._surface, self._points = read_surface(points[self.members], period, surface)

    def true_distances(self) -> Iterator[tuple[slice, Floats]]:
        """Yield each block of `nodes`, with its true distances to all of `nodes`."""
        if len(self.nodes) > _MAX_NODES:
            raise ValueError(
                f"this measure visits all pairs of nodes, and its limit is {_MAX_NODES:,} nodes; for these "
                f"{len(self.nodes):,}, use neighbor_recall on a graph without k, or pass the positions of a sample, "
                "or a subgraph"
            )
        all_have_positions = len(self.members) == self.distances.size
        with Progress("measuring", len(self.nodes)) as progress:
            for block, rows in row_blocks(self.distances, self.members):
                yield block, rows if all_have_positions else rows[:, self.members]
                progress.advance(len(rows))

    def all_pairs(self) -> Iterator[tuple[slice, Floats, Floats]]:
        """Yield each block of `nodes`, with its true distances and map lengths. Both are 0 where there is no path."""
        for block, distances in self.true_distances():
            has_path = np.isfinite(distances)
            lengths = self._surface.lengths(self._points[block], self._points)
            yield block, np.where(has_path, distances, 0), lengths * has_path

    def nearest_on_map(self, nodes: Indices, count: int) -> Indices:
        """For each of these nodes, its `count` nearest other nodes on the map."""
        _, nearest = self._tree.query(self._tree.data[nodes], count + 1)
        return np.take_along_axis(nearest, without_self(nearest, nodes), axis=1)

    @cached_property
    def _tree(self) -> Any:
        return self._surface.tree(self._points)
