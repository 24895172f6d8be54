"""How each component weighs its forces, by its size and by how flat it is. The heavy-tailed pull is the unit."""

import math
from typing import NamedTuple

import numpy as np

from nx_spmap._layouts.agents.segments import Segments
from nx_spmap._layouts.agents.settings import DEFAULT_DETAIL
from nx_spmap._runtime.types import Floats, Indices

# The mean hop count over ln n. Random and social networks lie below this range, and meshes and trees above it.
_FLATNESS_RANGE = (0.8, 1.6)
_TINY = 40  # agents; with fewer, a reader follows each edge, so even lengths matter more than neighbours

# In a small world, and in a flat component, whose edges hold most of its shape themselves.
_STRESS = (5.7, 2.2)  # more costs neighbours, and less costs the overall shape
_LINEAR = (0.07, 0.9)  # more gives even edges, and stops false ones from giving way

_TINY_LINEAR = 5.0


class Balance(NamedTuple):
    """Each array has a value for each component."""

    radii: Floats  # root mean square, in spacings
    sharpening: Floats  # from 0 to 1: how far its path lengths are spread out, as a small world's need to be
    stress: Floats  # the stiffness of the pull that keeps long distances
    linear: Floats  # the strength of the edges' linear pull


def balance_forces(components: Segments, mean_hops: Floats, dim: int, detail: float) -> Balance:
    radii = ball_radii(components.sizes, dim)
    flatness = np.interp(mean_hops / np.log(components.sizes), _FLATNESS_RANGE, [0, 1])
    tininess = 1 / (1 + (components.sizes / _TINY) ** 3)

    def by_flatness(values: tuple[float, float]) -> Floats:
        return values[0] ** (1 - flatness) * values[1] ** flatness

    sharpening = (1 - flatness) * (1 - tininess) * min(detail / DEFAULT_DETAIL, 1)
    stress = by_flatness(_STRESS) * ((1 - detail) / (1 - DEFAULT_DETAIL) / radii) ** 2
    linear = by_flatness(_LINEAR) + _TINY_LINEAR * tininess
    return Balance(*np.array([radii, sharpening, stress, linear], dtype=np.float32))


def ball_radii(sizes: Indices, dim: int) -> Floats:
    """The root-mean-square radius of a ball that holds so many agents, at one to a unit of volume."""
    unit_volume = math.pi ** (dim / 2) / math.gamma(dim / 2 + 1)
    return (math.sqrt(dim / (dim + 2)) * (sizes / unit_volume) ** (1 / dim)).astype(np.float32)
