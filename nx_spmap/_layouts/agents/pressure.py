"""Repulsion from the density on a mesh: equations 6 and 7 of the paper, at a cost that does not grow with their range.

Agents pass through each other freely. Nothing pushes across empty space, so nothing holds a crack open.
"""

from typing import TypeAlias

import numpy as np

from nx_spmap._layouts.agents.vectors import ONE, STIFFNESS, ZERO, Axes, point
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.types import Floats, Single

_HALF = np.float32(0.5)
_Triple: TypeAlias = tuple[Single, Single, Single]


def press(points: Floats, component: slice, cell: float, shift: Floats, forces: Floats) -> None:
    """Fill in one component's forces. `shift`, in cells, must vary between steps, or the mesh leaves its print."""
    dim = len(points)
    corner = np.zeros(3, dtype=np.float32)
    corner[:dim] = points[:, component].min(axis=1) - shift * cell
    extents = points[:, component].max(axis=1) - corner[:dim]
    sides = (extents / cell).astype(np.int64) + 4  # an agent is spread over three cells, and one is for rounding
    mesh = np.zeros([1] * (3 - dim) + sides[::-1].tolist(), dtype=np.float32)
    press_on_mesh(component.start, component.stop, tuple(points), corner, np.float32(1 / cell), mesh, forces)


@kernel
def _spline(place: Single, is_used: bool) -> tuple[np.uint32, _Triple, _Triple]:
    """The first of the three cells that an agent is spread over, its share in each, and the slopes of those shares."""
    first = np.int32(place)
    t = place - np.float32(first)
    if not is_used:
        return np.uint32(0), (ONE, ZERO, ZERO), (ZERO, ZERO, ZERO)
    shares = _HALF * (ONE - t) * (ONE - t), _HALF + t * (ONE - t), _HALF * t * t
    slopes = t - ONE, ONE - t - t, t
    return np.uint32(first), shares, slopes


@kernel
def press_on_mesh(
    start: int, stop: int, axes: Axes, corner: Floats, zoom: Single, mesh: Floats, forces: Floats
) -> None:
    """Spread the agents over the mesh. Then each slides down the gradient of half the summed squared density."""
    rows = np.uint64(3 if len(axes) > 1 else 1)
    layers = np.uint64(3 if len(axes) > 2 else 1)
    origin = corner[0], corner[1], corner[2]
    one = np.uint64(1)  # unsigned indices spare numba its test for negative ones
    two = np.uint64(2)

    for agent in range(np.uint64(start), np.uint64(stop)):
        x, y, z = point(axes, agent)
        i, x_shares, _ = _spline((x - origin[0]) * zoom, True)
        j, y_shares, _ = _spline((y - origin[1]) * zoom, len(axes) > 1)
        k, z_shares, _ = _spline((z - origin[2]) * zoom, len(axes) > 2)
        for layer in range(layers):
            for row in range(rows):
                share = z_shares[layer] * y_shares[row]
                mesh[k + layer, j + row, i] += share * x_shares[0]
                mesh[k + layer, j + row, i + one] += share * x_shares[1]
                mesh[k + layer, j + row, i + two] += share * x_shares[2]

    for agent in range(np.uint64(start), np.uint64(stop)):
        x, y, z = point(axes, agent)
        i, x_shares, x_slopes = _spline((x - origin[0]) * zoom, True)
        j, y_shares, y_slopes = _spline((y - origin[1]) * zoom, len(axes) > 1)
        k, z_shares, z_slopes = _spline((z - origin[2]) * zoom, len(axes) > 2)
        fx = fy = fz = density = ZERO
        for layer in range(layers):
            for row in range(rows):
                left = mesh[k + layer, j + row, i]
                middle = mesh[k + layer, j + row, i + one]
                right = mesh[k + layer, j + row, i + two]
                row_density = left * x_shares[0] + middle * x_shares[1] + right * x_shares[2]
                row_slope = left * x_slopes[0] + middle * x_slopes[1] + right * x_slopes[2]
                fx -= z_shares[layer] * y_shares[row] * row_slope
                fy -= z_shares[layer] * y_slopes[row] * row_density
                fz -= z_slopes[layer] * y_shares[row] * row_density
                density += z_shares[layer] * y_shares[row] * row_density
        forces[0, agent] = fx * zoom
        forces[1, agent] = fy * zoom
        forces[2, agent] = fz * zoom
        forces[STIFFNESS, agent] = density * zoom * zoom
