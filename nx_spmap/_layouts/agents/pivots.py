"""The lengths of the shortest paths from some pivots in each component."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Adjacency
from nx_spmap._layouts.agents.segments import SMALL, Segments
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices

FEWEST_PIVOTS = 32  # fewer give a lumpy shape
_MOST_PIVOTS = 128  # more add nothing
_DISTANCES = 200_000  # for all agents together; between those limits, as many as take a tenth of the run
_BATCH = 32  # pivots that share one search, each as one bit of a uint32
_UNREACHED = 1e30


class Pivots(NamedTuple):
    agents: Indices  # (components, pivots); a component with fewer agents repeats them
    distances: Floats  # (n, pivots): from each agent to the pivots of its component
    mean_hops: Floats  # for each component
    diameters: Floats  # for each component, the most hops from any pivot

    def with_distances(self, distances: Floats) -> "Pivots":
        """Keep a table's own distances in place of path lengths. There must be one component."""
        finite = distances[np.isfinite(distances)]
        if not finite.any():
            return self
        distances = np.minimum(distances, finite.max()) / finite.max()
        return self._replace(distances=np.ascontiguousarray(distances, dtype=np.float32))


def choose_pivots(
    adjacency: Adjacency, lengths: Floats, components: Segments, random: np.random.Generator, workers: Workers
) -> Pivots:
    """Pivots are random, so that they stand for the agents. Far-flung ones would all lie in a small world's fringe."""
    size = len(components.of_agent)
    count = min(np.clip(_DISTANCES // size, FEWEST_PIVOTS, _MOST_PIVOTS), components.sizes[0])
    shuffled = np.argsort(components.of_agent + random.random(size) / 2).astype(np.int32)
    if size > SMALL:
        count += -count % _BATCH
    agents = shuffled[components.firsts[:, None] + np.arange(count) % components.sizes[:, None]]

    slot_lengths = lengths.astype(np.float32)[adjacency.edges]
    if size > SMALL:
        distances, hop_sums, most_hops = _paths_in_batches(adjacency, slot_lengths, agents, workers)
    else:
        distances, hop_sums, most_hops = _paths_in_numpy(adjacency, slot_lengths, agents[components.of_agent])
    diameters = np.maximum.reduceat(most_hops, components.firsts)
    return Pivots(agents, distances, components.means(hop_sums) / count, diameters)


def _paths_in_numpy(adjacency: Adjacency, lengths: Floats, own_pivots: Indices) -> tuple[Floats, Floats, Floats]:
    """The algorithm of Floyd and Warshall, on the lengths and on the hops at once."""
    agents = np.arange(len(own_pivots))
    paths = np.full((2, len(agents), len(agents)), _UNREACHED, dtype=np.float32)
    paths[:, np.repeat(agents, np.diff(adjacency.starts)), adjacency.neighbors] = lengths, np.ones(len(lengths))
    paths[:, agents, agents] = 0
    for via in agents:
        np.minimum(paths, paths[:, :, via, None] + paths[:, None, via], out=paths)
    distances, hops = paths[:, agents[:, None], own_pivots]
    return np.ascontiguousarray(distances), hops.sum(axis=1), hops.max(axis=1)


def _paths_in_batches(
    adjacency: Adjacency, lengths: Floats, pivots: Indices, workers: Workers
) -> tuple[Floats, Floats, Floats]:
    """Each agent's distances to its pivots, and the sum and the greatest of its hop counts to them."""
    batches = np.hsplit(pivots, pivots.shape[1] // _BATCH)

    def search(start: int, stop: int) -> list[tuple[Floats, Floats]]:
        return [_search_outward(adjacency, lengths, batch) for batch in batches[start:stop]]

    chunks = workers.run(search, len(batches), 50.0 * len(batches) * len(lengths))
    distances, hops = zip(*chain(*chunks), strict=True)
    return np.hstack(distances), np.sum(hops, axis=0)[0], np.max(hops, axis=0)[1]


def _search_outward(adjacency: Adjacency, lengths: Floats, pivots: Indices) -> tuple[Floats, Floats]:
    """Breadth-first searches from a batch of pivots. Those that reach an agent in the same round share the visit.

    A visit relaxes the agent's edges, which gives nearly the path lengths of Dijkstra's algorithm.
    """
    size = len(adjacency.starts) - 1
    distances = np.full((size, _BATCH), _UNREACHED, dtype=np.float32)
    distances[pivots, np.arange(_BATCH)] = 0
    hops = np.zeros((2, size), dtype=np.float32)

    # Sets of pivots, as bits: those that have reached an agent, those that do so in this round, and in the next.
    reached, arriving, next_arriving = np.zeros((3, size), dtype=np.uint32)
    np.bitwise_or.at(reached, pivots, 1 << np.arange(_BATCH, dtype=np.uint32))
    arriving[:] = reached
    graph = adjacency.starts, adjacency.neighbors.view(np.uint32), lengths
    frontier = np.unique(pivots).astype(np.uint32)
    found = np.empty(size, dtype=np.uint32)
    own_distances = np.empty(_BATCH, dtype=np.float32)
    hop = 0
    while len(frontier):
        count = _visit(*graph, frontier, hop, reached, arriving, next_arriving, own_distances, distances, hops, found)
        frontier = np.sort(found[:count])  # memory is read fastest in order
        arriving, next_arriving = next_arriving, arriving
        hop += 1
    return distances, hops


@kernel
def _visit(
    starts: Indices,
    neighbors: Indices,
    lengths: Floats,
    frontier: Indices,
    hop: int,
    reached: Indices,
    arriving: Indices,
    next_arriving: Indices,
    own_distances: Floats,
    distances: Floats,
    hops: Floats,
    found: Indices,
) -> int:
    """One round. It lists the next frontier in `found`, and returns its size. `own_distances` is scratch space."""
    count = 0
    for agent in frontier:
        pivots = arriving[agent]
        arriving[agent] = 0
        pivot_count = 0
        for pivot in range(len(own_distances)):
            own_distances[pivot] = distances[agent, pivot]
            pivot_count += (pivots >> pivot) & 1
        hops[0, agent] += hop * pivot_count
        hops[1, agent] = hop
        for slot in range(np.uint64(starts[agent]), np.uint64(starts[agent + 1])):
            other = neighbors[slot]
            length = lengths[slot]
            for pivot in range(np.uint64(len(own_distances))):
                distances[other, pivot] = min(distances[other, pivot], own_distances[pivot] + length)
            new_pivots = pivots & ~reached[other]
            if new_pivots and not next_arriving[other]:
                found[count] = other
                count += 1
            next_arriving[other] |= new_pivots
            reached[other] |= new_pivots
    return count
