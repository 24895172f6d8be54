"""The one rule for outliers among points, which judges fitted rows and new ones alike.

A row's radius is its mean distance to its nearest neighbours. The wider it is, the sooner the papers' spins leave the
row single. We judge it against the company that the row keeps, which is the community that the spins gave it.
All radii here are logarithms.
"""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.neighborhoods import Neighborhoods
from nx_spmap._noise.companies import home_shares, judge_companies
from nx_spmap._noise.tails import far_limit, valley
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.types import Floats, Indices, Mask

_TOLERANCE = np.log(1.5)  # a row at home may always be this much wider than its company, as in the local outlier factor
_TOLERANCE_OF_COUNTS = np.log(3)  # as a length, which takes weights some thousand times lighter than the usual ones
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
        shares = home_shares(neighborhoods, labels, self.labels, self.neighbor_count)
        tolerances = self.tolerances[labels] * shares**2
        as_background = radii - self.scales[labels] - np.maximum(self.background_excess, tolerances)
        margins = np.maximum(as_background, radii - self.usual_radii[labels] - self.far_excess)
        return np.where(margins > 0, margins, np.minimum(radii - self.widest, 0)) / self.unit


def fit_outlier_rule(neighborhoods: Neighborhoods, labels: Indices, are_points: bool) -> OutlierRule:
    """Where the weights are counts, and not the nearness of points, only the far tail of all radii is judged."""
    labels = np.unique(labels, return_inverse=True)[1] * are_points
    is_linked = neighborhoods.counts > 0
    radii = neighborhoods.log_radii()
    neighbor_count = float(np.median(neighborhoods.counts[is_linked]))
    common_radius, usual_radii, scales, is_junk, is_settled = judge_companies(neighborhoods, labels, neighbor_count)

    # A second population shows as a valley among the radii, or as communities of junk.
    shifted = (radii - scales[labels])[is_linked]
    limit = np.inf
    if are_points:
        limit = _background_limit(shifted, neighborhoods.inverse_dimensions()[is_linked])
        limit = min(limit, _junk_limit(shifted, is_junk[labels][is_linked], is_settled[is_linked]))

    # The far tail and the unit of the margins are then fitted to the rows that remain.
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
