"""Superparamagnetic agents as printed: steps 1 to 7 of Ott, Eggel and Christen (2014), with their equation numbers."""

import numpy as np

from nx_spmap._geometry.extents import component_moments
from nx_spmap._geometry.packing import pack_components
from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Adjacency, Network
from nx_spmap._inputs.frame import Frame
from nx_spmap._layouts.agents.settings import Settings
from nx_spmap._layouts.watcher import Watcher
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.seeds import random_stream
from nx_spmap._runtime.types import Floats, Indices, Mask
from nx_spmap._spins.sampler import Sampler

MOST_AGENTS = 50_000  # every step visits every pair, so at this size a run takes the better part of an hour
_TYPICAL_SPAN = 5.0  # of a small map, in the units of the equations
_PAIRS_PER_CALL = 10_000_000  # Ctrl-C is noticed between calls


def paper_map(network: Network, frame: Frame, settings: Settings, seed: int, watcher: Watcher) -> Floats:
    """Heat the spins, and after each sweep let agents with equal spins on an edge attract and all other pairs repel."""
    origin, unit = _origin_and_unit(frame)
    points = _starting_points(frame, origin, unit, random_stream(seed, "agents"))  # step 1
    sampler = Sampler(network, settings.states, random_stream(seed, "spins"))  # step 2
    adjacency = network.adjacency()
    components = label_components(network)

    def current_map() -> Floats:
        return _pack(points, components, frame) * unit + origin

    watcher.progress.expect(settings.iterations)
    for temperature in settings.temperature_ramp().tolist():  # steps 3 and 7
        sampler.sweep(temperature)  # step 4
        _move_agents(adjacency, sampler.spins, settings.attraction, settings.repulsion, ~frame.pinned, points)
        watcher.step(current_map)
    return current_map()


def _origin_and_unit(frame: Frame) -> tuple[Floats, float]:
    """The caller's origin and length for 0 and 1 in the equations. exp(-d) has its own scale, which pins must fit."""
    if not frame.pinned.any():
        return np.zeros(frame.dim), 1.0
    pins = frame.given[frame.pinned]
    span = float(np.ptp(pins, axis=0).max()) or frame.scale
    # Pins that nearly coincide must not make the other positions overflow.
    span = max(span, 1e-12 * float(np.ptp(frame.given[frame.known], axis=0).max()), 1e-300)
    return pins.min(axis=0), span / _TYPICAL_SPAN


def _starting_points(frame: Frame, origin: Floats, unit: float, random: np.random.Generator) -> Floats:
    """The caller's positions where there are any, and otherwise random points in a unit cube among them."""
    given = (frame.given - origin) / unit
    points = random.random(given.shape)
    if frame.known.any():
        points += given[frame.known].mean(axis=0) - 0.5

    # Agents at one point exert no force on each other, so all but the first of them start at random.
    known_nodes = np.flatnonzero(frame.known)
    _, first_at_each_point = np.unique(given[known_nodes], axis=0, return_index=True)
    kept = frame.pinned.copy()
    kept[known_nodes[first_at_each_point]] = True
    points[kept] = given[kept]

    # Agents that all lie on one line, or in 3-D on one plane, could never leave it.
    is_flat = len(points) > frame.dim and np.linalg.matrix_rank(points - points[0]) < frame.dim
    if is_flat:
        span = max(np.ptp(points), 1)
        points += (random.random(points.shape) - 0.5) * span * ~frame.pinned[:, None]
    return points


def _pack(points: Floats, components: Indices, frame: Frame) -> Floats:
    """Pack the connected components, which would otherwise drift apart without end and leave the frame empty."""
    _, radii = component_moments(points, components)
    largest_radius = radii.max() or 1.0
    largest_size = np.bincount(components).max()
    gap = 3 * largest_radius / largest_size ** (1 / frame.dim)  # a little more than the spacing of the nodes
    has_pins = np.bincount(components, frame.pinned) > 0
    return pack_components(points, components, gap, has_pins)


def _move_agents(adjacency: Adjacency, spins: Indices, alpha: float, beta: float, free: Mask, points: Floats) -> None:
    """Steps 5 and 6. The pairs move one after another, in place, because moving all at once diverges at a hub."""
    count = len(points)
    is_neighbor = np.zeros(count, dtype=bool)
    agents_per_call = max(_PAIRS_PER_CALL // count, 1)
    for start in range(0, count, agents_per_call):
        stop = min(start + agents_per_call, count)
        _move_pairs(start, stop, adjacency, spins, alpha, beta, free, is_neighbor, points)


@kernel
def _move_pairs(
    start: int,
    stop: int,
    adjacency: Adjacency,
    spins: Indices,
    alpha: float,
    beta: float,
    free: Mask,
    is_neighbor: Mask,
    points: Floats,
) -> None:
    """Move each pair i < j, for i from `start` to `stop`. `is_neighbor` is scratch space, all False between calls."""
    starts, neighbors, _ = adjacency
    for i in range(start, stop):
        for slot in range(starts[i], starts[i + 1]):
            is_neighbor[neighbors[slot]] = True
        for j in range(i + 1, len(points)):
            # Each agent moves this share of the way to the other. A negative share moves it away.
            if is_neighbor[j] and spins[i] == spins[j]:
                share = alpha  # equations 4 and 5
            else:
                squared_length = 0.0
                for axis in range(points.shape[1]):
                    squared_length += (points[j, axis] - points[i, axis]) ** 2
                share = -beta * np.exp(-np.sqrt(squared_length))  # equations 6 and 7
            for axis in range(points.shape[1]):
                shift = share * (points[j, axis] - points[i, axis])
                points[i, axis] += free[i] * shift
                points[j, axis] -= free[j] * shift
        for slot in range(starts[i], starts[i + 1]):
            is_neighbor[neighbors[slot]] = False
