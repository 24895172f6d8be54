"""Simulated annealing: slow, but it needs no derivative, so it serves any Minkowski distance (equation 19)."""

from collections.abc import Iterator

import numpy as np

from nx_spmap._layouts.columns import columns
from nx_spmap._layouts.rpm.energy import TOUCHING, System
from nx_spmap._layouts.rpm.grounds import RADIUS, TorusGround, arc, around
from nx_spmap._runtime.jit import inlined, kernel
from nx_spmap._runtime.seeds import uniform
from nx_spmap._runtime.types import Array, Single
from nx_spmap._runtime.vector_math import exp, log

# In units of one particle's total δ. At the first, neighbours trade places but the start's winding holds;
# at the second, nothing visibly moves.
_HOTTEST, _COLDEST = 6e-3, 3e-5
_FIRST_REACH, _WHOLE_REACH = 0.2, 0.5  # of a move, in tile sides
_ACCEPTANCE = 0.35  # the reach is steered to this share of accepted moves, where a random walk mixes best
_STEERING = 0.3  # per sweep; more would follow the noise of that share
_LEAPS = 0.1  # of the moves land anywhere, so that a particle can leave the wrong group
_PAIRS_PER_CALL = 20_000_000  # Ctrl-C is heard between calls
_LOGARITHMIC = 1e-3  # a rigidity below this counts as 0, since float32 would lose (l⁻ᵖ - 1) / p
ALONG_SPHERE = 0.0  # in place of a Minkowski exponent
_ZERO, _ONE = np.float32(0), np.float32(1)


def annealing_sweeps(
    system: System, points: Array, free: Array, sweeps: int, warmth: float, random: np.random.Generator
) -> Iterator[None]:
    """Move `points` in place, pausing after each sweep. A `warmth` below 1 leaves out the hot part of the cooling."""
    ground, dim, movers = system.ground, points.shape[1], np.flatnonzero(free).astype(np.int64)
    typical_length = ground.sides.sum() / 8
    unit = system.table.sum(dtype=np.float64) / len(points) * typical_length**-system.rigidity
    laws = system.rigidity, ground.minkowski if isinstance(ground, TorusGround) else ALONG_SPHERE, system.period()
    reach = _FIRST_REACH * warmth
    for temperature in unit * np.geomspace(_COLDEST * (_HOTTEST / _COLDEST) ** warmth, _COLDEST, sweeps):
        accepted, rows = 0, columns(points)
        for batch in np.array_split(movers, len(movers) * len(points) // _PAIRS_PER_CALL + 1):
            key = random.bit_generator.random_raw() >> 1
            accepted += _try_moves(batch, dim, reach, temperature, key, *laws, system.table, rows)
        reach = min(reach * np.exp(_STEERING * (accepted / len(movers) - _ACCEPTANCE)), _WHOLE_REACH)
        points[:] = rows[:dim].T
        yield


@kernel
def _try_moves(
    movers: Array,
    dim: int,
    reach: float,
    temperature: float,
    key: int,
    rigidity: float,
    minkowski: float,
    period: Array,
    table: Array,
    points: Array,
) -> int:
    """Metropolis's rule, for one random move of each particle in turn."""
    accepted, old = 0, np.empty(3, dtype=np.float32)
    for one in movers:
        before = _own_energy(one, rigidity, minkowski, period, table, points)
        stride = _WHOLE_REACH if uniform(key, 5 * one + 3) < _LEAPS else reach
        for axis in range(dim):
            old[axis] = points[axis, one]
            points[axis, one] += stride * (2 * uniform(key, 5 * one + axis) - 1)
        radius = np.sqrt(points[0, one] ** 2 + points[1, one] ** 2 + points[2, one] ** 2) + 1e-30
        for axis in range(dim):
            moved = points[axis, one]
            points[axis, one] = moved * RADIUS / radius if minkowski == ALONG_SPHERE else moved % period[axis]
        rise = _own_energy(one, rigidity, minkowski, period, table, points) - before
        if rise < -temperature * np.log(1 - uniform(key, 5 * one + 4)):
            accepted += 1
        else:
            for axis in range(dim):
                points[axis, one] = old[axis]
    return accepted


@kernel
def _own_energy(one: int, rigidity: float, minkowski: float, period: Array, table: Array, points: Array) -> float:
    """One particle's terms of equation 1."""
    p, r, total = np.float32(rigidity), np.float32(minkowski), _ZERO
    x, y, z, sides = points[0, one], points[1, one], points[2, one], (period[0], period[1], period[2])
    # Each case has a loop of its own, or every lane would pay for all of them.
    if minkowski == ALONG_SPHERE:
        for other in range(points.shape[1]):
            length = arc(x, y, z, points[0, other], points[1, other], points[2, other])[0]
            total += table[one, other] * _pair_energy(log(length), p)
    elif r == _ONE and abs(p) < _LOGARITHMIC:
        for other in range(points.shape[1]):
            dx, dy, dz = _gaps(x - points[0, other], y - points[1, other], z - points[2, other], sides)
            total -= table[one, other] * log(dx + dy + dz + TOUCHING)
    else:
        for other in range(points.shape[1]):
            dx, dy, dz = _gaps(x - points[0, other], y - points[1, other], z - points[2, other], sides)
            total += table[one, other] * _pair_energy(_log_minkowski(dx, dy, dz, r), p)
    return float(total)


@inlined
def _pair_energy(log_length: Single, p: Single) -> Single:
    return -log_length if abs(p) < _LOGARITHMIC else (exp(-p * log_length) - _ONE) / p


@inlined
def _gaps(dx: Single, dy: Single, dz: Single, sides: tuple[Single, Single, Single]) -> tuple[Single, Single, Single]:
    return around(dx, sides[0])[0], around(dy, sides[1])[0], around(dz, sides[2])[0]


@inlined
def _log_minkowski(dx: Single, dy: Single, dz: Single, r: Single) -> Single:
    """Powers are taken of shares of the longest gap, so that none underflows."""
    tiny = np.float32(1e-20)
    top = log(max(dx, max(dy, dz)) + TOUCHING)
    shares = exp(r * (log(dx + TOUCHING) - top)) + exp(r * (log(dy + TOUCHING) - top)) + exp(r * (log(dz + tiny) - top))
    return top + log(shares) / r
