"""Simulated annealing. It is slow, but needs no derivative, so it works for any Minkowski length (equation 19)."""

from collections.abc import Iterator

import numpy as np

from nx_spmap._layouts.columns import columns
from nx_spmap._layouts.rpm.closed_surfaces import RADIUS, TorusSurface, along_sphere, around_torus
from nx_spmap._layouts.rpm.energy import SOFTENING, System
from nx_spmap._runtime.jit import inlined, kernel
from nx_spmap._runtime.seeds import random_key, uniform
from nx_spmap._runtime.types import Floats, Indices, Mask, Single
from nx_spmap._runtime.vector_math import exp, log

ON_SPHERE = 0.0  # passed to the kernels in place of a Minkowski exponent

# Temperatures are in units of one particle's total δ.
_HOTTEST = 6e-3  # neighbours trade places, but the map keeps the way it is wound round the surface
_COLDEST = 3e-5  # nothing visibly moves

# Step sizes are in sides of the tile.
_FIRST_STEP_SIZE = 0.2
_MAX_STEP_SIZE = 0.5  # a move of this size can land anywhere
_TARGET_ACCEPTANCE = 0.35  # the step size is steered to this share of accepted moves, where a random walk mixes best
_ADAPTATION_RATE = 0.3  # per sweep; more would follow the noise in that share
_JUMP_SHARE = 0.1  # of the moves take the largest size, so that a particle can leave the wrong cluster

_PAIRS_PER_CALL = 20_000_000  # Ctrl-C is noticed between calls
_NEGLIGIBLE_RIGIDITY = 1e-3  # a smaller p counts as 0, since float32 would lose (d⁻ᵖ - 1) / p
_ZERO = np.float32(0)
_ONE = np.float32(1)


def annealing_sweeps(
    system: System, points: Floats, free: Mask, sweeps: int, cooling_share: float, random: np.random.Generator
) -> Iterator[None]:
    """Move the `free` points in place, and yield after each sweep.

    A `cooling_share` below 1 leaves out the hot part of the range of temperatures.
    """
    surface = system.surface
    count, dim = points.shape
    typical_length = surface.sides.sum() / 8
    energy_unit = system.distances.sum(dtype=np.float64) / count * typical_length**-system.rigidity
    first_temperature = _COLDEST * (_HOTTEST / _COLDEST) ** cooling_share
    temperatures = energy_unit * np.geomspace(first_temperature, _COLDEST, sweeps)

    minkowski = surface.minkowski if isinstance(surface, TorusSurface) else ON_SPHERE
    energy_terms = (system.rigidity, minkowski, system.period(), system.distances)
    particles = np.flatnonzero(free).astype(np.int64)
    batches = np.array_split(particles, len(particles) * count // _PAIRS_PER_CALL + 1)
    step_size = _FIRST_STEP_SIZE * cooling_share
    for temperature in temperatures:
        coordinates = columns(points)
        accepted = 0
        for batch in batches:
            accepted += _try_moves(batch, dim, step_size, temperature, random_key(random), *energy_terms, coordinates)
        points[:] = coordinates[:dim].T
        excess_acceptance = accepted / len(particles) - _TARGET_ACCEPTANCE
        step_size = min(step_size * np.exp(_ADAPTATION_RATE * excess_acceptance), _MAX_STEP_SIZE)
        yield


@kernel
def _try_moves(
    particles: Indices,
    dim: int,
    step_size: float,
    temperature: float,
    key: int,
    rigidity: float,
    minkowski: float,
    period: Floats,
    distances: Floats,
    points: Floats,
) -> int:
    """Propose one random move for each particle in turn, accept it by the Metropolis rule, and count those accepted.

    `points` has the shape (3, particles).
    """
    accepted = 0
    old_point = np.empty(3, dtype=np.float32)
    for particle in particles:
        draws = 5 * particle  # it has five random numbers: three for the move, one for its size, and one to accept it
        old_energy = particle_energy(particle, rigidity, minkowski, period, distances, points)
        size = _MAX_STEP_SIZE if uniform(key, draws + 3) < _JUMP_SHARE else step_size
        for axis in range(dim):
            old_point[axis] = points[axis, particle]
            points[axis, particle] += size * (2 * uniform(key, draws + axis) - 1)

        # Bring the particle back onto the surface.
        radius = np.sqrt(points[0, particle] ** 2 + points[1, particle] ** 2 + points[2, particle] ** 2) + 1e-30
        for axis in range(dim):
            moved = points[axis, particle]
            points[axis, particle] = moved * RADIUS / radius if minkowski == ON_SPHERE else moved % period[axis]

        energy_change = particle_energy(particle, rigidity, minkowski, period, distances, points) - old_energy
        if energy_change < -temperature * np.log(1 - uniform(key, draws + 4)):
            accepted += 1
        else:
            for axis in range(dim):
                points[axis, particle] = old_point[axis]
    return accepted


@kernel
def particle_energy(
    particle: int, rigidity: float, minkowski: float, period: Floats, distances: Floats, points: Floats
) -> float:
    """The terms of equation 1 that involve one particle, up to a constant."""
    p = np.float32(rigidity)
    r = np.float32(minkowski)
    x, y, z = points[0, particle], points[1, particle], points[2, particle]
    sides = (period[0], period[1], period[2])
    total = _ZERO
    # Each case has a loop of its own, since a vectorised loop computes all the branches inside it.
    if minkowski == ON_SPHERE:
        for other in range(points.shape[1]):
            length, _, _ = along_sphere(x, y, z, points[0, other], points[1, other], points[2, other])
            total += distances[particle, other] * _potential(log(length), p)
    elif r == _ONE and abs(p) < _NEGLIGIBLE_RIGIDITY:
        for other in range(points.shape[1]):
            dx, dy, dz = _axis_lengths(x - points[0, other], y - points[1, other], z - points[2, other], sides)
            total -= distances[particle, other] * log(dx + dy + dz + SOFTENING)
    else:
        for other in range(points.shape[1]):
            dx, dy, dz = _axis_lengths(x - points[0, other], y - points[1, other], z - points[2, other], sides)
            total += distances[particle, other] * _potential(_log_minkowski_length(dx, dy, dz, r), p)
    return float(total)


@inlined
def _potential(log_length: Single, p: Single) -> Single:
    """(d⁻ᵖ - 1) / p, which tends to -ln d as p tends to 0."""
    return -log_length if abs(p) < _NEGLIGIBLE_RIGIDITY else (exp(-p * log_length) - _ONE) / p


@inlined
def _axis_lengths(
    dx: Single, dy: Single, dz: Single, sides: tuple[Single, Single, Single]
) -> tuple[Single, Single, Single]:
    """The shorter way round the torus along each axis."""
    return around_torus(dx, sides[0])[0], around_torus(dy, sides[1])[0], around_torus(dz, sides[2])[0]


@inlined
def _log_minkowski_length(dx: Single, dy: Single, dz: Single, r: Single) -> Single:
    """The logarithm of equation 19. Each term is taken relative to the longest, so that none underflows."""
    log_longest = log(max(dx, max(dy, dz)) + SOFTENING)
    x_term = exp(r * (log(dx + SOFTENING) - log_longest))
    y_term = exp(r * (log(dy + SOFTENING) - log_longest))
    z_term = exp(r * (log(dz + np.float32(1e-20)) - log_longest))  # dz is 0 on a flat map, and must add nothing
    return log_longest + log(x_term + y_term + z_term) / r
