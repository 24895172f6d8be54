"""The pull along edges: equations 4 and 5 of the paper, with a heavy tail so that a false edge can give way."""

import numpy as np

from nx_spmap._graphs.network import Adjacency
from nx_spmap._layouts.agents.edges import Edges
from nx_spmap._layouts.agents.segments import SMALL, Segments
from nx_spmap._layouts.agents.vectors import ONE, STIFFNESS, ZERO, Axes, offset, point
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices, Single

_SQUARES = 4  # a further row of the forces: the squared lengths of an agent's edges, weighted by their linear strengths


class Springs:
    """An edge of length d pulls with Δx · (h · (tail · s + sharp · r² · s²) + l · linear / (r² + L²)).

    h and l are its heavy-tailed and linear strengths, r is the reach, and s = 1 / (r² + d²). L² is the component's
    mean d² at the step before. So the linear part, which evens the edges out, rules a mesh, where all are short. In a
    small world it leaves the short edges to the heavy-tailed part.
    """

    def __init__(self, adjacency: Adjacency, edges: Edges, components: Segments, workers: Workers) -> None:
        self._starts = adjacency.starts
        self._neighbors = adjacency.neighbors.view(np.uint32)
        self._components = components
        self._workers = workers
        self._forces = np.zeros((5, len(components.of_agent)), dtype=np.float32)
        self._heavy_tailed = edges.heavy_tailed.astype(np.float32)[adjacency.edges]

        # In every component, the linear strengths add up to one for each agent.
        component_of_edge = components.of_agent[edges.network.heads]
        scales = components.sizes / np.bincount(component_of_edge, 2 * edges.linear)
        self._linear = (edges.linear * scales[component_of_edge]).astype(np.float32)[adjacency.edges]

    def forces(self, points: Floats, reaches: Floats, linears: Floats, tail: float, sharp: float) -> Floats:
        """`reaches` and `linears` have a value for each component. The next call overwrites the result."""
        squared_reaches = reaches**2
        linears = linears / (squared_reaches + self._components.means(self._forces[_SQUARES]))
        law = squared_reaches, linears, np.float32(tail), np.float32(sharp)
        size = points.shape[1]
        if size <= SMALL:
            self._pull_in_numpy(points, *law)
        else:
            graph = self._starts, self._neighbors, self._heavy_tailed, self._linear, self._components.of_agent
            self._workers.run(pull, size, 2.0 * len(self._neighbors), *graph, tuple(points), *law, self._forces)
        return self._forces[:_SQUARES]

    def _pull_in_numpy(
        self, points: Floats, squared_reaches: Floats, linears: Floats, tail: Single, sharp: Single
    ) -> None:
        firsts = self._starts[:-1]
        components = self._components.of_agent[self._neighbors]
        offsets = points.take(self._neighbors, axis=1) - np.repeat(points, self._starts[1:] - firsts, axis=1)
        squares = np.einsum("an,an->n", offsets, offsets)
        decays = 1 / (squared_reaches[components] + squares)
        springs = self._heavy_tailed * decays * (tail + sharp * squared_reaches[components] * decays)
        springs += self._linear * linears[components]
        self._forces[: len(points)] = np.add.reduceat(springs * offsets, firsts, axis=1)
        self._forces[STIFFNESS] = np.add.reduceat(springs, firsts)
        self._forces[_SQUARES] = np.add.reduceat(self._linear * squares, firsts)


@kernel
def pull(
    start: int,
    stop: int,
    starts: Indices,
    neighbors: Indices,
    heavy_tailed: Floats,
    linear: Floats,
    components: Indices,
    axes: Axes,
    squared_reaches: Floats,
    linears: Floats,
    tail: Single,
    sharp: Single,
    forces: Floats,
) -> None:
    for agent in range(np.uint64(start), np.uint64(stop)):
        here = point(axes, agent)
        squared_reach = squared_reaches[components[agent]]
        linear_factor = linears[components[agent]]
        fx = fy = fz = stiffness = squares = ZERO
        for slot in range(np.uint64(starts[agent]), np.uint64(starts[agent + np.uint64(1)])):
            dx, dy, dz, square = offset(here, point(axes, neighbors[slot]))
            decay = ONE / (squared_reach + square)
            spring = heavy_tailed[slot] * decay * (tail + sharp * squared_reach * decay) + linear[slot] * linear_factor
            fx += spring * dx
            fy += spring * dy
            fz += spring * dz
            stiffness += spring
            squares += linear[slot] * square
        forces[0, agent] = fx
        forces[1, agent] = fy
        forces[2, agent] = fz
        forces[STIFFNESS, agent] = stiffness
        forces[_SQUARES, agent] = squares
