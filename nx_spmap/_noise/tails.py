"""Where a set of values stops being the tail of one population.

The null model is a tail that thins out at least exponentially, as that of the normal distribution does. Take the values
from the highest down. In an exponential tail, j times the step from the j-th to the next is exponential with one mean
for all j. In a thinner tail those spacings shrink towards the top. So spacings that grow there mark a valley.
"""

import numpy as np

from nx_spmap._runtime.types import Floats

_DEEPEST_VALLEY = 0.6  # share of the values that may lie beyond it
_SURPRISE = 0.5  # asked of a valley beyond ln(values beyond it); with 1.5, five off-topic rows in 4,000 are missed
_WIDEST_SPACING = 8  # times the usual one; so that one far value does not draw the eye from a whole population


def far_limit(values: Floats) -> float:
    """Where an exponential tail, fitted to the top tenth but for its very top, leaves half a value to be expected."""
    ordered = np.sort(values)[::-1]
    rank = min(max(len(values) // 10, 16), len(values) // 2)
    if rank < 4:
        return float(ordered[rank])
    decay_length = (ordered[rank // 4] - ordered[rank]) / np.log((rank + 1) / (rank // 4 + 1))
    return float(ordered[rank] + decay_length * np.log(2 * rank))


def valley(values: Floats) -> float:
    """The clearest valley, beyond which a second population lies. Infinite if there is none."""
    ordered = np.sort(values)[::-1]
    count = len(ordered)
    spacing_sums = np.r_[0, np.cumsum(np.arange(1, count) * -np.diff(ordered))]

    # Windows of several widths around each of many ranks, and below each window a longer one to compare it with.
    ranks = np.unique(np.geomspace(1, max(_DEEPEST_VALLEY * count, 1), 60).astype(np.int64))[:, None]
    widths = np.hstack([0 * ranks + 1, 0 * ranks + 2, ranks // 8 + 1, ranks // 3 + 1, 2 * ranks // 3 + 1])
    starts = np.maximum(ranks - (widths + 1) // 2, 0)
    stops = starts + widths
    ends = np.minimum(4 * stops + 50, int(0.85 * count))
    ranks, widths, starts, stops, ends = np.stack(np.broadcast_arrays(ranks, widths, starts, stops, ends))[
        :, ends - stops >= 10
    ]
    within = (spacing_sums[stops] - spacing_sums[starts]) / widths
    below = (spacing_sums[ends] - spacing_sums[stops]) / (ends - stops)
    ratios = np.clip(within / np.maximum(below, 1e-12), 1, _WIDEST_SPACING)

    # The log likelihood ratio of two exponential distributions against one. More is asked where more would go.
    totals = ends - starts
    surprises = totals * np.log(1 + widths * (ratios - 1) / totals) - widths * np.log(ratios)
    surprises[surprises <= _SURPRISE + np.log(ranks)] = 0
    if not surprises.any():
        return np.inf
    best = surprises.argmax()
    return float(ordered[starts[best]] + ordered[stops[best]]) / 2
