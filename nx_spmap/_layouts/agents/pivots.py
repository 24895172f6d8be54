"""Hop counts from some pivots in each piece, and the first rough map that they give."""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Adjacency
from nx_spmap._layouts.agents.runs import FEW, Runs
from nx_spmap._layouts.scaling import pivot_scaling
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array

_FEWEST, _MOST = (
    32,
    128,
)  # pivots: the first map needs no more than the fewest, and the shape gains nothing past the most
_HOP_COUNTS = 200_000  # for all agents together: between those limits, as many as take a tenth of the run
_PERSPECTIVE = 1.2  # the near end is e to this power larger than the middle; at half of it, long tubes still fold
_HOLLOW = 0.25  # the spread of radii over their mean, below which a map is a ring; that of a disc is 0.35
_AXES, _WAVY = 7, 0.1  # a tube's length is among so many axes; the others vary round it by more than this variance
_THIN = 0.1  # a first map narrower than this share of its length is a chain


class Pivots(NamedTuple):
    agents: Array  # (pieces, pivots); a piece with fewer agents repeats them
    hops: Array  # (n, pivots) from each agent to the pivots of its piece

    def longest_chains(self, pieces: Runs) -> Array:
        """Nearly each piece's diameter, in hops."""
        return np.maximum.reduceat(self.hops.ravel(), pieces.firsts * self.hops.shape[1])


def choose_pivots(adjacency: Adjacency, pieces: Runs, random: np.random.Generator, workers: Workers) -> Pivots:
    """At random, so that they stand for the agents. Far-flung ones would all lie in a small world's fringe."""
    size = len(pieces.numbers)
    count = int(min(np.clip(_HOP_COUNTS // size // 8 * 8, _FEWEST, _MOST), pieces.sizes.max()))
    shuffled = np.argsort(pieces.numbers + random.random(size) / 2).astype(np.int32)
    agents = shuffled[pieces.firsts[:, None] + np.arange(count) % pieces.sizes[:, None]]
    hops = np.full((count, size), -1, dtype=np.int32)
    hops[np.arange(count), agents] = 0

    def search(start: int, stop: int) -> None:
        queue = np.empty(size, dtype=np.int32)
        for pivot in range(start, stop):
            queue[: len(agents)] = agents[:, pivot]
            _search_outward(adjacency.starts, adjacency.neighbors, queue, len(agents), hops[pivot])

    if size <= FEW:
        _search_few(adjacency, hops)
    else:
        workers.run(search, count, 4.0 * count * len(adjacency.neighbors))
    return Pivots(agents, np.ascontiguousarray(hops.T, dtype=np.float32))


def _search_few(adjacency: Adjacency, hops: Array) -> None:
    """From all pivots at once. The products count paths, which is exact."""
    ties = np.zeros((hops.shape[1],) * 2, dtype=np.float32)
    ties[np.repeat(np.arange(len(ties)), np.diff(adjacency.starts)), adjacency.neighbors] = 1
    while (hops < 0).any():
        hops[((hops >= 0) @ ties > 0) & (hops < 0)] = hops.max() + 1


@kernel
def _search_outward(starts: Array, neighbors: Array, queue: Array, queued: int, hops: Array) -> None:
    """Breadth-first search from the agents in the queue, into those whose hop count is still -1."""
    for place in range(len(queue)):
        if queued == len(queue):
            break
        agent = np.uint32(queue[place])
        for slot in range(np.uint64(starts[agent]), np.uint64(starts[agent + 1])):
            other = np.uint32(neighbors[slot])
            if hops[other] < 0:
                hops[other], queue[queued] = hops[agent] + 1, other
                queued += 1


def pivot_map(pivots: Pivots, pieces: Runs, dim: int) -> Array:
    """(dim, n) points, with each piece at a mean squared radius of 1. Pieces of one size are scaled together."""
    points = np.zeros((len(pieces.numbers), dim))
    sizes, firsts, counts = np.unique(pieces.sizes, return_index=True, return_counts=True)
    for size, first, count in zip(sizes.tolist(), pieces.firsts[firsts].tolist(), counts.tolist(), strict=True):
        rows = slice(first, first + size * count)
        hops = pivots.hops[rows, : size if size <= _MOST else _FEWEST].reshape(count, size, -1)
        maps = _in_perspective(pivot_scaling(hops, _AXES)) if dim == 2 else pivot_scaling(hops, dim)
        if dim > 1:  # a chain lies on the diagonal, where a plot's autoscaling cannot magnify its wobble
            chains = np.ptp(maps[..., 1], axis=1) < _THIN * np.ptp(maps[..., 0], axis=1)
            maps[chains, :, :2] = maps[chains, :, :2] @ np.array([[1, 1], [-1, 1]])
        points[rows] = (maps / np.sqrt((maps**2).sum(axis=(1, 2), keepdims=True) / size)).reshape(-1, dim)
    return points.T


def _in_perspective(maps: Array) -> Array:
    """Two axes out of many. A tube, seen from its end, is drawn in perspective: it then opens into rings, unfolded."""
    fronts = maps[..., 0] + 1j * maps[..., 1]
    hollow = np.abs(fronts).std(axis=1) < _HOLLOW * np.abs(fronts).mean(axis=1)
    depths, turns = maps[hollow, :, 2:], np.exp(1j * np.angle(fronts[hollow])[..., None] * np.arange(1, 5))
    depths /= depths.std(axis=1, keepdims=True) + np.abs(fronts[hollow]).mean(axis=1)[:, None, None] / 100
    # The tube runs along the first axis whose mean and spread are the same all the way round.
    waves = sum(np.abs(np.einsum("pna,pnk->pak", depths**power, turns) / maps.shape[1]) ** 2 for power in (1, 2))
    along = np.maximum(np.sum(waves, axis=2), _WAVY).argmin(axis=1)
    maps[hollow] *= np.exp(_PERSPECTIVE * np.tanh(np.take_along_axis(depths, along[:, None, None], axis=2)))
    return maps[..., :2]
