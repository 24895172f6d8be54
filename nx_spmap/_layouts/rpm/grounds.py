"""The two closed surfaces that particles move on. Each is about 1 across, so that one set of constants serves."""

from typing import NamedTuple, TypeAlias

import numpy as np

from nx_spmap._geometry.sphere import arcs, on_sphere
from nx_spmap._geometry.surfaces import Plane, Surface, Torus
from nx_spmap._geometry.torus import short_way
from nx_spmap._runtime.jit import inlined
from nx_spmap._runtime.types import Array, Single
from nx_spmap._runtime.vector_math import arctan2

RADIUS = float(0.5 / np.sqrt(np.pi))  # of a sphere of area 1
_DIAMETER, _TINY = np.float32(2 * RADIUS), np.float32(1e-12)


class TorusGround(NamedTuple):
    sides: Array  # of the tile; the longest is 1
    minkowski: float = 1.0

    def scatter(self, count: int, random: np.random.Generator) -> Array:
        return random.random((count, len(self.sides))) * self.sides

    def strewn(self, points: Array, shares: Array, random: np.random.Generator) -> Array:
        """Each point anywhere in a patch around it, which has its share of the ground."""
        widths = (shares[:, None] * self.sides.prod()) ** (1 / len(self.sides))
        return self.wrapped(points + widths * (random.random(points.shape) - 0.5))

    def wrapped(self, points: Array) -> Array:
        return points % self.sides

    def offsets(self, points: Array, origins: Array) -> Array:
        return short_way(points - origins, self.sides)

    def lengths(self, points: Array) -> Array:
        """Between all pairs: equations 8 and 19."""
        gaps = np.abs(self.offsets(points[:, None], points))
        return (gaps**self.minkowski).sum(axis=2) ** (1 / self.minkowski)

    def seamless(self, points: Array) -> Array:
        """Coordinates in a flat space of more dimensions, where the tile's opposite edges do meet."""
        angles = 2 * np.pi * points / self.sides
        return np.c_[self.sides * np.cos(angles), self.sides * np.sin(angles)]

    def surface(self) -> Surface:
        return Torus(self.sides)


class SphereGround(NamedTuple):
    """Its points have three coordinates. Short offsets are taken in a straight line."""

    sides: Array = np.ones(2)  # of a tile of the same area

    def scatter(self, count: int, random: np.random.Generator) -> Array:
        return self.wrapped(random.standard_normal((count, 3)))

    def strewn(self, points: Array, shares: Array, random: np.random.Generator) -> Array:
        """A cap's area is in proportion to its height (Archimedes)."""
        cosines = 1 - 2 * (shares * random.random(len(points)))[:, None]
        aside = self.wrapped(np.cross(points, random.standard_normal(points.shape)))
        return cosines * self.wrapped(points) + np.sqrt(1 - cosines**2) * aside

    def wrapped(self, points: Array) -> Array:
        return RADIUS * on_sphere(points)

    def offsets(self, points: Array, origins: Array) -> Array:
        return points - origins

    def lengths(self, points: Array) -> Array:
        return RADIUS * arcs(points, points)

    def seamless(self, points: Array) -> Array:
        return points

    def surface(self) -> Surface:
        return Plane()


Ground: TypeAlias = TorusGround | SphereGround


def spacing(ground: Ground, count: int) -> float:
    """The side of each one's share, if so many share the ground."""
    return float((ground.sides.prod() / count) ** (1 / len(ground.sides)))


@inlined
def around(gap: Single, side: Single) -> tuple[Single, Single]:
    """One term of equation 8, and the sign h of equation 14 as a number that has it."""
    straight = abs(gap)
    wrapped = side - straight
    return min(straight, wrapped), gap if straight < wrapped else -gap


@inlined
def arc(x: Single, y: Single, z: Single, u: Single, v: Single, w: Single) -> tuple[Single, Single, Single]:
    """The length along the sphere, and the chords from the first point to the second and to its antipode."""
    near = np.sqrt((x - u) * (x - u) + (y - v) * (y - v) + (z - w) * (z - w) + _TINY)
    far = np.sqrt((x + u) * (x + u) + (y + v) * (y + v) + (z + w) * (z + w) + _TINY)
    return _DIAMETER * arctan2(near, far), near, far
