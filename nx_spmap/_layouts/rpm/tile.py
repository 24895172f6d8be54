"""The tile in the caller's units."""

from typing import NamedTuple

import numpy as np

from nx_spmap._geometry.torus import emptiest_cut
from nx_spmap._inputs.frame import Frame
from nx_spmap._layouts.rpm.grounds import TorusGround
from nx_spmap._runtime.types import Array, Positions

_FILL = 0.8  # of the tile, for a flat map; the margin keeps its opposite ends from meeting


class Tile(NamedTuple):
    frame: Frame
    ground: TorusGround
    corner: Array
    side: float  # the caller's length of that side

    def given(self) -> Array:
        """The caller's positions on the unit tile. Without pins, those that do not fit are shrunk until they do."""
        points, known, period = (self.frame.given - self.corner) / self.side, self.frame.known, self.ground.sides
        if not self.frame.pinned.any() and not _within(points[known], period):
            low, high = points[known].min(axis=0), points[known].max(axis=0)
            points = (points - (low + high) / 2) * _FILL / (((high - low) / period).max() or 1.0) + period / 2
        return self.ground.wrapped(points * known[:, None])

    def rolled(self, points: Array) -> Array:
        """Shift the torus under the tile, until the edges cut the emptiest strips."""
        return points - emptiest_cut(points, self.ground.sides)

    def positions(self, points: Array) -> Positions:
        return self.frame.positions(self.corner + self.side * self.ground.wrapped(points))


def fit_tile(frame: Frame, aspect: float, minkowski: float) -> Tile:
    """`center ± scale` along the longer side, unless a pin lies outside that: then twice the pins' own span."""
    period = np.array([aspect, 1.0, 1.0][: frame.dim])
    period /= period.max()
    center, side, pins = frame.center, 2 * frame.scale, frame.given[frame.pinned]
    if not _within((pins - center) / side + period / 2, period):
        low, high = pins.min(axis=0), pins.max(axis=0)
        center, side = (low + high) / 2, 2 * float(((high - low) / period).max()) or side
    return Tile(frame, TorusGround(period, minkowski), center - side * period / 2, side)


def _within(points: Array, period: Array) -> bool:
    return bool((np.abs(points - period / 2) <= period / 2 + 1e-9).all())
