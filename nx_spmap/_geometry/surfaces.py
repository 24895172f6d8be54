"""The surfaces that a map may lie on, behind one interface."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from nx_spmap._geometry.sphere import arcs
from nx_spmap._geometry.torus import short_way
from nx_spmap._runtime.types import Floats


class Plane:
    """Flat space of any dimension."""

    def lengths(self, points: Floats, others: Floats) -> Floats:
        """The length of the shortest way within the surface from each point (rows) to each of the others (columns)."""
        from scipy.spatial.distance import cdist

        return cdist(points, others)

    def tree(self, points: Floats) -> Any:
        """A KDTree of the points, which ranks neighbours as `lengths` does."""
        from scipy.spatial import KDTree

        return KDTree(points)


class Sphere(Plane):
    """The unit sphere. A shorter chord means a shorter arc, so the tree of flat space serves here too."""

    def lengths(self, points: Floats, others: Floats) -> Floats:
        return arcs(points, others)


class Torus(NamedTuple):
    """A flat tile whose opposite sides meet, with Euclidean lengths."""

    period: Floats  # the side of the tile along each axis

    def lengths(self, points: Floats, others: Floats) -> Floats:
        squares = np.zeros((len(points), len(others)))
        for axis, side in enumerate(self.period):
            differences = points[:, axis, None] - others[:, axis]
            squares += short_way(differences, side) ** 2
        return np.sqrt(squares)

    def tree(self, points: Floats) -> Any:
        from scipy.spatial import KDTree

        # Wrap twice, because a tiny negative number wraps onto the period itself, which KDTree refuses.
        wrapped = points % self.period % self.period
        return KDTree(wrapped, boxsize=self.period)


Surface: TypeAlias = Plane | Sphere | Torus
