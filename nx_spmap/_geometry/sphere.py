"""Geometry on a sphere, for the layout, the measures and the pictures."""

import numpy as np

from nx_spmap._runtime.types import Array

_ROUNDNESS = 1e-4  # of the radius: what a map loses in float32, or in a file with five digits
_FEWEST_TO_TELL = 5  # some sphere passes through any four points


def on_sphere(points: Array) -> Array:
    """The nearest points of the unit sphere. The centre, which has none, goes to the north pole."""
    points = np.where(points.any(axis=-1, keepdims=True), points, [0.0, 0.0, 1.0])
    points = points / np.abs(points).max(axis=-1, keepdims=True)  # squares must not vanish
    return points / np.linalg.norm(points, axis=-1, keepdims=True)


def arcs(directions: Array, others: Array) -> Array:
    """The angle from each unit vector to each of the others. The arccosine would lose the short ones."""
    from scipy.spatial.distance import cdist

    return 2 * np.arctan2(cdist(directions, others), cdist(directions, -others))


def fit_sphere(points: Array) -> tuple[Array, float] | None:
    """The centre and radius of a sphere that holds all the points, if they are enough to tell."""
    return _sphere_through(points) if len(points) >= _FEWEST_TO_TELL else None


def directions_of(points: Array) -> Array:
    """Unit vectors for a map on a sphere of any centre and radius."""
    if not len(points):
        return np.empty((0, 3))
    sphere = _sphere_through(points)
    if sphere is None:
        raise ValueError(
            "these positions lie on no sphere; surface='sphere' is for 3 coordinates at one distance from a centre, "
            "as rpm_layout(surface='sphere') gives them"
        )
    return on_sphere(points - sphere[0])


def _sphere_through(points: Array) -> tuple[Array, float] | None:
    """The origin is tried first, since points of one circle lie on many spheres."""
    if points.shape[1] != 3:
        return None
    unit = float(np.abs(points).max()) or 1.0
    points = points / unit
    middle = points.mean(axis=0)
    offsets = points - middle
    # |x - c|² = r² is linear in c.
    moments = np.einsum("ni,nj->ij", offsets, offsets), np.einsum("ni,nj,nj->i", offsets, offsets, offsets) / 2
    for center in np.zeros(3), middle + np.linalg.lstsq(*moments, rcond=1e-12)[0]:
        radii = np.linalg.norm(points - center, axis=1)
        if np.ptp(radii) < _ROUNDNESS * min(radii.mean(), np.ptp(points, axis=0).max() or np.inf):
            return center * unit, float(radii.mean()) * unit
    return None


def equal_area(directions: Array) -> Array:
    """Hammer's projection, into the ellipse with half-axes 2 and 1. The third axis points north."""
    x, y, z = directions.T
    half_longitude, girth = np.arctan2(y, x) / 2, np.hypot(x, y)
    return np.c_[2 * girth * np.sin(half_longitude), z] / np.sqrt(1 + girth * np.cos(half_longitude))[:, None]
