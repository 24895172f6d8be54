"""Bring one connected set of atoms to rest."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nx_spmap._layouts.intermolecular.energy import Potential, energy_and_gradient
from nx_spmap._layouts.intermolecular.optimizers import minimize
from nx_spmap._layouts.pivot_mds import pivot_mds
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array

_PIVOTS = 64  # more give no better rest, and LAPACK would bring in threads whose number changes the rounding
_JITTER = 0.01  # of the longest distance; parts atoms that start on one spot or in too few dimensions
_ZOOMS = np.geomspace(0.02, 2, 100)  # a map's radius at rest, over the longest distance, in steps of 5%
_BLOCK = 256  # rows; keeps temporary tables in the cache


class Settings(NamedTuple):
    potential: Potential
    squash: tuple[float, float] | None
    optimizer: str
    iterations: int

    def squashed(self, distances: Array) -> Array:
        """Equation 8, the logistic function, written with tanh so that it cannot overflow."""
        if self.squash is None:
            return distances
        gain, offset = self.squash
        return (1 + np.tanh(gain * (distances - offset) / 2)) / 2


class Molecule:
    """`table` holds the normalised distances from every atom to the landmarks, and is squashed in place."""

    def __init__(self, table: Array, landmarks: Array, settings: Settings, workers: Workers) -> None:
        self._table, self._landmarks, self._settings, self._workers = table, landmarks, settings, workers
        if settings.squash is not None:
            for start in range(0, len(table), _BLOCK):
                table[start : start + _BLOCK] = settings.squashed(table[start : start + _BLOCK])
            table[landmarks, np.arange(len(landmarks))] = 0  # equation 1

    def classical_start(self, dim: int, random: np.random.Generator) -> Array:
        pivots = random.permutation(len(self._landmarks))[:_PIVOTS]
        points = pivot_mds(self._settings.potential.resting_lengths(self._table[None, :, pivots]), dim)[0]
        return points + _JITTER * random.standard_normal(points.shape)

    def best_zoom(self, points: Array) -> float:
        """The factor that brings a map to the size at which the potential would hold it."""
        stride, potential = len(self._landmarks) // _BLOCK + 1, self._settings.potential
        sample = self._landmarks[::stride]
        table, points = np.ascontiguousarray(self._table[sample, ::stride]), points[sample]
        energies = [energy_and_gradient(potential, table, zoom * points, None, self._workers)[0] for zoom in _ZOOMS]
        return float(_ZOOMS[np.argmin(energies)])

    def relax(self, points: Array, tethers: Array) -> Iterator[None]:
        """Move the landmarks against each other, then the rest against them, in place, pausing after each step.

        An atom's tether holds it to its start, with so many times its own stiffness. A pin's is infinite.
        """
        landmarks, before = self._landmarks, points[self._landmarks]
        if len(landmarks) == len(points):
            yield from self._descend(landmarks, self._table, None, tethers, points)
            return
        yield from self._descend(landmarks, self._table[landmarks], None, tethers, points)
        tethers = tethers.copy()
        tethers[landmarks] = np.inf
        points += (points[landmarks] - before)[self._table.argmin(axis=1)] / (1 + tethers[:, None])
        yield from self._descend(np.arange(len(points)), self._table, points[landmarks], tethers, points)

    def _descend(
        self, atoms: Array, table: Array, partners: Array | None, tethers: Array, points: Array
    ) -> Iterator[None]:
        """Each atom moves in units that suit its stiffness, which mends most of the bad conditioning."""
        potential, _, optimizer, iterations = self._settings
        blocks = range(0, len(table), _BLOCK)
        stiffness = np.concatenate([potential.stiffness(table[at : at + _BLOCK]).sum(axis=1) for at in blocks])
        start, slack = points[atoms], 1 / (1 + tethers[atoms, None])
        units = np.sqrt(slack / stiffness[:, None])

        def objective(flat: Array) -> tuple[float, Array]:
            shifts = flat.reshape(start.shape)
            energy, gradient = energy_and_gradient(potential, table, start + units * shifts, partners, self._workers)
            pulls = (1 - slack) * shifts
            return energy + (pulls * shifts).sum() / 2, (units * gradient + pulls).ravel()

        for flat in minimize(objective, np.zeros(start.size), optimizer, iterations):
            points[atoms] = start + units * flat.reshape(start.shape)
            yield
