"""The pull that keeps long distances: the gradient of stress against the pivots."""

import numpy as np

from nx_spmap._layouts.agents.pivots import Pivots
from nx_spmap._layouts.agents.runs import FEW, Runs
from nx_spmap._layouts.agents.vectors import ZERO, offset, point
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array

_PIVOT_WIDTH = 0.2  # radii: a pivot stands for the agents about it; as a sharp point it would dig a hole round itself
_MEAN_LENGTH = 1.3  # between two points of a disc, in root-mean-square radii
_BASELINE = 1.9  # standard deviations below the mean hop count, where lengths start: a small world's are much alike
_RIM = 1.6  # standard deviations of remoteness; any more would fling a small world's fringe far out


def shape_lengths(pivots: Pivots, pieces: Runs, radii: Array, closeness: Array) -> Pivots:
    """In place of the hop counts, the lengths that the map aims at, over the number of pivots."""
    remoteness = pivots.hops.mean(axis=1)
    means = pieces.means(remoteness)
    remoteness -= pieces.each(means)
    excess = np.maximum(remoteness - _RIM * pieces.each(np.sqrt(pieces.means(remoteness**2))), 0)
    squares = pieces.means(np.einsum("np,np->n", pivots.hops, pivots.hops)) / pivots.hops.shape[1]
    baselines = np.maximum(means - _BASELINE * np.sqrt(np.maximum(squares - means**2, 0)), 0)
    lengths = pivots.hops - (pieces.each(closeness) * (excess + pieces.each(baselines)))[:, None]
    lengths *= pieces.each(_MEAN_LENGTH * radii / means / lengths.shape[1])[:, None]
    return pivots._replace(hops=lengths)


def shape_forces(pivots: Pivots, pieces: Runs, points: Array, workers: Workers) -> Array:
    """The sum of length · Δx / d over the pivots, less whatever would shift or swell a centred piece."""
    pushes, squares = np.zeros((3, points.shape[1]), dtype=np.float32), pieces.mean_products(points, points)
    cores = _PIVOT_WIDTH**2 * squares

    def push(start: int, stop: int) -> None:
        anchors = tuple(np.empty((len(points), pivots.hops.shape[1]), dtype=np.float32))
        push_from_pivots(start, stop, pieces.numbers, pivots, cores, tuple(points), anchors, pushes)

    if points.shape[1] <= FEW:
        offsets = points[:, :, None] - points[:, pivots.agents][:, pieces.numbers]
        pushes = np.einsum(
            "anp,np->an", offsets, pivots.hops / np.sqrt(cores[pieces.numbers, None] + (offsets**2).sum(axis=0))
        )
    else:
        workers.run(push, points.shape[1], 0.6 * pivots.hops.size)
    pushes = pushes[: len(points)]
    pushes -= pieces.each(pieces.means(pushes))
    return pushes - points * pieces.each(pieces.mean_products(points, pushes) / squares)


@kernel
def push_from_pivots(
    start: int, stop: int, pieces: Array, pivots: Pivots, cores: Array, axes: tuple, anchors: tuple, pushes: Array
) -> None:
    agents, lengths = pivots
    for agent in range(np.uint64(start), np.uint64(stop)):
        if agent == start or pieces[agent] != pieces[np.int64(agent) - 1]:
            for pivot in range(lengths.shape[1]):
                for axis in range(len(axes)):
                    anchors[axis][pivot] = axes[axis][agents[pieces[agent], pivot]]
        here, core = point(axes, agent), cores[pieces[agent]]
        fx = fy = fz = ZERO
        for pivot in range(np.uint64(lengths.shape[1])):
            dx, dy, dz, square = offset(point(anchors, pivot), here)
            push = lengths[agent, pivot] / np.sqrt(core + square)
            fx, fy, fz = fx + push * dx, fy + push * dy, fz + push * dz
        pushes[0, agent], pushes[1, agent], pushes[2, agent] = fx, fy, fz
