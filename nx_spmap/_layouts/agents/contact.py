"""Agents as soft discs, which keep a longer distance the earlier their communities part in the hierarchy.

At a distance d, a pair repels with Δx · (q - 1) wherever q = (reach² + core) / (d² + core) is above 1.
"""

import math
from typing import NamedTuple

import numpy as np

from nx_spmap._layouts.agents.nesting import Nesting
from nx_spmap._layouts.agents.segments import SMALL, Segments
from nx_spmap._layouts.agents.vectors import ONE, STIFFNESS, ZERO, Axes, offset, point
from nx_spmap._runtime.jit import inlined, kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices, Single

_STIFFEST = np.float32(16)  # of one contact; without a cap, agents on one spot would be too stiff to part

# These change only the speed.
_NARROWEST_CELL = 2.0  # times the side of an agent's share of the bounding box
_LANES = 8  # lists are padded to whole vectors, so that no scalar loop has to finish them
_FAR = np.float32(1e12)


class Law(NamedTuple):
    """A row for each finest community. Of two agents' reaches, the longer counts."""

    squared_reaches: Floats  # (leaves, levels + 1), by the number of levels that two agents share; never rising
    cores: Floats  # a squared length, the same throughout a component


class _Cells(NamedTuple):
    """Agents sorted into cells. Cell c holds the places from `starts[c]` to `starts[c + 1] - 1`."""

    starts: Indices
    agents: Indices  # at each place
    axes: Axes  # at each place
    leaves: Indices  # at each place, the finest community
    # (runs, 2): the cells near cell c are those from c + run[0] to c + run[1] - 1, for each run.
    near_runs: Indices


def push_in_small_components(
    points: Floats, components: Segments, nesting: Nesting, law: Law, forces: Floats, workers: Workers
) -> None:
    """Each small component is one cell, in which all pairs are visited."""
    size = points.shape[1]
    if size <= SMALL:
        _push_in_numpy(points, components, nesting, law, forces)
        return
    large_count = np.count_nonzero(components.sizes > SMALL)
    if large_count < len(components):
        starts = components.bounds[large_count:].astype(np.int32)
        agents = np.arange(size, dtype=np.int32)
        cells = _Cells(starts, agents, tuple(points), nesting.leaves.of_agent, np.array([[0, 1]], dtype=np.int64))
        _push(cells, SMALL, nesting, law, forces, workers)


def _push_in_numpy(points: Floats, components: Segments, nesting: Nesting, law: Law, forces: Floats) -> None:
    leaves = nesting.leaves.of_agent
    squared_reaches = law.squared_reaches[np.arange(len(law.cores))[:, None], nesting.shared_levels]
    squared_reaches = np.maximum(squared_reaches, squared_reaches.T) + law.cores
    offsets = points[:, :, None] - points[:, None]
    ratios = squared_reaches.take(leaves, axis=1).take(leaves, axis=0)
    ratios /= np.einsum("aij,aij->ij", offsets, offsets) + law.cores[leaves]
    if len(components) > 1:
        ratios *= components.of_agent[:, None] == components.of_agent
    ratios.flat[:: len(leaves) + 1] = 0
    ratios *= ratios > 1
    forces[: len(points)] = np.einsum("aij,ij->ai", offsets, ratios - (ratios > 1))
    forces[STIFFNESS] = np.minimum(ratios, _STIFFEST).sum(axis=1)


def push_in_large_component(
    points: Floats, number: int, components: Segments, nesting: Nesting, law: Law, forces: Floats, workers: Workers
) -> None:
    """Sort the component into cells no narrower than the longest reach, and visit the pairs in touching cells."""
    dim = len(points)
    first = int(components.firsts[number])
    size = int(components.sizes[number])
    corner = points[:, first : first + size].min(axis=1)
    extents = points[:, first : first + size].max(axis=1) - corner
    leaves = slice(nesting.leaves.of_agent[first], nesting.leaves.of_agent[first + size - 1] + 1)
    side = max(math.sqrt(law.squared_reaches[leaves, 0].max()), _NARROWEST_CELL * extents.max() / size ** (1 / dim))
    cells_along = (extents / side + 4).astype(np.int64)  # with a rim of empty cells
    strides = np.cumprod([1, *cells_along], dtype=np.int64)

    row_offsets = np.zeros(1, dtype=np.int64)
    for stride in strides[1:-1]:
        row_offsets = np.concatenate([row_offsets - stride, row_offsets, row_offsets + stride])
    cells = _Cells(
        starts=np.zeros(strides[-1] + 2, dtype=np.int32),
        agents=np.empty(size, dtype=np.int32),
        axes=tuple(np.empty((dim, size), dtype=np.float32)),
        leaves=np.empty(size, dtype=np.int32),
        near_runs=np.column_stack([row_offsets - 1, row_offsets + 2]),
    )
    fullest = sort_into_cells(
        first, tuple(points), nesting.leaves.of_agent, corner, np.float32(1 / side), strides, cells
    )
    _push(cells, 3**dim * fullest, nesting, law, forces, workers)


