"""From each node's margin of evidence to its score, and how strictness moves the cut."""

import numpy as np

from nx_spmap._runtime.checks import check_number
from nx_spmap._runtime.types import Array

NOISE_SCORE = 0.5
_HEAD_START = 0.01  # of the nodes: clean data count as if so many were cut, so that strictness has a grip on them
_MARGIN_ODDS = 1.5  # log odds between the cut and the median node, beside those from the rank


def check_strictness(strictness: float) -> float:
    return check_number("strictness", strictness, least=0, most=1e6)


def noise_chances(margins: Array, strictness: float) -> Array:
    """Above 0.5 where the margin is above 0, at strictness 1. The odds grow with the cube of the strictness.

    Part of the odds is a node's rank, so that no data have a step at which many go at once.
    """
    if not strictness:
        return np.zeros(len(margins))
    ordered = np.sort(margins[np.isfinite(margins)])

    def log_odds(milder: Array | np.floating) -> Array:
        return np.log((milder + 1) / (len(ordered) - milder + 1 + _HEAD_START * len(ordered)))

    ranks = log_odds(np.searchsorted(ordered, margins)) - log_odds(np.searchsorted(ordered, 0, side="right") - 0.5)
    odds = ranks + _MARGIN_ODDS * np.arcsinh(margins) + 3 * np.log(strictness)
    return 1 / (1 + np.exp(-odds))
