"""The pair potentials A and B, and the kernel that sums their energy and gradient."""

from typing import NamedTuple

import numpy as np

from nx_spmap._layouts.columns import columns
from nx_spmap._runtime.jit import inlined, kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Single
from nx_spmap._runtime.vector_math import arctan2

_ZERO = np.float32(0)
_ONE = np.float32(1)
_SOFTENING = np.float32(1e-14)  # added to squared lengths; the direction between atoms at one point would be 0 / 0


class Potential(NamedTuple):
    """The choice of potential A or B, with the paper's constants."""

    is_a: bool
    a: np.float32
    d0: np.float32

    def resting_lengths(self, distances: Floats) -> Floats:
        """The length at which the force within a pair, equation 5 or 7, is zero."""
        if self.is_a:
            return np.sqrt(np.maximum(distances + (self.d0 - self.a**2), 0))
        return distances

    def stiffness(self, distances: Floats) -> Floats:
        """Roughly half the second derivative of a pair's energy at its resting length."""
        if self.is_a:
            shifted = distances + self.d0
            return 1 / (shifted * np.sqrt(shifted))
        shifted = distances + self.a
        return 1 / (shifted * shifted**2)


def energy_and_gradient(
    potential: Potential, distances: Floats, points: Floats, partners: Floats | None, workers: Workers
) -> tuple[float, Floats]:
    """The total energy (equation 3), and its gradient with respect to `points`.

    The sum is over all pairs of `points`, or over the pairs that they form with stationary `partners` if those are
    given. `distances` is float32, with a row for each point and a column for each partner.
    """
    count, dim = points.shape
    atoms = columns(points)
    others = atoms if partners is None else columns(partners)
    sums = np.empty((count, 4))
    nanoseconds = 0.5 * distances.size
    workers.run(_sum_pairs, count, nanoseconds, *potential, distances, atoms, others, sums)
    energy = sums[:, 3].sum()
    if partners is None:
        energy /= 2  # each pair was counted from both its ends
    return energy, sums[:, :dim]


@inlined
def _potential_a(length: Single, distance: Single, a: Single, d0: Single) -> tuple[Single, Single]:
    """Equation 4, l / (d + d₀) - arctan(l / a) / a, and its derivative with respect to l."""
    attraction = _ONE / (distance + d0)
    energy = length * attraction - arctan2(length, a) / a
    slope = attraction - _ONE / (length * length + a * a)
    return energy, slope


@inlined
def _potential_b(length: Single, distance: Single, a: Single) -> tuple[Single, Single]:
    """Equation 6 plus the constant a / (d + a)², and its derivative with respect to l.

    With that constant the energy is (l - d)² / ((l + a) · (d + a)²), which float32 computes without cancellation.
    """
    shifted_length = length + a
    shifted_distance = distance + a
    product = shifted_length * shifted_distance
    strain = (length - distance) / (product * product)
    energy = strain * (length - distance) * shifted_length
    slope = strain * (shifted_length + shifted_distance)
    return energy, slope


@kernel
def _sum_pairs(
    start: int,
    stop: int,
    is_a: bool,
    a: Single,
    d0: Single,
    distances: Floats,
    atoms: Floats,
    others: Floats,
    sums: Floats,
) -> None:
    """Write each atom's gradient to columns 0 to 2 of `sums`, and its energy to column 3.

    `atoms` and `others` have the shape (3, count).
    """
    for atom in range(np.uint64(start), np.uint64(stop)):
        x, y, z = atoms[0, atom], atoms[1, atom], atoms[2, atom]
        gradient_x = gradient_y = gradient_z = total = _ZERO
        for other in range(others.shape[1]):
            dx = x - others[0, other]
            dy = y - others[1, other]
            dz = z - others[2, other]
            length = np.sqrt(_SOFTENING + dx * dx + dy * dy + dz * dz)
            if is_a:
                energy, slope = _potential_a(length, distances[atom, other], a, d0)
            else:
                energy, slope = _potential_b(length, distances[atom, other], a)
            slope_per_length = slope / length
            gradient_x += slope_per_length * dx
            gradient_y += slope_per_length * dy
            gradient_z += slope_per_length * dz
            total += energy
        sums[atom, 0] = gradient_x
        sums[atom, 1] = gradient_y
        sums[atom, 2] = gradient_z
        sums[atom, 3] = total
