"""Where a set of values stops being the tail of one population.

The null model is a log-concave distribution, such as the normal or the exponential. Its tail thins out at least
exponentially, and the logarithm of its histogram never sags below a chord.
"""

import numpy as np

from nx_spmap._runtime.types import Floats

_NARROWEST_TAIL = 0.15  # in log radius, from the median to the ninth decile; on a lattice it would be 0
_HISTOGRAM_RANGE = (0.2, 0.99)  # quantiles; so at most four fifths of the nodes can be a second population
_BINS = 12  # narrower bins find chance dips in a plane cloud, and wider ones miss a low shoulder
_LEAST_SAG = 0.3  # in natural logarithms; large clouds sag less, however significantly
_SIGNIFICANCE = 4.4  # standard deviations, for the best of many chords and for values that are not independent


def far_limit(values: Floats) -> float:
    """The value beyond which an exponential tail, fitted to the median and the ninth decile, is expected to end."""
    median, decile = np.quantile(values, [0.5, 0.9]).tolist()
    decay_length = max(decile - median, _NARROWEST_TAIL) / np.log(0.5 / (1 - 0.9))
    return decile + decay_length * float(np.log(max(len(values), _BINS**2) / 2))


def second_population(values: Floats) -> float:
    """Where a second population takes over, as a valley or a shoulder in the histogram. Infinite if none does."""
    ordered = np.sort(values)
    low, high = np.quantile(ordered, _HISTOGRAM_RANGE)
    half_width = max(high - low, _NARROWEST_TAIL) / _BINS
    centers = np.linspace(low, high, 2 * _BINS)
    counts = np.searchsorted(ordered, centers + half_width) - np.searchsorted(ordered, centers - half_width) + 1

    # Compare each bin with the chord between every bin to its left and every bin to its right.
    is_before = centers[:, None] < centers
    left, middle, right = np.nonzero(is_before[:, :, None] & is_before)
    right_share = (middle - left) / (right - left)
    left_share = 1 - right_share
    expected = counts[left] ** left_share * counts[right] ** right_share

    # The root of a count has a standard deviation of 1/2, even in an empty valley.
    chord_variance = expected * (left_share**2 / counts[left] + right_share**2 / counts[right])
    deviations = 2 * (np.sqrt(expected) - np.sqrt(counts[middle])) / np.sqrt(1 + chord_variance)
    deviations[np.log(expected / counts[middle]) < _LEAST_SAG] = 0
    if deviations.max(initial=0) < _SIGNIFICANCE:
        return np.inf
    return float(centers[middle[deviations.argmax()]])
