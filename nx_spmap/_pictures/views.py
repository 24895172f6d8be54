"""A map as it is laid on the page: flat, as tiles of a torus, as a globe, or as a globe's projection."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._geometry.sphere import equal_area, fit_sphere, on_sphere
from nx_spmap._geometry.torus import wrapped_segments
from nx_spmap._inputs.positions import read_period, read_point
from nx_spmap._runtime.types import Array

_FEWEST_ON_A_GLOBE = 13  # fewer points on a sphere are a solid, such as a cube, whose edges are straight
_ARC_PIECE = 0.1  # radians of an arc that pass for a straight line


class View(NamedTuple):
    points: Array
    owners: Array  # the node that each point shows; the first points are the nodes, in order
    segments: Array  # (segments, 2, dim)
    edges: Array  # the edge that each segment is part of
    tips: Array  # (segments, 2): whether that end is the edge's own
    low: Array
    high: Array
    outlines: tuple[Array, ...] = ()
    globe: tuple[Array, float] | None = None  # centre and radius


def plain_view(points: Array, ends: Array) -> View:
    low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else np.zeros((2, points.shape[1]))
    tips = np.ones(ends.shape, dtype=np.bool_)
    return View(points, np.arange(len(points)), points[ends], np.arange(len(ends)), tips, low, high)


def read_tile(points: Array, period: Any, center: Any, given_dim: int) -> tuple[Array, Array]:
    """The tile's corner and sides. A circle is drawn as a line across a tile."""
    sides = read_period(period, points.shape[1] if np.size(period) == points.shape[1] else given_dim)
    sides = np.resize(sides, points.shape[1])
    if len(points) and (np.ptp(points, axis=0) > sides * (1 + 1e-9)).any():
        raise ValueError(f"the positions span more than period={period}; pass twice the scale of the layout as period")
    dim = points.shape[1] if np.size(center) == points.shape[1] else given_dim
    middle = np.zeros(dim) if center is None else read_point("center", center, dim)
    return np.pad(middle, (0, len(sides) - dim)) - sides / 2, sides


def torus_view(points: Array, ends: Array, corner: Array, sides: Array, tiles: int) -> View:
    dim, points = len(sides), (points - corner) % sides
    corners = corner + sides * np.array([(*tile, 0)[:dim] for tile in product(range(tiles), repeat=2)])
    segments, edges = wrapped_segments(points[ends[:, 0]], points[ends[:, 1]], sides)
    tips = (np.abs(segments - points[ends[edges]]) < 1e-9 * sides).all(axis=2)
    square = sides * np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 0)])[:, :dim]
    return View(
        np.concatenate([points + shift for shift in corners]),
        np.tile(np.arange(len(points)), len(corners)),
        np.concatenate([segments + shift for shift in corners]),
        np.tile(edges, len(corners)),
        np.tile(tips, (len(corners), 1)),
        corner,
        corners[-1] + sides,
        tuple(square + shift for shift in corners),
    )


def find_globe(points: Array) -> tuple[Array, float] | None:
    """The sphere that a map lies on. Points of one circle lie on many, and on a plane too."""
    if points.shape[1] != 3 or len(points) < _FEWEST_ON_A_GLOBE or (sphere := fit_sphere(points)) is None:
        return None
    directions = on_sphere(points - sphere[0])
    return sphere if np.linalg.eigvalsh(np.cov(directions.T))[0] > 1e-6 else None


def globe_view(points: Array, ends: Array, center: Array, radius: float) -> View:
    arcs, edges, tips = _arcs(on_sphere(points - center), ends)
    owners, segments = np.arange(len(points)), center + radius * arcs
    return View(points, owners, segments, edges, tips, center - radius, center + radius, (), (center, radius))


def projected_view(points: Array, ends: Array, center: Array) -> View:
    """The whole sphere in an ellipse, with areas kept. An arc that crosses the seam leaves by one side."""
    directions = on_sphere(points - center)
    arcs, edges, tips = _arcs(directions, ends)
    whole = ~crosses_seam(arcs)
    segments = equal_area(arcs[whole].reshape(-1, 3)).reshape(-1, 2, 2)
    turns, high = np.linspace(0, 2 * np.pi, 181), np.array([2.0, 1.0])
    rim = high * np.c_[np.cos(turns), np.sin(turns)]
    return View(
        equal_area(directions), np.arange(len(points)), segments, edges[whole], tips[whole], -high, high, (rim,)
    )


def crosses_seam(arcs: Array) -> Array:
    """Whether each pair of directions is joined across the meridian at which the projection cuts the sphere."""
    (x0, y0), (x1, y1) = arcs[:, 0, :2].T, arcs[:, 1, :2].T
    return (np.signbit(y0) != np.signbit(y1)) & (x0 * np.abs(y1) + x1 * np.abs(y0) <= 0)


def _arcs(directions: Array, ends: Array) -> tuple[Array, Array, Array]:
    """Each edge's great circle, in short pieces: those, the edge of each, and its `View.tips`."""
    starts, stops = directions[ends[:, 0]], directions[ends[:, 1]]
    cosines = np.clip((starts * stops).sum(axis=1, keepdims=True), -1, 1)
    # The nudge picks one of the many ways between opposite points.
    aside = on_sphere(stops - cosines * starts + 1e-12 * np.cross(starts, [0.36, 0.48, 0.8]))
    angles = np.arccos(cosines[:, 0])
    counts = np.maximum(np.ceil(angles / _ARC_PIECE), 1).astype(np.int64)
    edges = np.repeat(np.arange(len(ends)), counts)
    steps = (np.arange(len(edges)) - np.repeat(np.cumsum(counts) - counts, counts))[:, None] + [0, 1]
    turns = (steps * (angles / counts)[edges, None])[:, :, None]
    arcs = np.cos(turns) * starts[edges, None] + np.sin(turns) * aside[edges, None]
    return arcs, edges, steps == np.c_[0 * edges, counts[edges]]
