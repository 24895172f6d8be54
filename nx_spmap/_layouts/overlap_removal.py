"""Move apart nodes that cover each other because the landmarks cannot tell them apart, such as a hub's leaves."""

from collections.abc import Callable

import numpy as np

from nx_spmap._geometry.surfaces import Surface
from nx_spmap._runtime.types import Floats, Mask

# The width of a marker, as a share of the spacing of evenly spread nodes. Markers then cover 4% of a flat map.
# Wider ones would swell its dense parts, and narrower ones would be lost at a picture's resolution.
_MARKER_WIDTH = 0.22
_RADIUS_GROWTH = 1.08  # in each round; faster leaves holes in a dense patch, and slower costs rounds
_MAX_ROUNDS = 250  # by then the search radius is wider than any map
_MAX_NEARBY_PROPOSALS = 8  # with so many within one width, all of them are rejected and look further out


def marker_width(count: int, extent: float, dim: int) -> float:
    """The width of a node's marker, for `count` nodes in a cube of side `extent`."""
    return _MARKER_WIDTH * extent / count ** (1 / dim)


def remove_overlaps(
    points: Floats,
    movable: Mask,
    width: float,
    surface: Surface,
    random: np.random.Generator,
    wrap: Callable[[Floats], Floats] = np.asarray,
) -> Floats:
    """Return points in which each `movable` node is at least `width` from all others.

    Each proposes random positions, first its own and then ever further away, until one is free. So a node that covers
    no other stays where it is. `wrap` brings a proposal back onto the surface.
    """
    points = points.copy()
    is_placed = ~movable
    waiting = random.permutation(np.flatnonzero(movable))
    search_radii = width * (_RADIUS_GROWTH ** np.arange(_MAX_ROUNDS) - 1)
    for radius in search_radii:
        if not len(waiting):
            break
        jumps = radius * random.standard_normal((len(waiting), points.shape[1]))
        proposals = wrap(points[waiting] + jumps)
        to_placed, _ = surface.tree(points[is_placed]).query(proposals, distance_upper_bound=width)
        accepted = np.isinf(to_placed)
        accepted[accepted] = _is_first_within_width(proposals[accepted], width, surface)
        points[waiting[accepted]] = proposals[accepted]
        is_placed[waiting[accepted]] = True
        waiting = waiting[~accepted]
    return points


def _is_first_within_width(proposals: Floats, width: float, surface: Surface) -> Mask:
    """Mark the proposals that have no earlier one within `width`."""
    distances, nearby = surface.tree(proposals).query(proposals, _MAX_NEARBY_PROPOSALS, distance_upper_bound=width)
    is_first = nearby.min(axis=1) == np.arange(len(proposals))
    found_all_nearby = np.isinf(distances[:, -1])
    return is_first & found_all_nearby
