"""Steps 1 to 7 of the agents paper, as printed."""

import numpy as np

from nx_spmap._geometry.extents import component_moments
from nx_spmap._geometry.packing import pack_components
from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Adjacency, Network
from nx_spmap._inputs.frame import Frame
from nx_spmap._layouts.agents.schedule import Settings
from nx_spmap._layouts.watcher import Watcher
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.seeds import random_stream
from nx_spmap._runtime.types import Array
from nx_spmap._spins.sampler import Sampler

MOST_AGENTS = 50_000  # every step visits every pair: at this size a run takes the better part of an hour
_USUAL_SPAN = 5.0  # of a small map, before it is rescaled
_PAIRS_PER_CALL = 10_000_000  # Ctrl-C is heard between calls


def paper_map(network: Network, frame: Frame, settings: Settings, seed: int, watcher: Watcher) -> Array:
    origin, unit = _pins_frame(frame)
    points = _starting_points(frame, origin, unit, random_stream(seed, "agents"))  # step 1
    sampler = Sampler(network, settings.states, random_stream(seed, "spins"))  # step 2
    adjacency, pieces = network.adjacency(), label_components(network)

    def packed() -> Array:
        return _pack(points, pieces, frame) * unit + origin

    watcher.expect(settings.iterations)
    for temperature in settings.temperature_ramp().tolist():  # steps 3 and 7
        sampler.sweep(temperature)  # step 4
        move_agents(adjacency, sampler.spins, settings.attraction, settings.repulsion, ~frame.pinned, points)
        watcher.step(packed)
    return packed()


def _pins_frame(frame: Frame) -> tuple[Array, float]:
    """The origin and unit of length. e^-d has a scale of its own, so pins are brought to it."""
    if not frame.pinned.any():
        return np.zeros(frame.dim), 1.0
    pins = frame.given[frame.pinned]
    return pins.min(axis=0), (float(np.ptp(pins, axis=0).max()) or frame.scale) / _USUAL_SPAN


def _starting_points(frame: Frame, origin: Array, unit: float, random: np.random.Generator) -> Array:
    points, given = random.random(frame.given.shape), (frame.given - origin) / unit
    if frame.known.any():
        points += given[frame.known].mean(axis=0) - 0.5
    # Agents on one spot feel no force between them, so all but the first start at random.
    kept = frame.pinned.copy()
    kept[np.flatnonzero(frame.known)[np.unique(given[frame.known], axis=0, return_index=True)[1]]] = True
    points[kept] = given[kept]
    if len(points) > frame.dim and np.linalg.matrix_rank(points - points[0]) < frame.dim:  # nor can they leave a line
        points += (random.random(points.shape) - 0.5) * max(np.ptp(points), 1) * ~frame.pinned[:, None]
    return points


def _pack(points: Array, pieces: Array, frame: Frame) -> Array:
    """Separate pieces drift apart without end, and would leave the frame empty."""
    radius = component_moments(points, pieces)[1].max() or 1.0
    gap = 3 * radius / np.bincount(pieces).max() ** (1 / frame.dim)
    return pack_components(points, pieces, gap, np.bincount(pieces, frame.pinned) > 0)


def move_agents(adjacency: Adjacency, spins: Array, alpha: float, beta: float, free: Array, points: Array) -> None:
    """Steps 5 and 6. Pairs move one after another, in place: moving all at once diverges at a hub."""
    count, coupled = len(points), np.zeros(len(points), dtype=bool)
    rows = max(_PAIRS_PER_CALL // count, 1)
    for start in range(0, count, rows):
        _move_pairs(start, min(start + rows, count), adjacency, spins, alpha, beta, free, coupled, points)


@kernel
def _move_pairs(
    start: int,
    stop: int,
    adjacency: Adjacency,
    spins: Array,
    alpha: float,
    beta: float,
    free: Array,
    coupled: Array,
    points: Array,
) -> None:
    starts, neighbors, _ = adjacency
    for i in range(start, stop):
        for slot in range(starts[i], starts[i + 1]):
            coupled[neighbors[slot]] = True
        for j in range(i + 1, len(points)):
            if coupled[j] and spins[i] == spins[j]:
                approach = alpha  # equations 4 and 5
            else:
                squared = 0.0
                for axis in range(points.shape[1]):
                    squared += (points[j, axis] - points[i, axis]) ** 2
                approach = -beta * np.exp(-np.sqrt(squared))  # equations 6 and 7
            for axis in range(points.shape[1]):
                shift = approach * (points[j, axis] - points[i, axis])
                points[i, axis] += free[i] * shift
                points[j, axis] -= free[j] * shift
        for slot in range(starts[i], starts[i + 1]):
            coupled[neighbors[slot]] = False
