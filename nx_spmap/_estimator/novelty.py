"""Tell the new rows that are like nothing seen: those further from their neighbours than fitted rows are."""

from typing import NamedTuple

import numpy as np

from nx_spmap._estimator.radii import mean_of_finite
from nx_spmap._graphs.neighborhoods import quantile_of_each
from nx_spmap._runtime.types import Floats, Indices

# The share of the fitted members that lie within the limit. At 1, a single stray member lets most unseen classes in.
# At 0.99, 6% of the digits from other writers are refused.
_COVERED_SHARE = 0.998


class RadiusLimits(NamedTuple):
    """A row's radius is its mean distance to its `neighbor_count` nearest fitted rows."""

    neighbor_count: int
    limits: Floats  # for each community, the largest radius that a new member may have

    def checked_labels(self, labels: Indices, distances: Floats) -> Indices:
        """The labels, with -1 for each row beyond its community's limit. A row's distances must be sorted."""
        radii = mean_of_finite(distances[:, : self.neighbor_count])
        limits = np.append(self.limits, np.inf)[labels]
        is_copy = distances[:, 0] == 0
        return np.where(is_copy | (radii <= limits), labels, -1).astype(np.int32)


def fit_radius_limits(radii: Floats, neighbor_count: int, labels: Indices, strictness: float) -> RadiusLimits:
    """As in the noise scores, a sparse community is judged against its own radius, and others against the usual one."""
    community_count = int(labels.max(initial=-1)) + 1
    if not strictness:
        return RadiusLimits(neighbor_count, np.full(community_count, np.inf))

    is_measured = (labels >= 0) & (radii > 0) & np.isfinite(radii)
    if not is_measured.any():
        return RadiusLimits(neighbor_count, np.zeros(community_count))
    log_radii = np.log(radii[is_measured])
    labels = labels[is_measured]

    log_scales = np.full(community_count, np.median(log_radii))
    present, codes = np.unique(labels, return_inverse=True)
    own_medians = quantile_of_each(log_radii, codes, 0.5)
    log_scales[present] = np.maximum(log_scales[present], own_medians)

    allowed_excess = np.quantile(log_radii - log_scales[labels], _COVERED_SHARE)
    with np.errstate(over="ignore"):
        return RadiusLimits(neighbor_count, np.exp(log_scales + allowed_excess))
