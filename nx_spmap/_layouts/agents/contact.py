"""Agents as soft discs: the push between pairs that are in reach, and a longer reach across a wall.

At a squared distance d² a pair parts with Δx · (q - 1) where q = (reach² + core) / (d² + core) is above 1.
"""

import math

import numpy as np

from nx_spmap._layouts.agents.runs import FEW, Runs
from nx_spmap._layouts.agents.vectors import STIFFNESS, ZERO, Point, offset, point
from nx_spmap._runtime.jit import inlined, kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array, Single

OWN, FOREIGN, CORE = 0, 1, 2  # the rows of a law, each a squared length for every piece
_STIFFEST = np.float32(16)  # of one contact: without a cap, agents on one spot would be too stiff to part
_CELL = 1.5  # the least side of a cell, over that of an agent's share of the box: fewer cells fill the vectors
_LANES = 16  # lists are padded to whole vectors, so that no scalar loop mops up
_FAR, _ONE = np.float32(1e12), np.float32(1)


def push_in_small_pieces(
    points: Array, groups: Array, pieces: Runs, law: Array, forces: Array, workers: Workers
) -> None:
    """Visit all pairs."""
    if points.shape[1] <= FEW:
        _push_few(points, groups, pieces, law, forces)
    elif len(small := np.flatnonzero(pieces.sizes <= FEW)):
        cost = float((pieces.sizes[small] * (pieces.sizes[small] + 20)).sum())
        workers.run(push_all_pairs, len(small), cost, small, pieces.bounds, tuple(points), groups, law, forces)


def _push_few(points: Array, groups: Array, pieces: Runs, law: Array, forces: Array) -> None:
    offsets, (own, foreign, core) = points[:, :, None] - points[:, None], law[:, pieces.numbers]
    ratios = np.where(groups[:, None] == groups, own + core, foreign + core)
    ratios /= np.einsum("aij,aij->ij", offsets, offsets) + core
    if len(pieces.sizes) > 1:
        ratios *= pieces.numbers[:, None] == pieces.numbers
    np.fill_diagonal(ratios, 0)
    forces[: len(points)] = np.einsum("aij,ij->ai", offsets, np.maximum(ratios, 1) - 1)
    forces[STIFFNESS] = np.einsum("ij,ij->i", np.minimum(ratios, _STIFFEST), ratios > 1)


def push_in_large_piece(
    points: Array, groups: Array, piece: slice, law: Array, forces: Array, workers: Workers
) -> None:
    """Sort the piece into cells no narrower than the longest reach, and visit the pairs in touching cells."""
    own, dim = points[:, piece], len(points)
    corner, count = own.min(axis=1), own.shape[1]
    extents = own.max(axis=1) - corner
    side = np.float32(max(math.sqrt(law[FOREIGN]), _CELL * extents.max() / count ** (1 / dim)))
    strides = np.cumprod([1, *(extents / side + 4).astype(np.int64)], dtype=np.int64)  # with a rim of empty cells
    starts, order = np.zeros(strides[-1] + 2, dtype=np.int32), np.empty(count, dtype=np.int32)
    ordered = np.empty((4, count), dtype=np.float32)
    fullest = sort_into_cells(piece.start, tuple(points), groups, corner, 1 / side, strides, starts, order, ordered)
    rows = np.zeros(1, dtype=np.int64)
    for stride in strides[1:-1]:
        rows = np.concatenate([rows - stride, rows, rows + stride])

    def push(start: int, stop: int) -> None:
        near = np.empty((4, 3**dim * fullest + _LANES), dtype=np.float32)
        push_in_cells(start, stop, starts, rows, order, ordered, near, tuple(near[:dim]), law, forces)

    workers.run(push, int(strides[-1]), count * (30.0 + fullest))


