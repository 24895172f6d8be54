"""Place new rows on a frozen map, each at the spot where most of its neighbours lie together.

The mean of the neighbours' positions would often fall between two communities. So we take the highest mode of their
density instead, and find it by mean shift (Comaniciu and Meer, 2002). Every step treats each row alone.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._graphs.neighborhoods import NEAREST
from nx_spmap._runtime.types import Floats, Indices

# These were set on nine real tables, by how many of a new row's 10 nearest rows it lands beside, and their classes.
PLACING_NEIGHBORS = 12  # the last only sets the scale of the weights; with more, a row drifts from its nearest
_SHARPNESS = 0.75  # the exponent of the weights; 0.5 keeps the class less often, and 1 fewer neighbours
_BANDWIDTH = 0.7  # radii of the 10 nearest on the map; 0.4 keeps fewer neighbours, and 1.5 the class less often
_SHIFTS = 10  # three already give most of the gain

_LEAST_WEIGHT = 1e-9  # before the exponent; so that neighbours which are all equally far count alike
_LEAST_RADIUS = 1e-12  # of the map's half width; a map of one spot has none
_TINY = np.finfo(np.float64).smallest_subnormal
_OUTSIDE = 1.1  # every coordinate of a row without any neighbour: a corner just beyond the map


class _Spots(NamedTuple):
    """The distinct positions of a map."""

    tree: Any  # scipy's KDTree
    rows: Indices  # a fitted row at each spot
    radii: Floats  # for each fitted row, the distance to the NEAREST-th other spot
    clearances: Floats  # for each fitted row, a distance within which no other spot is as near


@dataclass(frozen=True, eq=False)
class FrozenMap:
    positions: Floats  # of the fitted rows, from -1 to 1
    bodies: Indices  # their communities at the finest level, each of which lies within one of every other level
    local_scales: Floats  # the square roots of their radii in the table

    def place(self, neighbors: Indices, distances: Floats) -> tuple[Floats, Indices]:
        """Place new rows, given their neighbours as `nearest` lists them.

        Returns each row's position and its anchor: a fitted row of the body in which it lands, or -1 if there is none.
        """
        anchors = neighbors[:, 0].copy()
        positions = np.where(anchors[:, None] >= 0, self.positions[anchors], _OUTSIDE)
        is_copy = distances[:, 0] == 0
        rows = np.flatnonzero((anchors >= 0) & ~is_copy)
        if len(rows):
            # An empty place in a list has no weight, so any row can stand in it.
            listed = np.where(neighbors[rows] >= 0, neighbors[rows], anchors[rows, None])
            weights = _neighbor_weights(_locally_scaled(distances[rows], self.local_scales[listed]))
            modes, anchors[rows] = self._highest_modes(listed, weights)
            positions[rows] = self._kept_in_body(modes, anchors[rows])
        return positions, anchors

    def _highest_modes(self, neighbors: Indices, weights: Floats) -> tuple[Floats, Indices]:
        """Start at the neighbour around which the others of its body are densest, and climb from there."""
        points = self.positions[neighbors]  # (rows, neighbours, dim)
        variances = (_BANDWIDTH * self._spots.radii[neighbors]) ** 2
        bodies = self.bodies[neighbors]

        def contributions(at: Floats, body: Indices) -> Floats:
            """What each neighbour in the body adds to the density at one position for each row."""
            squares = ((points - at[:, None]) ** 2).sum(axis=2)
            return weights * (bodies == body[:, None]) * np.exp(-squares / (2 * variances))

        places = range(neighbors.shape[1])
        densities = [contributions(points[:, place], bodies[:, place]).sum(axis=1) for place in places]
        anchors = neighbors[np.arange(len(neighbors)), np.argmax(densities, axis=0)]

        modes = self.positions[anchors]
        for _ in range(_SHIFTS):
            pulls = contributions(modes, self.bodies[anchors]) / variances
            modes = (pulls[:, :, None] * points).sum(axis=1) / pulls.sum(axis=1, keepdims=True)
        return modes, anchors

    def _kept_in_body(self, positions: Floats, anchors: Indices) -> Floats:
        """A body need not be convex. A position that is nearest to a row of another body goes back to its anchor."""
        _, nearest_spots = self._spots.tree.query(positions)
        has_strayed = self.bodies[self._spots.rows[nearest_spots]] != self.bodies[anchors]
        steps = positions - self.positions[anchors]
        step_lengths = np.sqrt((steps**2).sum(axis=1))
        clearances = self._spots.clearances[anchors]
        shares = clearances / np.maximum(step_lengths, clearances)
        return np.where(has_strayed[:, None], self.positions[anchors] + shares[:, None] * steps, positions)

    @cached_property
    def _spots(self) -> _Spots:
        from scipy.spatial import KDTree

        spots, rows = np.unique(self.positions, axis=0, return_index=True)
        tree = KDTree(spots)
        ranks = np.minimum([2, NEAREST + 1], len(spots))  # the first is the row's own spot
        distances, _ = tree.query(self.positions, ranks)
        distances = np.maximum(distances, _LEAST_RADIUS)
        return _Spots(tree, rows, radii=distances[:, 1], clearances=distances[:, 0] / 3)


def _locally_scaled(distances: Floats, scales: Floats) -> Floats:
    """In proportion to each distance over its neighbour's scale.

    In many dimensions the rows of a dense community are hubs: they are near to everything. Unscaled, they would draw
    in the new members of the sparse communities around them.
    """
    factors = np.maximum(scales.min(axis=1, keepdims=True) / scales, _TINY)  # at most 1, so that nothing overflows
    return np.maximum(distances * factors, _TINY)


def _neighbor_weights(distances: Floats) -> Floats:
    """In proportion to a power of R / r - 1, for a neighbour at distance r when the last is at R. Empty places get 0.

    These weights need no unit, and fall to 0 at the last neighbour. They grow without bound as a row nears a fitted
    one, so that a near copy lands beside its original.
    """
    is_listed = np.isfinite(distances)
    farthest = distances.max(axis=1, keepdims=True, where=is_listed, initial=0)
    tapers = 1 - np.minimum(distances, farthest) / farthest + _LEAST_WEIGHT
    nearest = distances.min(axis=1, keepdims=True)
    return (tapers * (nearest / distances)) ** _SHARPNESS
