"""Where the particles begin: on the best of several small trial maps, or where the caller put them."""

from collections import deque

import numpy as np

from nx_spmap._geometry.torus import short_way
from nx_spmap._layouts.landmarks import nearest_landmarks
from nx_spmap._layouts.placing import KNOWN_SHARE
from nx_spmap._layouts.rpm.energy import System
from nx_spmap._layouts.rpm.newton import learning_speeds, newton_steps
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array

SOFTEST = -0.4  # where the ramp of rigidity begins; from the paper's -0.75, a good winding often comes undone
_TRIALS, _TRIAL_SIZE, _JURY_SIZE = 10, 140, 400
_TRIAL_RUN, _JURY_RUN = (3.0, 200), (1.2, 60)  # first learning speed, and steps
_GUIDES = 6
_JITTER = 0.06  # of the anchors' spacing; parts items that have the same guides
_RESEMBLANCE = 0.25  # the correlation of distances and lengths above which positions are a map


def trial_start(system: System, given: Array, pinned: Array, random: np.random.Generator, workers: Workers) -> Array:
    """How a data set is cut and wound round the torus is settled early and by luck, so try it several times.

    Each trial has a sample of its own, and is judged on a larger one, whose gaps it cannot have fitted.
    """

    def sample_of(members: Array, count: int) -> Array:
        """Places among `members`. Pins come first, so long as they leave room."""
        return np.argsort(random.random(len(members)) - pinned[members] * (pinned.sum() < count / 3))[:count]

    def settled(part: System, members: Array, points: Array, speeds: Array) -> Array:
        points = np.where(pinned[members, None], given[members], points)
        deque(newton_steps(part, points, ~pinned[members], speeds, SOFTEST, workers), maxlen=0)
        return points

    jury, trials = sample_of(np.arange(len(pinned)), _JURY_SIZE), []
    judged = system.among(jury)
    for _ in range(_TRIALS):
        sample = sample_of(jury, _TRIAL_SIZE)
        points = random.random((len(sample), len(system.period))) * system.period
        points = settled(judged.among(sample), jury[sample], points, learning_speeds(*_TRIAL_RUN))
        trials.append(settled(judged, jury, spread_from(judged, sample, points, random), learning_speeds(*_JURY_RUN)))
    points = spread_from(system, jury, min(trials, key=judged.energy), random)
    return np.where(pinned[:, None], given, points)


def spread_from(system: System, members: Array, anchors: Array, random: np.random.Generator) -> Array:
    """Points for all particles, given those of some."""
    points = place_beside(anchors, np.ascontiguousarray(system.table[:, members]), system.period, random)
    points[members] = anchors + 1e-5 * random.standard_normal(anchors.shape)  # parts those that share a spot or a line
    return points


def place_beside(anchors: Array, table: Array, period: Array, random: np.random.Generator) -> Array:
    """Put each row's item among its nearest anchors, leaving out those that a tear has carried far from the first."""
    nearest, distances = nearest_landmarks(table, _GUIDES)
    spacing = (period.prod() / len(anchors)) ** (1 / len(period))
    offsets = short_way(anchors[nearest] - anchors[nearest[:, :1]], period)
    weights = ((distances[:, :1] + 1e-9) / (distances + 1e-9)) ** 2 * (np.abs(offsets).sum(axis=2) < 3 * spacing)
    shifts = np.einsum("ng,nga->na", weights, offsets) / weights.sum(axis=1, keepdims=True)
    return anchors[nearest[:, 0]] + shifts + _JITTER * spacing * random.standard_normal(shifts.shape)


def is_a_map(system: System, given: Array, known: Array) -> bool:
    """Whether enough positions are given, and resemble the distances better than scatter would."""
    sample = np.flatnonzero(known)[:: known.sum() // 300 + 1]
    if known.mean() < KNOWN_SHARE or len(sample) < 4:
        return False
    one, other = sample[np.array(np.triu_indices(len(sample), 1))]
    lengths, distances = (
        np.abs(short_way(given[one] - given[other], system.period)).sum(axis=1),
        system.table[one, other],
    )
    if lengths.std() < 1e-9 or distances.std() < 1e-6:
        return bool(lengths.min() > 0)
    # A large sample can vouch for a fainter likeness.
    return bool(np.corrcoef(lengths, distances)[0, 1] > min(_RESEMBLANCE, 0.08 + 5 / len(sample)))
