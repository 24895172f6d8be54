"""Convert between the caller's coordinates and the sphere of area 1."""

from typing import NamedTuple

import numpy as np

from nx_spmap._geometry.sphere import fit_sphere, on_sphere
from nx_spmap._inputs.frame import Frame
from nx_spmap._layouts.rpm.closed_surfaces import SphereSurface
from nx_spmap._runtime.types import Floats, Positions

_TOLERANCE = 0.01  # of the radius: a pin that was typed with two digits still counts as on the sphere


class SphereFrame(NamedTuple):
    frame: Frame
    center: Floats
    radius: float
    surface: SphereSurface = SphereSurface()

    def given(self) -> Floats:
        """The caller's positions on our sphere. An unpinned map on another sphere is seen from its own centre."""
        center = self.center
        if not self.frame.pinned.any():
            own_sphere = fit_sphere(self.frame.given[self.frame.known])
            if own_sphere is not None:
                center, _ = own_sphere
        return self.surface.wrap(self.frame.given - center)

    def with_clear_seams(self, points: Floats) -> Floats:
        """A sphere has no seams, so the map stays as it is."""
        return points

    def positions(self, points: Floats) -> Positions:
        """Points of our sphere in the caller's coordinates, keyed by node."""
        return self.frame.positions(self.center + self.radius * on_sphere(points))


def sphere_frame(frame: Frame) -> SphereFrame:
    """The sphere lies at `scale` from `center`, unless positions that must keep their units lie on another."""
    requested = SphereFrame(frame, frame.center, frame.scale)
    if not frame.keeps_units:
        return requested
    held_nodes = np.flatnonzero(frame.pinned if frame.pinned.any() else frame.known)
    held_points = frame.given[held_nodes]
    radii = np.linalg.norm(held_points - frame.center, axis=1)
    candidates = [
        (frame.center, frame.scale),
        fit_sphere(frame.given[frame.known]) or fit_sphere(held_points),
        (frame.center, float(radii.mean())),
    ]
    for sphere in candidates:
        if sphere is not None and _lie_on_sphere(held_points, *sphere):
            return SphereFrame(frame, *sphere)
    if not frame.pinned.any():
        return requested
    worst = np.abs(radii - frame.scale).argmax()
    raise ValueError(
        f"fixed node {frame.nodes[held_nodes[worst]]!r} lies {radii[worst]:g} from the centre, off the sphere; "
        f"put every fixed node at `scale` ({frame.scale:g}) from `center`"
    )


def _lie_on_sphere(points: Floats, center: Floats, radius: float) -> bool:
    errors = np.abs(np.linalg.norm(points - center, axis=1) - radius)
    return bool((errors < _TOLERANCE * radius).all())
