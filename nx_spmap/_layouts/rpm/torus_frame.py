"""Convert between the caller's coordinates and the unit tile of the torus."""

from typing import NamedTuple

import numpy as np

from nx_spmap._geometry.torus import emptiest_cut
from nx_spmap._inputs.frame import Frame
from nx_spmap._layouts.rpm.closed_surfaces import TorusSurface
from nx_spmap._runtime.types import Floats, Positions

_FLAT_MAP_SHARE = 0.8  # of the tile's side, for a flat map; the margin keeps its opposite ends from meeting
_MOST_TILES = 2.0**53  # further away, a float no longer tells one place in a tile from another


class TorusFrame(NamedTuple):
    frame: Frame
    surface: TorusSurface
    corner: Floats  # the tile's low corner, in the caller's coordinates
    side: float  # its longest side, in the caller's units

    def given(self) -> Floats:
        """The caller's positions on the unit tile. If they do not fit and none is pinned, they are scaled to fit."""
        known = self.frame.known
        sides = self.surface.sides
        given = self.frame.given
        points = _in_tile_sides(given - self.corner, self.side)
        if not self.frame.pinned.any() and not _fits_in_tile(points[known], sides):
            middle, span = _middle_and_span(given[known], sides)
            points = _FLAT_MAP_SHARE * _in_tile_sides(given - middle, span or 1.0) + sides / 2
        return self.surface.wrap(points * known[:, None])

    def with_clear_seams(self, points: Floats) -> Floats:
        """Shift the map round the torus until the tile's sides run through its emptiest strips."""
        return points - emptiest_cut(points, self.surface.sides)

    def positions(self, points: Floats) -> Positions:
        """Points of the unit tile in the caller's coordinates, keyed by node."""
        return self.frame.positions(self.corner + self.side * self.surface.wrap(points))


def torus_frame(frame: Frame, aspect: float, minkowski: float) -> TorusFrame:
    """The tile spans `center ± scale` along its longer side. If a pin lies outside it, it spans twice the pins."""
    sides = np.array([aspect, 1.0, 1.0][: frame.dim])
    sides /= sides.max()
    center = frame.center
    side = 2 * frame.scale
    pins = frame.given[frame.pinned]
    if not _fits_in_tile(_in_tile_sides(pins - center, side) + sides / 2, sides):
        center, span = _middle_and_span(pins, sides)
        side = 2 * span or side
    corner = center - side * sides / 2
    return TorusFrame(frame, TorusSurface(sides, minkowski), corner, side)


def _in_tile_sides(offsets: Floats, side: float) -> Floats:
    """Divide by the side. Two close pins can make the tile so small that a far position would overflow."""
    limit = _MOST_TILES * side
    return np.clip(offsets, -limit, limit) / side


def _fits_in_tile(points: Floats, sides: Floats) -> bool:
    return bool((np.abs(points - sides / 2) <= sides / 2 + 1e-9).all())


def _middle_and_span(points: Floats, sides: Floats) -> tuple[Floats, float]:
    """The middle of the points' bounding box, and the factor by which the tile must be scaled to just hold it."""
    low = points.min(axis=0)
    high = points.max(axis=0)
    return (low + high) / 2, float(((high - low) / sides).max())
