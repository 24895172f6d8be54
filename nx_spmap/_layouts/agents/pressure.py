"""The push of a crowd, from its density on a mesh: equations 6 and 7 at a cost that does not grow with their range.

Agents pass through each other freely, and nothing pushes across empty space, so nothing holds a crack open.
"""

import numpy as np

from nx_spmap._layouts.agents.vectors import STIFFNESS, ZERO, point
from nx_spmap._runtime.jit import inlined, kernel
from nx_spmap._runtime.types import Array, Single

_HALF, _ONE = np.float32(0.5), np.float32(1)


def press(points: Array, piece: slice, cell: float, shift: Array, forces: Array) -> None:
    """Fill in one piece's forces. `shift`, in cells, must vary from step to step, or the mesh would leave its print."""
    corner = np.zeros(3, dtype=np.float32)
    corner[: len(points)] = points[:, piece].min(axis=1) - shift * cell
    sides = ((points[:, piece].max(axis=1) - corner[: len(points)]) / cell).astype(np.int64) + 4
    mesh = np.zeros([1, 1, *sides[::-1].tolist()][-3:], dtype=np.float32)
    press_on_mesh(piece.start, piece.stop, tuple(points), corner, np.float32(1 / cell), mesh, forces)


@inlined
def _spline(place: Single, used: bool) -> tuple[np.uint32, tuple[Single, ...], tuple[Single, ...]]:
    """The first of three cells that an agent is spread over, its share in each, and the slopes of those shares."""
    first = np.int32(place)
    t = place - np.float32(first)
    if not used:
        return np.uint32(0), (_ONE, ZERO, ZERO), (ZERO, ZERO, ZERO)
    shares = _HALF * (_ONE - t) * (_ONE - t), _HALF + t * (_ONE - t), _HALF * t * t
    return np.uint32(first), shares, (t - _ONE, _ONE - t - t, t)


@kernel
def press_on_mesh(
    start: int, stop: int, axes: tuple[Array, ...], corner: Array, zoom: Single, mesh: Array, forces: Array
) -> None:
    """Spread the agents over the mesh; then each slides down the gradient of half the summed squared density."""
    rows, layers = np.uint64(3 if len(axes) > 1 else 1), np.uint64(3 if len(axes) > 2 else 1)
    left, front, floor, one, two = corner[0], corner[1], corner[2], np.uint64(1), np.uint64(2)
    for agent in range(np.uint64(start), np.uint64(stop)):
        x, y, z = point(axes, agent)
        i, xs, _ = _spline((x - left) * zoom, True)
        j, ys, _ = _spline((y - front) * zoom, len(axes) > 1)
        k, zs, _ = _spline((z - floor) * zoom, len(axes) > 2)
        for layer in range(layers):
            for row in range(rows):
                share = zs[layer] * ys[row]
                mesh[k + layer, j + row, i] += share * xs[0]
                mesh[k + layer, j + row, i + one] += share * xs[1]
                mesh[k + layer, j + row, i + two] += share * xs[2]
    for agent in range(np.uint64(start), np.uint64(stop)):
        x, y, z = point(axes, agent)
        i, xs, x_slopes = _spline((x - left) * zoom, True)
        j, ys, y_slopes = _spline((y - front) * zoom, len(axes) > 1)
        k, zs, z_slopes = _spline((z - floor) * zoom, len(axes) > 2)
        fx = fy = fz = density = ZERO
        for layer in range(layers):
            for row in range(rows):
                c, r = k + layer, j + row
                near, middle, far = mesh[c, r, i], mesh[c, r, i + one], mesh[c, r, i + two]
                level = near * xs[0] + middle * xs[1] + far * xs[2]
                fx -= zs[layer] * ys[row] * (near * x_slopes[0] + middle * x_slopes[1] + far * x_slopes[2])
                fy, fz = fy - zs[layer] * y_slopes[row] * level, fz - z_slopes[layer] * ys[row] * level
                density += zs[layer] * ys[row] * level
        forces[0, agent], forces[1, agent], forces[2, agent] = fx * zoom, fy * zoom, fz * zoom
        forces[STIFFNESS, agent] = density * zoom * zoom
