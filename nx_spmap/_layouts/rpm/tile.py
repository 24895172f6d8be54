"""The tile in the caller's units."""

from typing import NamedTuple

import numpy as np

from nx_spmap._geometry.torus import emptiest_cut
from nx_spmap._inputs.frame import Frame
from nx_spmap._runtime.types import Array, Positions


class Tile(NamedTuple):
    frame: Frame
    period: Array  # its longer side is 1
    corner: Array
    side: float  # the caller's length of that side

    def given(self) -> Array:
        """The caller's positions on the unit tile. Without pins, those that do not fit are shrunk until they do."""
        points, known = (self.frame.given - self.corner) / self.side, self.frame.known
        if not self.frame.pinned.any() and not _within(points[known], self.period):
            low, high = points[known].min(axis=0), points[known].max(axis=0)
            points = (points - (low + high) / 2) / (1.25 * ((high - low) / self.period).max() or 1.0) + self.period / 2
        return points * known[:, None]

    def rolled(self, points: Array) -> Array:
        """Shift the torus under the tile, until the edges cut the emptiest strips."""
        return points - emptiest_cut(points, self.period)

    def positions(self, points: Array) -> Positions:
        return self.frame.positions(self.corner + self.side * (points % self.period))


def fit_tile(frame: Frame, aspect: float) -> Tile:
    """`center ± scale` along the longer side, unless a pin lies outside that: then twice the pins' own span."""
    period = np.array([aspect, 1.0, 1.0][: frame.dim])
    period /= period.max()
    center, side, pins = frame.center, 2 * frame.scale, frame.given[frame.pinned]
    if not _within((pins - center) / side + period / 2, period):
        low, high = pins.min(axis=0), pins.max(axis=0)
        center, side = (low + high) / 2, 2 * float(((high - low) / period).max()) or side
    return Tile(frame, period, center - side * period / 2, side)


def _within(points: Array, period: Array) -> bool:
    return bool((np.abs(points - period / 2) <= period / 2 + 1e-9).all())
