"""Where sorted log radii stop being the tail of the data.

The null model: the tail of a cloud thins out at least as fast as an exponential, so the gap between one value and
the next, times the number of values beyond it, never grows.
"""

import numpy as np

from nx_spmap._runtime.types import Array

_FALSE_ALARMS = 0.2  # nodes that an exponential tail would put beyond the far level
_NARROWEST_TAIL = 0.15  # in log radius, from the median to the ninth decile; on a lattice it would be 0
_MOST_NOISE = 0.6  # of the nodes
_WINDOW = 0.35  # of the values beyond its start
_FEWEST = 12  # values in a window
_GROWTH = 2.0  # of the gaps, from one window to a later; the rim of a uniform sheet gives 1.5
_SIGNIFICANCE = 3.5  # standard deviations, for the best of some hundred pairs of windows
_FINEST_GAP = 0.02  # in log radius; on a lattice gaps are 0
_CONTRAST = 0.3  # in log radius above the median: the corners of a lattice lie below


def far_level(ordered: Array) -> float:
    """Beyond the reach of an exponential tail, which holds a fifth as much for each step from median to decile."""
    middle, decile = ordered[len(ordered) // 2], ordered[int(0.9 * len(ordered))]
    steps = np.log(max(0.1 * len(ordered) / _FALSE_ALARMS, 25)) / np.log(5)
    return float(decile + steps * max(decile - middle, _NARROWEST_TAIL))


def second_hill(ordered: Array) -> float:
    """Where a background takes over from the tail, seen as gaps that grow again; infinite if none does."""
    count = len(ordered)
    gaps = np.diff(ordered) * np.arange(count - 1, 0, -1) + _FINEST_GAP
    if _MOST_NOISE * count < 2 * _FEWEST:
        return np.inf
    beyond = np.unique(np.geomspace(_FEWEST, _MOST_NOISE * count - 1, int(10 * np.log(count))).astype(np.int64))[::-1]
    firsts, widths = len(gaps) - beyond, np.maximum((_WINDOW * beyond).astype(np.int64), _FEWEST)
    sums = np.r_[0, np.cumsum(gaps)]
    means = (sums[firsts + widths] - sums[firsts]) / widths
    growth = np.log(means / means[:, None])
    deviations = growth / np.sqrt(1 / widths + 1 / widths[:, None])
    deviations *= (growth > np.log(_GROWTH)) & (firsts >= (firsts + widths)[:, None])
    if deviations.max() < _SIGNIFICANCE:
        return np.inf
    tail, hill = np.unravel_index(deviations.argmax(), deviations.shape)
    even = growth[tail, hill] / (1 / means[tail] - 1 / means[hill])  # a gap as likely in either
    change = firsts[tail] + np.cumsum(gaps[firsts[tail] : firsts[hill] + widths[hill]] - even).argmin() + 1
    return float(max(ordered[change : change + 2].mean(), ordered[count // 2] + _CONTRAST))
