"""What each community says about the radii of its members, and which communities are themselves junk.

A row's radius is its mean distance to its nearest neighbours. All radii here are logarithms.
"""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.neighborhoods import NEAREST, Neighborhoods, quantile_of_each
from nx_spmap._runtime.types import Floats, Indices, Mask

_SETTLED = 0.8  # a row with this share of its neighbours in its own community is at home there
# A community's closure is the mean of that share. Over the first range it becomes a group, and over the second it
# comes to keep to itself.
_GATHERING = (0.4, 0.7)
_CLOSING = (0.85, 0.95)
_OPEN_SCALE = 0.55  # with less a sparse type of cell is removed, and with more a background is kept
_LARGE = 0.1  # share of the rows

# Junk has no structure, and so has many dimensions. These are multiples of the usual dimension.
_JUNK_DIMENSIONS = (1.4, 2.0)  # that make an open and a closed community suspect; sparse topics have up to 1.3
_FORMLESS = (1.75, 2.0)  # over this range an open community loses its own scale; sparse types of cell have up to 1.6
_OVERLAP = 0.035  # share of the real rows that may be wider than junk of twice their dimension; at 0.025, junk stays


class Companies(NamedTuple):
    """The arrays have a value for each community, except the last."""

    common_radius: float  # the median over all rows outside junk
    usual_radii: Floats  # its median, or the common one if it is junk or a mere handful
    scales: Floats  # its usual radius as far as it is sparse and keeps to itself, and otherwise the common one
    is_junk: Mask
    is_settled: Mask  # for each row


def judge_companies(neighborhoods: Neighborhoods, labels: Indices, neighbor_count: float) -> Companies:
    is_linked = neighborhoods.counts > 0
    radii = neighborhoods.log_radii()
    shares = home_shares(neighborhoods, labels, labels, neighbor_count)
    is_settled = is_linked & (shares >= _SETTLED)
    sizes = np.bincount(labels)
    medians = quantile_of_each(radii, labels, 0.5)
    closures = np.bincount(labels, shares) / sizes

    inverse_dimensions = neighborhoods.inverse_dimensions()
    own_inverse_dimensions = np.maximum(quantile_of_each(inverse_dimensions, labels, 0.5), 1e-9)
    dimension_ratios = np.median(inverse_dimensions[is_linked]) / own_inverse_dimensions
    is_suspect = dimension_ratios > np.interp(closures, _CLOSING, _JUNK_DIMENSIONS)
    overlaps = is_suspect * _OVERLAP * np.minimum(dimension_ratios - 1, 2)
    is_junk = _junk_communities(overlaps, medians, radii[is_settled], labels[is_settled])
    common_radius = float(np.median(radii[is_linked & ~is_junk[labels]]))
    usual_radii = np.where(is_junk | ((sizes < NEAREST) & (closures < _SETTLED)), common_radius, medians)

    # A sparse community that keeps to itself must not pass for a second population, so it has its own scale.
    # One that leans on others gets a part of that, as far as it is a group, is large, and has a form.
    if_open = _OPEN_SCALE * np.interp(closures, _GATHERING, [0, 1])
    if_open *= np.minimum(sizes / sizes.sum() / _LARGE, 1)
    if_open *= np.interp(dimension_ratios, _FORMLESS, [1, 0])
    own_shares = np.maximum(if_open, np.interp(closures, _CLOSING, [0, 1]))
    scales = common_radius + own_shares * np.maximum(usual_radii - common_radius, 0)
    return Companies(common_radius, usual_radii, scales, is_junk, is_settled)


def home_shares(neighborhoods: Neighborhoods, labels: Indices, fitted_labels: Indices, usual_count: float) -> Floats:
    """The share of each row's neighbours in its community. Those that it lacks, as in a mutual graph, count as away."""
    is_at_home = (fitted_labels[neighborhoods.neighbors] == labels[:, None]) & neighborhoods.is_listed()
    return is_at_home.sum(axis=1) / np.maximum(neighborhoods.counts, usual_count)


def _junk_communities(overlaps: Floats, medians: Floats, settled_radii: Floats, settled_labels: Indices) -> Mask:
    """Junk can form communities. They are the most suspects whose median radii lie beyond the fringe of all others.

    `overlaps` has, for each suspect, the share of the other settled rows that may be wider than its median.
    """
    suspects = np.flatnonzero(overlaps)
    suspects = suspects[np.argsort(-medians[suspects], kind="stable")]
    places = np.full(len(medians), len(suspects))
    places[suspects] = np.arange(len(suspects))

    # With each suspect in turn, and all sparser ones, taken out: the rows that remain, and those beyond its median.
    own_places = places[settled_labels]
    remaining = len(settled_radii) - np.cumsum(np.bincount(own_places, minlength=len(suspects)))[: len(suspects)]
    first_exceeded = np.minimum(np.searchsorted(-medians[suspects], -settled_radii), own_places)
    entering = np.bincount(first_exceeded, minlength=len(suspects) + 1)
    leaving = np.bincount(own_places, minlength=len(suspects) + 1)
    beyond = np.cumsum(entering - leaving)[: len(suspects)]
    passing = np.flatnonzero(beyond + 1 < overlaps[suspects] * remaining)
    return places <= passing.max(initial=-1)
