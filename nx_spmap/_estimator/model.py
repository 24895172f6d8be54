"""One fit: from a table to its graph, its hierarchy and its map, with all that is needed to place new rows."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._communities.finding import find_communities
from nx_spmap._communities.hierarchy import build_hierarchy
from nx_spmap._communities.partition import with_count
from nx_spmap._communities.result import CommunityHierarchy
from nx_spmap._estimator.novelty import Novelty, RadiusLimits
from nx_spmap._estimator.placing import PLACING_NEIGHBORS, FrozenMap
from nx_spmap._estimator.radii import fitted_radii, local_scales
from nx_spmap._geometry.framing import framed
from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.families import NO_FAMILIES, find_families
from nx_spmap._graphs.neighborhoods import NEAREST
from nx_spmap._graphs.network import Network
from nx_spmap._inputs.graphs import METRIC_ATTRIBUTE, straight_lengths, with_straight_lengths
from nx_spmap._layouts.agents.fast import default_map
from nx_spmap._layouts.agents.nesting import levels_of
from nx_spmap._noise.scores import NOISE_SCORE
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
    n_clusters: int | None
    seed: Seed


class Placement(NamedTuple):
    """For each new row."""

    positions: Floats
    labels: Indices
    noise_scores: Floats | None  # a fit of format 1 has none


@dataclass(frozen=True, eq=False)
class MapModel:
    table: FittedPoints | FittedDistances
    network: Network
    hierarchy: CommunityHierarchy
    labels: Indices  # those of the default level, unless the caller asked for a number of clusters
    confidence: Floats
    frozen_map: FrozenMap
    novelty: Novelty | RadiusLimits

    def place(self, rows: Any, workers: Workers, progress: Progress) -> Placement:
        options = SearchOptions(True, 0, workers, progress)
        neighbors, distances = self.table.nearest(rows, PLACING_NEIGHBORS, options)
        positions = np.empty((len(neighbors), self.frozen_map.positions.shape[1]))
        anchors = np.empty(len(neighbors), dtype=np.int64)
        for start in range(0, len(neighbors), _BLOCK_ROWS):
            block = slice(start, start + _BLOCK_ROWS)
            positions[block], anchors[block] = self.frozen_map.place(neighbors[block], distances[block])
        labels = np.append(self.labels, -1).astype(np.int32)
        if isinstance(self.novelty, RadiusLimits):
            is_accepted = self.novelty.accepts(labels[anchors], distances)
            return Placement(positions, labels[np.where(is_accepted, anchors, -1)], None)

        # A row that lands on noise, and is none itself, joins its nearest neighbour that has a community.
        scores = self.novelty.noise_scores(neighbors, straight_lengths(distances, self.table.metric_name), anchors)
        nearest_members = neighbors[np.arange(len(neighbors)), np.argmax(labels[neighbors] >= 0, axis=1)]
        anchors = np.where(labels[anchors] >= 0, anchors, nearest_members)
        return Placement(positions, labels[np.where(scores > NOISE_SCORE, -1, anchors)], scores)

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
    families = find_families(network, table.distances_between) if table.knows_all_distances else NO_FAMILIES
    hierarchy = build_hierarchy(graph.names, finding, families)
    labels = hierarchy.labels
    if settings.n_clusters is not None and labels.max() >= 0:
        labels = with_count(settings.n_clusters, finding, hierarchy, seed, "n_clusters")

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
    novelty = Novelty(finding.outlier_rule, finding.noise_margins, neighbor_count, settings.strictness)
    frozen_map = FrozenMap(positions, hierarchy.levels[-1], local_scales(radii)[graph.originals])
    confidence = finding.node_confidence(labels)
    return MapModel(table.for_storing(), graph.network, hierarchy, labels, confidence, frozen_map, novelty)


def _first_equal_rows(network: Network, table: FittedPoints | FittedDistances) -> Indices:
    """For each row, the first that equals it. `transform` cannot tell such rows apart, so they share a spot."""
    classes = label_components(network.with_edges(table.joins_equal_rows(network)))
    classes[table.blank_rows] = -1
    _, first_rows, class_of_row = np.unique(classes, return_index=True, return_inverse=True)
    return first_rows[class_of_row]
