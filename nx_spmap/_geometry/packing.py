"""Pack the components of a disconnected graph: the largest in the middle, and smaller ones in layers around it."""

import numpy as np

from nx_spmap._geometry.extents import component_boxes
from nx_spmap._runtime.types import Floats, Indices, Mask


def pack_components(points: Floats, components: Indices, gap: float | Floats, anchored: Mask | None = None) -> Floats:
    """Shift components until their bounding boxes are `gap` apart.

    `gap` is a number, or a column with one for each component. The components marked in `anchored` stay where they
    are; if none is marked, component 0 stays.
    """
    if not components.any():
        return points
    lows, highs = component_boxes(points, components)
    lows = lows - gap / 2
    highs = highs + gap / 2
    if anchored is None or not anchored.any():
        anchored = np.arange(len(lows)) == 0
    sizes = highs - lows
    movable = np.flatnonzero(~anchored)
    largest_first = movable[np.argsort(-sizes[movable].max(axis=1), kind="stable")]
    corners = _lay_around(lows[anchored].min(axis=0), highs[anchored].max(axis=0), sizes[largest_first])
    shifts = np.zeros_like(lows)
    shifts[largest_first] = corners - lows[largest_first]
    return points + shifts[components]


def _lay_around(low: Floats, high: Floats, sizes: Floats) -> Floats:
    """Lay boxes of the given sizes around the block from `low` to `high`, and return their low corners.

    Each layer covers one face of the block and becomes part of it. The block always grows along its shortest axis,
    on the two sides in turn.
    """
    dim = len(low)
    corners = np.empty_like(sizes)
    layers_on_axis = [0] * dim
    boxes = sizes.tolist()
    placed = 0
    while placed < len(boxes):
        axis = int(np.argmin(high - low))
        face_axes = [other for other in range(dim) if other != axis]
        offsets, extent = _fill_shelves(boxes, placed, face_axes, (high - low).tolist())
        layer = slice(placed, placed + len(offsets))
        face_center = (low + high)[face_axes] / 2
        corners[layer, face_axes] = face_center - np.array(extent) / 2 + np.array(offsets)
        if layers_on_axis[axis] % 2:
            corners[layer, axis] = low[axis] - sizes[layer, axis]
        else:
            corners[layer, axis] = high[axis]
        low = np.minimum(low, corners[layer].min(axis=0))
        high = np.maximum(high, (corners[layer] + sizes[layer]).max(axis=0))
        layers_on_axis[axis] += 1
        placed = layer.stop
    return corners


def _fill_shelves(
    boxes: list[list[float]], first: int, axes: list[int], limits: list[float]
) -> tuple[list[list[float]], list[float]]:
    """Shelf packing: take boxes from `first` on, at least one, for as long as they fit in `limits` along `axes`.

    Shelves are stacked along the first axis, and each is filled in the same way along the others. Returns the offset
    of each box taken and the extent of them all, both along `axes`.
    """
    if not axes:
        return [[]], []  # with no axis left, a shelf is one box
    axis, *shelf_axes = axes
    offsets: list[list[float]] = []
    used = 0.0
    widest_shelf = [0.0] * len(shelf_axes)
    start = first
    while start < len(boxes):
        shelf_offsets, shelf_extent = _fill_shelves(boxes, start, shelf_axes, limits)
        stop = start + len(shelf_offsets)
        thickness = max(box[axis] for box in boxes[start:stop])
        if offsets and used + thickness > limits[axis] * (1 + 1e-9):
            break
        offsets += [[used, *offset] for offset in shelf_offsets]
        used += thickness
        widest_shelf = list(map(max, widest_shelf, shelf_extent))
        start = stop
    return offsets, [used, *widest_shelf]
