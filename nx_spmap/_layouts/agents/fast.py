"""The default method: agents that start from pivot MDS, or from the caller's map."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network
from nx_spmap._graphs.triangles import common_neighbors
from nx_spmap._inputs.frame import Frame, read_frame
from nx_spmap._layouts.agents.edges import Edges, weigh_edges
from nx_spmap._layouts.agents.joining import with_all_components_joined, with_communities_joined
from nx_spmap._layouts.agents.nesting import Levels, with_all_nodes_assigned
from nx_spmap._layouts.agents.schedule import Stage, full_schedule, strip_schedule
from nx_spmap._layouts.agents.settings import DEFAULT_DETAIL, Settings, default_iterations
from nx_spmap._layouts.agents.simulation import Simulation
from nx_spmap._layouts.componentwise import Report, map_components
from nx_spmap._layouts.watcher import Watcher
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices, Mask

# Gives the (n, chosen) distances from all the rows of a table to some chosen ones.
DistancesTo: TypeAlias = Callable[[Indices], Floats]


def fast_map(
    network: Network,
    levels: Levels,
    frame: Frame,
    settings: Settings,
    seed: int,
    workers: Workers,
    watcher: Watcher,
    distances_to: DistancesTo | None = None,
) -> Floats:
    """(n, dim) points, in which the communities of `levels` are bodies with nested gaps between them."""
    network = with_communities_joined(network, levels)
    levels = with_all_nodes_assigned(network, levels)
    if distances_to is not None:
        network = with_all_components_joined(network)
    edges = weigh_edges(network, levels, common_neighbors(network, workers))
    mapper = _Mapper(edges, levels, distances_to, frame, settings, seed, workers, watcher)
    return map_components(mapper, network, label_components(network), frame, watcher)


def default_map(
    network: Network,
    levels: Levels,
    seed: int,
    workers: Workers,
    progress: Progress,
    *,
    dim: int = 2,
    detail: float = DEFAULT_DETAIL,
    distances_to: DistancesTo | None = None,
) -> Floats:
    """The (n, dim) points that `agent_layout` gives without a start, before they are framed.

    With `distances_to`, the map keeps a table's own long distances in place of the graph's.
    """
    frame = read_frame(range(network.size), None, None, dim, 1, None)
    if frame.is_decided():
        return frame.given
    settings = Settings(default_iterations("fast", network.size), detail=detail)
    return fast_map(network, levels, frame, settings, seed, workers, _Relay(progress), distances_to)


class _Relay(Watcher):
    """Passes the steps on to a progress bar that is already there."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress

    def expect(self, steps: int) -> None:
        self._progress.expect(steps)

    def step(self, current_points: Callable[[], Floats]) -> None:
        self._progress.advance()


class _Mapper(NamedTuple):
    """The method, as `map_components` takes it."""

    edges: Edges
    levels: Levels
    distances_to: DistancesTo | None
    frame: Frame
    settings: Settings
    seed: int
    workers: Workers
    progress: Progress

    def grow(self, members: Indices, bounds: Indices, report: Report) -> Floats:
        order = self._order(members, bounds)
        nodes = members[order]
        simulation = self._simulation(nodes, bounds)
        distances_to = self.distances_to
        if distances_to is not None:
            simulation.use_distances(lambda pivots: distances_to(nodes[pivots])[nodes])
        are_strips = simulation.start_afresh()
        schedule = strip_schedule if are_strips else full_schedule
        return self._run(simulation, order, schedule(self.settings.iterations), report)

    def refine(self, members: Indices, bounds: Indices, start: Floats, pinned: Mask, report: Report) -> Floats:
        if not self.settings.iterations:
            return start
        order = self._order(members, bounds)
        simulation = self._simulation(members[order], bounds)
        # New nodes have no anchor. If only pins were given, the others are held to a fresh map that was fitted to them.
        is_anchored = self.frame.known[members]
        if not (is_anchored & ~pinned).any():
            is_anchored = ~pinned
        simulation.start_from_map(start[order], is_anchored[order], pinned[order])
        return self._run(simulation, order, full_schedule(self.settings.iterations), report)

    def _order(self, members: Indices, bounds: Indices) -> Indices:
        """Sort by component and then by community. Neighbours in the graph then also lie near each other in memory."""
        components = np.repeat(bounds[:-1], np.diff(bounds))
        return np.lexsort((*self.levels.labels[::-1, members], components))

    def _simulation(self, nodes: Indices, bounds: Indices) -> Simulation:
        edges = self.edges.induced(nodes)
        levels = self.levels.induced(nodes)
        return Simulation(edges, levels, bounds, self.frame.dim, self.settings, self.seed, self.workers)

    def _run(self, simulation: Simulation, order: Indices, schedule: list[Stage], report: Report) -> Floats:
        places = np.argsort(order)
        self.progress.expect(len(schedule))
        for _ in simulation.run(schedule):
            report(lambda: simulation.unit_points()[places])
        return simulation.unit_points()[places]
