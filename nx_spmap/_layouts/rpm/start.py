"""Where the particles begin: on the best of several small trial maps, or where the caller put them."""

from collections import deque

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._inputs.frame import Frame
from nx_spmap._layouts.landmarks import nearest_landmarks
from nx_spmap._layouts.rpm.energy import System
from nx_spmap._layouts.rpm.grounds import Ground, spacing
from nx_spmap._layouts.rpm.newton import learning_speeds, newton_steps
from nx_spmap._layouts.warm_start import MIN_KNOWN_SHARE, warm_components
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array

SOFTEST = -0.4  # where the ramp of rigidity begins; from the paper's -0.75, a good winding often comes undone
# Trials, and the particles in one and in its jury. Together they cost about as much as a map of 500.
_TRIALS, _TRIAL_SIZE, _JURY_SIZE = 10, 140, 400
_TRIAL_RUN, _JURY_RUN = (3.0, 200), (1.2, 60)  # first speed, and steps: enough to melt scatter, and only to settle
# So few particles jump too far at a speed near 1 to sort themselves. They cool slowly instead, many times over.
HANDFUL = 20
_SLOW_TRIALS, _SLOW_SPEEDS = 30, np.geomspace(2, 0.02, 150)
_PIN_SHARE = 1 / 3  # of a sample; more pins would leave a trial too little to try

_GUIDES = 6  # anchors that place an item: one ring of neighbours on a surface
TORN = 3  # spacings; neighbours that lie further apart are on two sides of a tear
_JITTER = 0.06  # spacings; parts items that have the same guides
_BLOCK = 256  # rows; a copy of the table would double the memory

_AT_REST = 0.15  # of the energy's drop from scatter to a fresh map: what a map may lack, and still count as one


def trial_start(system: System, given: Array, pinned: Array, random: np.random.Generator, workers: Workers) -> Array:
    """How a data set is cut and wound round the surface is settled early and by luck, so try it several times.

    Each trial has a sample of its own, and is judged on a larger one, whose gaps it cannot have fitted.
    """

    def sample_of(members: Array, count: int) -> Array:
        """Places among `members`. Pins come first, so long as they leave room."""
        return np.argsort(random.random(len(members)) - pinned[members] * (pinned.sum() < _PIN_SHARE * count))[:count]

    def settled(part: System, members: Array, points: Array, speeds: Array) -> Array:
        points = np.where(pinned[members, None], given[members], points)
        deque(newton_steps(part, points, ~pinned[members], speeds, SOFTEST, workers), maxlen=0)
        return points

    if len(everyone := np.arange(len(pinned))) <= HANDFUL:
        scatters = (system.ground.scatter(len(everyone), random) for _ in range(_SLOW_TRIALS))
        return min((settled(system, everyone, points, _SLOW_SPEEDS) for points in scatters), key=system.energy)
    jury, trials = sample_of(everyone, _JURY_SIZE), []
    judged = system.among(jury)
    for _ in range(_TRIALS):
        sample = sample_of(jury, _TRIAL_SIZE)
        points = system.ground.scatter(len(sample), random)
        points = settled(judged.among(sample), jury[sample], points, learning_speeds(*_TRIAL_RUN))
        trials.append(settled(judged, jury, spread_from(judged, sample, points, random), learning_speeds(*_JURY_RUN)))
    points = spread_from(system, jury, min(trials, key=judged.energy), random)
    return np.where(pinned[:, None], given, points)


def spread_from(system: System, members: Array, anchors: Array, random: np.random.Generator) -> Array:
    """Points for all particles, given those of some."""
    blocks = (system.table[at : at + _BLOCK].take(members, axis=1) for at in range(0, len(system.table), _BLOCK))
    points = np.concatenate([place_beside(anchors, block, system.ground, random) for block in blocks])
    points[members] = anchors + 1e-5 * random.standard_normal(anchors.shape)  # parts those that share a spot or a line
    return system.ground.wrapped(points)


def place_beside(anchors: Array, table: Array, ground: Ground, random: np.random.Generator) -> Array:
    """Put each row's item among its nearest anchors, leaving out those that a tear has carried far from the first."""
    nearest, distances = nearest_landmarks(table, _GUIDES)
    room, offsets = spacing(ground, len(anchors)), ground.offsets(anchors[nearest], anchors[nearest[:, :1]])
    weights = ((distances[:, :1] + 1e-9) / (distances + 1e-9)) ** 2 * (np.abs(offsets).sum(axis=2) < TORN * room)
    shifts = np.einsum("ng,nga->na", weights, offsets) / weights.sum(axis=1, keepdims=True)
    return ground.wrapped(anchors[nearest[:, 0]] + shifts + _JITTER * room * random.standard_normal(shifts.shape))


def keeps_ties_short(ties: Network, frame: Frame, given: Array, ground: Ground) -> bool:
    """The flat layouts' test of whether positions are a map. All pieces share one surface, so they count as one."""
    seamless = frame._replace(given=ground.seamless(given))
    return bool(warm_components(ties, np.zeros(len(given), dtype=np.int32), seamless)[0])


def is_at_rest(system: System, given: Array, known: Array, random: np.random.Generator, workers: Workers) -> bool:
    """Whether the positions are nearly as good as a fresh map. Even the best map of a star has long ties."""
    if known.mean() < MIN_KNOWN_SHARE or known.sum() < 4:
        return False
    sample = random.permutation(np.flatnonzero(known))[:_JURY_SIZE]
    part, points = system.among(sample)._replace(rigidity=0.0), given[sample]
    fresh = part.energy(trial_start(part, points, np.zeros(len(sample), dtype=np.bool_), random, workers))
    scattered = np.median([part.energy(part.ground.scatter(len(sample), random)) for _ in range(_TRIALS)])
    return bool(part.energy(points) - fresh < _AT_REST * (scattered - fresh))