@inlined
def _pushes(here: Point, group: float, axes: tuple[Array, ...], groups: Array, span: range, law: Point) -> tuple:
    """The force and stiffness from the agents in `span`, among which is this one."""
    own, foreign, core = law[OWN] + law[CORE], law[FOREIGN] + law[CORE], law[CORE]
    fx = fy = fz = stiffness = ZERO
    for other in span:
        dx, dy, dz, square = offset(point(axes, other), here)
        ratio = (own if groups[other] == group else foreign) / (square + core)
        push = max(ratio - _ONE, ZERO)
        fx, fy, fz = fx + push * dx, fy + push * dy, fz + push * dz
        stiffness += min(ratio, _STIFFEST) if ratio > _ONE else ZERO
    return fx, fy, fz, stiffness - min(own / core, _STIFFEST)


@kernel
def push_all_pairs(
    start: int, stop: int, chosen: Array, bounds: Array, axes: tuple, groups: Array, laws: Array, forces: Array
) -> None:
    for place in range(start, stop):
        piece = chosen[place]
        first, last = np.uint64(bounds[piece]), np.uint64(bounds[piece + 1])
        law = laws[OWN, piece], laws[FOREIGN, piece], laws[CORE, piece]
        for agent in range(first, last):
            push = _pushes(point(axes, agent), groups[agent], axes, groups, range(first, last), law)
            forces[0, agent], forces[1, agent], forces[2, agent], forces[STIFFNESS, agent] = push


@inlined
def _cell_of(axes: tuple[Array, ...], agent: int, corner: Array, zoom: Single, strides: Array) -> int:
    cell = 0
    for axis in range(len(axes)):
        cell += (np.int64((axes[axis][agent] - corner[axis]) * zoom) + 1) * strides[axis]
    return cell


@kernel
def sort_into_cells(
    first: int,
    axes: tuple[Array, ...],
    groups: Array,
    corner: Array,
    zoom: Single,
    strides: Array,
    starts: Array,
    order: Array,
    ordered: Array,
) -> int:
    """A counting sort, after which cell c holds places `starts[c]` to `starts[c + 1] - 1`. Returns the most in one."""
    fullest = 0
    for agent in range(first, first + len(order)):
        starts[_cell_of(axes, agent, corner, zoom, strides) + 2] += 1
    for cell in range(2, len(starts)):
        fullest = max(fullest, starts[cell])
        starts[cell] += starts[cell - 1]
    for agent in range(first, first + len(order)):
        cell = _cell_of(axes, agent, corner, zoom, strides) + 1
        place = np.uint32(starts[cell])
        starts[cell] += 1
        order[place], ordered[3, place] = agent, groups[agent]
        for axis in range(len(axes)):
            ordered[axis, place] = axes[axis][agent]
    return fullest


@kernel
def push_in_cells(
    start: int,
    stop: int,
    starts: Array,
    rows: Array,
    order: Array,
    ordered: Array,
    near: Array,
    near_axes: tuple[Array, ...],
    laws: Array,
    forces: Array,
) -> None:
    """For each cell, list the agents in the rows of three cells around it, and push its own from that list."""
    law, one, dim, near_groups = (laws[OWN], laws[FOREIGN], laws[CORE]), np.uint64(1), len(near_axes), near[3]
    for cell in range(start, stop):
        if starts[cell] == starts[cell + 1]:
            continue
        count = np.uint64(0)
        for row in rows:
            for place in range(np.uint64(starts[cell + row - 1]), np.uint64(starts[cell + row + 2])):
                for axis in range(dim):
                    near[axis, count] = ordered[axis, place]
                near[3, count] = ordered[3, place]
                count += one
        while count % np.uint64(_LANES):
            for axis in range(4):
                near[axis, count] = _FAR
            count += one
        for place in range(np.uint64(starts[cell]), np.uint64(starts[cell + 1])):
            here = ordered[0, place], ordered[1, place] if dim > 1 else ZERO, ordered[2, place] if dim > 2 else ZERO
            push, agent = _pushes(here, ordered[3, place], near_axes, near_groups, range(count), law), order[place]
            forces[0, agent], forces[1, agent], forces[2, agent], forces[STIFFNESS, agent] = push
