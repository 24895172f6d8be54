"""Place the nodes that are not landmarks. Repulsion from the landmarks would only push them into the map's holes."""

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._graphs.paths import Distances
from nx_spmap._layouts.nearest_neighbors import graph_and_components
from nx_spmap._layouts.overlap_removal import marker_width, remove_overlaps
from nx_spmap._layouts.rpm.closed_surfaces import ClosedSurface, spacing
from nx_spmap._layouts.rpm.interpolation import TEAR_LENGTH, interpolate
from nx_spmap._runtime.types import Floats, Indices, Mask

_CHANCE_MULTIPLE = 2  # chance alone may gather this multiple of the average number of nodes at one landmark
_NEIGHBORS = 8  # of each row of a matrix; with fewer the map falls into islands, and more blur its detail
_SMOOTHING_ROUNDS = 20  # a landmark's pull must reach the nodes halfway to the next


class NonLandmarks:
    """Extends a map of the landmarks to all nodes.

    `table` holds the distances from all nodes to the landmarks. The nodes marked in `kept` have their places already.
    """

    def __init__(
        self,
        table: Floats,
        landmarks: Indices,
        components: Indices,
        kept: Mask,
        surface: ClosedSurface,
        random: np.random.Generator,
    ) -> None:
        self._table = table
        self._landmarks = landmarks
        self._surface = surface
        self._seed = random.integers(2**63)  # every call draws the same numbers, so a callback changes nothing
        self._free = ~kept
        self._free[landmarks] = False
        # A component without a landmark gets a random place of its own.
        self._unreachable = ~np.isin(components, components[landmarks])
        component_places = surface.random_points(components.max() + 1, random)
        self._unreachable_places = component_places[components[self._unreachable]]
        self._patch_shares = _patch_shares(table, components)

    def rough_map(self, landmark_points: Floats, given: Floats) -> Floats:
        """Put each free node among its nearest landmarks. The kept nodes take their points from `given`."""
        points = given.copy()
        if self._free.any():
            random = np.random.default_rng(self._seed)
            placed = interpolate(landmark_points, self._table, self._surface, random)
            # Without a path to any landmark, the first one counted as the nearest.
            placed[self._unreachable] += self._unreachable_places - landmark_points[0]
            placed = self._surface.jitter(placed, self._patch_shares, random)
            points[self._free] = placed[self._free]
        points[self._landmarks] = landmark_points
        return points

    def finish(self, rough: Floats, distances: Distances, unit: float) -> Floats:
        """Pull the free nodes towards their own neighbours, and then move apart those that cover each other.

        `unit` is the distance that is 1 in the table.
        """
        surface = self._surface
        all_nodes = np.ones(len(rough), dtype=np.bool_)
        network, _ = graph_and_components(distances, all_nodes, _NEIGHBORS)
        tear_length = TEAR_LENGTH * spacing(surface, len(self._landmarks))
        has_no_patch = self._patch_shares == 0
        points = _smooth(rough, network, self._free & has_no_patch, tear_length, surface)

        width = marker_width(len(rough), spacing(surface, 1), len(surface.sides))
        is_distinct = distances.to_nearest() / unit > width  # near duplicates may rightly cover each other
        random = np.random.default_rng(self._seed)
        return remove_overlaps(points, self._free & is_distinct, width, surface.search_space(), random, surface.wrap)


def _patch_shares(table: Floats, components: Indices) -> Floats:
    """For each node, the share of the surface to spread it over. It is 0 for most.

    The landmarks cannot tell some nodes apart, such as a hub's leaves. Such a set gets its own share of all nodes.
    """
    nodes, landmarks = table.shape
    signatures = np.c_[table.argmin(axis=1), table.min(axis=1), components]
    _, set_numbers, set_sizes = np.unique(signatures, axis=0, return_inverse=True, return_counts=True)
    shares = set_sizes[set_numbers.ravel()] / nodes
    return np.maximum(shares - _CHANCE_MULTIPLE / landmarks, 0)


def _smooth(points: Floats, network: Network, free: Mask, tear_length: float, surface: ClosedSurface) -> Floats:
    """Repeatedly move each free node halfway to the weighted mean of its neighbours, ignoring those across a tear."""
    from scipy.sparse import csr_array

    if not len(network.heads):
        return points
    edge_vectors = surface.offsets(points[network.tails], points[network.heads])
    is_intact = np.abs(edge_vectors).sum(axis=1) < tear_length

    # Take each edge in both directions.
    sources = np.r_[network.heads, network.tails]
    targets = np.r_[network.tails, network.heads]
    weights = np.tile(network.relative_weights() * is_intact, 2)
    vectors = np.r_[edge_vectors, -edge_vectors]
    matrix = csr_array((weights, (sources, targets)), shape=(len(points), len(points)))
    strengths = matrix.sum(axis=1)[:, None]
    first_pulls = np.column_stack([np.bincount(sources, weights * along_axis, len(points)) for along_axis in vectors.T])

    # Work with each node's shift from its start, since coordinates jump at the seams of a torus.
    shifts = np.zeros_like(points)
    for _ in range(_SMOOTHING_ROUNDS):
        pulls = first_pulls + matrix @ shifts - strengths * shifts
        shifts += free[:, None] * pulls / (2 * strengths + 1e-300)
    return surface.wrap(points + shifts)
