"""Map a graph one connected component at a time, afresh or from the caller's positions, and pack the results."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from nx_spmap._geometry.extents import component_moments
from nx_spmap._geometry.packing import pack_components
from nx_spmap._graphs.network import Network
from nx_spmap._inputs.frame import Frame
from nx_spmap._layouts.placing import place_components
from nx_spmap._layouts.warm_start import fill_from_neighbors, warm_components
from nx_spmap._layouts.watcher import Watcher
from nx_spmap._runtime.types import Floats, Indices, Mask

# The gap between components, in units in which a component's radius is the dim-th root of its size. Its nodes are then
# about 2.5 apart in the plane, so a narrower gap would not show. Large components need a wider one to be seen apart,
# up to about five of those spacings.
_MIN_GAP = 3.0
_MAX_GAP = 13.0

# A mapper calls this after each step, with a function that gives its current points.
Report: TypeAlias = Callable[[Callable[[], Floats]], None]


class Batch(NamedTuple):
    """Connected components to map, largest first. Component c has the nodes `members[bounds[c]:bounds[c + 1]]`."""

    members: Indices
    bounds: Indices
    # A map to improve, in which each component is centred and has a radius of 1. The result keeps its units.
    # Without one, each component gets a fresh map, anywhere and at any size.
    start: Floats | None = None


# A layout method for connected graphs, which returns a point for each member of the batch.
Mapper: TypeAlias = Callable[[Batch, Report], Floats]


def map_components(mapper: Mapper, network: Network, components: Indices, frame: Frame, watcher: Watcher) -> Floats:
    """Return a map of all nodes.

    1. Components without usable positions get a fresh map, and all are scaled to the same density.
    2. Each is aligned with the caller's positions, if there are any.
    3. Components that keep the caller's positions, or have several pins, are refined from there.
    4. Components that no position holds in place are packed around the others.

    `network` serves only to judge the caller's positions and to add the nodes that they lack.
    """
    sizes = np.bincount(components)
    gaps = np.clip(sizes ** (1 / frame.dim), _MIN_GAP, _MAX_GAP)[:, None]
    warm = np.zeros(len(sizes), dtype=bool)
    drafts = np.zeros_like(frame.given)
    if frame.known.any():
        warm = warm_components(network, components, frame)
    if warm.any():
        drafts = fill_from_neighbors(network, frame.given, frame.known)

    def run(batch: Batch, to_map: Callable[[Floats], Floats]) -> Floats:
        """`to_map` turns the batch's points into a map of all nodes."""
        return to_map(mapper(batch, lambda current_points: watcher.step(lambda: to_map(current_points()))))

    cold = _batch_of(~warm & (sizes > 1), components)

    def finish_fresh(grown: Floats) -> Floats:
        drafts[cold.members] = grown
        fresh = _at_equal_density(drafts, components)
        if not frame.known.any():
            return pack_components(fresh, components, gaps)
        return place_components(fresh, components, frame, warm).packed(components, gaps)

    points = run(cold, finish_fresh) if len(cold.members) else finish_fresh(drafts[:0])

    pin_counts = np.bincount(components, frame.pinned)
    to_refine = (warm | (pin_counts > 1)) & (pin_counts < sizes)
    if not to_refine.any():
        return points
    placement = place_components(_at_equal_density(drafts, components), components, frame, warm)
    nodes, bounds, _ = _batch_of(to_refine, components)
    standardized, centers, radii = _standardize(placement.points, components)

    def finish_refined(refined: Floats) -> Floats:
        placement.points[nodes] = refined * radii[nodes] + centers[nodes]
        return placement.packed(components, gaps)

    return run(Batch(nodes, bounds, standardized[nodes]), finish_refined)


def _batch_of(chosen: Mask, components: Indices) -> Batch:
    members = np.flatnonzero(chosen[components])
    members = members[np.argsort(components[members], kind="stable")]
    sizes = np.bincount(components)[chosen]
    return Batch(members, np.r_[0, np.cumsum(sizes)])


def _at_equal_density(points: Floats, components: Indices) -> Floats:
    """Centre each component, and give it an area or volume in proportion to its number of nodes."""
    standardized, _, _ = _standardize(points, components)
    radii = (np.bincount(components) - 1.0) ** (1 / points.shape[1])
    return standardized * radii[components, None]


def _standardize(points: Floats, components: Indices) -> tuple[Floats, Floats, Floats]:
    """Centre each component and scale it to a radius of 1. Also return each node's centre and radius, to undo this."""
    centers, radii = component_moments(points, components)
    node_centers = centers[components]
    node_radii = np.where(radii > 0, radii, 1.0)[components, None]
    return (points - node_centers) / node_radii, node_centers, node_radii
