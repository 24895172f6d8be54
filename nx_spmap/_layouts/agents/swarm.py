"""The loop of the default method. All pieces of the graph run at once, each about its own origin.

Points are (dim, n). Lengths are in spacings: each piece is held at the size that gives an agent a unit of volume.
"""

from collections.abc import Iterator

import numpy as np

from nx_spmap._layouts.agents.balance import balance_pieces, ball_radii
from nx_spmap._layouts.agents.crowd import Crowd
from nx_spmap._layouts.agents.pivots import choose_pivots
from nx_spmap._layouts.agents.runs import Runs
from nx_spmap._layouts.agents.schedule import Settings, Stage, liquid
from nx_spmap._layouts.agents.shape import shape_forces, shape_lengths
from nx_spmap._layouts.agents.springs import Springs
from nx_spmap._layouts.agents.start import pivot_map
from nx_spmap._layouts.agents.ties import Ties
from nx_spmap._layouts.agents.vectors import STIFFNESS
from nx_spmap._runtime.seeds import random_stream
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array

_SLOW_BEAT = 4  # steps: the forces of long range change slowly, and cost as much as the others
_JITTER = 0.02  # spacings, in a warm start: it parts agents that start on one spot
_COHESION = 0.015  # the pull to a group's centre, against that of ties: more gathers strays, and costs shape
_FITTING_ROUNDS = 12  # in which the discs' width fits itself to a given map
_LEASH = 3.0  # radii: a few strays must not shrink the picture of the rest
_STRIDE = 1.7  # the longest step, in reaches of a tie: further on, the forces are different


class Swarm:
    """Agents numbered piece by piece, as `bounds` says, and within a piece by group. Every piece has at least two."""

    def __init__(self, ties: Ties, bounds: Array, dim: int, settings: Settings, seed: int, workers: Workers) -> None:
        pieces, adjacency, self._random = Runs(bounds), ties.network.adjacency(), random_stream(seed, "agents")
        self._pieces, self._workers = pieces, workers
        self._pivots = choose_pivots(adjacency, pieces, self._random, workers)
        self._balance = balance_pieces(pieces, self._pivots, dim, settings.detail)
        self._springs = Springs(adjacency, ties.grips, ties.network.weights, pieces, workers)
        self._crowd = Crowd(pieces, ties.groups, self._pivots.longest_chains(pieces), dim, settings, workers)
        self._groups = Runs(np.union1d(bounds, np.flatnonzero(np.diff(ties.groups)) + 1))
        self._cohesions = self._groups.each(_COHESION / (ball_radii(self._groups.sizes, dim) ** 2 + 1))
        self._points, self._velocities, self._targets = np.zeros((3, dim, bounds[-1]), dtype=np.float32)
        self._free: Array | None = None  # None in a fresh map

    def unit_points(self) -> Array:
        """(n, dim): each piece about its own origin, at a root-mean-square radius of about 1."""
        return (self._points / self._pieces.each(self._balance.radii)).T

    def start_from_pivots(self) -> bool:
        """Returns whether the pieces are strips, whose start is already in its right order."""
        start, are_strips = pivot_map(self._pivots, self._pieces, len(self._points), self._random)
        # Round a hub, the pivots alone stand out from the crowd, and would never find their way back.
        radii = np.linalg.norm(start, axis=0)
        self._points[:] = start * np.minimum(_LEASH * self._pieces.each(self._pieces.means(radii)) / radii, 1)
        self._pivots = shape_lengths(self._pivots, self._pieces, self._balance.radii, self._balance.closeness)
        self._resize()
        return are_strips

    def start_from_map(self, unit_points: Array, pinned: Array) -> None:
        """The map itself then holds the overall shape and size, in place of the pivots."""
        self._free, self._targets[:] = ~pinned, unit_points.T * self._pieces.each(self._balance.radii)
        self._points[:] = self._targets + _JITTER * self._random.standard_normal(self._points.shape) * self._free

    def unrest(self) -> Array:
        """How far the forces would move each free agent of a warm start, in reaches of a tie."""
        stage, broad_push = liquid(), self._crowd.broad_push(self._points, self._random)
        for _ in range(_FITTING_ROUNDS):
            reaches = self._crowd.tie_reaches(stage)
            forces = self._forces(stage, reaches, broad_push)
        steps = np.linalg.norm(forces[: len(self._points)], axis=0) / forces[STIFFNESS] / self._pieces.each(reaches)
        return steps[self._free]

    def run(self, schedule: list[Stage]) -> Iterator[None]:
        """Pause after each step."""
        for step, stage in enumerate(schedule):
            if step % _SLOW_BEAT == 0:
                if self._free is None:
                    self._resize()
                    self._targets = self._points + shape_forces(self._pivots, self._pieces, self._points, self._workers)
                broad_push = self._crowd.broad_push(self._points, self._random)
            reaches = self._crowd.tie_reaches(stage)
            self._move(stage, self._forces(stage, reaches, broad_push), self._pieces.each(_STRIDE * reaches))
            if step == len(schedule) - 1:
                self._crowd.uncover(self._points, True if self._free is None else self._free)
            yield

    def _forces(self, stage: Stage, reaches: Array, broad_push: Array) -> Array:
        points, pieces, dim = self._points, self._pieces, len(self._points)
        forces = self._springs.forces(points, reaches, self._balance.linear * stage.linear, stage.tail, stage.sharp)
        if len(self._groups.sizes) > len(pieces.sizes):
            _add_spring(forces, self._cohesions, self._groups.each(self._groups.means(points)) - points)
        virials = np.maximum(-pieces.mean_products(points, forces[:dim]), 1e-3)
        forces += pieces.each(self._balance.broad * virials) * broad_push
        virials *= 1 - self._balance.broad
        if stage.is_liquid:
            forces += self._crowd.as_liquid(stage, points, virials, self._balance.hardness)
        else:
            forces += self._crowd.as_gas(stage, points, virials, self._random)
        _add_spring(forces, pieces.each(stage.shape * self._balance.shape + stage.anchor), self._targets - points)
        return forces

    def _move(self, stage: Stage, forces: Array, strides: Array) -> None:
        """A Newton-like step with momentum: each agent's force over its stiffness, so that hubs stay calm."""
        rates = stage.speed / (forces[STIFFNESS] + 1e-9)
        self._velocities *= stage.momentum
        self._velocities += forces[: len(self._points)] * (rates if self._free is None else rates * self._free)
        np.minimum(np.maximum(self._velocities, -strides), strides, out=self._velocities)
        self._points += self._velocities

    def _resize(self) -> None:
        """Centre each piece, give it its radius, and hold its strays on the leash."""
        points, pieces, radii = self._points, self._pieces, self._balance.radii
        points -= pieces.each(pieces.means(points))
        squares = np.einsum("an,an->n", points, points) + 1e-20
        zooms = pieces.each(radii / np.sqrt(pieces.means(squares)))
        points *= np.minimum(zooms, pieces.each(_LEASH * radii) / np.sqrt(squares))


def _add_spring(forces: Array, stiffness: Array, offsets: Array) -> None:
    forces[: len(offsets)] += stiffness * offsets
    forces[STIFFNESS] += stiffness
