"""From a map of the landmarks to one of all nodes. Repulsion alone would push the others into its holes."""

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._graphs.paths import Distances
from nx_spmap._layouts.nearest_neighbors import graph_and_components
from nx_spmap._layouts.overlap_removal import marker_width, remove_overlaps
from nx_spmap._layouts.rpm.grounds import Ground, spacing
from nx_spmap._layouts.rpm.start import TORN, place_beside
from nx_spmap._runtime.types import Array

_DUE = 2  # landmarks' shares of the nodes; so many gather at one landmark by chance alone
_NEIGHBORS = 8  # of an item of a matrix; fewer fall into islands, and more blur the detail
_SMOOTHING_ROUNDS = 20  # a landmark's pull must reach the nodes halfway to the next


class Filling:
    """`table` holds the distances from all nodes to the landmarks. Nodes that are `kept` have their places."""

    def __init__(
        self, table: Array, landmarks: Array, pieces: Array, kept: Array, ground: Ground, random: np.random.Generator
    ) -> None:
        self._table, self._landmarks, self._ground, self._seed = table, landmarks, ground, random.integers(2**63)
        self._free = ~kept
        self._free[landmarks] = False
        # A piece without a landmark gets a spot of its own.
        self._orphans = ~np.isin(pieces, pieces[landmarks])
        self._spots = ground.scatter(pieces.max() + 1, random)[pieces[self._orphans]]
        # Nodes that the landmarks cannot tell apart, such as a hub's leaves, spread over their share of the surface.
        keys = np.c_[table.argmin(axis=1), table.min(axis=1), pieces]
        _, crowd, crowds = np.unique(keys, axis=0, return_inverse=True, return_counts=True)
        self._shares = np.maximum(crowds[crowd.ravel()] / len(table) - _DUE / len(landmarks), 0)

    def rough(self, anchors: Array, given: Array) -> Array:
        """Each free node beside its nearest landmarks."""
        points = given.copy()
        if self._free.any():
            random = np.random.default_rng(self._seed)
            beside = place_beside(anchors, self._table, self._ground, random)
            beside[self._orphans] += self._spots - anchors[0]  # without a path, the first landmark counts as nearest
            points[self._free] = self._ground.strewn(beside, self._shares, random)[self._free]
        points[self._landmarks] = anchors
        return points

    def finished(self, rough: Array, distances: Distances, unit: float) -> Array:
        """Draw the free nodes among their own neighbours, then part those that cover others without being so near."""
        ground, count = self._ground, len(rough)
        ties, _ = graph_and_components(distances, np.ones(count, dtype=np.bool_), _NEIGHBORS)
        reach = TORN * spacing(ground, len(self._landmarks))
        points = _smoothed(rough, ties, self._free & (self._shares == 0), reach, ground)
        width = marker_width(count, spacing(ground, 1), len(ground.sides))
        loose = self._free & (distances.to_nearest() / unit > width)
        return remove_overlaps(
            points, loose, width, ground.surface(), np.random.default_rng(self._seed), ground.wrapped
        )


def _smoothed(points: Array, ties: Network, free: Array, reach: float, ground: Ground) -> Array:
    """Each free node goes halfway to the mean of its neighbours within `reach`, again and again."""
    from scipy.sparse import csr_array

    if not len(ties.heads):
        return points
    gaps = ground.offsets(points[ties.tails], points[ties.heads])
    weights = ties.relative_weights() * (np.abs(gaps).sum(axis=1) < reach)
    ends, others = np.r_[ties.heads, ties.tails], np.r_[ties.tails, ties.heads]
    springs = csr_array((np.tile(weights, 2), (ends, others)), shape=(len(points),) * 2)
    totals, shifts = springs.sum(axis=1)[:, None], np.zeros_like(points)
    pulls = np.column_stack([np.bincount(ends, np.r_[weights * gap, -weights * gap], len(points)) for gap in gaps.T])
    for _ in range(_SMOOTHING_ROUNDS):
        shifts += free[:, None] * (pulls + springs @ shifts - totals * shifts) / (2 * totals + 1e-300)
    return ground.wrapped(points + shifts)
