"""Pack the pieces of a disconnected graph: the largest in the middle, smaller ones in layers around it."""

import numpy as np

from nx_spmap._runtime.types import Array


def piece_bounds(points: Array, pieces: Array) -> tuple[Array, Array]:
    """The low and high corner of each piece's box. Pieces are numbered from 0 without gaps."""
    order = np.argsort(pieces, kind="stable")
    firsts = np.flatnonzero(np.diff(pieces[order], prepend=-1))
    return np.minimum.reduceat(points[order], firsts), np.maximum.reduceat(points[order], firsts)


def pack_pieces(points: Array, pieces: Array, gap: float | Array, anchored: Array | None = None) -> Array:
    """Shift pieces until their boxes are `gap` apart. Pieces marked in `anchored` stay where they are."""
    if not pieces.any():
        return points
    lows, highs = piece_bounds(points, pieces)
    lows, highs = lows - gap / 2, highs + gap / 2
    if anchored is None or not anchored.any():
        anchored = np.arange(len(lows)) == 0
    loose = np.flatnonzero(~anchored)
    sizes = highs[loose] - lows[loose]
    order = np.argsort(-sizes.max(axis=1), kind="stable")
    shifts = np.zeros_like(lows)
    corners = _surround(lows[anchored].min(axis=0), highs[anchored].max(axis=0), sizes[order])
    shifts[loose[order]] = corners - lows[loose[order]]
    return points + shifts[pieces]


def _surround(low: Array, high: Array, sizes: Array) -> Array:
    """Low corners for boxes laid in layers on a growing block, always on its shortest axis."""
    corners = np.empty_like(sizes)
    layers = np.zeros(len(low), dtype=int)
    boxes, done = sizes.tolist(), 0
    while done < len(sizes):
        axis = int(np.argmin(high - low))
        across = [other for other in range(len(low)) if other != axis]
        offsets, extent = _fill(boxes, done, across, (high - low).tolist())
        layer = slice(done, done + len(offsets))
        corners[layer, across] = (low + high)[across] / 2 - np.array(extent) / 2 + np.array(offsets)
        corners[layer, axis] = low[axis] - sizes[layer, axis] if layers[axis] % 2 else high[axis]
        low = np.minimum(low, corners[layer].min(axis=0))
        high = np.maximum(high, (corners[layer] + sizes[layer]).max(axis=0))
        layers[axis] += 1
        done = layer.stop
    return corners


def _fill(
    boxes: list[list[float]], first: int, axes: list[int], room: list[float]
) -> tuple[list[list[float]], list[float]]:
    """Shelve boxes from `first` on, at least one, within `room` along `axes`: their offsets and extent."""
    if not axes:
        return [[]], []
    axis, inner = axes[0], axes[1:]
    offsets: list[list[float]] = []
    used, extent = 0.0, [0.0] * len(inner)
    while (start := first + len(offsets)) < len(boxes):
        shelf, shelf_extent = _fill(boxes, start, inner, room)
        depth = max(box[axis] for box in boxes[start : start + len(shelf)])
        if offsets and used + depth > room[axis] * (1 + 1e-9):
            break
        offsets += [[used, *offset] for offset in shelf]
        used, extent = used + depth, list(map(max, extent, shelf_extent))
    return offsets, [used, *extent]
