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

# A row's home share is the part of its nearest neighbours that lie in its community.
_SETTLED = 0.8  # a row with this home share is taken to be real, when the real rows' radii are measured
_OPEN = 0.7  # a community with this mean home share leans on others, and has no scale of its own
_CLOSED = 0.95  # with this one it keeps to itself, and is real however sparse
_TOLERANCE = np.log(1.5)  # a row at home may always be this much wider than its company, as in the local outlier factor
_FRINGE = 0.94  # quantile of the real rows' radii; at 0.9 sparse topics pass for junk, and at 0.97 junk for a topic
_OTHER_DIMENSION = 1.1  # ratio; the estimates for two parts of one population differ by up to this
_MINORITY = (0.35, 0.5)  # shares of the rows; up to the first all are removed, and from the second none


class OutlierRule(NamedTuple):
    labels: Indices  # for each fitted row, its company
    usual_radii: Floats  # for each company
    background_limits: Floats  # for each company, the radius from which rows belong to a second population
    far_excess: float  # over its company's usual radius, from which a row is an outlier even if it is the only one
    widest: float  # radius of a fitted row that is no outlier
    unit: float  # of the margins

    def margins(self, radii: Floats, labels: Indices, neighbors: Indices) -> Floats:
        """Above 0 for each outlier. Other rows rank by their radius. `neighbors` are each row's nearest fitted ones."""
        excesses = radii - self.usual_radii[labels]
        # A row is spared for being at home, so a wider spread within plain communities is no background.
        tolerances = _TOLERANCE * (self.labels[neighbors] == labels[:, None]).mean(axis=1) ** 2
        as_background = np.minimum(radii - self.background_limits[labels], excesses - tolerances)
        margins = np.maximum(as_background, excesses - self.far_excess)
        return np.where(margins > 0, margins, np.minimum(radii - self.widest, 0)) / self.unit


def fit_outlier_rule(neighborhoods: Neighborhoods, labels: Indices, are_points: bool) -> OutlierRule:
    """Where the weights are counts, and not the nearness of points, only the far tail of all radii is judged."""
    labels = np.unique(labels, return_inverse=True)[1] * are_points
    is_linked = neighborhoods.counts > 0
    radii = neighborhoods.log_radii()
    inverse_dimensions = neighborhoods.inverse_dimensions()
    home_shares = (labels[neighborhoods.neighbors] == labels[:, None]).mean(axis=1)
    sizes = np.bincount(labels)
    closures = np.bincount(labels, home_shares) / sizes
    is_settled = is_linked & (home_shares >= _SETTLED)

    # Each real community sets the usual radius of its members. Junk and tiny communities take that of all.
    medians = quantile_of_each(radii, labels, 0.5)
    has_more_dimensions = _OTHER_DIMENSION * quantile_of_each(inverse_dimensions, labels, 0.5)
    is_suspect = (closures < _CLOSED) & (has_more_dimensions < np.median(inverse_dimensions[is_linked]))
    is_junk = _junk_communities(is_suspect, medians, radii[is_settled], labels[is_settled])
    common_radius = np.median(radii[is_linked & ~is_junk[labels]])
    usual_radii = np.where(is_junk | (sizes < NEAREST), common_radius, medians)

    # A sparse community that keeps to itself must not pass for a second population, so its radii are shifted.
    shifts = np.maximum(usual_radii - common_radius, 0) * np.interp(closures, [_OPEN, _CLOSED], [0, 1])
    shifted = (radii - shifts[labels])[is_linked]
    limit = np.inf
    if are_points:
        limit = _background_limit(shifted, inverse_dimensions[is_linked])
        limit = min(limit, _junk_limit(shifted, is_junk[labels][is_linked], is_settled[is_linked]))

    rule = OutlierRule(labels, usual_radii, limit + shifts, np.inf, 0.0, 1.0)
    is_background = rule.margins(radii, labels, neighborhoods.neighbors)[is_linked] > 0
    excesses = (radii - usual_radii[labels])[is_linked]
    rule = rule._replace(
        background_limits=_limit_of_minority(limit, shifted, is_background) + shifts,
        far_excess=max(far_limit(excesses[~is_background]), _TOLERANCE),
    )
    real_radii = radii[is_linked & (rule.margins(radii, labels, neighborhoods.neighbors) <= 0)]
    unit = max(real_radii.max() - common_radius, real_radii.std()) or 1.0
    return rule._replace(widest=float(real_radii.max()), unit=float(unit))


def _junk_communities(is_suspect: Mask, medians: Floats, settled_radii: Floats, settled_labels: Indices) -> Mask:
    """Junk can form communities. They are the most suspects whose median radii lie beyond the fringe of all others."""
    suspects = np.flatnonzero(is_suspect)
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
    passing = np.flatnonzero(beyond < (1 - _FRINGE) * remaining)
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

    A junk row counts three times, since more junk lies scattered among the real communities.
    """
    if not is_junk.any():
        return np.inf
    order = np.argsort(-radii, kind="stable")
    gains = np.cumsum(np.where(is_junk, 3, -1 * is_settled)[order])
    return float(radii[order[min(gains.argmax() + 1, len(radii) - 1)]])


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
