"""The paper's optimiser: Newton steps with a learning speed that falls to zero (equations 13 to 18)."""

from collections.abc import Iterator

import numpy as np

from nx_spmap._layouts.columns import columns
from nx_spmap._layouts.rpm.closed_surfaces import RADIUS, SphereSurface, along_sphere, around_torus
from nx_spmap._layouts.rpm.energy import SOFTENING, System
from nx_spmap._runtime.jit import inlined, kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Mask, Single
from nx_spmap._runtime.vector_math import exp, log

# The learning speed falls geometrically through three phases, which end at these shares of the run and these speeds.
# Particles sort themselves while it is near 1, then come to rest, and at last stop oscillating across the kinks of the
# city-block length.
_PHASE_ENDS = (0.8, 0.92, 1)
_SORTING_SPEED = 0.8
_RESTING_SPEED = 0.016
_FINAL_SPEED = 1e-7
_TOLERANCE = 1e-4  # the paper's step 3: the total change of the coordinates at which to stop
_RAMP_SHARE = 0.2  # of the steps, in which the rigidity rises; the rest must sort the particles at the true one
_ZERO = np.float32(0)


def learning_speeds(first: float, steps: int) -> Floats:
    """The speed at each step: equation 18, r · aᵐ, with another a in each phase. None is above the `first`."""
    speeds_at_ends = np.minimum([first, _SORTING_SPEED, _RESTING_SPEED, _FINAL_SPEED], first)
    elapsed_shares = np.arange(steps) / max(steps - 1, 1)
    return np.exp(np.interp(elapsed_shares, (0, *_PHASE_ENDS), np.log(speeds_at_ends)))


def newton_steps(
    system: System, points: Floats, free: Mask, speeds: Floats, first_rigidity: float, workers: Workers
) -> Iterator[None]:
    """Move the `free` points in place, and yield after each step.

    If `first_rigidity` is below the system's own, the rigidity rises from there during the first steps.
    """
    count, dim = points.shape
    ramp_steps = [0, _RAMP_SHARE * len(speeds)]
    ramp_rigidities = [min(first_rigidity, system.rigidity), system.rigidity]
    rigidities = np.interp(np.arange(len(speeds)), ramp_steps, ramp_rigidities)
    is_free = free[:, None].astype(np.float64)
    # Each particle drifts a little in a direction of its own, or two that met at one point would never separate.
    drifts = SOFTENING * np.sin(np.arange(points.size)).reshape(points.shape) * is_free

    sum_forces = sum_sphere_forces if isinstance(system.surface, SphereSurface) else sum_torus_forces
    period = system.period()
    sums = np.empty((4, count), dtype=np.float32)
    nanoseconds = 0.5 * system.distances.size
    for speed, rigidity in zip(speeds.tolist(), rigidities.tolist(), strict=True):
        workers.run(sum_forces, count, nanoseconds, rigidity, period, system.distances, columns(points), sums)
        forces = sums[:dim]
        stiffness = sums[3] + 1e-30
        # This acts like the 1 / (p + 1) of equation 16, but only above p = 1, where the steps would overshoot.
        damping = 1 / max(1.4 * rigidity - 0.4, 1)
        moves = (forces / stiffness).T * (speed * damping * is_free)  # equation 17
        points[:] = system.surface.wrap(points + moves + speed * drifts)
        yield
        if speed <= _RESTING_SPEED and np.abs(moves).sum() < _TOLERANCE:
            return


@inlined
def _repulsion(distance: Single, length: Single, rigidity: float, length_scale: Single) -> Single:
    """δ / dᵖ⁺¹, the size of the force in equation 2. The paper's f is negative, so its step as printed attracts."""
    if rigidity == 0:
        return distance / length
    return distance * exp(np.float32(-1 - rigidity) * log(length * length_scale))


@inlined
def _length_scale(rigidity: float, count: int) -> Single:
    """A factor on lengths that keeps their high powers within float32. It cancels between force and stiffness."""
    return np.float32(np.sqrt(count)) if rigidity > 1 else np.float32(1)


@kernel
def sum_torus_forces(
    start: int, stop: int, rigidity: float, period: Floats, distances: Floats, points: Floats, sums: Floats
) -> None:
    """Write each particle's force (equation 13) to rows 0 to 2 of `sums`, and its stiffness Σ |f| / d (15) to row 3.

    `points` has the shape (3, particles).
    """
    width = period[0]
    height = period[1]
    depth = period[2]
    length_scale = _length_scale(rigidity, len(distances))
    for particle in range(np.uint64(start), np.uint64(stop)):
        x, y, z = points[0, particle], points[1, particle], points[2, particle]
        force_x = force_y = force_z = stiffness = _ZERO
        for other in range(points.shape[1]):
            dx, sign_x = around_torus(x - points[0, other], width)
            dy, sign_y = around_torus(y - points[1, other], height)
            dz, sign_z = around_torus(z - points[2, other], depth)
            length = dx + dy + dz + SOFTENING
            force = _repulsion(distances[particle, other], length, rigidity, length_scale)
            force_x += np.copysign(force, sign_x)
            force_y += np.copysign(force, sign_y)
            force_z += np.copysign(force, sign_z)
            stiffness += force / length
        sums[0, particle] = force_x
        sums[1, particle] = force_y
        sums[2, particle] = force_z
        sums[3, particle] = stiffness


@kernel
def sum_sphere_forces(
    start: int, stop: int, rigidity: float, _period: Floats, distances: Floats, points: Floats, sums: Floats
) -> None:
    """As `sum_torus_forces`, with each force along the tangent that leads away from the other particle."""
    diameter = np.float32(2 * RADIUS)
    length_scale = _length_scale(rigidity, len(distances))
    half_curvature = np.float32(0.5 / RADIUS**2)
    for particle in range(np.uint64(start), np.uint64(stop)):
        x, y, z = points[0, particle], points[1, particle], points[2, particle]
        force_x = force_y = force_z = stiffness = _ZERO
        for other in range(points.shape[1]):
            u, v, w = points[0, other], points[1, other], points[2, other]
            length, chord, antipodal_chord = along_sphere(x, y, z, u, v, w)
            force = _repulsion(distances[particle, other], length, rigidity, length_scale)
            # The chord without its radial part is a tangent, of length chord · antipodal_chord / diameter.
            radial_part = half_curvature * chord * chord
            tangent_factor = force * diameter / (chord * antipodal_chord)
            force_x += tangent_factor * (x - u - radial_part * x)
            force_y += tangent_factor * (y - v - radial_part * y)
            force_z += tangent_factor * (z - w - radial_part * z)
            stiffness += force / length
        sums[0, particle] = force_x
        sums[1, particle] = force_y
        sums[2, particle] = force_z
        sums[3, particle] = stiffness
