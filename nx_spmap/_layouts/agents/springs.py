"""The pull along ties: equations 4 and 5, with a heavy tail so that a false tie can give way."""

import numpy as np

from nx_spmap._graphs.network import Adjacency
from nx_spmap._layouts.agents.runs import FEW, Runs
from nx_spmap._layouts.agents.vectors import STIFFNESS, ZERO, offset, point
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array

_SQUARES = 4  # a further row of the forces: the squared lengths of the agent's ties, times their tensions
_ONE = np.float32(1)


class Springs:
    """A tie of length d pulls with Δx · (grip · (tail · s + sharp · reach² · s²) + tension · linear / (reach² + L²)).

    s is 1 / (reach² + d²), and L² the piece's mean d² at the step before. So the linear part, which evens the
    edges out, rules a mesh, where all are short; in a small world it leaves the short ones to the grip.
    """

    def __init__(self, adjacency: Adjacency, grips: Array, tensions: Array, pieces: Runs, workers: Workers) -> None:
        self._starts, self._neighbors, edges = adjacency
        self._pieces, self._workers = pieces, workers
        slots, tensions = Runs(self._starts[pieces.bounds]), tensions[edges]
        tensions *= slots.each(pieces.sizes / np.add.reduceat(tensions, slots.firsts))  # a unit for each agent
        self._grips, self._tensions = grips.astype(np.float32)[edges], tensions.astype(np.float32)
        self._forces = np.zeros((5, len(pieces.numbers)), dtype=np.float32)

    def forces(self, points: Array, reaches: Array, linears: Array, tail: float, sharp: float) -> Array:
        """`reaches` and `linears` are for each piece. The next call overwrites the result."""
        linears = linears / (reaches**2 + self._pieces.means(self._forces[_SQUARES]))
        count, law = points.shape[1], (reaches**2, linears, np.float32(tail), np.float32(sharp))
        if count <= FEW:
            self._pull_few(points, *law)
        else:
            ties = self._starts, self._neighbors, self._grips, self._tensions, self._pieces.numbers
            self._workers.run(pull, count, 2.0 * len(self._grips), *ties, tuple(points), *law, self._forces)
        return self._forces[:_SQUARES]

    def _pull_few(self, points: Array, reaches: Array, linears: Array, tail: np.float32, sharp: np.float32) -> None:
        firsts, pieces = self._starts[:-1], self._pieces.numbers[self._neighbors]
        offsets = points.take(self._neighbors, axis=1) - np.repeat(points, self._starts[1:] - firsts, axis=1)
        squares = np.einsum("an,an->n", offsets, offsets)
        slacks = 1 / (reaches[pieces] + squares)
        springs = self._grips * slacks * (tail + sharp * reaches[pieces] * slacks) + self._tensions * linears[pieces]
        self._forces[: len(points)] = np.add.reduceat(springs * offsets, firsts, axis=1)
        self._forces[STIFFNESS] = np.add.reduceat(springs, firsts)
        self._forces[_SQUARES] = np.add.reduceat(self._tensions * squares, firsts)


@kernel
def pull(
    start: int,
    stop: int,
    starts: Array,
    neighbors: Array,
    grips: Array,
    tensions: Array,
    pieces: Array,
    axes: tuple[Array, ...],
    reaches: Array,
    linears: Array,
    tail: float,
    sharp: float,
    forces: Array,
) -> None:
    """The reaches are squared."""
    for agent in range(np.uint64(start), np.uint64(stop)):
        here, reach, linear = point(axes, agent), reaches[pieces[agent]], linears[pieces[agent]]
        fx = fy = fz = stiffness = squares = ZERO
        for slot in range(np.uint64(starts[agent]), np.uint64(starts[agent + np.uint64(1)])):
            dx, dy, dz, square = offset(here, point(axes, np.uint32(neighbors[slot])))
            slack = _ONE / (reach + square)
            spring = grips[slot] * slack * (tail + sharp * reach * slack) + tensions[slot] * linear
            fx, fy, fz = fx + spring * dx, fy + spring * dy, fz + spring * dz
            stiffness, squares = stiffness + spring, squares + tensions[slot] * square
        forces[0, agent], forces[1, agent], forces[2, agent] = fx, fy, fz
        forces[STIFFNESS, agent], forces[_SQUARES, agent] = stiffness, squares
