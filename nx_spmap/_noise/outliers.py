"""The one rule for outliers among points, which judges fitted rows and new ones alike.

A row's radius is its mean distance to its nearest neighbours. The wider it is, the sooner the papers' spins leave the
row single. We judge it against the company that the row keeps, which is the community that the spins gave it.
All radii here are logarithms.
"""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.neighborhoods import NEAREST, Neighborhoods, quantile_of_each
from nx_spmap._noise.tails import far_limit, valley
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.types import Floats, Indices, Mask

_SETTLED = 0.8  # a row with this share of its neighbours in its own community is at home there
# A community's closure is the mean of that share. Over the first range it becomes a group, and over the second it
# comes to keep to itself.
_GATHERING = (0.4, 0.7)
_CLOSING = (0.85, 0.95)
_OPEN_SCALE = 0.55  # with less a sparse type of cell is removed, and with more a background is kept
_LARGE = 0.1  # share of the rows
_TOLERANCE = np.log(1.5)  # a row at home may always be this much wider than its company, as in the local outlier factor
_TOLERANCE_OF_COUNTS = np.log(3)  # as a length, which takes weights some thousand times lighter than the usual ones
_OVERLAP = 0.035  # share of the real rows that may be wider than junk of twice their dimension; at 0.025, junk stays
# Junk has no structure, and so has many dimensions: this many times the usual, in an open and in a closed community.
_JUNK_DIMENSIONS = (1.4, 2.0)  # sparse topics have up to 1.3
_OTHER_DIMENSION = 1.1  # ratio; the estimates for two parts of one population differ by up to this
_MINORITY = (0.35, 0.5)  # shares of the rows; up to the first all are removed, and from the second none


class OutlierRule(NamedTuple):
    labels: Indices  # for each fitted row, its company
    neighbor_count: float  # of a usual row
    usual_radii: Floats  # for each company
    scales: Floats  # for each company, that radius if it keeps to itself and is sparse, or else the usual one of all
    tolerances: Floats  # for each company, by how much a row that is wholly at home may exceed its scale
    background_excess: float  # over its company's scale, from which a row belongs to a second population
    far_excess: float  # over its company's usual radius, from which a row is an outlier even if it is the only one
    widest: float  # radius of a fitted row that is no outlier
    unit: float  # of the margins

    def margins(self, neighborhoods: Neighborhoods, labels: Indices) -> Floats:
        """Above 0 for each outlier. Other rows rank by their radius. The neighbours must be fitted rows."""
        radii = neighborhoods.log_radii()
        # A row is spared for being at home, so a wider spread within plain communities is no background.
        home_shares = _home_shares(neighborhoods, labels, self.labels, self.neighbor_count)
        tolerances = self.tolerances[labels] * home_shares**2
        as_background = radii - self.scales[labels] - np.maximum(self.background_excess, tolerances)
        margins = np.maximum(as_background, radii - self.usual_radii[labels] - self.far_excess)
        return np.where(margins > 0, margins, np.minimum(radii - self.widest, 0)) / self.unit