def _push(cells: _Cells, most_near: int, nesting: Nesting, law: Law, forces: Floats, workers: Workers) -> None:
    def push(start: int, stop: int) -> None:
        near = np.empty((len(cells.axes) + 1, most_near + _LANES), dtype=np.float32)
        push_in_cells(start, stop, cells, nesting.paths, law, tuple(near[1:]), near[0], forces)

    agent_count = int(cells.starts[-1] - cells.starts[0])
    workers.run(push, len(cells.starts) - 1, agent_count * (50.0 + most_near / 10))


@kernel
def sort_into_cells(
    first: int, axes: Axes, leaves: Indices, corner: Floats, zoom: Single, strides: Indices, cells: _Cells
) -> int:
    """A counting sort, which keeps each cell's agents in the order of their communities. Returns the fullest count."""
    starts, agents, sorted_axes, sorted_leaves, _ = cells
    for agent in range(first, first + len(agents)):
        starts[_cell_of(axes, agent, corner, zoom, strides) + 2] += 1
    fullest = 0
    for cell in range(2, len(starts)):
        fullest = max(fullest, starts[cell])
        starts[cell] += starts[cell - 1]
    for agent in range(first, first + len(agents)):
        next_cell = _cell_of(axes, agent, corner, zoom, strides) + 1
        place = np.uint32(starts[next_cell])
        starts[next_cell] += 1
        agents[place] = agent
        sorted_leaves[place] = leaves[agent]
        for axis in range(len(axes)):
            sorted_axes[axis][place] = axes[axis][agent]
    return fullest


@inlined
def _cell_of(axes: Axes, agent: int, corner: Floats, zoom: Single, strides: Indices) -> int:
    cell = 0
    for axis in range(len(axes)):
        cell += (np.int64((axes[axis][agent] - corner[axis]) * zoom) + 1) * strides[axis]
    return cell


@kernel
def push_in_cells(
    start: int,
    stop: int,
    cells: _Cells,
    paths: Indices,
    law: Law,
    near_axes: Axes,
    near_reaches: Floats,
    forces: Floats,
) -> None:
    """The agents of one community in one cell share a list of the agents that may be in their reach."""
    starts, agents, axes, leaves, near_runs = cells
    squared_reaches, cores = law
    one = np.uint64(1)  # unsigned indices spare numba its test for negative ones
    for cell in range(start, stop):
        first = np.uint64(starts[cell])
        end = np.uint64(starts[cell + 1])
        while first < end:
            # Find this community's places in the cell, and their bounding box.
            leaf = leaves[first]
            low = high = point(axes, first)
            last = first + one
            while last < end and leaves[last] == leaf:
                x, y, z = point(axes, last)
                low = min(low[0], x), min(low[1], y), min(low[2], z)
                high = max(high[0], x), max(high[1], y), max(high[2], z)
                last += one

            # List the agents that are in reach of that box.
            count = np.uint64(0)
            other_leaf = -1
            reach = ZERO
            for run in range(len(near_runs)):
                run_start = np.uint64(starts[cell + near_runs[run, 0]])
                for place in range(run_start, np.uint64(starts[cell + near_runs[run, 1]])):
                    if leaves[place] != other_leaf:
                        other_leaf = leaves[place]
                        shared_levels = 0
                        for level in range(paths.shape[1]):
                            shared_levels += paths[leaf, level] == paths[other_leaf, level]
                        reach = max(squared_reaches[leaf, shared_levels], squared_reaches[other_leaf, shared_levels])
                    x, y, z = point(axes, place)
                    in_box = min(max(x, low[0]), high[0]), min(max(y, low[1]), high[1]), min(max(z, low[2]), high[2])
                    for axis in range(len(axes)):
                        near_axes[axis][count] = axes[axis][place]
                    near_reaches[count] = reach
                    count += np.uint64(offset(in_box, (x, y, z))[3] < reach)
            while count % np.uint64(_LANES):
                near_axes[0][count] = _FAR
                for axis in range(1, len(axes)):
                    near_axes[axis][count] = ZERO
                near_reaches[count] = ZERO
                count += one

            core = cores[leaf]
            own_stiffness = min(squared_reaches[leaf, paths.shape[1]] / core + ONE, _STIFFEST)
            for place in range(first, last):
                here = point(axes, place)
                fx = fy = fz = stiffness = ZERO
                for other in range(count):
                    dx, dy, dz, square = offset(point(near_axes, other), here)
                    ratio = (near_reaches[other] + core) / (square + core)
                    push = max(ratio - ONE, ZERO)
                    fx += push * dx
                    fy += push * dy
                    fz += push * dz
                    stiffness += min(ratio, _STIFFEST) if ratio > ONE else ZERO
                agent = agents[place]
                forces[0, agent] = fx
                forces[1, agent] = fy
                forces[2, agent] = fz
                forces[STIFFNESS, agent] = stiffness - own_stiffness  # the agent is on its own list
            first = last
