"""Score new rows by the rule that judged the fitted ones."""

from typing import NamedTuple

import numpy as np

from nx_spmap._estimator.radii import mean_of_finite
from nx_spmap._graphs.neighborhoods import NEAREST, Neighborhoods
from nx_spmap._noise.outliers import OutlierRule
from nx_spmap._noise.scores import scores_from_margins
from nx_spmap._runtime.types import Floats, Indices, Mask

_TINY = np.finfo(np.float64).tiny


class Novelty(NamedTuple):
    rule: OutlierRule | None  # None if the fitted rows had no edges
    fitted_margins: Floats
    neighbor_count: int
    strictness: float

    def noise_scores(self, neighbors: Indices, lengths: Floats, anchors: Indices) -> Floats:
        """`neighbors` and `lengths` are as `nearest` lists them. A row keeps the company of its anchor."""
        counts = np.minimum(np.count_nonzero(neighbors >= 0, axis=1), self.neighbor_count)
        ranks = np.minimum(np.arange(NEAREST), counts[:, None] - 1)
        listed = np.take_along_axis(neighbors, ranks, axis=1)
        margins = np.full(len(neighbors), np.inf)
        if self.rule is not None:
            log_lengths = np.log(np.clip(np.take_along_axis(lengths, ranks, axis=1), _TINY, 1 / _TINY))
            as_outlier = self.rule.margins(Neighborhoods(listed, log_lengths, counts), self.rule.labels[anchors])
            # As in the fit, a row goes no later than the last of its neighbours.
            margins[counts > 0] = np.maximum(as_outlier, self.fitted_margins[listed].min(axis=1))[counts > 0]
        is_copy = lengths[:, 0] == 0
        margins[is_copy] = self.fitted_margins[neighbors[is_copy, 0]]
        return scores_from_margins(margins, self.fitted_margins, self.strictness)


class RadiusLimits(NamedTuple):
    """The rule of a fit that was stored in format 1, which keeps its predictions."""

    neighbor_count: int
    limits: Floats  # for each community, the largest mean distance of a new member to its nearest fitted rows

    def accepts(self, labels: Indices, distances: Floats) -> Mask:
        radii = mean_of_finite(distances[:, : self.neighbor_count])
        return (distances[:, 0] == 0) | (radii <= np.append(self.limits, np.inf)[labels])