def fit_outlier_rule(neighborhoods: Neighborhoods, labels: Indices, are_points: bool) -> OutlierRule:
    """Where the weights are counts, and not the nearness of points, only the far tail of all radii is judged."""
    labels = np.unique(labels, return_inverse=True)[1] * are_points
    is_linked = neighborhoods.counts > 0
    radii = neighborhoods.log_radii()
    inverse_dimensions = neighborhoods.inverse_dimensions()
    neighbor_count = float(np.median(neighborhoods.counts[is_linked]))
    home_shares = _home_shares(neighborhoods, labels, labels, neighbor_count)
    sizes = np.bincount(labels)
    medians = quantile_of_each(radii, labels, 0.5)
    closures = np.bincount(labels, home_shares) / sizes
    is_settled = is_linked & (home_shares >= _SETTLED)

    # Each real community sets the usual radius of its members. Junk and tiny, open communities take that of all.
    own_inverse_dimensions = np.maximum(quantile_of_each(inverse_dimensions, labels, 0.5), 1e-9)
    dimension_ratios = np.median(inverse_dimensions[is_linked]) / own_inverse_dimensions
    is_suspect = dimension_ratios > np.interp(closures, _CLOSING, _JUNK_DIMENSIONS)
    overlaps = is_suspect * _OVERLAP * np.minimum(dimension_ratios - 1, 2)
    is_junk = _junk_communities(overlaps, medians, radii[is_settled], labels[is_settled])
    common_radius = np.median(radii[is_linked & ~is_junk[labels]])
    usual_radii = np.where(is_junk | ((sizes < NEAREST) & (closures < _SETTLED)), common_radius, medians)

    # A sparse community that keeps to itself must not pass for a second population, so it has its own scale.
    # One that leans on others gets a part of it, the more the larger it is.
    if_open = _OPEN_SCALE * np.interp(closures, _GATHERING, [0, 1]) * np.minimum(sizes / sizes.sum() / _LARGE, 1)
    own_shares = np.maximum(if_open, np.interp(closures, _CLOSING, [0, 1]))
    scales = common_radius + own_shares * np.maximum(usual_radii - common_radius, 0)
    shifted = (radii - scales[labels])[is_linked]
    limit = np.inf
    if are_points:
        limit = _background_limit(shifted, inverse_dimensions[is_linked])
        limit = min(limit, _junk_limit(shifted, is_junk[labels][is_linked], is_settled[is_linked]))

    rule = OutlierRule(labels, neighbor_count, usual_radii, scales, _TOLERANCE * ~is_junk, limit, np.inf, 0.0, 1.0)
    is_background = rule.margins(neighborhoods, labels)[is_linked] > 0
    excesses = (radii - usual_radii[labels])[is_linked]
    rule = rule._replace(
        background_excess=_limit_of_minority(limit, shifted, is_background),
        far_excess=max(far_limit(excesses[~is_background]), _TOLERANCE if are_points else _TOLERANCE_OF_COUNTS),
    )
    real_radii = radii[is_linked & (rule.margins(neighborhoods, labels) <= 0)]
    unit = max(real_radii.max() - common_radius, real_radii.std()) or 1.0
    return rule._replace(widest=float(real_radii.max()), unit=float(unit))


def _home_shares(neighborhoods: Neighborhoods, labels: Indices, fitted_labels: Indices, usual_count: float) -> Floats:
    """A row with fewer neighbours than usual, as in a graph of mutual ones, has lost the others to other companies."""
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
    changes = np.bincount(first_exceeded, minlength=len(medians) + 1) - np.bincount(
        own_places, minlength=len(medians) + 1
    )
    beyond = np.cumsum(changes)[: len(suspects)]
    passing = np.flatnonzero(beyond + 1 < overlaps[suspects] * remaining)
    return places <= passing.max(initial=-1)


def _background_limit(radii: Floats, inverse_dimensions: Floats) -> float:
    """A valley among the radii. A background fills all the data's dimensions, so rows along a curve are none."""
    limit = valley(radii)
    is_beyond = radii > limit
    if not is_beyond.any():
        return np.inf
    is_thinner = np.median(inverse_dimensions[is_beyond]) > _OTHER_DIMENSION * np.median(inverse_dimensions[~is_beyond])
    return np.inf if is_thinner else limit


def _junk_limit(radii: Floats, is_junk: Mask, is_settled: Mask) -> float:
    """The radius that best parts the rows of junk communities from the settled rows of the others.

    A junk row counts twice, since more junk lies scattered among the real communities.
    """
    if not is_junk.any():
        return np.inf
    order = np.argsort(-radii, kind="stable")
    gains = np.cumsum(np.where(is_junk, 2, -1 * is_settled)[order])
    return float(radii[order[min(int(gains.argmax()) + 1, len(radii) - 1)]])


def _limit_of_minority(limit: float, radii: Floats, is_background: Mask) -> float:
    """A large background cannot be told from a sparse class. So as its share grows, less and less of it is removed."""
    spared_share = np.interp(is_background.mean(), _MINORITY, [0, 1])
    if not spared_share:
        return limit
    count = np.count_nonzero(is_background)
    warn_caller(
        f"{count:,} of {len(radii):,} nodes look like noise, but so large a share may be a sparse class, so "
        f"{round(spared_share * count):,} of them are kept; to remove them anyway, drop the {count:,} nodes with the "
        "highest noise_scores, or raise the strictness"
    )
    return float(np.quantile(radii[is_background], spared_share))
