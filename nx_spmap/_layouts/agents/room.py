"""The last stage: push apart the nodes whose markers would cover each other in a plain `networkx.draw`.

Lengths are shares of the map's longest side.
"""

import numpy as np

from nx_spmap._geometry.extents import with_moments_of
from nx_spmap._layouts.agents.repulsion import UNCOVERED
from nx_spmap._layouts.agents.segments import SMALL
from nx_spmap._runtime.types import Floats, Indices, Mask

# matplotlib's default figure is 4.8 inches high, and `networkx.draw` twice leaves a tenth of that as a margin.
_MAP_HEIGHT = 4.8 * 72 / 1.1**2  # points
_FIGURE_ASPECT = 4 / 3
_USUAL_NODE_SIZE = 300  # square points, as in `networkx.draw`
_MOST_MARKERS = 150  # of the usual size; they cover a third of the figure, and more would leave no space for gaps
_MARGIN = 1.06  # markers aim at this multiple of their width, since pushes fade before they quite get there

_GAP = 2.0  # widths; a pair keeps the distance that it had up to here, so that swelling bodies do not close their gaps
_NEIGHBORS = 8  # six discs can touch one, and others come near between two searches
_SEARCHES = 16  # enough for a full figure to settle; more only cost time
_PUSHES_PER_SEARCH = 5
_MOMENTUM = 0.5  # with more, neighbouring bodies run into each other


def marker_widths(count: int, node_sizes: Floats | float | None, diameters: Floats, dim: int) -> Floats:
    """The room that each node gets. `diameters` gives the most hops within each node's component."""
    usual_width = _USUAL_NODE_SIZE**0.5 / _MAP_HEIGHT
    # A line holds far fewer markers than a plane.
    capacity = _MOST_MARKERS ** (min(dim, 2) / 2)
    # Unasked, a long path or ring gets no more room than it has when it spans the map, or it would buckle.
    widths = np.minimum(usual_width * min(capacity / count, 1) ** 1.5, 1.2 / np.maximum(diameters, 1))
    if node_sizes is None:
        return widths
    widths = np.where(np.isnan(node_sizes), widths, np.sqrt(node_sizes) / _MAP_HEIGHT)
    crowding = np.linalg.norm(widths / usual_width, min(dim, 2)) / _MOST_MARKERS**0.5
    return widths / max(crowding, 1)


def make_room(points: Floats, widths: Floats, is_free: Mask, parts: Indices) -> Floats:
    """Return points in which markers of these widths do not overlap, as far as the pins allow.

    `parts` numbers the parts of the map that each keep their place and size.
    """
    count, dim = points.shape
    least_width = UNCOVERED / count ** (1 / dim)
    if widths.max() < least_width:  # the discs have left that much
        return points
    widths = _MARGIN * np.maximum(widths, least_width / 2)
    # The figure is wider than high, and a map is stretched to fill it.
    stretch = np.array([_FIGURE_ASPECT, 1] if dim == 2 else [1] * dim)
    unit = np.ptp(points, axis=0).max() or 1.0
    start = (points - points.mean(axis=0)) / unit * stretch
    moved = start.copy()
    velocities = np.zeros_like(start)

    # The markers swell slowly, so that no node jumps past another. Gaps give way only if overlaps outlast that.
    times = np.linspace(0, 1, _SEARCHES)
    swellings = np.interp(times, [0, 0.3], [0.3, 1])
    gaps = np.interp(times, [0.6, 0.9], [_GAP, 1])
    for swelling, gap in zip(swellings, gaps, strict=True):
        extent = np.ptp(moved / stretch, axis=0).max()
        nodes, others = _near_pairs(moved, _GAP * extent * widths)
        contacts = extent * (widths[nodes] + widths[others]) / 2
        if not (_MARGIN * _lengths(moved[nodes] - moved[others]) < contacts).any():
            break
        targets = np.clip(_lengths(start[nodes] - start[others]), swelling * contacts, gap * swelling * contacts)
        # The smaller node of a pair gives way more, and a pin not at all.
        mobilities = is_free / widths**2
        shares = mobilities[nodes] / (mobilities[nodes] + mobilities[others] + 1e-300)
        for _ in range(_PUSHES_PER_SEARCH):
            offsets = moved[nodes] - moved[others]
            pushes = shares * np.maximum(targets / (_lengths(offsets) + 1e-12) - 1, 0)
            sums = np.column_stack([np.bincount(nodes, pushes * along, count) for along in offsets.T])
            # A node in a crowd would overshoot if it heeded every push in full.
            loads = np.bincount(nodes, shares * (pushes > 0), count)
            velocities = _MOMENTUM * velocities + sums / np.maximum(loads, 1)[:, None]
            moved += velocities
        moved[is_free] = (with_moments_of(moved / stretch, start / stretch, parts) * stretch)[is_free]
    return points + (moved - start) / stretch * unit


def _near_pairs(points: Floats, reaches: Floats) -> tuple[Indices, Indices]:
    """Each node, paired with those that lie within the longer of their two reaches."""
    if len(points) <= SMALL:  # these need not wait for the import
        is_near = _lengths(points[:, None] - points) < np.maximum.outer(reaches, reaches)
        np.fill_diagonal(is_near, False)
        nodes, others = np.nonzero(is_near)
        return nodes, others
    from scipy.spatial import KDTree

    # Nodes of like size are searched together, so that a large one cannot hide behind the small ones around it.
    pairs = []
    octaves = np.log2(reaches.max() / reaches).astype(np.int64)
    for octave in np.unique(octaves):
        members = np.flatnonzero(octaves == octave)
        seekers = np.flatnonzero(octaves >= octave)
        _, places = KDTree(points[members]).query(
            points[seekers], _NEIGHBORS + 1, distance_upper_bound=reaches[members].max()
        )
        rows, columns = np.nonzero(places < len(members))
        pairs.append(np.array([seekers[rows], members[places[rows, columns]]]))
    nodes, others = np.hstack(pairs)
    return nodes[nodes != others], others[nodes != others]


def _lengths(offsets: Floats) -> Floats:
    return np.sqrt(np.einsum("...a,...a->...", offsets, offsets))
