"""The paper's optimiser: Newton steps whose learning speed vanishes (equations 13 to 18)."""

from collections.abc import Iterator

import numpy as np

from nx_spmap._layouts.columns import columns
from nx_spmap._layouts.rpm.energy import TOUCHING, System
from nx_spmap._layouts.rpm.grounds import RADIUS, SphereGround, arc, around
from nx_spmap._runtime.jit import inlined, kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array, Single
from nx_spmap._runtime.vector_math import exp, log

# The learning speed at shares of the run. Particles sort themselves while it is near 1, come to rest as it
# falls to a fiftieth of that, and then stop trembling across the kinks of the city-block length.
_TIMES, _SPEEDS = (0, 0.8, 0.92, 1), (np.inf, 0.8, 0.016, 1e-7)
_SETTLED = 1e-4  # the paper's step 3: the total change at which to stop
_RAMP = 0.2  # the share of the steps in which the rigidity rises; the rest must sort at the true one
_ZERO = np.float32(0)


def learning_speeds(first: float, steps: int) -> Array:
    """Equation 18, r · aᵐ, with a lowered twice."""
    return np.exp(np.interp(np.arange(steps) / max(steps - 1, 1), _TIMES, np.log(np.minimum(_SPEEDS, first))))


def newton_steps(
    system: System, points: Array, free: Array, speeds: Array, softest: float, workers: Workers
) -> Iterator[None]:
    """Move `points` in place, pausing after each step. The rigidity rises from `softest`, if that is lower."""
    ramp = [0, _RAMP * len(speeds)], [min(softest, system.rigidity), system.rigidity]
    rigidities, period = np.interp(np.arange(len(speeds)), *ramp), system.period()
    sums, movers = np.empty((4, len(points)), dtype=np.float32), free[:, None].astype(np.float64)
    # Particles that land on one spot would move as one for ever.
    nudges = TOUCHING * np.sin(np.arange(points.size)).reshape(points.shape) * movers
    forces = sum_sphere_forces if isinstance(system.ground, SphereGround) else sum_forces
    for speed, rigidity in zip(speeds.tolist(), rigidities.tolist(), strict=True):
        workers.run(forces, len(points), 0.5 * system.table.size, rigidity, period, system.table, columns(points), sums)
        calm = 1 / max(1.4 * rigidity - 0.4, 1)  # like 1 / (p + 1) in equation 16, but only where steps would overshoot
        steps = (sums[: points.shape[1]] / (sums[3] + 1e-30)).T * (speed * calm * movers)  # equation 17
        points[:] = system.ground.wrapped(points + steps + speed * nudges)
        yield
        if speed <= _SPEEDS[2] and np.abs(steps).sum() < _SETTLED:
            return


@inlined
def _repulsion(distance: Single, length: Single, rigidity: float, zoom: Single) -> Single:
    """Equation 2. The paper's f is negative, so its printed step attracts. This is the repulsion itself."""
    return distance / length if rigidity == 0 else distance * exp(np.float32(-1 - rigidity) * log(length * zoom))


@inlined
def _zoom(rigidity: float, count: int) -> Single:
    """Keeps high powers within float32. It is a common factor of force and stiffness, which the step cancels."""
    return np.float32(np.sqrt(count)) if rigidity > 1 else np.float32(1)


@kernel
def sum_forces(start: int, stop: int, rigidity: float, period: Array, table: Array, points: Array, sums: Array) -> None:
    """For each particle, -∂E/∂x on each axis (equation 13), and Σ |f| / d (equation 15)."""
    width, height, depth, zoom = period[0], period[1], period[2], _zoom(rigidity, len(table))
    for one in range(np.uint64(start), np.uint64(stop)):
        x, y, z = points[0, one], points[1, one], points[2, one]
        fx = fy = fz = stiffness = _ZERO
        for other in range(points.shape[1]):
            (dx, hx), (dy, hy) = around(x - points[0, other], width), around(y - points[1, other], height)
            dz, hz = around(z - points[2, other], depth)
            apart = dx + dy + dz + TOUCHING
            force = _repulsion(table[one, other], apart, rigidity, zoom)
            fx, fy, fz = fx + np.copysign(force, hx), fy + np.copysign(force, hy), fz + np.copysign(force, hz)
            stiffness += force / apart
        sums[0, one], sums[1, one], sums[2, one], sums[3, one] = fx, fy, fz, stiffness


@kernel
def sum_sphere_forces(
    start: int, stop: int, rigidity: float, _: Array, table: Array, points: Array, sums: Array
) -> None:
    """The same, with h as the unit tangent that leads away from the other particle."""
    diameter, zoom = np.float32(2 * RADIUS), _zoom(rigidity, len(table))
    curvature = np.float32(0.5 / RADIUS**2)
    for one in range(np.uint64(start), np.uint64(stop)):
        x, y, z = points[0, one], points[1, one], points[2, one]
        fx = fy = fz = stiffness = _ZERO
        for other in range(points.shape[1]):
            u, v, w = points[0, other], points[1, other], points[2, other]
            apart, near, far = arc(x, y, z, u, v, w)
            force = _repulsion(table[one, other], apart, rigidity, zoom)
            # The chord less its part along the radius is a tangent of length near · far / diameter.
            rise, push = curvature * near * near, force * diameter / (near * far)
            fx += push * (x - u - rise * x)
            fy += push * (y - v - rise * y)
            fz += push * (z - w - rise * z)
            stiffness += force / apart
        sums[0, one], sums[1, one], sums[2, one], sums[3, one] = fx, fy, fz, stiffness
