"""From distances to points on the surface: choose a start, optimise the landmarks, and place the other nodes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.paths import Distances
from nx_spmap._layouts.landmarks import landmark_distances
from nx_spmap._layouts.nearest_neighbors import graph_and_components
from nx_spmap._layouts.rpm.anneal import annealing_sweeps
from nx_spmap._layouts.rpm.closed_surfaces import ClosedSurface
from nx_spmap._layouts.rpm.cold_start import FIRST_RIGIDITY, MAX_TINY_SIZE, cold_start
from nx_spmap._layouts.rpm.energy import System
from nx_spmap._layouts.rpm.interpolation import extend_map
from nx_spmap._layouts.rpm.newton import learning_speeds, newton_steps
from nx_spmap._layouts.rpm.non_landmarks import NonLandmarks
from nx_spmap._layouts.rpm.sphere_frame import SphereFrame
from nx_spmap._layouts.rpm.torus_frame import TorusFrame
from nx_spmap._layouts.rpm.warm_start import has_low_energy, has_short_edges
from nx_spmap._layouts.watcher import Watcher
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices, Mask

# Lengths are in sides of the tile.
_MOVE_PER_NEW_NODE = 0.3  # an old node may move this far, times new nodes over old; less leaves the new ones no space
_DUPLICATE_SPREAD = 1e-3  # duplicates then look like one dot, but a zoom tells them apart


class Settings(NamedTuple):
    rigidity: float
    optimizer: str
    iterations: int


class _Schedule(NamedTuple):
    """How much the optimiser may rearrange its start. Neighbours trade places from a learning speed of about 0.8."""

    first_speed: float  # for Newton's method
    cooling_share: float  # for annealing


_FRESH_MAP = _Schedule(1.6, 1.0)
_GROWING_MAP = _Schedule(0.8, 0.5)  # the caller's map lacks some nodes
_FINISHED_MAP = _Schedule(0.05, 0.2)


def particle_map(
    distances: Distances,
    landmarks: Indices,
    surface_frame: TorusFrame | SphereFrame,
    settings: Settings,
    random: np.random.Generator,
    workers: Workers,
    watcher: Watcher,
) -> Floats:
    """Return a point on the surface for every node. The particles of the simulation are the landmarks."""
    watcher.progress.expect(settings.iterations)
    frame = surface_frame.frame
    surface = surface_frame.surface
    given = surface_frame.given()
    table, unit = landmark_distances(distances, landmarks, watcher.progress)
    all_are_landmarks = len(landmarks) == len(table)
    system = System(table if all_are_landmarks else table[landmarks], surface, settings.rigidity)
    network, components = graph_and_components(distances, frame.known)

    # Start from the caller's positions if they are a map, and otherwise afresh.
    starts = given[landmarks]
    known = frame.known[landmarks]
    pinned = frame.pinned[landmarks]
    is_warm = known.any() and (
        has_short_edges(network, frame, given, surface) or has_low_energy(system, starts, known, random, workers)
    )
    if is_warm:
        points = extend_map(system, np.flatnonzero(known), starts[known], random)
        points[pinned] = starts[pinned]
        kept = frame.known
        schedule = _FINISHED_MAP if frame.known.all() else _GROWING_MAP
    else:
        points = cold_start(system, starts, pinned, random, workers)
        kept = frame.pinned
        schedule = _FRESH_MAP

    non_landmarks = NonLandmarks(table, landmarks, components, kept, surface, random)
    duplicates, originals = _find_duplicates(table, landmarks, frame.pinned)
    duplicate_offsets = _DUPLICATE_SPREAD * random.standard_normal((len(duplicates), points.shape[1]))

    def for_display(all_points: Floats) -> Floats:
        all_points[duplicates] = all_points[originals] + duplicate_offsets
        return all_points if kept.any() else surface_frame.with_clear_seams(all_points)

    for _ in _optimize(system, points, ~pinned, settings, schedule, random, workers):
        if schedule is _GROWING_MAP:
            # Without a limit, one new particle would push a whole small map along.
            new_per_old = 1 / frame.known.mean() - 1
            points[known] = _limit_moves(points[known], starts[known], _MOVE_PER_NEW_NODE * new_per_old, surface)
        watcher.step(lambda: for_display(non_landmarks.rough_map(points, given)))
    if all_are_landmarks:
        return for_display(points)

    rough = non_landmarks.rough_map(points, given)
    finished = for_display(non_landmarks.finish(rough, distances, unit))
    watcher.step(lambda: finished)
    return finished


def _optimize(
    system: System,
    points: Floats,
    free: Mask,
    settings: Settings,
    schedule: _Schedule,
    random: np.random.Generator,
    workers: Workers,
) -> Iterator[None]:
    """Move the `free` points in place with the chosen optimiser, and yield after each step."""
    if not free.any():
        return iter([])
    if settings.optimizer == "anneal":
        return annealing_sweeps(system, points, free, settings.iterations, schedule.cooling_share, random)
    if len(points) <= MAX_TINY_SIZE:  # any more speed would only undo their start
        schedule = _FINISHED_MAP
    speeds = learning_speeds(schedule.first_speed, settings.iterations)
    first_rigidity = FIRST_RIGIDITY if schedule is _FRESH_MAP else settings.rigidity
    return newton_steps(system, points, free, speeds, first_rigidity, workers)


def _limit_moves(points: Floats, starts: Floats, limit: float, surface: ClosedSurface) -> Floats:
    """Pull each point back until it is within `limit` of its start."""
    moves = surface.offsets(points, starts)
    lengths = np.linalg.norm(moves, axis=1, keepdims=True)
    return surface.wrap(starts + moves * limit / np.maximum(lengths, limit))


def _find_duplicates(table: Floats, landmarks: Indices, pinned: Mask) -> tuple[Indices, Indices]:
    """Return the nodes at distance 0 from another landmark, and those landmarks. No force would hold them together."""
    nodes = np.arange(len(table))
    nearest_columns = table.argmin(axis=1)
    nearest = landmarks[nearest_columns]
    is_duplicate = (table[nodes, nearest_columns] == 0) & (nearest != nodes) & ~pinned
    return nodes[is_duplicate], nearest[is_duplicate]
