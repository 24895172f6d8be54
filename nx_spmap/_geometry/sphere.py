"""Geometry on a sphere, for the layout, the measures and the pictures."""

import numpy as np

from nx_spmap._runtime.types import Floats

_RADIUS_TOLERANCE = 1e-4  # of the radius: what a map loses in float32, or in a file with five digits
_MIN_POINTS_TO_FIT = 5  # some sphere passes through any four points


def on_sphere(points: Floats) -> Floats:
    """Project points onto the unit sphere. The origin, which has no direction, goes to the north pole."""
    has_direction = points.any(axis=-1, keepdims=True)
    points = np.where(has_direction, points, [0.0, 0.0, 1.0])
    points = points / np.abs(points).max(axis=-1, keepdims=True)  # so that the squares do not underflow
    return points / np.linalg.norm(points, axis=-1, keepdims=True)


def arcs(directions: Floats, others: Floats) -> Floats:
    """The angle from each unit vector (rows) to each of the others (columns)."""
    from scipy.spatial.distance import cdist

    # The arccosine of the dot product would round short arcs to 0.
    chords = cdist(directions, others)
    chords_to_antipodes = cdist(directions, -others)
    return 2 * np.arctan2(chords, chords_to_antipodes)


def fit_sphere(points: Floats) -> tuple[Floats, float] | None:
    """The centre and radius of a sphere through all the points. None if there is none, or they are too few to tell."""
    return _sphere_through(points) if len(points) >= _MIN_POINTS_TO_FIT else None


def directions_of(points: Floats) -> Floats:
    """The unit vectors of a map that lies on a sphere of any centre and radius."""
    if not len(points):
        return np.empty((0, 3))
    sphere = _sphere_through(points)
    if sphere is None:
        raise ValueError(
            "these positions lie on no sphere; surface='sphere' is for 3 coordinates at one distance from a centre, "
            "as rpm_layout(surface='sphere') gives them"
        )
    center, _ = sphere
    return on_sphere(points - center)


def equal_area(directions: Floats) -> Floats:
    """Hammer's equal-area projection of unit vectors into the ellipse with half-axes 2 and 1. The z axis is north."""
    x, y, sin_latitude = directions.T
    cos_latitude = np.hypot(x, y)
    half_longitude = np.arctan2(y, x) / 2
    east = 2 * cos_latitude * np.sin(half_longitude)
    divisor = np.sqrt(1 + cos_latitude * np.cos(half_longitude))
    return np.c_[east, sin_latitude] / divisor[:, None]


def _sphere_through(points: Floats) -> tuple[Floats, float] | None:
    if points.shape[1] != 3:
        return None
    unit = float(np.abs(points).max()) or 1.0
    points = points / unit
    extent = np.ptp(points, axis=0).max() or np.inf
    # The origin is tried first, because points on one circle lie on many spheres.
    for center in np.zeros(3), _least_squares_center(points):
        radii = np.linalg.norm(points - center, axis=1)
        if np.ptp(radii) < _RADIUS_TOLERANCE * min(radii.mean(), extent):
            return center * unit, float(radii.mean()) * unit
    return None


def _least_squares_center(points: Floats) -> Floats:
    """Solve |x - c|² = r² for the centre c. The equation is linear in c once its mean over the points is taken off."""
    mean = points.mean(axis=0)
    offsets = points - mean
    second_moments = np.einsum("ni,nj->ij", offsets, offsets)
    third_moments = np.einsum("ni,nj,nj->i", offsets, offsets, offsets)
    solution = np.linalg.lstsq(second_moments, third_moments / 2, rcond=1e-12)[0]
    return mean + solution
