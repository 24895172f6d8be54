"""One fit: from a table to its graph, its hierarchy and its map, with all that is needed to place new rows."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._communities.finding import find_communities
from nx_spmap._communities.hierarchy import build_hierarchy
from nx_spmap._communities.result import CommunityHierarchy
from nx_spmap._estimator.novelty import RadiusLimits, fit_radius_limits
from nx_spmap._estimator.placing import PLACING_NEIGHBORS, FrozenMap
from nx_spmap._estimator.radii import fitted_radii, local_scales
from nx_spmap._geometry.framing import framed
from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.neighborhoods import NEAREST
from nx_spmap._graphs.network import Network
from nx_spmap._inputs.graphs import METRIC_ATTRIBUTE, with_straight_lengths
from nx_spmap._layouts.agents.fast import default_map
from nx_spmap._layouts.agents.nesting import levels_of
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, GraphLike, Indices, Seed
from nx_spmap._tables.fitted import FittedDistances, FittedPoints, fit_neighbors
from nx_spmap._tables.running import SearchOptions
from nx_spmap._tables.writer import write_graph

_BLOCK_ROWS = 1_000  # placed at a time, which bounds the memory


class MapSettings(NamedTuple):
    dim: int
    k: int
    metric: Any
    detail: float
    strictness: float
    seed: Seed


@dataclass(frozen=True, eq=False)
class MapModel:
    table: FittedPoints | FittedDistances
    network: Network
    hierarchy: CommunityHierarchy
    frozen_map: FrozenMap
    radius_limits: RadiusLimits

    def place(self, rows: Any, workers: Workers, progress: Progress) -> tuple[Floats, Indices]:
        """The position of each new row, and its community or -1."""
        options = SearchOptions(True, 0, workers, progress)
        neighbors, distances = self.table.nearest(rows, PLACING_NEIGHBORS, options)
        positions = np.empty((len(neighbors), self.frozen_map.positions.shape[1]))
        anchors = np.empty(len(neighbors), dtype=np.int64)
        for start in range(0, len(neighbors), _BLOCK_ROWS):
            block = slice(start, start + _BLOCK_ROWS)
            positions[block], anchors[block] = self.frozen_map.place(neighbors[block], distances[block])
        labels = np.where(anchors >= 0, self.hierarchy.labels[anchors], -1)
        return positions, self.radius_limits.checked_labels(labels, distances)

    @cached_property
    def graph(self) -> GraphLike:
        """As `coupling_graph` gives it. networkx is slow and large, so it is made only on request."""
        assert self.network.lengths is not None
        G = write_graph(self.hierarchy.nodes, self.network, "distance", self.network.lengths, "networkx")
        G.graph[METRIC_ATTRIBUTE] = self.table.metric_name
        return G


def fit_model(data: Any, settings: MapSettings, workers: Workers, progress: Progress) -> MapModel:
    """The stages of `coupling_graph`, `community_hierarchy` and `agent_layout`, with the seeds that they would use."""
    seed = read_seed(settings.seed)

    graph, table = fit_neighbors(data, settings.metric, settings.k, SearchOptions(None, 0, workers, progress))
    if not graph.network.size:
        raise ValueError("X has no rows, so there is nothing to map; give it at least one")
    network = with_straight_lengths(graph.network, table.metric_name)

    finding = find_communities(network, settings.strictness, seed, workers, progress)
    hierarchy = build_hierarchy(graph.names, finding)

    points = default_map(
        network,
        levels_of(hierarchy),
        seed,
        workers,
        progress,
        dim=settings.dim,
        detail=settings.detail,
        distances_to=table.distances_to if table.knows_all_distances else None,
    )
    positions = framed(points[_first_equal_rows(graph.network, table)].astype(np.float64))

    neighbor_count = min(settings.k, NEAREST)
    radii = fitted_radii(graph, neighbor_count)
    radius_limits = fit_radius_limits(radii, neighbor_count, hierarchy.labels, settings.strictness)
    frozen_map = FrozenMap(positions, hierarchy.levels[-1], local_scales(radii)[graph.originals])
    return MapModel(table.for_storing(), graph.network, hierarchy, frozen_map, radius_limits)


def _first_equal_rows(network: Network, table: FittedPoints | FittedDistances) -> Indices:
    """For each row, the first that equals it. `transform` cannot tell such rows apart, so they share a spot."""
    classes = label_components(network.with_edges(table.joins_equal_rows(network)))
    classes[table.blank_rows] = -1
    _, first_rows, class_of_row = np.unique(classes, return_index=True, return_inverse=True)
    return first_rows[class_of_row]
