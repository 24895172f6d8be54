"""From distances to points on the ground: start, optimise the landmarks, place the rest."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.paths import Distances
from nx_spmap._layouts.landmarks import landmark_distances
from nx_spmap._layouts.nearest_neighbors import graph_and_components
from nx_spmap._layouts.rpm.anneal import annealing_sweeps
from nx_spmap._layouts.rpm.energy import System
from nx_spmap._layouts.rpm.filling import Filling
from nx_spmap._layouts.rpm.globe import Globe
from nx_spmap._layouts.rpm.grounds import Ground
from nx_spmap._layouts.rpm.newton import learning_speeds, newton_steps
from nx_spmap._layouts.rpm.start import HANDFUL, SOFTEST, is_at_rest, keeps_ties_short, spread_from, trial_start
from nx_spmap._layouts.rpm.tile import Tile
from nx_spmap._layouts.watcher import Watcher
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array

# For each kind of start, the first learning speed, and the share of annealing's cooling. Neighbours trade places
# from about 0.8. A fresh map needs more, to mend its start; a finished one must stay well below.
_HEATS = {"fresh": (1.6, 1.0), "growing": (0.8, 0.5), "finished": (0.05, 0.2)}
_LEASH = 0.3  # how far an old particle may go, in tile sides, for each new node to an old one; less leaves no room
_COPY_WIDTH = 1e-3  # of the tile's side: copies look like one dot, but a zoom tells them apart


class Settings(NamedTuple):
    rigidity: float
    optimizer: str
    iterations: int


def particle_map(
    distances: Distances,
    landmarks: Array,
    chart: Tile | Globe,
    settings: Settings,
    random: np.random.Generator,
    workers: Workers,
    watcher: Watcher,
) -> Array:
    watcher.expect(settings.iterations)
    frame, ground, given = chart.frame, chart.ground, chart.given()
    table, unit = landmark_distances(distances, landmarks, watcher)
    system = System(table if len(landmarks) == len(table) else table[landmarks], ground, settings.rigidity)
    starts, known, pinned = given[landmarks], frame.known[landmarks], frame.pinned[landmarks]
    ties, pieces = graph_and_components(distances, frame.known)
    warm = bool(known.any()) and (
        keeps_ties_short(ties, frame, given, ground) or is_at_rest(system, starts, known, random, workers)
    )
    if warm:
        points = np.where(pinned[:, None], starts, spread_from(system, np.flatnonzero(known), starts[known], random))
    else:
        points = trial_start(system, starts, pinned, random, workers)
    kept = frame.known if warm else frame.pinned
    filling = Filling(table, landmarks, pieces, kept, ground, random)
    copies, originals = _copies(table, landmarks, frame.pinned)
    nudges = _COPY_WIDTH * random.standard_normal((len(copies), points.shape[1]))

    def shown(everyone: Array) -> Array:
        everyone[copies] = everyone[originals] + nudges
        return everyone if kept.any() else chart.rolled(everyone)

    start = "fresh" if not warm else "finished" if frame.known.all() else "growing"
    for _ in _steps(system, points, ~pinned, settings, start, random, workers):
        if start == "growing":
            points[known] = _leashed(points[known], starts[known], _LEASH * (1 / frame.known.mean() - 1), ground)
        watcher.step(lambda: shown(filling.rough(points, given)))
    if len(landmarks) == len(table):
        return shown(points)
    result = shown(filling.finished(filling.rough(points, given), distances, unit))
    watcher.step(lambda: result)
    return result


def _leashed(points: Array, starts: Array, leash: float, ground: Ground) -> Array:
    """One new particle would otherwise push a whole small map along."""
    offsets = ground.offsets(points, starts)
    return ground.wrapped(starts + offsets * leash / np.maximum(np.linalg.norm(offsets, axis=1, keepdims=True), leash))


def _steps(
    system: System,
    points: Array,
    free: Array,
    settings: Settings,
    start: str,
    random: np.random.Generator,
    workers: Workers,
) -> Iterator[None]:
    if not free.any():
        return iter([])
    if settings.optimizer == "anneal":
        return annealing_sweeps(system, points, free, settings.iterations, _HEATS[start][1], random)
    start = "finished" if len(points) <= HANDFUL else start
    speeds = learning_speeds(_HEATS[start][0], settings.iterations)
    return newton_steps(system, points, free, speeds, SOFTEST if start == "fresh" else settings.rigidity, workers)


def _copies(table: Array, landmarks: Array, pinned: Array) -> tuple[Array, Array]:
    """Items at distance 0 from an earlier landmark, and those landmarks. No force would hold them together."""
    items, nearest = np.arange(len(table)), table.argmin(axis=1)
    copies = np.flatnonzero((table[items, nearest] == 0) & (landmarks[nearest] != items) & ~pinned)
    return copies, landmarks[nearest[copies]]
