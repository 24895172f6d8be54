"""How narrow each community's boundary is, beside the cuts that a boundary would make if it were moved.

The boundary is moved outwards, and then inwards, one node at a time. The next node is always the one whose couplings
lead most to the other side. In one body the cut hardly changes on the way. At a bottleneck it widens on both sides.
"""

from typing import Any, NamedTuple

import numpy as np

from nx_spmap._communities.tree import Tree
from nx_spmap._runtime.exact_kernels import exact_kernel
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices, Mask
from nx_spmap._spins.swendsen_wang import SpinGraph

# How far the boundary has moved, as a share of the couplings on its smaller side.
_NEAR = 0.1  # up to here it counts as the same boundary, since the replicas misplace a few nodes
_FAR_FROM = 0.25
_FAR_TO = 0.75

_PRIORITIES = 32  # the nodes wait in so many queues, by the share of their couplings that leads to the other side
_NONE = 2**32 - 1
_NANOSECONDS_PER_SLOT = 20.0


class Cuts(NamedTuple):
    """For each community, in mean couplings."""

    narrowest: Floats  # the least cut at or near its boundary
    moved: Floats  # the mean cut of the boundary once it is moved far, inwards or outwards


class Boundaries:
    """Measures the cuts of one graph, in which every spin has a coupling.

    A neighbour graph gives sparse regions as many edges as dense ones, which hides most of a valley between two clouds.
    So each coupling is divided by the wider radius of its two ends. A cut then follows the data's density.
    """

    def __init__(self, graph: SpinGraph, log_radii: Floats) -> None:
        starts = graph.starts.astype(np.intp)
        factors = np.exp(np.clip(np.median(log_radii) - log_radii, -20, 20)).astype(np.float32)
        couplings = graph.couplings * np.minimum(np.repeat(factors, np.diff(starts)), factors.take(graph.neighbors))
        self._plain_strengths = np.add.reduceat(graph.couplings, starts[:-1], dtype=np.float64)
        strengths = np.add.reduceat(couplings, starts[:-1], dtype=np.float64)
        self._graph = graph._replace(couplings=couplings, strengths=strengths)

    def cuts(self, tree: Tree, is_wanted: Mask, workers: Workers) -> Cuts:
        """A community that is not wanted gets zeros."""
        graph = self._graph
        order, run_starts = tree.runs
        volumes = tree.member_sums(graph.strengths)
        reaches = np.minimum(volumes, volumes[tree.roots] - volumes)
        runs = (order.astype(np.uint32), run_starts, run_starts + tree.sizes.astype(np.int64), reaches)
        # In order of their runs, so that large and small communities mix in every thread's share.
        wanted = np.flatnonzero(is_wanted & (reaches > 0))
        wanted = wanted[np.argsort(run_starts[wanted], kind="stable")]
        cuts = np.zeros((2, len(tree)))

        def measure_some(start: int, stop: int) -> None:
            queues = np.empty((2, _PRIORITIES + 1), dtype=np.uint32)
            entries = np.empty((2, len(graph.neighbors) + 1), dtype=np.uint32)
            scratch = (np.zeros(graph.size, dtype=np.uint8), np.zeros(graph.size), *queues, *entries)
            arguments: tuple[Any, ...] = (*graph, *runs, wanted[start:stop], *scratch, *cuts)
            _move_boundaries(*arguments)

        plain_volumes = tree.member_sums(self._plain_strengths)
        workers.run(measure_some, len(wanted), _NANOSECONDS_PER_SLOT * float(plain_volumes[wanted].sum()))
        return Cuts(*np.maximum(cuts, 0) * (plain_volumes / volumes))  # each in units of its own density


@exact_kernel
def _move_boundaries(
    starts: Indices,
    neighbors: Indices,
    couplings: Floats,
    strengths: Floats,
    order: Indices,
    run_starts: Indices,
    run_stops: Indices,
    reaches: Floats,
    wanted: Indices,
    sides: Indices,
    pulls: Floats,
    queue_fronts: Indices,
    queue_backs: Indices,
    entry_nodes: Indices,
    next_entries: Indices,
    narrowest: Floats,
    moved: Floats,
) -> None:
    """`sides` is 1 for a member. A node's pull is its coupling to the other side, and sets its priority."""
    for community in wanted:
        first = run_starts[community]
        stop = run_stops[community]
        reach = reaches[community]
        narrowest[community] = reach
        for giving_side in range(2):
            for place in range(first, stop):
                sides[order[place]] = 1
            for priority in range(_PRIORITIES + 1):
                queue_fronts[priority] = _NONE
            highest = 0
            entry_count = 0
            cut = 0.0
            travelled = 0.0
            place = first
            while True:
                is_moving = place == stop
                if not is_moving:
                    # At first, go through the members to find the edges of the boundary.
                    node = order[place]
                    place += 1
                else:
                    while highest and queue_fronts[highest] == _NONE:
                        highest -= 1
                    entry = queue_fronts[highest]
                    if entry == _NONE:
                        break
                    queue_fronts[highest] = next_entries[entry]
                    node = entry_nodes[entry]
                    if sides[node] != giving_side:  # an older entry of a node that has moved since
                        continue

                    # The cut changes evenly while the node crosses, so a hub counts only as far as it is needed.
                    slope = 1 - 2 * pulls[node] / strengths[node]
                    arrival = travelled + strengths[node]
                    if travelled < _NEAR * reach:
                        near_cut = cut + slope * (min(arrival, _NEAR * reach) - travelled)
                        narrowest[community] = min(narrowest[community], cut, near_cut)
                    low = max(travelled, _FAR_FROM * reach)
                    high = min(arrival, _FAR_TO * reach)
                    if low < high:
                        mean_cut = cut + slope * ((low + high) / 2 - travelled)
                        moved[community] += mean_cut * (high - low) / (2 * (_FAR_TO - _FAR_FROM) * reach)
                    if arrival >= _FAR_TO * reach:
                        break
                    cut += slope * strengths[node]
                    travelled = arrival
                    sides[node] = 1 - giving_side

                # Each edge from this node to the other side pulls its end on the giving side.
                for slot in range(starts[node], starts[node + 1]):
                    pulled = neighbors[slot]
                    if sides[pulled] == sides[node]:
                        continue
                    if not is_moving:
                        cut += couplings[slot]
                        pulled = node if giving_side else pulled
                    pulls[pulled] += couplings[slot]
                    priority = min(int(_PRIORITIES * pulls[pulled] / strengths[pulled]), _PRIORITIES)
                    entry_nodes[entry_count] = pulled
                    next_entries[entry_count] = _NONE
                    if queue_fronts[priority] == _NONE:
                        queue_fronts[priority] = entry_count
                    else:
                        next_entries[queue_backs[priority]] = entry_count
                    queue_backs[priority] = entry_count
                    entry_count += 1
                    highest = max(highest, priority)

            for entry in range(entry_count):
                pulls[entry_nodes[entry]] = 0
                sides[entry_nodes[entry]] = 0
        for place in range(first, stop):
            sides[order[place]] = 0
