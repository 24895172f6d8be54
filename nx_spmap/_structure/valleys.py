"""Walls in sheets of points, where any line looks alike to the spins: there a wall is a valley of density.

Peaks are joined from the top down, as in ToMATo (Chazal, Guibas, Oudot and Skraba, 2013). The null model is the
data's own: a valley is real if it is clearly deeper than those already crossed inside the two sides.
"""

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.exact_kernels import exact_kernel
from nx_spmap._runtime.types import Array
from nx_spmap._structure.ties import Geometry

_SHALLOWEST = 0.35  # nats below the mean density of either side; a shallower valley is found in any cloud
_DEEPER = 1.1  # and so many times the depth of the sides' own two deepest on top: a strand's chance gaps stay closed
_SMALLEST = 8  # nodes; a smaller peak lies within one neighbourhood
_SPAN = 1.1  # a tie passes through the density of a node whose radius is this many times its length


def split_at_valleys(ties: Network, geometry: Geometry, searched: Array) -> Array:
    """The root of each node's basin, over the ties that `searched` marks."""
    heads, tails, lengths = ties.heads[searched], ties.tails[searched], geometry.lengths[searched]
    dimension = geometry.dimension
    densities = -dimension * np.log(geometry.radii)
    saddles = np.minimum(np.minimum(densities[heads], densities[tails]), -dimension * np.log(_SPAN * lengths))
    order = np.argsort(1e-9 * lengths - saddles)
    roots, sizes, (deepest, second) = np.arange(ties.size, dtype=np.int32), np.ones(ties.size), np.zeros((2, ties.size))
    _flood(heads[order], tails[order], saddles[order], densities, sizes, deepest, second, roots)
    while not np.array_equal(roots[roots], roots):
        roots = roots[roots]
    return roots


@exact_kernel
def _flood(
    heads: Array, tails: Array, saddles: Array, totals: Array, sizes: Array, deepest: Array, second: Array, roots: Array
) -> None:
    """Kruskal's algorithm. Each root holds its basin's total log density, size and two deepest inner valleys."""
    for edge in range(len(heads)):
        large, small = heads[edge], tails[edge]
        while roots[large] != large:
            large = roots[large]
        while roots[small] != small:
            small = roots[small]
        if sizes[large] < sizes[small]:
            large, small = small, large
        if large == small:
            continue
        if sizes[small] >= _SMALLEST:
            # A mean of few densities is a standard error too high by luck.
            height = totals[large] / sizes[large] - 1 / np.sqrt(sizes[large])
            depth = min(height, totals[small] / sizes[small] - 1 / np.sqrt(sizes[small])) - saddles[edge]
            top = max(deepest[large], deepest[small])
            next_ = max(min(deepest[large], deepest[small]), max(second[large], second[small]))
            if depth > _SHALLOWEST + _DEEPER * (top + next_) / 2:
                continue
            deepest[large], second[large] = max(top, depth), max(next_, min(top, depth))
        roots[small] = large
        sizes[large] += sizes[small]
        totals[large] += totals[small]
