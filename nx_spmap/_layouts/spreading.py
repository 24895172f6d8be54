"""Give a spot of its own to each node that the landmarks cannot tell from others, such as a hub's leaves."""

from collections.abc import Callable

import numpy as np

from nx_spmap._geometry.surfaces import Surface
from nx_spmap._runtime.types import Array

# A marker's width, over the side of a node's share of the map. Markers then cover 4% of a flat map:
# wider ones would swell its dense parts, and narrower ones are lost at a picture's resolution.
_WIDTH = 0.22
_GROWTH = 1.08  # of the search's reach in each round; faster leaves gaps in a crowd, slower costs rounds
_ROUNDS = 250  # by then the reach is wider than any map
_RIVALS = 8  # more darts than this within one width are a crowd that must throw further


def marker_width(count: int, extent: float, dim: int) -> float:
    """For `count` nodes in a cube of side `extent`."""
    return _WIDTH * extent / count ** (1 / dim)


def spread_out(
    points: Array,
    loose: Array,
    width: float,
    surface: Surface,
    random: np.random.Generator,
    wrapped: Callable[[Array], Array] = np.asarray,
) -> Array:
    """Each loose node throws darts, first at its own spot and then ever further, until one lands `width` from all.

    A node that covers no other stays where it is. `wrapped` brings a dart back onto the surface.
    """
    points, settled, waiting = points.copy(), ~loose, random.permutation(np.flatnonzero(loose))
    for reach in width * (_GROWTH ** np.arange(_ROUNDS) - 1):
        if not len(waiting):
            break
        darts = wrapped(points[waiting] + reach * random.standard_normal((len(waiting), points.shape[1])))
        landed = np.isinf(surface.tree(points[settled]).query(darts, distance_upper_bound=width)[0])
        landed[landed] = _first_in_reach(darts[landed], width, surface)
        points[waiting[landed]], settled[waiting[landed]] = darts[landed], True
        waiting = waiting[~landed]
    return points


def _first_in_reach(darts: Array, width: float, surface: Surface) -> Array:
    """The darts that have no earlier one within `width`."""
    gaps, rivals = surface.tree(darts).query(darts, _RIVALS, distance_upper_bound=width)
    return (rivals.min(axis=1) == np.arange(len(darts))) & np.isinf(gaps[:, -1])
