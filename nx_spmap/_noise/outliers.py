"""Junk rows and background points: nodes that are further from their neighbours than any community explains."""

import numpy as np

from nx_spmap._graphs.neighborhoods import NEAREST, Neighborhoods, quantile_of_each
from nx_spmap._noise.tails import far_limit, second_population
from nx_spmap._runtime.types import Floats, Indices, Mask

_NEIGHBORS_SHARE = 0.15  # of a node's radius is its neighbours', since junk with a near twin still lies among junk
# A node's home share is the part of its nearest neighbours that lie in its own community.
SETTLED = 0.8  # even the fringe of a real community has this much, and junk about 0.6
_FRINGE = 0.99  # quantile of the radius among settled members; lower ones remove real nodes of clean tables
_THINNER = 1.1  # ratio of dimensions; those of a background and its data differ by up to this by chance
_DENSEST = 0.25  # share of the nodes that are taken to be real, however much junk there is


def outlier_margins(neighborhoods: Neighborhoods, labels: Indices, is_neighbor_graph: bool) -> Floats:
    """For each node, a margin that is above 0 if it is an outlier. Other nodes rank by their radius.

    A node's radius is its mean distance to its nearest neighbours. In a graph whose weights are not similarities of
    nearest neighbours, only radii far beyond all others count.
    """
    own_radii = neighborhoods.log_radii()
    radii = (1 - _NEIGHBORS_SHARE) * own_radii + _NEIGHBORS_SHARE * own_radii[neighborhoods.neighbors].mean(axis=1)
    labels = np.unique(labels, return_inverse=True)[1]
    sizes = np.bincount(labels)
    median_radii = quantile_of_each(radii, labels, 0.5)
    home_shares = (labels[neighborhoods.neighbors] == labels[:, None]).mean(axis=1)
    cohesions = np.bincount(labels, home_shares) / sizes
    is_junk = _are_junk_clusters(neighborhoods, radii, labels, cohesions >= SETTLED) & is_neighbor_graph
    cohesions[is_junk | (sizes < NEAREST)] = 0
    home_shares[is_junk[labels]] = 0

    # A sparse community that keeps to itself is judged against its own radius, and all else against the usual one.
    has_own_scale = cohesions[labels] >= SETTLED
    usual_radius = np.median(radii[has_own_scale] if has_own_scale.any() else radii)
    excesses = radii - np.where(has_own_scale, np.maximum(median_radii[labels], usual_radius), usual_radius)

    margins = excesses - far_limit(excesses)
    if is_neighbor_graph:
        # Background can pass for a sparse community, and sparse communities can hide it, so look at both histograms.
        for values in radii, excesses:
            limit = _background_limit(values, neighborhoods, labels, cohesions >= SETTLED)
            margins = np.maximum(margins, values - limit)
        is_settled = (home_shares >= SETTLED) & (cohesions[labels] >= SETTLED)
        margins = np.maximum(margins, radii - _unassigned_limit(radii, labels, is_settled, home_shares))

    is_outlier = margins > 0
    widest = radii[~is_outlier].max()
    unit = max(widest - usual_radius, np.std(radii[~is_outlier])) or 1.0
    return np.where(is_outlier, margins, radii - widest) / unit


def _background_limit(values: Floats, neighborhoods: Neighborhoods, labels: Indices, is_cohesive: Mask) -> float:
    """The lowest dip in the histogram beyond which the nodes are background. Infinite if there is none."""
    limit = second_population(values)
    while limit < values.max() and not _is_background(values > limit, neighborhoods, labels, is_cohesive):
        limit = second_population(values[values > limit])
    return limit


def _is_background(is_sparse: Mask, neighborhoods: Neighborhoods, labels: Indices, is_cohesive: Mask) -> bool:
    """Whether a second population of sparse nodes is noise, and not real data of a lower density.

    It is real if it mostly consists of whole communities, or if it lies along a curve. A background fills all the
    dimensions that the data have.
    """
    is_sparse_community = is_cohesive & (np.bincount(labels, is_sparse) >= SETTLED * np.bincount(labels))
    if 2 * np.count_nonzero(is_sparse & is_sparse_community[labels]) >= np.count_nonzero(is_sparse):
        return False
    inverse_dimensions = neighborhoods.inverse_dimensions()
    return bool(np.median(inverse_dimensions[is_sparse]) < _THINNER * np.median(inverse_dimensions[~is_sparse]))


def _are_junk_clusters(neighborhoods: Neighborhoods, radii: Floats, labels: Indices, is_cohesive: Mask) -> Mask:
    """Junk can form a community of its own, which is sparse and has over twice the dimension of the densest data.

    Junk has no structure. So it has more dimensions than a node's nearest neighbours can span, and if such nodes fall
    into several cohesive communities of like size, those are real.
    """
    inverse_dimensions = neighborhoods.inverse_dimensions()
    dense_limit = np.quantile(radii, _DENSEST)
    dense_inverse_dimension = np.median(inverse_dimensions[radii <= dense_limit])
    junk_inverse_dimension = min(float(dense_inverse_dimension) / 2, 1 / NEAREST)
    has_many_dimensions = quantile_of_each(inverse_dimensions, labels, 0.5) < junk_inverse_dimension
    is_suspect = has_many_dimensions & (quantile_of_each(radii, labels, 0.5) > dense_limit)
    cohesive_sizes = np.bincount(labels) * (is_suspect & is_cohesive)
    one_dominates = 2 * cohesive_sizes.max() > cohesive_sizes.sum()
    return is_suspect & (one_dominates | ~is_cohesive)


def _unassigned_limit(radii: Floats, labels: Indices, is_settled: Mask, home_shares: Floats) -> float:
    """The radius of the sparsest community's fringe, if the nodes beyond it belong to no community. Else infinite."""
    if not is_settled.any():
        return np.inf
    settled_labels = np.unique(labels[is_settled], return_inverse=True)[1]
    limit = float(quantile_of_each(radii[is_settled], settled_labels, _FRINGE).max())
    is_beyond = radii > limit
    # The margin of one node keeps a stray point or two from deciding.
    shortfall = np.sum(home_shares[~is_beyond].mean() / 2 - home_shares[is_beyond])
    return limit if shortfall > 1 else np.inf
