"""From each node's margin of evidence to its noise score, and how strictness moves the cut."""

import numpy as np

from nx_spmap._runtime.checks import check_number
from nx_spmap._runtime.types import Floats

NOISE_SCORE = 0.5
_HEAD_START = 0.01  # of the nodes: clean data count as if so many were noise, so that strictness has a grip on them
_STRICTNESS_POWER = 3  # doubling the strictness then removes a few percent of clean data


def check_strictness(strictness: float) -> float:
    return check_number("strictness", strictness, least=0, most=1e6)


def scores_from_margins(margins: Floats, fitted_margins: Floats, strictness: float) -> Floats:
    """Scores from 0 to 1 in the order of the margins. At strictness 1, a margin above 0 scores above 0.5.

    Part of a score's odds is its rank among the fitted margins, so that no strictness removes many nodes at once.
    """
    if not strictness:
        return np.zeros(len(margins))
    ordered = np.sort(fitted_margins[np.isfinite(fitted_margins)])

    def rank_log_odds(milder_count: Floats) -> Floats:
        worse_count = len(ordered) - milder_count + _HEAD_START * len(ordered)
        return np.log((milder_count + 1) / (worse_count + 1))

    rank_of_cut = np.searchsorted(ordered, [0], side="right") - 0.5
    log_odds = rank_log_odds(np.searchsorted(ordered, margins).astype(float)) - rank_log_odds(rank_of_cut)
    log_odds += 2 * np.arcsinh(margins) + _STRICTNESS_POWER * np.log(strictness)
    return 1 / (1 + np.exp(-np.maximum(log_odds, -700)))
