"""The two closed surfaces that particles move on. Each is about 1 across, so that one set of constants suits both."""

from typing import NamedTuple, TypeAlias

import numpy as np

from nx_spmap._geometry.sphere import arcs, on_sphere
from nx_spmap._geometry.surfaces import Plane, Surface, Torus
from nx_spmap._geometry.torus import short_way
from nx_spmap._runtime.jit import inlined
from nx_spmap._runtime.types import Floats, Single
from nx_spmap._runtime.vector_math import arctan2

RADIUS = float(0.5 / np.sqrt(np.pi))  # of a sphere of area 1
_DIAMETER = np.float32(2 * RADIUS)
_TINY = np.float32(1e-12)  # added to squared chords, which the forces are divided by


class TorusSurface(NamedTuple):
    """A tile from the origin to `sides`, whose opposite sides meet."""

    sides: Floats  # the longest is 1
    minkowski: float = 1.0  # the exponent of lengths: 1 is city-block, and 2 Euclidean

    def random_points(self, count: int, random: np.random.Generator) -> Floats:
        return random.random((count, len(self.sides))) * self.sides

    def jitter(self, points: Floats, shares: Floats, random: np.random.Generator) -> Floats:
        """Move each point to a random place in a patch around it, which covers the given share of the surface."""
        patch_sides = (shares[:, None] * self.sides.prod()) ** (1 / len(self.sides))
        return self.wrap(points + patch_sides * (random.random(points.shape) - 0.5))

    def wrap(self, points: Floats) -> Floats:
        """Bring points back onto the surface."""
        return points % self.sides

    def offsets(self, points: Floats, origins: Floats) -> Floats:
        """The shortest vector from each origin to its point."""
        return short_way(points - origins, self.sides)

    def lengths(self, points: Floats) -> Floats:
        """The lengths between all pairs of points (equations 8 and 19)."""
        along_axes = np.abs(self.offsets(points[:, None], points))
        return (along_axes**self.minkowski).sum(axis=2) ** (1 / self.minkowski)

    def embed(self, points: Floats) -> Floats:
        """Coordinates in a flat space in which the surface has no seam: each axis of the tile becomes a circle."""
        angles = 2 * np.pi * points / self.sides
        return np.c_[self.sides * np.cos(angles), self.sides * np.sin(angles)]

    def search_space(self) -> Surface:
        """The space in which to look for a point's near neighbours."""
        return Torus(self.sides)


class SphereSurface(NamedTuple):
    """A sphere of area 1, with the methods of `TorusSurface`. Its points have three coordinates."""

    sides: Floats = np.ones(2)  # of a tile of the same area

    def random_points(self, count: int, random: np.random.Generator) -> Floats:
        return self.wrap(random.standard_normal((count, 3)))

    def jitter(self, points: Floats, shares: Floats, random: np.random.Generator) -> Floats:
        # The patch is a cap, whose area is in proportion to its height.
        cosines = 1 - 2 * (shares * random.random(len(points)))[:, None]
        sines = np.sqrt(1 - cosines**2)
        sideways = self.wrap(np.cross(points, random.standard_normal(points.shape)))
        return cosines * self.wrap(points) + sines * sideways

    def wrap(self, points: Floats) -> Floats:
        return RADIUS * on_sphere(points)

    def offsets(self, points: Floats, origins: Floats) -> Floats:
        # Only short offsets matter, and for those the chord will do.
        return points - origins

    def lengths(self, points: Floats) -> Floats:
        return RADIUS * arcs(points, points)

    def embed(self, points: Floats) -> Floats:
        return points

    def search_space(self) -> Surface:
        return Plane()


ClosedSurface: TypeAlias = TorusSurface | SphereSurface


def spacing(surface: ClosedSurface, count: int) -> float:
    """The distance between neighbours, if `count` points are spread evenly over the surface."""
    return float((surface.sides.prod() / count) ** (1 / len(surface.sides)))


@inlined
def around_torus(difference: Single, side: Single) -> tuple[Single, Single]:
    """Return the shorter way along one axis (equation 8), and a number with the sign h of equation 14."""
    direct = abs(difference)
    across_seam = side - direct
    return min(direct, across_seam), difference if direct < across_seam else -difference


@inlined
def along_sphere(x: Single, y: Single, z: Single, u: Single, v: Single, w: Single) -> tuple[Single, Single, Single]:
    """Return the arc from (x, y, z) to (u, v, w), the chord between them, and the chord to the second's antipode."""
    chord = np.sqrt((x - u) * (x - u) + (y - v) * (y - v) + (z - w) * (z - w) + _TINY)
    antipodal_chord = np.sqrt((x + u) * (x + u) + (y + v) * (y + v) + (z + w) * (z + w) + _TINY)
    return _DIAMETER * arctan2(chord, antipodal_chord), chord, antipodal_chord
