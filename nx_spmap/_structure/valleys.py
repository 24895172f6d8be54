"""Walls in sheets of points, where any line looks alike to the spins: there a wall is a valley of density.

Peaks are joined from the top down, as in ToMATo (Chazal, Guibas, Oudot and Skraba, 2013). The null model is the
data's own: a valley is real if it is clearly deeper than those already crossed inside its two sides.
"""

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.exact_kernels import exact_kernel
from nx_spmap._runtime.types import Array
from nx_spmap._structure.ties import Geometry

# Depths are in nats of density, below the mean of the lower side.
_SHALLOWEST = 0.36  # a shallower valley is found in any cloud. On top of it comes the larger of the next two
_DEEPER = 1.1  # times the sides' own two deepest valleys: so the chance gaps of a strand stay closed
_NARROW = 1.5  # over the root of the wall's ties: the error of the worst of many narrow cross-sections
_TOUCHING = 1.5  # across a deeper valley, two basins are not neighbours
_MANY = 8  # valleys in a sheet; with fewer, that error shrinks as the root of their logarithm
_SMALLEST = 8  # nodes; a smaller peak lies within one neighbourhood
_MOST_DIMENSIONS = 2.0  # a tube measures 3 from close by, which would make its chance gaps look deep


def split_at_valleys(ties: Network, geometry: Geometry, sheets: Array) -> Array:
    """The root of each node's basin. `sheets` has each node's sheet, or -1 for a node that is left alone."""
    searched = (sheets[ties.heads] == sheets[ties.tails]) & (sheets[ties.heads] >= 0)
    heads, tails, lengths = ties.heads[searched], ties.tails[searched], geometry.lengths[searched]
    dimension = min(geometry.dimension, _MOST_DIMENSIONS)
    densities = -dimension * np.log(geometry.radii)
    saddles = np.minimum(np.minimum(densities[heads], densities[tails]), -dimension * np.log(lengths))
    order = np.argsort(1e-9 * lengths - saddles)
    heads, tails, saddles, errors = heads[order], tails[order], saddles[order], np.zeros(len(order))
    roots = _basins(heads, tails, saddles, errors, densities)
    crossing = roots[heads] != roots[tails]  # only now is it known how wide each wall is, and how many there are
    errors[crossing] = _strand_errors(
        roots[heads[crossing]], roots[tails[crossing]], saddles[crossing], densities, roots, sheets
    )
    return _basins(heads, tails, saddles, errors, densities) if errors.any() else roots


def _strand_errors(one: Array, other: Array, saddles: Array, densities: Array, roots: Array, sheets: Array) -> Array:
    """For each tie between basins, highest first. Basins in a row, with narrow walls, may be one strand's beads."""
    count, pairs = len(roots), np.minimum(one, other).astype(np.int64) * len(roots) + np.maximum(one, other)
    _, passes, walls, widths = np.unique(pairs, return_index=True, return_inverse=True, return_counts=True)
    heights = np.bincount(roots, densities, count) / np.maximum(np.bincount(roots, minlength=count), 1)
    passes = passes[np.minimum(heights[one], heights[other])[passes] - saddles[passes] < _TOUCHING]
    in_a_row = np.bincount(np.r_[one[passes], other[passes]], minlength=count) <= 2
    basins, beads = (
        np.bincount(sheets + 1, (roots == np.arange(count)) & kind)[sheets[one] + 1] for kind in (True, in_a_row)
    )
    return _NARROW * beads / basins * np.sqrt(np.minimum(np.log(basins - 1) / np.log(_MANY), 1) / widths[walls])


def _basins(heads: Array, tails: Array, saddles: Array, errors: Array, densities: Array) -> Array:
    count = len(densities)
    roots, (deepest, second) = np.arange(count, dtype=np.int32), np.zeros((2, count))
    _flood(heads, tails, saddles, errors, densities.copy(), np.ones(count), deepest, second, roots)
    while not np.array_equal(roots[roots], roots):
        roots = roots[roots]
    return roots


@exact_kernel
def _flood(
    heads: Array,
    tails: Array,
    saddles: Array,
    errors: Array,
    totals: Array,
    sizes: Array,
    deepest: Array,
    second: Array,
    roots: Array,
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
            if depth > _SHALLOWEST + max(errors[edge], _DEEPER * (top + next_) / 2):
                continue
            deepest[large], second[large] = max(top, depth), max(next_, min(top, depth))
        roots[small] = large
        sizes[large] += sizes[small]
        totals[large] += totals[small]
