"""The energy of equation 1, and the form in which kernels take points and tiles."""

from typing import NamedTuple

import numpy as np

from nx_spmap._geometry.torus import short_way
from nx_spmap._runtime.types import Array

TOUCHING = np.float32(1e-6)  # added to every length: particles on one spot would have infinite energy


class System(NamedTuple):
    """Particles on a tile whose longer side is 1."""

    table: Array  # δ between all of them, float32
    period: Array
    rigidity: float
    minkowski: float

    def among(self, members: Array) -> "System":
        return self._replace(table=np.ascontiguousarray(self.table[np.ix_(members, members)]))

    def energy(self, points: Array) -> float:
        """Equation 1, with the image distance of equations 8 and 19."""
        gaps = np.abs(short_way(points[:, None] - points, self.period))
        lengths = (gaps**self.minkowski).sum(axis=2) ** (1 / self.minkowski) + TOUCHING
        pairs = lengths**-self.rigidity / self.rigidity if self.rigidity else -np.log(lengths)
        return float((self.table * pairs).sum() / 2)

    def in_three_axes(self, points: Array) -> tuple[Array, Array]:
        """The period, and one row of coordinates for each axis, in float32. Unused axes are flat."""
        period, columns = np.ones(3, dtype=np.float32), np.zeros((3, len(points)), dtype=np.float32)
        period[: len(self.period)], columns[: len(self.period)] = self.period, (points % self.period).T
        return period, columns
