"""The surfaces that a map may lie on, behind one contract."""

from typing import Any, NamedTuple, Protocol

import numpy as np

from nx_spmap._geometry.sphere import arcs
from nx_spmap._geometry.torus import short_way
from nx_spmap._runtime.types import Array


class Surface(Protocol):
    def lengths(self, some: Array, others: Array) -> Array:
        """The shortest way within the surface from each of some points (rows) to each of the others (columns)."""

    def tree(self, points: Array) -> Any:
        """A KDTree of the points, whose order of nearness is that of `lengths`."""


class Plane:
    """Flat space of any dimension."""

    def lengths(self, some: Array, others: Array) -> Array:
        from scipy.spatial.distance import cdist

        return cdist(some, others)

    def tree(self, points: Array) -> Any:
        from scipy.spatial import KDTree

        return KDTree(points)


class Sphere(Plane):
    """Points are unit vectors. A shorter chord is a shorter arc, so the plane's tree serves."""

    def lengths(self, some: Array, others: Array) -> Array:
        return arcs(some, others)


class Torus(NamedTuple):
    period: Array

    def lengths(self, some: Array, others: Array) -> Array:
        squares = np.zeros((len(some), len(others)))
        for axis, side in enumerate(self.period):
            squares += short_way(some[:, axis, None] - others[:, axis], side) ** 2
        return np.sqrt(squares)

    def tree(self, points: Array) -> Any:
        from scipy.spatial import KDTree

        # Twice, because a tiny negative number wraps onto the period itself.
        return KDTree(points % self.period % self.period, boxsize=self.period)
