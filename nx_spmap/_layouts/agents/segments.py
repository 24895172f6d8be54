"""Agents are numbered by component, and within it by community. So a sum over either is a sum over a slice."""

import numpy as np

from nx_spmap._runtime.types import Array, Floats, Indices

SMALL = 128  # agents; up to here all pairs cost less than a grid, and numpy costs less than waiting for the compiler


class Segments:
    """Segment s holds the agents from `bounds[s]` to `bounds[s + 1] - 1`. Agents lie along an array's last axis."""

    def __init__(self, bounds: Indices) -> None:
        self.bounds = bounds.astype(np.int64)
        self.firsts = self.bounds[:-1]
        self.sizes = np.diff(self.bounds)
        self.of_agent = np.repeat(np.arange(len(self.sizes), dtype=np.int32), self.sizes)
        self._inverse_sizes = (1 / self.sizes).astype(np.float32)

    def __len__(self) -> int:
        return len(self.sizes)

    def means(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self.firsts, axis=-1) * self._inverse_sizes

    def mean_products(self, vectors: Floats, others: Floats) -> Floats:
        """Each segment's mean dot product of two (dim, n) arrays."""
        if len(self) == 1:  # the usual case, in one pass
            return np.einsum("an,an->", vectors, others) * self._inverse_sizes
        return self.means(np.einsum("an,an->n", vectors, others))

    def extents(self, points: Floats) -> Floats:
        """The longest side of each segment's bounding box."""
        highs = np.maximum.reduceat(points, self.firsts, axis=1)
        lows = np.minimum.reduceat(points, self.firsts, axis=1)
        return (highs - lows).max(axis=0)

    def per_agent(self, values: Array) -> Array:
        """Repeat each segment's value for its agents. That of a single segment is left for numpy to broadcast."""
        return values if len(self) == 1 else np.repeat(values, self.sizes, axis=-1)

    def large(self) -> list[slice]:
        """The segments of more than SMALL agents. Among components, these come first."""
        return [slice(*self.bounds[number : number + 2].tolist()) for number in np.flatnonzero(self.sizes > SMALL)]
