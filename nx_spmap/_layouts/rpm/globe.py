"""The sphere in the caller's units."""

from typing import NamedTuple

import numpy as np

from nx_spmap._geometry.sphere import fit_sphere, on_sphere
from nx_spmap._inputs.frame import Frame
from nx_spmap._layouts.rpm.grounds import SphereGround
from nx_spmap._runtime.types import Array, Positions

_NEARLY = 0.01  # of the radius: a pin that was typed with two digits still lies on the sphere


class Globe(NamedTuple):
    frame: Frame
    center: Array
    radius: float
    ground: SphereGround = SphereGround()

    def given(self) -> Array:
        """The caller's positions on the ground. Without pins, a map on another sphere is seen from its own centre."""
        own = None if self.frame.pinned.any() else fit_sphere(self.frame.given[self.frame.known])
        return self.ground.wrapped(self.frame.given - (self.center if own is None else own[0]))

    def rolled(self, points: Array) -> Array:
        """A sphere has no edge to keep clear."""
        return points

    def positions(self, points: Array) -> Positions:
        return self.frame.positions(self.center + self.radius * on_sphere(points))


def fit_globe(frame: Frame) -> Globe:
    """At `scale` from `center`, unless positions that keep their units lie on another sphere."""
    asked = Globe(frame, frame.center, frame.scale)
    if not frame.keeps_units:
        return asked
    held = np.flatnonzero(frame.pinned if frame.pinned.any() else frame.known)
    radii = np.linalg.norm(frame.given[held] - frame.center, axis=1)
    own = fit_sphere(frame.given[frame.known]) or fit_sphere(frame.given[held])
    for center, radius in filter(None, [(frame.center, frame.scale), own, (frame.center, float(radii.mean()))]):
        if (np.abs(np.linalg.norm(frame.given[held] - center, axis=1) - radius) < _NEARLY * radius).all():
            return Globe(frame, center, radius)
    if not frame.pinned.any():
        return asked
    stray = np.abs(radii - frame.scale).argmax()
    raise ValueError(
        f"fixed node {frame.nodes[held[stray]]!r} lies {radii[stray]:g} from the centre, off the sphere; "
        f"put every fixed node at `scale` ({frame.scale:g}) from `center`"
    )
