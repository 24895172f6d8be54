"""Where sorted log radii stop being the tail of the data.

The null model: a cloud's tail thins out at least as fast as an exponential, so its log histogram never sags.
"""

import numpy as np

from nx_spmap._runtime.types import Array

_FALSE_ALARMS = 0.2  # nodes that an exponential tail would put beyond the far level
_NARROWEST_TAIL = 0.15  # in log radius, from the median to the ninth decile; on a lattice it would be 0
_MOST_NOISE = 0.6  # of the nodes
_PLACES = 40  # at which the histogram is read
_WINDOW = 0.08  # of its range, to either side of each place
_SAG = 0.6  # nats below the chord, for a shoulder; a plane cloud gives up to 0.5
_VALLEY = 0.1  # the same, where the counts rise again
_SIGNIFICANCE = 4.4  # standard deviations, for the best of many chords; the radii of neighbours are not independent
_CONTRAST = 0.1  # in log radius above the median: the rim of a lattice lies below


def far_level(ordered: Array) -> float:
    """Beyond the reach of an exponential tail, which holds a fifth as much for each step from median to decile."""
    middle, decile = ordered[len(ordered) // 2], ordered[int(0.9 * len(ordered))]
    steps = np.log(max(0.1 * len(ordered) / _FALSE_ALARMS, 25)) / np.log(5)
    return float(decile + steps * max(decile - middle, _NARROWEST_TAIL))


def second_hill(ordered: Array) -> float:
    """Where a background takes over from the tail, as a valley or a shoulder; infinite if none does."""
    low, high = ordered[int((1 - _MOST_NOISE) * len(ordered))], ordered[int(0.99 * (len(ordered) - 1))]
    high = min(high, far_level(ordered))
    places, window = np.linspace(low, high, _PLACES), _WINDOW * max(high - low, 2 * _CONTRAST)
    counts = np.searchsorted(ordered, places + window) - np.searchsorted(ordered, places - window) + 1.0
    before, at, after = np.nonzero(np.triu(np.ones((_PLACES, _PLACES)), 1)[:, :, None] * (1 - np.tri(_PLACES)))
    part, heights = (at - before) / (after - before), np.log(counts)
    sags = (1 - part) * heights[before] + part * heights[after] - heights[at]
    # The root of a count has a deviation of a half, even in an empty valley, where its logarithm says little.
    chords, doubts = counts[at] * np.exp(sags), (1 - part) ** 2 / counts[before] + part**2 / counts[after]
    deviations = 2 * (np.sqrt(chords) - np.sqrt(counts[at])) / np.sqrt(1 + chords * doubts)
    is_valley = counts[at] < np.minimum(counts[before], counts[after])
    deviations *= (sags > np.where(is_valley, _VALLEY, _SAG)) & (places[at] > ordered[len(ordered) // 2] + _CONTRAST)
    if deviations.max() < _SIGNIFICANCE:
        return np.inf
    return float(places[at[deviations.argmax()]])
