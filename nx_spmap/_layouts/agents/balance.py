"""How each piece weighs its forces, by its size and by how nearly it is flat. A tie's heavy-tailed pull is the unit."""

import math
from typing import NamedTuple

import numpy as np

from nx_spmap._layouts.agents.pivots import Pivots
from nx_spmap._layouts.agents.runs import Runs
from nx_spmap._layouts.agents.schedule import Settings
from nx_spmap._runtime.types import Array

# Mean hop count over ln n. Random graphs and networks of people lie below the first; meshes and trees above the second.
_SMALL_WORLD, _FLAT = 0.8, 1.6
_HANDFUL = 40  # agents: in fewer, a reader follows each edge, so evenness matters more than neighbours
_SHAPE, _FLAT_SHAPE = 3.3, 1.6  # more costs neighbours; a flat piece's ties hold most of its shape themselves
_LINEAR, _FLAT_LINEAR, _HANDFUL_LINEAR = 0.11, 0.6, 5.0  # more gives even edges, and stops false ones from giving way
_BROAD, _FLAT_BROAD = 0.15, 0.3  # without it fewer neighbours are kept; at 0.5 a sheet begins to tear
_HANDFUL_SLACK = 0.4  # a factor on the shape pull and on the discs' hardness, which lets a heavy edge be the shorter
_USUAL_DETAIL = Settings(0).detail


class Balance(NamedTuple):
    """A value for each piece."""

    radii: Array  # root mean square, in spacings
    closeness: Array  # from 0 to 1: how far its hop counts are sharpened, as a small world's need to be
    shape: Array  # the stiffness of the pull to the overall shape
    linear: Array  # the strength of the ties' linear part
    hardness: Array  # a factor on that of the discs
    broad: Array  # the share of the push that comes from a coarse mesh


def balance_pieces(pieces: Runs, pivots: Pivots, dim: int, detail: float) -> Balance:
    radii, sizes = ball_radii(pieces.sizes, dim), pieces.sizes
    flatness = np.interp(pieces.means(pivots.hops.mean(axis=1)) / np.log(sizes), [_SMALL_WORLD, _FLAT], [0, 1])
    fewness = 1 / (1 + (sizes / _HANDFUL) ** 3)
    shape = _SHAPE * (_FLAT_SHAPE / _SHAPE) ** flatness * ((1 - detail) / (1 - _USUAL_DETAIL)) ** 2 / radii**2
    linear = _LINEAR * (_FLAT_LINEAR / _LINEAR) ** flatness + _HANDFUL_LINEAR * fewness
    broad = _BROAD + (_FLAT_BROAD - _BROAD) * flatness
    slack = _HANDFUL_SLACK**fewness
    closeness = (1 - flatness) * (1 - fewness) * min(detail / _USUAL_DETAIL, 1)
    return Balance(*np.array([radii, closeness, shape * slack, linear, slack, broad], dtype=np.float32))


def ball_radii(sizes: Array, dim: int) -> Array:
    """The root-mean-square radius of a ball that holds so many agents, at one to a unit of volume."""
    unit_volume = math.pi ** (dim / 2) / math.gamma(dim / 2 + 1)
    return (math.sqrt(dim / (dim + 2)) * (sizes / unit_volume) ** (1 / dim)).astype(np.float32)
