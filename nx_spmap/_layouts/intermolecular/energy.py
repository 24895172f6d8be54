"""Potentials A and B, and the one kernel that sums energy and gradient."""

from typing import NamedTuple

import numpy as np

from nx_spmap._layouts.columns import columns
from nx_spmap._runtime.jit import inlined, kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array, Single
from nx_spmap._runtime.vector_math import arctan2

_ZERO, _ONE = np.float32(0), np.float32(1)
_TOUCHING = np.float32(1e-14)  # squared; the direction between coincident atoms would be 0 / 0


class Potential(NamedTuple):
    is_a: bool
    a: np.float32
    d0: np.float32

    def resting_lengths(self, distances: Array) -> Array:
        """Where a pair's force, equation 5 or 7, is zero."""
        return np.sqrt(np.maximum(distances + (self.d0 - self.a**2), 0)) if self.is_a else distances

    def stiffness(self, distances: Array) -> Array:
        """Roughly, a pair's second derivative at rest."""
        if self.is_a:
            return 1 / ((distances + self.d0) * np.sqrt(distances + self.d0))
        return 1 / ((distances + self.a) * (distances + self.a) ** 2)


@inlined
def potential_a(length: Single, distance: Single, a: Single, d0: Single) -> tuple[Single, Single]:
    """Equation 4, and its slope: equation 5 negated."""
    pull = _ONE / (distance + d0)
    return length * pull - arctan2(length, a) / a, pull - _ONE / (length * length + a * a)


@inlined
def potential_b(length: Single, distance: Single, a: Single) -> tuple[Single, Single]:
    """Equation 6 plus the constant a / (d + a)², which makes it a square and spares float32 the cancellation."""
    u, v = length + a, distance + a
    strain = (length - distance) / ((u * v) * (u * v))
    return strain * (length - distance) * u, strain * (u + v)


def energy_and_gradient(
    potential: Potential, distances: Array, points: Array, partners: Array | None, workers: Workers
) -> tuple[float, Array]:
    """Equation 3 over all pairs of `points`, or else over the pairs that they form with unmoving `partners`."""
    atoms, sums = columns(points), np.empty((len(points), 4))
    others = atoms if partners is None else columns(partners)
    workers.run(_sum_pairs, len(points), 0.5 * distances.size, *potential, distances, atoms, others, sums)
    return sums[:, 3].sum() / (2 if partners is None else 1), sums[:, : points.shape[1]]


@kernel
def _sum_pairs(
    start: int, stop: int, is_a: bool, a: Single, d0: Single, distances: Array, atoms: Array, others: Array, sums: Array
) -> None:
    for atom in range(np.uint64(start), np.uint64(stop)):
        x, y, z = atoms[0, atom], atoms[1, atom], atoms[2, atom]
        gx = gy = gz = total = _ZERO
        for other in range(others.shape[1]):
            dx, dy, dz = x - others[0, other], y - others[1, other], z - others[2, other]
            length = np.sqrt(_TOUCHING + dx * dx + dy * dy + dz * dz)
            if is_a:
                energy, slope = potential_a(length, distances[atom, other], a, d0)
            else:
                energy, slope = potential_b(length, distances[atom, other], a)
            slope /= length
            gx, gy, gz, total = gx + slope * dx, gy + slope * dy, gz + slope * dz, total + energy
        sums[atom, 0], sums[atom, 1], sums[atom, 2], sums[atom, 3] = gx, gy, gz, total
