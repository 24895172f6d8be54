"""The loop of the default method. All components of the graph run at once, each around its own origin.

Points are (dim, n). Lengths are in spacings: each component is held at the size that gives an agent a unit of volume.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from nx_spmap._layouts.agents.balance import balance_forces
from nx_spmap._layouts.agents.edges import Edges
from nx_spmap._layouts.agents.nesting import Levels, Nesting
from nx_spmap._layouts.agents.pivots import choose_pivots
from nx_spmap._layouts.agents.repulsion import Repulsion
from nx_spmap._layouts.agents.schedule import Stage
from nx_spmap._layouts.agents.segments import Segments
from nx_spmap._layouts.agents.settings import Settings
from nx_spmap._layouts.agents.springs import Springs
from nx_spmap._layouts.agents.start import JITTER, start_from_pivots
from nx_spmap._layouts.agents.stress import stress_offsets, target_distances
from nx_spmap._layouts.agents.vectors import STIFFNESS
from nx_spmap._runtime.seeds import random_stream
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices, Mask

_SLOW_PERIOD = 4  # steps; the forces of long range change slowly, and cost as much as the others
_FARTHEST = 2.3  # radii; a few strays must not shrink the picture of the rest
_LONGEST_STEP = 1.7  # reaches of an edge; further on, the forces are different
_BROAD = 0.25  # of the repulsion comes from a coarse mesh; less keeps fewer neighbours, and at 0.5 a surface tears
_ANCHOR = 0.33  # of an agent's edges; with more it cannot follow them, and with less it drifts where nothing changed


class _SlowForces(NamedTuple):
    """Stress and cohesion are linear springs, so together they pull an agent at x with pulls - stiffness · x."""

    pulls: Floats
    stiffness: Floats
    virials: Floats  # of the cohesion, for each component
    broad_pressure: Floats


class Simulation:
    """Agents are numbered by component, as `bounds` says, and within it by community. A component has at least two."""

    def __init__(
        self, edges: Edges, levels: Levels, bounds: Indices, dim: int, settings: Settings, seed: int, workers: Workers
    ) -> None:
        components = Segments(bounds)
        adjacency = edges.network.adjacency()
        self._components = components
        self._workers = workers
        self._random = random_stream(seed, "agents")
        self._nesting = Nesting(levels, components, dim)
        self._pivots = choose_pivots(adjacency, edges.lengths, components, self._random, workers)
        self._balance = balance_forces(components, self._pivots.mean_hops, dim, settings.detail)
        self._springs = Springs(adjacency, edges, components, workers)
        diameters = self._pivots.diameters
        self._repulsion = Repulsion(components, self._nesting, diameters, dim, settings.gap_factor(), workers)

        self._points = np.zeros((dim, bounds[-1]), dtype=np.float32)
        self._velocities = np.zeros_like(self._points)
        self._is_free = np.ones(bounds[-1], dtype=bool)
        self._given: Floats | None = None  # the map that a warm start began with
        self._anchors: Floats | float = 0.0  # the strength that holds each agent to its place in that map

    def unit_points(self) -> Floats:
        """(n, dim): each component around its own origin, at a root-mean-square radius of about 1."""
        return (self._points / self._components.per_agent(self._balance.radii)).T

    def use_distances(self, distances_to: Callable[[Indices], Floats]) -> None:
        """Keep a table's own distances in place of path lengths. There must be one component."""
        distances = distances_to(self._pivots.agents[0])
        finite = distances[np.isfinite(distances)]
        if finite.any():
            distances = np.minimum(distances, finite.max()) / finite.max()
            self._pivots = self._pivots._replace(distances=np.ascontiguousarray(distances, dtype=np.float32))

    def start_afresh(self) -> bool:
        """Returns whether the components are strips, whose start is already in the right order."""
        components = self._components
        points, are_strips = start_from_pivots(self._pivots, components, len(self._points), self._random)
        # Around a hub, only the pivots stand out from the crowd, and they would never find their way back.
        radii = np.linalg.norm(points, axis=0)
        limits = _FARTHEST * components.per_agent(components.means(radii))
        self._points[:] = points * np.minimum(limits / radii, 1)
        self._restore_size()
        targets = target_distances(self._pivots.distances, components, self._nesting.leaves, self._balance)
        self._pivots = self._pivots._replace(distances=targets)
        return are_strips

    def start_from_map(self, unit_points: Floats, is_anchored: Mask, is_pinned: Mask) -> None:
        """Anchors then hold the map's shape and size, in place of the pivots.

        An anchor is one more heavy-tailed edge, to the agent's old place. It decides where the agent's own edges are
        content, and gives way where they all pull elsewhere. A linear anchor would stop communities from merging.
        """
        self._is_free = ~is_pinned
        self._anchors = (_ANCHOR * is_anchored).astype(np.float32)
        self._given = (unit_points.T * self._components.per_agent(self._balance.radii)).astype(np.float32)
        self._points[:] = self._given
        self._jitter()

    def run(self, schedule: list[Stage]) -> Iterator[None]:
        """Pause after each step."""
        for step, stage in enumerate(schedule):
            if stage.is_liquid and not schedule[step - 1].is_liquid:
                self._jitter()
            if step % _SLOW_PERIOD == 0:
                if self._given is None:
                    self._restore_size()
                slow = self._slow_forces(stage)
            reaches = self._repulsion.edge_reaches(stage)
            self._move(stage, self._forces(stage, slow, reaches), reaches)
            if step == len(schedule) - 1:
                self._repulsion.uncover(self._points, self._is_free)
            yield

    def _slow_forces(self, stage: Stage) -> _SlowForces:
        components = self._components
        points = self._points
        pulls, stiffness = self._nesting.cohesion(points, self._repulsion.edge_reaches(stage))
        virials = components.mean_products(points, stiffness * points - pulls)
        if self._given is None:
            offsets = stress_offsets(self._pivots, components, points, self._workers)
            stress_stiffness = components.per_agent(stage.stress * self._balance.stress)
            pulls = pulls + stress_stiffness * (points + offsets)
            stiffness = stiffness + stress_stiffness
        return _SlowForces(pulls, stiffness, virials, self._repulsion.broad_pressure(points, self._random))

    def _forces(self, stage: Stage, slow: _SlowForces, reaches: Floats) -> Floats:
        points = self._points
        dim = len(points)
        balance = self._balance
        forces = self._springs.forces(points, reaches, balance.linear * stage.linear, stage.tail, stage.sharp)
        virials = np.maximum(slow.virials - self._components.mean_products(points, forces[:dim]), 1e-3)
        forces[:dim] += slow.pulls - slow.stiffness * points
        forces[STIFFNESS] += slow.stiffness
        if self._given is not None:
            offsets = self._given - points
            springs = self._anchors / (self._components.per_agent(reaches**2) + np.einsum("an,an->n", offsets, offsets))
            forces[:dim] += springs * offsets
            forces[STIFFNESS] += springs

        forces += self._components.per_agent(_BROAD * virials) * slow.broad_pressure
        virials *= 1 - _BROAD
        if stage.is_liquid:
            forces += self._repulsion.as_liquid(stage, points, virials, balance.hardness)
        else:
            forces += self._repulsion.as_gas(stage, points, virials, self._random)
        return forces

    def _move(self, stage: Stage, forces: Floats, reaches: Floats) -> None:
        """A Newton-like step with momentum: each agent's force over its stiffness, so that hubs stay calm."""
        rates = stage.speed / (forces[STIFFNESS] + 1e-9)
        if self._given is not None:
            rates *= self._is_free
        self._velocities *= stage.momentum
        self._velocities += forces[: len(self._points)] * rates
        limits = self._components.per_agent(_LONGEST_STEP * reaches)
        np.maximum(self._velocities, -limits, out=self._velocities)
        np.minimum(self._velocities, limits, out=self._velocities)
        self._points += self._velocities

    def _jitter(self) -> None:
        """No force can part agents that lie exactly on one spot, as those of a clique may in the gas."""
        self._points += JITTER * self._random.standard_normal(self._points.shape) * self._is_free

    def _restore_size(self) -> None:
        """Centre each component, give it its radius, and draw in its farthest agents."""
        components = self._components
        self._points -= components.per_agent(components.means(self._points))
        squares = np.einsum("an,an->n", self._points, self._points) + 1e-20
        zooms = components.per_agent(self._balance.radii / np.sqrt(components.means(squares)))
        limits = components.per_agent(_FARTHEST * self._balance.radii)
        self._points *= np.minimum(zooms, limits / np.sqrt(squares))
