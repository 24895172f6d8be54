"""The start of a fresh map: the best of several quick trial maps.

How the data are cut and wound round the surface is decided early in a run, and by chance. So we try it several times.
"""

import numpy as np

from nx_spmap._layouts.rpm.energy import System
from nx_spmap._layouts.rpm.interpolation import extend_map
from nx_spmap._layouts.rpm.newton import learning_speeds, newton_steps
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices, Mask

FIRST_RIGIDITY = -0.4  # where its ramp begins; from the paper's -0.75, a well-wound start often comes undone

# With these sizes, all the trials together cost about as much as a map of 500 particles.
_TRIALS = 10
_TRIAL_SIZE = 140
VALIDATION_SIZE = 400
_TRIAL_SPEEDS = learning_speeds(3.0, 200)  # fast enough to sort random points
_VALIDATION_SPEEDS = learning_speeds(1.2, 60)  # only enough to settle
_MAX_PIN_SHARE = 1 / 3  # of a sample; more pins would leave a trial too little freedom

# So few particles jump too far at a speed near 1 to sort themselves. They get more trials, with slower cooling.
MAX_TINY_SIZE = 20
_TINY_TRIALS = 30
_TINY_SPEEDS = np.geomspace(2, 0.02, 150)


def cold_start(system: System, given: Floats, pinned: Mask, random: np.random.Generator, workers: Workers) -> Floats:
    """Return starting points for all particles. Only the `pinned` ones take theirs from `given`."""
    if len(pinned) <= MAX_TINY_SIZE:
        return _best_tiny_map(system, given, pinned, random, workers)

    # Each trial maps a sample of its own. All are judged on one larger sample, which none can have overfitted.
    pin_count = int(pinned.sum())
    sample = _sample(VALIDATION_SIZE, pinned, pin_count, random)
    validation = system.subsystem(sample)
    trials = []
    for _ in range(_TRIALS):
        members = _sample(_TRIAL_SIZE, pinned[sample], pin_count, random)
        particles = sample[members]
        trial = validation.subsystem(members)
        points = system.surface.random_points(len(members), random)
        points = _relax(trial, points, given[particles], pinned[particles], _TRIAL_SPEEDS, workers)
        points = extend_map(validation, members, points, random)
        trials.append(_relax(validation, points, given[sample], pinned[sample], _VALIDATION_SPEEDS, workers))

    best = min(trials, key=validation.energy)
    points = extend_map(system, sample, best, random)
    return np.where(pinned[:, None], given, points)


def _best_tiny_map(
    system: System, given: Floats, pinned: Mask, random: np.random.Generator, workers: Workers
) -> Floats:
    trials = []
    for _ in range(_TINY_TRIALS):
        points = system.surface.random_points(len(pinned), random)
        trials.append(_relax(system, points, given, pinned, _TINY_SPEEDS, workers))
    return min(trials, key=system.energy)


def _sample(count: int, pinned: Mask, pin_count: int, random: np.random.Generator) -> Indices:
    """Draw up to `count` indices of the mask without replacement. Pins come first, if the whole map has few."""
    priorities = random.random(len(pinned))
    if pin_count < _MAX_PIN_SHARE * count:
        priorities -= pinned
    return np.argsort(priorities)[:count]


def _relax(system: System, points: Floats, given: Floats, pinned: Mask, speeds: Floats, workers: Workers) -> Floats:
    """Put the pins in their places, and run Newton's method on the other points."""
    points = np.where(pinned[:, None], given, points)
    for _ in newton_steps(system, points, ~pinned, speeds, FIRST_RIGIDITY, workers):
        pass
    return points
