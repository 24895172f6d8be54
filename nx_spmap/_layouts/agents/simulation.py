"""The loop of the default method. All components of the graph run at once, each around its own origin.

Points are (dim, n). Lengths are in spacings: each component is held at the size that gives an agent a unit of volume.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nx_spmap._layouts.agents.anchors import Anchors
from nx_spmap._layouts.agents.balance import Balance
from nx_spmap._layouts.agents.nesting import Nesting
from nx_spmap._layouts.agents.repulsion import Repulsion
from nx_spmap._layouts.agents.schedule import Stage
from nx_spmap._layouts.agents.segments import Segments
from nx_spmap._layouts.agents.springs import Springs
from nx_spmap._layouts.agents.start import JITTER
from nx_spmap._layouts.agents.stress import Stress
from nx_spmap._layouts.agents.vectors import STIFFNESS
from nx_spmap._runtime.types import Floats

_SLOW_PERIOD = 4  # steps; the forces of long range change slowly, and cost as much as the others
_LONGEST_STEP = 1.7  # reaches of an edge; further on, the forces are different


class _SlowForces(NamedTuple):
    """The guide and the cohesion are linear springs, so together they pull an agent at x with pulls - stiffness · x."""

    pulls: Floats
    stiffness: Floats
    virials: Floats  # of the cohesion, for each component
    broad_pressure: Floats


class Simulation:
    """`start` has each component around its own origin, at a root-mean-square radius of 1."""

    def __init__(
        self,
        start: Floats,
        components: Segments,
        nesting: Nesting,
        springs: Springs,
        repulsion: Repulsion,
        guide: Stress | Anchors,
        balance: Balance,
        random: np.random.Generator,
    ) -> None:
        self._components = components
        self._nesting = nesting
        self._springs = springs
        self._repulsion = repulsion
        self._guide = guide
        self._balance = balance
        self._random = random
        self._points = (start * components.per_agent(balance.radii)).astype(np.float32, order="C")
        self._velocities = np.zeros_like(self._points)
        self._jitter()

    def unit_points(self) -> Floats:
        """(n, dim), in the units of the start."""
        return (self._points / self._components.per_agent(self._balance.radii)).T

    def run(self, schedule: list[Stage]) -> Iterator[None]:
        """Pause after each step."""
        for step, stage in enumerate(schedule):
            if stage.is_liquid and not schedule[step - 1].is_liquid:
                self._jitter()
            reaches = self._repulsion.edge_reaches(stage)
            if step % _SLOW_PERIOD == 0:
                self._guide.restore_size(self._points)
                slow = self._slow_forces(stage, reaches)
            self._move(stage, self._forces(stage, slow, reaches), reaches)
            if step == len(schedule) - 1:
                self._repulsion.uncover(self._points, self._guide.is_free)
                self._guide.restore_size(self._points)
            yield

    def _slow_forces(self, stage: Stage, reaches: Floats) -> _SlowForces:
        points = self._points
        pulls, stiffness = self._nesting.cohesion(points, reaches)
        pulls, stiffness = stage.cohesion * pulls, stage.cohesion * stiffness
        virials = self._components.mean_products(points, stiffness * points - pulls)
        guide_pulls, guide_stiffness = self._guide.springs(points, reaches, stage)
        broad_pressure = self._repulsion.broad_pressure(points, self._random)
        return _SlowForces(pulls + guide_pulls, stiffness + guide_stiffness, virials, broad_pressure)

    def _forces(self, stage: Stage, slow: _SlowForces, reaches: Floats) -> Floats:
        points = self._points
        dim = len(points)
        forces = self._springs.forces(points, reaches, self._balance.linear * stage.linear, stage.tail, stage.sharp)
        virials = np.maximum(slow.virials - self._components.mean_products(points, forces[:dim]), 1e-3)
        forces[:dim] += slow.pulls - slow.stiffness * points
        forces[STIFFNESS] += slow.stiffness

        forces += self._components.per_agent(stage.broad * virials) * slow.broad_pressure
        virials *= 1 - stage.broad
        if stage.is_liquid:
            forces += self._repulsion.as_liquid(stage, points, virials)
        else:
            forces += self._repulsion.as_gas(stage, points, virials, self._random)
        return forces

    def _move(self, stage: Stage, forces: Floats, reaches: Floats) -> None:
        """A Newton-like step with momentum: each agent's force over its stiffness, so that hubs stay calm."""
        rates = np.float32(stage.speed) * self._guide.is_free / (forces[STIFFNESS] + 1e-9)
        self._velocities *= stage.momentum
        self._velocities += forces[: len(self._points)] * rates
        limits = self._components.per_agent(_LONGEST_STEP * reaches)
        np.maximum(self._velocities, -limits, out=self._velocities)
        np.minimum(self._velocities, limits, out=self._velocities)
        self._points += self._velocities

    def _jitter(self) -> None:
        """No force can part agents that lie exactly on one spot, as those of a clique may in the gas."""
        self._points += JITTER * self._random.standard_normal(self._points.shape) * self._guide.is_free
