"""What keeps agents apart: first the pressure of a gas, and then contact between discs.

A repulsion is scaled to a virial, which is the mean of x · force over a component. It then just balances an
attraction of that virial, so that the component neither swells nor shrinks.
"""

from collections.abc import Callable

import numpy as np

from nx_spmap._layouts.agents.contact import Law, push_in_large_component, push_in_small_components
from nx_spmap._layouts.agents.nesting import Nesting
from nx_spmap._layouts.agents.pressure import press
from nx_spmap._layouts.agents.schedule import Stage
from nx_spmap._layouts.agents.segments import SMALL, Segments
from nx_spmap._layouts.agents.vectors import STIFFNESS
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Mask

# The gas. A component's side is the dim-th root of its size, in spacings.
_WIDEST_CELL = 0.25  # sides; wider cells flatten a ring into a line, and narrower ones leave communities in parts
_FINEST_CELL = 1.5  # spacings; a finer mesh measures single agents, and not a density
_BELL = 1.8  # cells; the reach at which a pair's contact matches the mesh, for components that are too small for one
_GAS_STIFFNESS = 1.5  # a margin, without which the gas oscillates
_LEAST_SHARE = 0.5  # of a smooth density's virial; with less, a sudden push can shatter compact communities
_LEAST_VIRIAL = 0.01  # agents that are all out of each other's reach must not be pushed without bound

# The discs.
_FIRST_WIDTH = 1.3  # spacings
_WIDEST = 4.0  # spacings
_SOFT = 0.03  # soft discs can still slip past each other
_HARD = 0.7  # harder discs cost neighbours, and softer ones clump
_CORE = 0.003  # squared widths; it bounds the force between agents on one spot
_DISC_STIFFNESS = 0.6  # with half of it, hubs oscillate
_ADAPTATION = 0.07  # the power of the imbalance by which the width changes in a step
_NARROWEST = 0.7  # of an agent's share of the frame; narrower discs hide each other
UNCOVERED = 0.28  # the same, for the least distance at the end; more costs neighbours
_UNCOVERING_ROUNDS = 4

_REACH = 0.75  # of an edge's pull, in cells or in widths

# These change only the speed.
_PRESSURE_NANOSECONDS = 15.0  # for each agent
_CONTACT_NANOSECONDS = 60.0
_DOMINANT = 0.3  # share of the agents; one thread with a larger component would keep the others waiting


