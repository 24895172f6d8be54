"""A system of particles, and its energy."""

from typing import NamedTuple

import numpy as np

from nx_spmap._layouts.rpm.closed_surfaces import ClosedSurface
from nx_spmap._runtime.types import Floats, Indices

SOFTENING = np.float32(1e-6)  # added to every length, since two particles at one point would have infinite energy


class System(NamedTuple):
    distances: Floats  # δ, float32, (particles, particles)
    surface: ClosedSurface
    rigidity: float  # p

    def subsystem(self, members: Indices) -> "System":
        distances = self.distances[np.ix_(members, members)]
        return self._replace(distances=np.ascontiguousarray(distances))

    def energy(self, points: Floats) -> float:
        """Equation 1: the sum over pairs of δ / (p · dᵖ), or of -δ ln d where p is 0."""
        lengths = self.surface.lengths(points) + SOFTENING
        potentials = lengths**-self.rigidity / self.rigidity if self.rigidity else -np.log(lengths)
        return float((self.distances * potentials).sum() / 2)

    def period(self) -> Floats:
        """The tile's sides as the kernels take them: three float32, with 1 for an unused axis."""
        period = np.ones(3, dtype=np.float32)
        period[: len(self.surface.sides)] = self.surface.sides
        return period
