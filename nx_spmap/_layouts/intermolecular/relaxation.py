"""Bring the atoms of one connected component to rest."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nx_spmap._layouts.intermolecular.energy import Potential, energy_and_gradient
from nx_spmap._layouts.intermolecular.optimizers import minimize
from nx_spmap._layouts.pivot_mds import pivot_mds
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices

_PIVOTS = 64  # more give no better result, and LAPACK would bring in threads, whose number changes the rounding
_JITTER = 0.01  # of the longest distance; separates atoms that start at one point or in too few dimensions
_TRIAL_RADII = np.geomspace(0.02, 2, 100)  # of a map at rest, as shares of the longest distance, in steps of 5%
_BLOCK_ROWS = 256  # keeps temporary tables in the processor's cache


class Settings(NamedTuple):
    potential: Potential
    squash: tuple[float, float] | None  # gain and offset
    optimizer: str
    iterations: int

    def squashed(self, distances: Floats) -> Floats:
        """Equation 8, the logistic function, written with tanh so that it cannot overflow."""
        if self.squash is None:
            return distances
        gain, offset = self.squash
        return (1 + np.tanh(gain * (distances - offset) / 2)) / 2


class Molecule:
    """The atoms of one connected component.

    `table` holds the distances from every atom to the landmarks, divided by the longest. It is squashed in place.
    """

    def __init__(self, table: Floats, landmarks: Indices, settings: Settings, workers: Workers) -> None:
        self._table = table
        self._landmarks = landmarks
        self._settings = settings
        self._potential = settings.potential
        self._workers = workers
        if settings.squash is not None:
            for block in _row_blocks(table):
                block[:] = settings.squashed(block)
            table[landmarks, np.arange(len(landmarks))] = 0  # an atom's distance to itself stays 0 (equation 1)

    def cold_start(self, dim: int, random: np.random.Generator) -> Floats:
        """Starting points by pivot MDS of the resting lengths."""
        pivots = random.permutation(len(self._landmarks))[:_PIVOTS]
        lengths = self._potential.resting_lengths(self._table[None, :, pivots])
        points = pivot_mds(lengths, dim)[0]
        return points + _JITTER * random.standard_normal(points.shape)

    def resting_scale(self, points: Floats) -> float:
        """The factor that gives a map of radius 1 the least energy, judged on a sample of the landmarks."""
        stride = len(self._landmarks) // _BLOCK_ROWS + 1
        sample = self._landmarks[::stride]
        distances = np.ascontiguousarray(self._table[sample, ::stride])
        energies = []
        for radius in _TRIAL_RADII:
            energy, _ = energy_and_gradient(self._potential, distances, radius * points[sample], None, self._workers)
            energies.append(energy)
        return float(_TRIAL_RADII[np.argmin(energies)])

    def relax(self, points: Floats, tethers: Floats) -> Iterator[None]:
        """Move the landmarks against each other, and then the other atoms against them. Yield after each step.

        `points` is changed in place. A tether is a spring that holds an atom to its start. `tethers` gives its
        stiffness as a multiple of the atom's own: 0 for a free atom, and infinite for a pinned one.
        """
        landmarks = self._landmarks
        if len(landmarks) == len(points):
            yield from self._minimize(landmarks, self._table, None, tethers, points)
            return
        landmark_starts = points[landmarks]
        yield from self._minimize(landmarks, self._table[landmarks], None, tethers, points)

        # The landmarks now stay put. Each other atom first follows its nearest, as far as its tether allows.
        tethers = tethers.copy()
        tethers[landmarks] = np.inf
        landmark_moves = points[landmarks] - landmark_starts
        points += landmark_moves[self._table.argmin(axis=1)] / (1 + tethers[:, None])
        yield from self._minimize(np.arange(len(points)), self._table, points[landmarks], tethers, points)

    def _minimize(
        self, atoms: Indices, distances: Floats, partners: Floats | None, tethers: Floats, points: Floats
    ) -> Iterator[None]:
        """Run the optimiser on some atoms, with a diagonal preconditioner.

        The optimiser's variables are the atoms' shifts, each in a unit of 1 / √(its stiffness, with its tether's).
        """
        stiffness = np.concatenate([self._potential.stiffness(block).sum(axis=1) for block in _row_blocks(distances)])
        own_share = 1 / (1 + tethers[atoms, None])  # of the total stiffness; the rest is the tether's
        units = np.sqrt(own_share / stiffness[:, None])
        starts = points[atoms]

        def objective(variables: Floats) -> tuple[float, Floats]:
            shifts = variables.reshape(starts.shape)
            moved = starts + units * shifts
            energy, gradient = energy_and_gradient(self._potential, distances, moved, partners, self._workers)
            tether_gradient = (1 - own_share) * shifts
            tether_energy = (tether_gradient * shifts).sum() / 2
            return energy + tether_energy, (units * gradient + tether_gradient).ravel()

        no_shifts = np.zeros(starts.size)
        for variables in minimize(objective, no_shifts, self._settings.optimizer, self._settings.iterations):
            points[atoms] = starts + units * variables.reshape(starts.shape)
            yield


def _row_blocks(table: Floats) -> list[Floats]:
    """Views of the table, a few rows each."""
    return [table[start : start + _BLOCK_ROWS] for start in range(0, len(table), _BLOCK_ROWS)]
