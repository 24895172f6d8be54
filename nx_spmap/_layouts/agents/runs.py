"""Agents are numbered piece by piece, and group by group within a piece, so a sum over either is over a slice."""

import numpy as np

from nx_spmap._runtime.types import Array

FEW = 128  # agents: up to here all pairs cost less than a grid, and plain numpy less than waiting for the compiler


class Runs:
    """Run r is agents `bounds[r]` to `bounds[r + 1] - 1`. Values for agents lie along an array's last axis."""

    def __init__(self, bounds: Array) -> None:
        self.bounds = bounds.astype(np.int64)
        self.firsts, self.sizes = self.bounds[:-1], np.diff(self.bounds)
        self.numbers = np.repeat(np.arange(len(self.sizes), dtype=np.int32), self.sizes)
        self._shares = (1 / self.sizes).astype(np.float32)

    def means(self, values: Array) -> Array:
        return np.add.reduceat(values, self.firsts, axis=-1) * self._shares

    def mean_products(self, vectors: Array, others: Array) -> Array:
        return self.means(np.einsum("an,an->n", vectors, others))

    def extents(self, points: Array) -> Array:
        """The longest side of each run's box."""
        highs, lows = np.maximum.reduceat(points, self.firsts, axis=1), np.minimum.reduceat(points, self.firsts, axis=1)
        return (highs - lows).max(axis=0)

    def each(self, values: Array) -> Array:
        """Each run's value, for its agents. That of a single run is left for numpy to broadcast."""
        return values if len(self.sizes) == 1 else np.repeat(values, self.sizes, axis=-1)

    def large(self) -> list[slice]:
        """The runs of more than FEW agents, which among pieces come first."""
        return [slice(*self.bounds[run : run + 2].tolist()) for run in np.flatnonzero(self.sizes > FEW)]
