"""Give nodes a position from those of their nearest anchors, which are nodes that have one already."""

import numpy as np

from nx_spmap._layouts.landmarks import nearest_landmarks
from nx_spmap._layouts.rpm.closed_surfaces import ClosedSurface, spacing
from nx_spmap._layouts.rpm.energy import System
from nx_spmap._runtime.types import Floats, Indices

# Lengths are multiples of the spacing of the anchors.
TEAR_LENGTH = 3  # neighbours that lie further apart are on two sides of a tear in the map
_JITTER = 0.06  # separates nodes that have the same nearest anchors
_NEAREST_ANCHORS = 6  # one ring of neighbours on a surface
_BLOCK_ROWS = 256  # copying all the rows of the distances at once would double the memory


def interpolate(anchors: Floats, distances: Floats, surface: ClosedSurface, random: np.random.Generator) -> Floats:
    """Put each node at the mean of its nearest anchors, weighted by their inverse squared distance.

    `distances` has the shape (nodes, anchors). An anchor across a tear from the very nearest is left out.
    """
    nearest, nearest_distances = nearest_landmarks(distances, _NEAREST_ANCHORS)
    anchor_spacing = spacing(surface, len(anchors))
    origins = anchors[nearest[:, 0]]
    offsets = surface.offsets(anchors[nearest], origins[:, None])
    is_on_same_side = np.abs(offsets).sum(axis=2) < TEAR_LENGTH * anchor_spacing
    closeness = (nearest_distances[:, :1] + 1e-9) / (nearest_distances + 1e-9)
    weights = closeness**2 * is_on_same_side
    mean_offsets = np.einsum("na,nad->nd", weights, offsets) / weights.sum(axis=1, keepdims=True)
    jitter = _JITTER * anchor_spacing * random.standard_normal(mean_offsets.shape)
    return surface.wrap(origins + mean_offsets + jitter)


def extend_map(system: System, members: Indices, anchors: Floats, random: np.random.Generator) -> Floats:
    """Return points for all the particles of a system, given `anchors`, the points of its `members`."""
    blocks = []
    for start in range(0, len(system.distances), _BLOCK_ROWS):
        to_anchors = system.distances[start : start + _BLOCK_ROWS].take(members, axis=1)
        blocks.append(interpolate(anchors, to_anchors, system.surface, random))
    points = np.concatenate(blocks)
    # The noise separates anchors that lie at one point or on one line.
    points[members] = anchors + 1e-5 * random.standard_normal(anchors.shape)
    return system.surface.wrap(points)
