"""Hop counts from some pivots in each piece."""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Adjacency
from nx_spmap._layouts.agents.runs import FEW, Runs
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array

_FEWEST, _MOST = 32, 128  # pivots: fewer give a lumpy shape, and more add nothing
_HOP_COUNTS = 200_000  # for all agents together: between those limits, as many as take a tenth of the run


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
