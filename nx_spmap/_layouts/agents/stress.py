"""The force that keeps long distances: the gradient of the stress between the agents and the pivots."""

import numpy as np

from nx_spmap._layouts.agents.balance import Balance
from nx_spmap._layouts.agents.pivots import Pivots
from nx_spmap._layouts.agents.schedule import Stage
from nx_spmap._layouts.agents.segments import SMALL, Segments
from nx_spmap._layouts.agents.vectors import ZERO, Axes, offset, point
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices

_FARTHEST = 2.3  # radii; a few strays must not shrink the picture of the rest
_PIVOT_WIDTH = 0.2  # radii; a pivot stands for the agents around it, and as a point it would dig a hole among them
_MEAN_DISTANCE = 1.3  # between two points of a disc, in root-mean-square radii
_BASELINE = 1.9  # standard deviations below the mean path length; a small world's paths are all much alike
_FRINGE = 0.6  # standard deviations of remoteness within a body; more tears its fringe off, and less costs shape


class Stress:
    """The guide of a fresh map."""

    def __init__(
        self, pivots: Pivots, components: Segments, communities: Segments, balance: Balance, workers: Workers
    ) -> None:
        self._pivots = pivots._replace(distances=_target_distances(pivots.distances, components, communities, balance))
        self._components = components
        self._stiffness = components.per_agent(balance.stress)
        self._radii = balance.radii
        self._workers = workers
        self.is_free = np.ones(1, dtype=np.bool_)  # a fresh map has no pins

    def restore_size(self, points: Floats) -> None:
        """Centre each component, give it its radius, and draw in its farthest agents."""
        components = self._components
        points -= components.per_agent(components.means(points))
        squares = np.einsum("an,an->n", points, points) + 1e-20
        zooms = components.per_agent(self._radii / np.sqrt(components.means(squares)))
        limits = components.per_agent(_FARTHEST * self._radii)
        points *= np.minimum(zooms, limits / np.sqrt(squares))

    def springs(self, points: Floats, _reaches: Floats, stage: Stage) -> tuple[Floats, Floats]:
        """They pull an agent at x with a - k · x. Returns a and k."""
        offsets = stress_offsets(self._pivots, self._components, points, self._workers)
        stiffness = stage.stress * self._stiffness
        return stiffness * (points + offsets), stiffness


def _target_distances(path_lengths: Floats, components: Segments, communities: Segments, balance: Balance) -> Floats:
    """(n, pivots): the distances that the map aims at, divided by the number of pivots."""
    pivot_count = path_lengths.shape[1]
    remoteness = path_lengths.mean(axis=1)
    means = components.means(remoteness)
    remoteness -= communities.per_agent(communities.means(remoteness))
    fringes = _FRINGE * np.sqrt(communities.means(remoteness**2))
    beyond_fringe = np.maximum(remoteness - communities.per_agent(fringes), 0)

    mean_squares = components.means(np.einsum("np,np->n", path_lengths, path_lengths)) / pivot_count
    deviations = np.sqrt(np.maximum(mean_squares - means**2, 0))
    baselines = np.maximum(means - _BASELINE * deviations, 0)

    discounts = components.per_agent(balance.sharpening) * (beyond_fringe + components.per_agent(baselines))
    scales = _MEAN_DISTANCE * balance.radii / means / pivot_count
    return (path_lengths - discounts[:, None]) * components.per_agent(scales)[:, None]


def stress_offsets(pivots: Pivots, components: Segments, points: Floats, workers: Workers) -> Floats:
    """The step that stress majorisation would give each agent, less what would shift or swell its centred component.

    The distances of `pivots` are the target distances.
    """
    dim, size = points.shape
    mean_squares = components.mean_products(points, points)
    cores = _PIVOT_WIDTH**2 * mean_squares
    if size <= SMALL:
        offsets = points[:, :, None] - points.take(pivots.agents[components.of_agent], axis=1)
        distances = np.sqrt(cores[components.of_agent, None] + np.einsum("anp,anp->np", offsets, offsets))
        pushes = np.einsum("anp,np->an", offsets, pivots.distances / distances)
    else:
        pushes = np.empty((3, size), dtype=np.float32)
        arguments = components.of_agent, pivots.agents, pivots.distances, cores, tuple(points)

        def push(start: int, stop: int) -> None:
            pivot_axes = tuple(np.empty((dim, pivots.agents.shape[1]), dtype=np.float32))
            push_from_pivots(start, stop, *arguments, pivot_axes, pushes)

        workers.run(push, size, 0.6 * pivots.distances.size)
        pushes = pushes[:dim]

    pushes -= components.per_agent(components.means(pushes))
    swelling = components.mean_products(points, pushes) / mean_squares
    return pushes - points * components.per_agent(swelling)


@kernel
def push_from_pivots(
    start: int,
    stop: int,
    components: Indices,
    pivots: Indices,
    targets: Floats,
    cores: Floats,
    axes: Axes,
    pivot_axes: Axes,
    pushes: Floats,
) -> None:
    """For each agent, sum target · Δx / d over the pivots. `pivot_axes` is scratch space."""
    component = -1
    for agent in range(np.uint64(start), np.uint64(stop)):
        if components[agent] != component:
            component = components[agent]
            for pivot in range(targets.shape[1]):
                for axis in range(len(axes)):
                    pivot_axes[axis][pivot] = axes[axis][pivots[component, pivot]]
        here = point(axes, agent)
        core = cores[component]
        fx = fy = fz = ZERO
        for pivot in range(np.uint64(targets.shape[1])):
            dx, dy, dz, square = offset(point(pivot_axes, pivot), here)
            push = targets[agent, pivot] / np.sqrt(core + square)
            fx += push * dx
            fy += push * dy
            fz += push * dz
        pushes[0, agent] = fx
        pushes[1, agent] = fy
        pushes[2, agent] = fz
