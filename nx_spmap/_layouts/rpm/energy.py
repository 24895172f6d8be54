"""The energy of equation 1."""

from typing import NamedTuple

import numpy as np

from nx_spmap._layouts.rpm.grounds import Ground
from nx_spmap._runtime.types import Array

TOUCHING = np.float32(1e-6)  # added to every length: particles on one spot would have infinite energy


class System(NamedTuple):
    table: Array  # δ between all the particles, float32
    ground: Ground
    rigidity: float

    def among(self, members: Array) -> "System":
        return self._replace(table=np.ascontiguousarray(self.table[np.ix_(members, members)]))

    def energy(self, points: Array) -> float:
        """Equation 1."""
        lengths = self.ground.lengths(points) + TOUCHING
        pairs = lengths**-self.rigidity / self.rigidity if self.rigidity else -np.log(lengths)
        return float((self.table * pairs).sum() / 2)

    def period(self) -> Array:
        """The tile's sides, as three float32."""
        return np.r_[self.ground.sides, 1, 1][:3].astype(np.float32)