class Repulsion:
    """Its methods return forces as (4, n) arrays, which the next call overwrites."""

    def __init__(
        self, components: Segments, nesting: Nesting, diameters: Floats, dim: int, gap_factor: float, workers: Workers
    ) -> None:
        self._components = components
        self._large = components.large()
        self._nesting = nesting
        self._workers = workers
        self._sides = (components.sizes ** (1 / dim)).astype(np.float32)
        self._diameters = diameters
        self._extra_widths = nesting.gaps * np.float32(gap_factor)
        self._widths = np.full(len(components), _FIRST_WIDTH, dtype=np.float32)
        self._forces = np.zeros((4, len(components.of_agent)), dtype=np.float32)
        self._widest_cells = np.maximum(_WIDEST_CELL * self._sides, _FINEST_CELL)

    def edge_reaches(self, stage: Stage) -> Floats:
        """The length beyond which an edge slackens: about the finest detail that the repulsion can tell."""
        return _REACH * (self._widths if stage.is_liquid else self._cells(stage))

    def broad_pressure(self, points: Floats, random: np.random.Generator) -> Floats:
        """The pressure on a coarse mesh, at a virial of 1. It fans out branches."""
        cells = np.maximum(_WIDEST_CELL / 2 * self._sides, _BELL * _FINEST_CELL)
        return self._pressure(points, cells, 1.0, random).copy()

    def as_gas(self, stage: Stage, points: Floats, virials: Floats, random: np.random.Generator) -> Floats:
        forces = self._pressure(points, self._cells(stage), virials, random)
        forces[STIFFNESS] *= _GAS_STIFFNESS
        return forces

    def as_liquid(self, stage: Stage, points: Floats, virials: Floats) -> Floats:
        """The hardness sets the strength of the contacts, and it is the discs' width that seeks the balance."""
        forces = self._contact(points, self._widths, stage.opening)
        strengths = _SOFT * (_HARD / _SOFT) ** stage.hardening * virials / self._widths**2
        forces *= self._components.per_agent(strengths)
        forces[STIFFNESS] *= _DISC_STIFFNESS

        outward = self._components.mean_products(points, forces[: len(points)])
        imbalances = virials / np.clip(outward, virials / 3, 3 * virials)
        narrowest = self._visible_widths(points, _NARROWEST)
        self._widths = np.clip(self._widths * imbalances**_ADAPTATION, narrowest, _WIDEST)
        return forces

    def uncover(self, points: Floats, is_free: Mask) -> None:
        """With all other forces off, part the agents that still cover each other."""
        widths = self._visible_widths(points, UNCOVERED)
        for _ in range(_UNCOVERING_ROUNDS):
            forces = self._contact(points, widths, 1.0)
            points += forces[: len(points)] * (is_free / (2 + forces[STIFFNESS] / 2))

    def _visible_widths(self, points: Floats, share: float) -> Floats:
        # A chain of discs that spanned its whole frame would buckle.
        shares = np.minimum(share / self._sides, _NARROWEST / self._diameters)
        return self._components.extents(points) * shares + 1e-3

    def _cells(self, stage: Stage) -> Floats:
        return _FINEST_CELL * (self._widest_cells / _FINEST_CELL) ** stage.blur

    def _pressure(self, points: Floats, cells: Floats, virials: Floats | float, random: np.random.Generator) -> Floats:
        forces = self._forces
        shift = random.random(len(points))

        def press_one(number: int, _: Workers) -> None:
            press(points, self._large[number], cells[number], shift, forces)

        self._for_large_components(press_one, _PRESSURE_NANOSECONDS)
        if len(self._large) < len(cells):
            squares = (_BELL * cells[self._nesting.components]) ** 2
            law = Law(np.repeat(squares[:, None], self._extra_widths.shape[1], axis=1), squares)
            push_in_small_components(points, self._components, self._nesting, law, forces, self._workers)
        outward = self._components.mean_products(points, forces[: len(points)])
        # The mesh pushes a compact community this way or that as a whole, so the measured virial can be near zero by
        # chance. That of a smooth density, dim / 2 times its mean, cannot.
        smooth = len(points) / 2 * self._components.means(forces[STIFFNESS]) * cells**2
        least = np.where(self._components.sizes > SMALL, _LEAST_SHARE * smooth, _LEAST_VIRIAL)
        forces *= self._components.per_agent(virials / np.maximum(outward, least))
        return forces

    def _contact(self, points: Floats, widths: Floats, opening: float) -> Floats:
        widths = widths[self._nesting.components]
        reaches = widths[:, None] * (1 + opening * self._extra_widths)
        arguments = self._components, self._nesting, Law(reaches**2, _CORE * widths**2), self._forces

        def push_one(number: int, workers: Workers) -> None:
            push_in_large_component(points, number, *arguments, workers)

        self._for_large_components(push_one, _CONTACT_NANOSECONDS)
        push_in_small_components(points, *arguments, self._workers)
        return self._forces

    def _for_large_components(self, work: Callable[[int, Workers], None], nanoseconds_per_agent: float) -> None:
        """Threads share out the components if none is dominant, and otherwise the work within each."""
        agent_count = self._large[-1].stop if self._large else 0
        if self._components.sizes[0] >= _DOMINANT * agent_count:
            for number in range(len(self._large)):
                work(number, self._workers)
            return

        def work_alone(start: int, stop: int) -> None:
            for number in range(start, stop):
                work(number, Workers(1))

        self._workers.run(work_alone, len(self._large), nanoseconds_per_agent * agent_count)
