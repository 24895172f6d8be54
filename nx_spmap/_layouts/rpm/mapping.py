"""From distances to points on the ground: start, optimise the landmarks, place the rest."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.paths import Distances
from nx_spmap._layouts.landmarks import landmark_distances
from nx_spmap._layouts.rpm.anneal import annealing_sweeps
from nx_spmap._layouts.rpm.energy import System
from nx_spmap._layouts.rpm.filling import Filling
from nx_spmap._layouts.rpm.globe import Globe
from nx_spmap._layouts.rpm.grounds import Ground
from nx_spmap._layouts.rpm.newton import learning_speeds, newton_steps
from nx_spmap._layouts.rpm.start import HANDFUL, SOFTEST, is_at_rest, keeps_ties_short, spread_from, trial_start
from nx_spmap._layouts.rpm.tile import Tile
from nx_spmap._layouts.ties import ties_and_pieces
from nx_spmap._layouts.watcher import Watcher
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array

_COLD_SPEED, _WARM_SPEED = 1.6, 0.05  # first learning speeds: neighbours trade places at the one, and not the other
_WARM_ANNEALING = 0.2  # the coldest share of the cooling, for the same reason
_LEASH = 0.25  # how far an old particle may go, in tile sides, over the share of the nodes that are new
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
    ties, pieces = ties_and_pieces(distances, frame.known)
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

    for _ in _steps(system, points, ~pinned, settings, warm, random, workers):
        if warm and not frame.known.all():
            points[known] = _leashed(points[known], starts[known], _LEASH * np.mean(~frame.known), ground)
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
    warm: bool,
    random: np.random.Generator,
    workers: Workers,
) -> Iterator[None]:
    if not free.any():
        return iter([])
    if settings.optimizer == "anneal":
        return annealing_sweeps(system, points, free, settings.iterations, _WARM_ANNEALING if warm else 1.0, random)
    warm = warm or len(points) <= HANDFUL  # their start is a finished map
    speeds = learning_speeds(_WARM_SPEED if warm else _COLD_SPEED, settings.iterations)
    return newton_steps(system, points, free, speeds, settings.rigidity if warm else SOFTEST, workers)


def _copies(table: Array, landmarks: Array, pinned: Array) -> tuple[Array, Array]:
    """Items at distance 0 from an earlier landmark, and those landmarks. No force would hold them together."""
    items, nearest = np.arange(len(table)), table.argmin(axis=1)
    copies = np.flatnonzero((table[items, nearest] == 0) & (landmarks[nearest] != items) & ~pinned)
    return copies, landmarks[nearest[copies]]
