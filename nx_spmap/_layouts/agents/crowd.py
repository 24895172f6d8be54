"""What keeps agents apart, first as a gas and then as a liquid.

A push is scaled to a virial: the mean of x · force over a piece. It then just balances a pull of that virial.
"""

from collections.abc import Callable

import numpy as np

from nx_spmap._layouts.agents.contact import push_in_large_piece, push_in_small_pieces
from nx_spmap._layouts.agents.pressure import press
from nx_spmap._layouts.agents.runs import Runs
from nx_spmap._layouts.agents.schedule import Settings, Stage
from nx_spmap._layouts.agents.vectors import STIFFNESS
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array

# The gas. A piece's side is the dim-th root of its size, in spacings.
_WIDEST_CELL = 0.25  # sides: wider ones flatten a ring into a line, narrower ones leave groups in pieces
_FINEST_CELL = 1.5  # spacings: a finer mesh measures single agents, not a density
_SPAN = 1.8  # sides: the length of a strip. With more hops along it than spacings, it needs finer cells, or it twists
_SHORTEST_HOP = 0.5  # spacings: finer still, and a chain's mesh would outgrow its agents
_BROAD_CELL, _LEAST_BROAD_CELL = 0.13, 2.5  # sides; spacings: for the push that fans out branches
_BELL = 1.8  # cells: the reach at which a pair's push matches that of the mesh
_GAS_REACH, _GAS_STIFFNESS = 0.7, 1.5  # a tie's reach, in cells; a margin, without which the gas rings
_LEAST_VIRIAL = 0.01  # agents that are all out of reach of each other must not be pushed without bound

# The liquid.
_FIRST_WIDTH, _WIDEST = 1.3, 4.0  # of a disc, in spacings
_SOFT, _HARD = 0.06, 0.55  # soft discs can still slip past each other; harder ones cost neighbours, softer ones clump
_CORE = 0.003  # squared widths: it bounds the push on agents that share a spot
_GAP = 1.15  # widths added across a wall: the least at which no two bodies seem to touch
_LIQUID_REACH, _LIQUID_STIFFNESS = 0.77, 0.6  # a tie's reach, in widths; with half that stiffness, hubs ring
_ADAPTING = 0.07  # the power of the imbalance by which the width changes in a step
# The least widths, in the run and at its end, over the side of an agent's share of the frame: narrower discs hide.
_NARROWEST, _UNCOVERED = 0.6, 0.28
_CHAIN = 0.6  # the most of its frame that a chain of discs may span, or it would buckle
_UNCOVERING_ROUNDS = 5

_PRESS_NS, _TOUCH_NS = 15.0, 50.0  # for each agent
_DOMINANT = 0.3  # of the agents: one thread with a larger piece would keep the others waiting


