"""Align fresh maps of a graph's components with the positions that the caller gave."""

from typing import NamedTuple

import numpy as np

from nx_spmap._geometry.extents import component_boxes, component_moments
from nx_spmap._geometry.packing import pack_components
from nx_spmap._inputs.frame import Frame
from nx_spmap._runtime.types import Floats, Indices, Mask

_LARGE_COMPONENTS = 64  # only these are searched for components that they cover; thousands would take quadratic time
_SHARE_OF_PIN_DISTANCE = 0.4  # how far a component may extend towards the next pin; at a half, two could touch
_MIN_RELATIVE_EXTENT = 0.1  # of the largest component's extent; even a lone pinned node needs some space


class Placement(NamedTuple):
    """A map whose anchored components are in place, and whose others have yet to be packed around them."""

    points: Floats  # in the caller's units
    anchored: Mask  # the components whose place is decided by the caller's positions
    unit: float  # the caller's length for a length of 1 in the fresh maps

    def packed(self, components: Indices, gap: Floats) -> Floats:
        """The finished map. `gap` is in the units of the fresh maps."""
        return pack_components(self.points, components, gap * self.unit, self.anchored)


def place_components(fresh: Floats, components: Indices, frame: Frame, warm: Mask) -> Placement:
    """Rotate, scale and shift each component's fresh map onto its pins, or else onto whatever positions it was given.

    The fresh maps must share one scale. A `warm` component keeps the caller's positions, and its fresh map serves
    only to compare the two scales and to place its new nodes.
    """
    sizes = np.bincount(components)
    has_pins = np.bincount(components, frame.pinned) > 0
    follows_pins = has_pins & ~warm
    is_reference = np.where(follows_pins[components], frame.pinned, frame.known)  # the nodes to align

    given_centers, given_spreads = component_moments(frame.given, components, is_reference)
    fresh_centers, fresh_spreads = component_moments(fresh, components, is_reference)
    _, radii = component_moments(fresh, components)
    target_offsets = (frame.given - given_centers[components]) * is_reference[:, None]
    offsets = _rotate_onto(fresh - fresh_centers[components], target_offsets, components)

    anchored = has_pins | warm
    if not anchored.any():
        return _place_on_random_positions(offsets, radii, frame)
    if warm.any():
        # One or two nodes are too few to be judged, so they are trusted if the rest of the map is.
        has_reference = np.bincount(components, is_reference) > 0
        anchored |= has_reference & (sizes <= 2)

    # Two pins that happen to be side by side in the fresh map must not blow it up.
    least_spreads = radii / (2 * np.sqrt(sizes)) + 1e-300
    own_units = given_spreads / np.maximum(fresh_spreads, least_spreads)
    has_own_unit = anchored & (given_spreads > 0)
    if has_own_unit.any():
        unit = float(own_units[has_own_unit][0])  # that of the largest such component
    else:
        unit = _unit_between_single_pins(given_centers, offsets, components, anchored, frame.scale)
    units = np.where(has_own_unit, own_units, unit)

    points = offsets * units[components, None] + given_centers[components]
    kept = frame.pinned | (frame.known & warm[components])
    points[kept] = frame.given[kept]
    stays = has_pins | (anchored & ~_covered_components(points, components, anchored))
    return Placement(points, stays, unit)


def _rotate_onto(points: Floats, targets: Floats, components: Indices) -> Floats:
    """Rotate or mirror each centred component to fit its centred targets best: the orthogonal Procrustes problem."""
    dim = points.shape[1]
    targets = targets / (np.abs(targets).max() or 1.0)
    covariances = np.empty((components.max() + 1, dim, dim))
    for row, column in np.ndindex(dim, dim):
        covariances[:, row, column] = np.bincount(components, points[:, row] * targets[:, column])
    left, _, right = np.linalg.svd(covariances)
    rotations = left @ right
    return np.einsum("ni,nij->nj", points, rotations[components])


def _place_on_random_positions(offsets: Floats, radii: Floats, frame: Frame) -> Placement:
    """Positions that are no map decide no component's place. They set only the centre and the size of the whole."""
    one_component = np.zeros(len(offsets), dtype=np.int32)
    centers, spreads = component_moments(frame.given, one_component, frame.known)
    given_radius = spreads[0] or frame.scale / 2
    fresh_radius = np.linalg.norm(radii) or np.sqrt(len(radii))
    unit = float(given_radius / fresh_radius)
    return Placement(offsets * unit + centers[0], np.zeros(len(radii), dtype=bool), unit)


def _unit_between_single_pins(
    pins: Floats, offsets: Floats, components: Indices, anchored: Mask, scale: float
) -> float:
    """The unit for components that are each held at one point: the largest that keeps them apart.

    If all are held at the same point, `scale` decides.
    """
    from scipy.spatial import KDTree

    extents = np.zeros(len(pins))
    np.maximum.at(extents, components, np.linalg.norm(offsets, axis=1))
    distinct_pins, pin_numbers = np.unique(pins[anchored], axis=0, return_inverse=True)
    if len(distinct_pins) == 1:
        return scale / (extents.max() or np.sqrt(len(offsets)))
    to_nearest_two, _ = KDTree(distinct_pins).query(distinct_pins, 2)
    to_next_pin = to_nearest_two[pin_numbers.ravel(), 1]
    extents = np.maximum(extents, _MIN_RELATIVE_EXTENT * extents.max() or 1.0)
    return float((_SHARE_OF_PIN_DISTANCE * to_next_pin / extents[anchored]).min())


def _covered_components(points: Floats, components: Indices, anchored: Mask) -> Mask:
    """Mark the components whose middle lies in the bounding box of a larger anchored one."""
    lows, highs = component_boxes(points, components)
    middles = (lows + highs) / 2
    covered = np.zeros(len(lows), dtype=bool)
    for large in np.flatnonzero(anchored)[:_LARGE_COMPONENTS]:
        smaller = slice(large + 1, None)
        is_within = (middles[smaller] >= lows[large]) & (middles[smaller] <= highs[large])
        covered[smaller] |= is_within.all(axis=1)
    return covered
