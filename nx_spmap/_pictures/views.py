"""A map as it is laid on the page: flat, as tiles of a torus, as a globe, or as a globe's projection."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._geometry.sphere import equal_area, fit_sphere, on_sphere
from nx_spmap._geometry.torus import wrapped_segments
from nx_spmap._inputs.positions import read_period, read_point
from nx_spmap._runtime.types import Floats, Indices, Mask

_FEWEST_ON_A_GLOBE = 13  # fewer points on a sphere are a solid, such as a cube, whose edges are straight
_LONGEST_STRAIGHT_ARC = 0.1  # radians of an arc that pass for a straight line
_UNIT_SQUARE = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 0)])


class View(NamedTuple):
    points: Floats  # (markers, dim)
    nodes: Indices  # the node that each marker shows; the first markers are the nodes, in order
    segments: Floats  # (segments, 2, dim)
    edges: Indices  # the edge that each segment is part of
    at_node: Mask  # (segments, 2): whether that end of the segment is an end of its edge
    low: Floats  # the corners of the box that holds the map
    high: Floats
    outlines: tuple[Floats, ...] = ()
    globe: tuple[Floats, float] | None = None  # centre and radius


def unit_circle(count: int) -> Floats:
    """So many points around a circle, of which the last repeats the first."""
    angles = np.linspace(0, 2 * np.pi, count)
    return np.c_[np.cos(angles), np.sin(angles)]


def plain_view(points: Floats, ends: Indices) -> View:
    bounded = points if len(points) else np.zeros((1, points.shape[1]))
    return View(
        points=points,
        nodes=np.arange(len(points)),
        segments=points[ends],
        edges=np.arange(len(ends)),
        at_node=np.ones(ends.shape, dtype=np.bool_),
        low=bounded.min(axis=0),
        high=bounded.max(axis=0),
    )


def read_tile(points: Floats, period: Any, center: Any, given_dim: int) -> tuple[Floats, Floats]:
    """The corner and the sides of a torus's tile.

    Positions in one dimension were padded to two, so `period` and `center` may fit either `given_dim` or the points.
    """
    dim = points.shape[1]
    period_dim = dim if np.size(period) == dim else given_dim
    sides = np.resize(read_period(period, period_dim), dim)
    if len(points) and (np.ptp(points, axis=0) > sides * (1 + 1e-9)).any():
        raise ValueError(f"the positions span more than period={period}; pass twice the scale of the layout as period")

    middle = np.zeros(dim)
    if center is not None:
        center_dim = dim if np.size(center) == dim else given_dim
        middle[:center_dim] = read_point("center", center, center_dim)
    return middle - sides / 2, sides


def torus_view(points: Floats, ends: Indices, corner: Floats, sides: Floats, tiles: int) -> View:
    dim = len(sides)
    in_tile = (points - corner) % sides
    segments, edges = wrapped_segments(in_tile[ends[:, 0]], in_tile[ends[:, 1]], sides)
    at_node = (np.abs(segments - in_tile[ends[edges]]) < 1e-9 * sides).all(axis=2)

    grid = np.array([(column, row, 0) for column, row in product(range(tiles), repeat=2)])
    corners = corner + sides * grid[:, :dim]
    outline = sides * _UNIT_SQUARE[:, :dim]
    return View(
        points=np.concatenate([in_tile + shift for shift in corners]),
        nodes=np.tile(np.arange(len(points)), len(corners)),
        segments=np.concatenate([segments + shift for shift in corners]),
        edges=np.tile(edges, len(corners)),
        at_node=np.tile(at_node, (len(corners), 1)),
        low=corner,
        high=corners[-1] + sides,
        outlines=tuple(outline + shift for shift in corners),
    )


def find_globe(points: Floats) -> tuple[Floats, float] | None:
    """The centre and radius of the sphere that a map lies on, if there is one."""
    if points.shape[1] != 3 or len(points) < _FEWEST_ON_A_GLOBE:
        return None
    sphere = fit_sphere(points)
    if sphere is None:
        return None
    # The points of one circle lie on many spheres, and on a plane too.
    directions = on_sphere(points - sphere[0])
    least_variance = np.linalg.eigvalsh(np.cov(directions.T))[0]
    return sphere if least_variance > 1e-6 else None


def globe_view(points: Floats, ends: Indices, center: Floats, radius: float) -> View:
    arcs, edges, at_node = _great_circle_arcs(on_sphere(points - center), ends)
    return View(
        points=points,
        nodes=np.arange(len(points)),
        segments=center + radius * arcs,
        edges=edges,
        at_node=at_node,
        low=center - radius,
        high=center + radius,
        globe=(center, radius),
    )


def projected_view(points: Floats, ends: Indices, center: Floats) -> View:
    """The whole sphere in an ellipse, with areas kept. An arc that crosses the seam leaves by one side."""
    directions = on_sphere(points - center)
    arcs, edges, at_node = _great_circle_arcs(directions, ends)
    is_whole = ~crosses_seam(arcs)
    half_axes = np.array([2.0, 1.0])
    return View(
        points=equal_area(directions),
        nodes=np.arange(len(points)),
        segments=equal_area(arcs[is_whole].reshape(-1, 3)).reshape(-1, 2, 2),
        edges=edges[is_whole],
        at_node=at_node[is_whole],
        low=-half_axes,
        high=half_axes,
        outlines=(half_axes * unit_circle(181),),
    )


def crosses_seam(arcs: Floats) -> Mask:
    """Whether each pair of directions is joined across the meridian at which the projection cuts the sphere."""
    x0, y0, _ = arcs[:, 0].T
    x1, y1, _ = arcs[:, 1].T
    changes_hemisphere = np.signbit(y0) != np.signbit(y1)
    passes_behind = x0 * np.abs(y1) + x1 * np.abs(y0) <= 0
    return changes_hemisphere & passes_behind


def _great_circle_arcs(directions: Floats, ends: Indices) -> tuple[Floats, Indices, Mask]:
    """Each edge's arc as short segments: the `segments`, `edges` and `at_node` of a view of the unit sphere."""
    starts = directions[ends[:, 0]]
    stops = directions[ends[:, 1]]
    cosines = np.clip((starts * stops).sum(axis=1, keepdims=True), -1, 1)
    angles = np.arccos(cosines[:, 0])
    nudges = 1e-12 * np.cross(starts, [0.36, 0.48, 0.8])  # picks one of the many arcs between opposite points
    tangents = on_sphere(stops - cosines * starts + nudges)

    counts = np.maximum(np.ceil(angles / _LONGEST_STRAIGHT_ARC), 1).astype(np.int64)
    edges = np.repeat(np.arange(len(ends)), counts)
    first_segments = np.cumsum(counts) - counts
    places = np.arange(len(edges)) - first_segments[edges]
    steps = np.c_[places, places + 1]
    turned = (steps * (angles / counts)[edges, None])[:, :, None]
    arcs = np.cos(turned) * starts[edges, None] + np.sin(turned) * tangents[edges, None]
    at_node = np.c_[places == 0, places + 1 == counts[edges]]
    return arcs, edges, at_node