class Crowd:
    """Its methods return rows of (x, y, z, stiffness), which the next call may overwrite."""

    def __init__(
        self, pieces: Runs, groups: Array, chains: Array, dim: int, settings: Settings, workers: Workers
    ) -> None:
        self._pieces, self._large, self._chains, self._workers = pieces, pieces.large(), chains, workers
        self._groups, self._sides = groups.astype(np.float32), (pieces.sizes ** (1 / dim)).astype(np.float32)
        hop_lengths = np.clip(_SPAN * self._sides / chains, _SHORTEST_HOP, 1)
        self._finest_cells = _FINEST_CELL * hop_lengths
        self._widest_cells = np.maximum(_WIDEST_CELL * self._sides * hop_lengths**2, self._finest_cells)
        walled = groups[pieces.firsts] != groups[pieces.bounds[1:] - 1]
        self._gaps = (_GAP * settings.room() * walled).astype(np.float32)
        self._widths = np.full(len(pieces.sizes), _FIRST_WIDTH, dtype=np.float32)
        self._forces = np.zeros((4, len(groups)), dtype=np.float32)

    def tie_reaches(self, stage: Stage) -> Array:
        """The length beyond which a tie slackens: about the finest detail that the crowd can tell."""
        return _LIQUID_REACH * self._widths if stage.is_liquid else _GAS_REACH * self._cells(stage)

    def broad_push(self, points: Array, random: np.random.Generator) -> Array:
        """At a virial of 1."""
        return self._press(points, np.maximum(_BROAD_CELL * self._sides, _LEAST_BROAD_CELL), 1.0, random).copy()

    def as_gas(self, stage: Stage, points: Array, virials: Array, random: np.random.Generator) -> Array:
        forces = self._press(points, self._cells(stage), virials, random)
        forces[STIFFNESS] *= _GAS_STIFFNESS
        return forces

    def as_liquid(self, stage: Stage, points: Array, virials: Array, hardness: Array) -> Array:
        """The hardness sets the strength of the push, and it is the discs' width that seeks the balance."""
        forces = self._touch(points, self._widths, stage.opening)
        forces *= self._pieces.each(hardness * _SOFT * (_HARD / _SOFT) ** stage.hardness * virials / self._widths**2)
        forces[STIFFNESS] *= _LIQUID_STIFFNESS
        imbalances = virials / np.maximum(self._pieces.mean_products(points, forces[: len(points)]), virials / 3)
        self._widths *= np.maximum(imbalances, 1 / 3) ** _ADAPTING
        self._widths = np.clip(self._widths, self._visible_widths(points, _NARROWEST), _WIDEST)
        return forces

    def uncover(self, points: Array, free: Array | bool) -> None:
        """With all other forces off, part the agents that still cover each other."""
        widths = self._visible_widths(points, _UNCOVERED)
        for _ in range(_UNCOVERING_ROUNDS):
            forces = self._touch(points, widths, 1.0)
            points += forces[: len(points)] * (free / (2 + forces[STIFFNESS] / 2))

    def _for_large_pieces(self, work: Callable[[int, slice, Workers], None], agent_ns: float) -> None:
        """Threads share out the pieces if none is dominant, and else the work within each."""
        agents = self._large[-1].stop if self._large else 0
        side_by_side = _DOMINANT * agents > self._pieces.sizes[0]
        inner = Workers(1) if side_by_side else self._workers

        def task(start: int, stop: int) -> None:
            for number in range(start, stop):
                work(number, self._large[number], inner)

        self._workers.run(task, len(self._large), agent_ns * agents * side_by_side)

    def _cells(self, stage: Stage) -> Array:
        return self._finest_cells * (self._widest_cells / self._finest_cells) ** stage.blur

    def _visible_widths(self, points: Array, share: float) -> Array:
        return self._pieces.extents(points) * np.minimum(share / self._sides, _CHAIN / self._chains) + 1e-3

    def _press(self, points: Array, cells: Array, virials: Array | float, random: np.random.Generator) -> Array:
        forces, shift = self._forces, random.random(len(points))
        self._for_large_pieces(lambda number, piece, _: press(points, piece, cells[number], shift, forces), _PRESS_NS)
        if len(self._large) < len(cells):
            law = np.array([(_BELL * cells) ** 2] * 3)
            push_in_small_pieces(points, self._groups, self._pieces, law, forces, self._workers)
        outward = self._pieces.mean_products(points, forces[: len(points)])
        forces *= self._pieces.each(virials / np.maximum(outward, _LEAST_VIRIAL))
        return forces

    def _touch(self, points: Array, widths: Array, opening: float) -> Array:
        law = np.array([widths**2, (widths * (1 + opening * self._gaps)) ** 2, _CORE * widths**2])

        def touch(number: int, piece: slice, workers: Workers) -> None:
            push_in_large_piece(points, self._groups, piece, law[:, number].copy(), self._forces, workers)

        self._for_large_pieces(touch, _TOUCH_NS)
        if len(self._large) < len(widths):
            push_in_small_pieces(points, self._groups, self._pieces, law, self._forces, self._workers)
        return self._forces
