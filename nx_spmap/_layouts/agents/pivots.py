"""The lengths of the shortest paths from some pivots in each component."""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Adjacency
from nx_spmap._layouts.agents.segments import Segments
from nx_spmap._runtime.exact_kernels import exact_kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices

FEWEST_PIVOTS = 32  # fewer give a lumpy shape
_MOST_PIVOTS = 128  # more add nothing
_DISTANCES = 200_000  # for all agents together; between those limits, as many as take a tenth of the run


class Pivots(NamedTuple):
    agents: Indices  # (components, pivots); a component with fewer agents repeats them
    distances: Floats  # (n, pivots): from each agent to the pivots of its component
    mean_hops: Floats  # for each component
    diameters: Floats  # for each component, the most hops from any pivot


def choose_pivots(
    adjacency: Adjacency, lengths: Floats, components: Segments, random: np.random.Generator, workers: Workers
) -> Pivots:
    """Pivots are random, so that they stand for the agents. Far-flung ones would all lie in a small world's fringe."""
    size = len(components.of_agent)
    count = np.clip(_DISTANCES // size // 8 * 8, FEWEST_PIVOTS, _MOST_PIVOTS)  # whole vectors of 8
    count = int(min(count, components.sizes.max()))
    shuffled = np.argsort(components.of_agent + random.random(size) / 2).astype(np.int32)
    agents = shuffled[components.firsts[:, None] + np.arange(count) % components.sizes[:, None]]

    slot_lengths = lengths[adjacency.edges]
    distances = np.empty((count, size), dtype=np.float32)
    hop_sums = np.empty((count, len(components)))
    most_hops = np.empty((count, len(components)), dtype=np.float32)

    def search(start: int, stop: int) -> None:
        queue = np.empty(size, dtype=np.int32)
        for pivot in range(start, stop):
            sources = agents[:, pivot]
            queue[: len(sources)] = sources
            hops = np.full(size, -1, dtype=np.int32)
            hops[sources] = 0
            path_lengths = np.where(hops == 0, 0, np.inf)
            _search_outward(
                adjacency.starts, adjacency.neighbors, slot_lengths, queue, len(sources), hops, path_lengths
            )
            distances[pivot] = path_lengths
            hop_sums[pivot] = np.add.reduceat(hops, components.firsts, dtype=np.int64)
            most_hops[pivot] = np.maximum.reduceat(hops, components.firsts)

    workers.run(search, count, 3.0 * count * len(adjacency.neighbors))
    mean_hops = hop_sums.mean(axis=0) / components.sizes
    return Pivots(agents, np.ascontiguousarray(distances.T), mean_hops, most_hops.max(axis=0))


@exact_kernel
def _search_outward(
    starts: Indices, neighbors: Indices, lengths: Floats, queue: Indices, queued: int, hops: Indices, distances: Floats
) -> None:
    """Breadth-first search from the agents in the queue, which relaxes every edge once.

    That gives nearly the path lengths of Dijkstra's algorithm, at a fifth of its cost.
    """
    for place in range(len(queue)):
        agent = queue[place]
        distance = distances[agent]
        for slot in range(starts[agent], starts[agent + 1]):
            other = neighbors[slot]
            distances[other] = min(distances[other], distance + lengths[slot])
            if hops[other] < 0:
                hops[other] = hops[agent] + 1
                queue[queued] = other
                queued += 1
