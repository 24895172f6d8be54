"""Where each connected component of a map lies, and how large it is.

`components` gives each point's component, numbered from 0 without gaps.
"""

import numpy as np

from nx_spmap._runtime.types import Floats, Indices, Mask

_ROUNDING = 1e-13  # a radius below this share of the centre's coordinates is only rounding error


def component_boxes(points: Floats, components: Indices) -> tuple[Floats, Floats]:
    """The low and the high corner of each component's bounding box."""
    order = np.argsort(components, kind="stable")
    run_starts = np.flatnonzero(np.diff(components[order], prepend=-1))
    lows = np.minimum.reduceat(points[order], run_starts)
    highs = np.maximum.reduceat(points[order], run_starts)
    return lows, highs


def component_moments(
    points: Floats, components: Indices, counted: Mask | Floats | None = None
) -> tuple[Floats, Floats]:
    """The centre and the root-mean-square radius of each component's `counted` points. Both are 0 if it has none.

    `counted` may also say how many times each point counts.
    """
    weights = np.ones(len(points)) if counted is None else counted.astype(float)
    counts = np.maximum(np.bincount(components, weights), 1)
    sums = np.column_stack([np.bincount(components, coordinate * weights) for coordinate in points.T])
    centers = sums / counts[:, None]
    squared_offsets = ((points - centers[components]) ** 2).sum(axis=1)
    radii = np.sqrt(np.bincount(components, squared_offsets * weights) / counts)
    has_extent = radii > _ROUNDING * np.abs(centers).max(axis=1)
    return centers, np.where(has_extent, radii, 0.0)


def with_moments_of(points: Floats, model: Floats, components: Indices, counted: Floats | None = None) -> Floats:
    """Shift and scale each component, so that it has the centre and the radius that it has in the `model`."""
    centers, radii = component_moments(points, components, counted)
    model_centers, model_radii = component_moments(model, components, counted)
    zooms = np.divide(model_radii, radii, out=np.ones_like(radii), where=radii * model_radii > 0)
    return model_centers[components] + zooms[components, None] * (points - centers[components])
