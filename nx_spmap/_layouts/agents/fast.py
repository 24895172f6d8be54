"""The default method: agents that start from pivot MDS, or from the caller's map."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network
from nx_spmap._graphs.triangles import common_neighbors, overlaps
from nx_spmap._inputs.frame import Frame, read_frame
from nx_spmap._layouts.agents.anchors import Anchors
from nx_spmap._layouts.agents.balance import balance_forces
from nx_spmap._layouts.agents.edges import weigh_edges
from nx_spmap._layouts.agents.joining import with_all_components_joined, with_communities_joined
from nx_spmap._layouts.agents.nesting import Levels, Nesting, with_all_nodes_assigned
from nx_spmap._layouts.agents.pivots import choose_pivots
from nx_spmap._layouts.agents.repulsion import Repulsion
from nx_spmap._layouts.agents.room import make_room, marker_widths
from nx_spmap._layouts.agents.schedule import full_schedule, strip_schedule
from nx_spmap._layouts.agents.segments import Segments
from nx_spmap._layouts.agents.settings import DEFAULT_DETAIL, Settings, default_iterations
from nx_spmap._layouts.agents.simulation import Simulation
from nx_spmap._layouts.agents.springs import Springs
from nx_spmap._layouts.agents.start import start_from_pivots
from nx_spmap._layouts.agents.stress import Stress
from nx_spmap._layouts.componentwise import Batch, Report, map_components
from nx_spmap._layouts.watcher import Watcher
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import random_stream
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices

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
    """(n, dim) points, in which the communities of `levels` are bodies, with gaps around those that stand apart."""
    network = with_communities_joined(network._replace(lengths=None), levels)
    levels = with_all_nodes_assigned(network, levels)
    if distances_to is not None:
        network = with_all_components_joined(network)
    diameters = np.zeros(network.size)
    mapper = _Mapper(network, levels, distances_to, frame, settings, seed, workers, watcher.progress, diameters)
    components = label_components(network)
    points = map_components(mapper.map_batch, network, components, frame, watcher)
    if settings.iterations:
        widths = marker_widths(network.size, settings.node_sizes, diameters, frame.dim)
        # Over a series of maps, every component must keep its size. A fresh map may swell one at the cost of others.
        points = make_room(points, widths, ~frame.pinned, components * frame.known.any())
        watcher.step(lambda: points)
    return points


class _Mapper(NamedTuple):
    """The method, as `map_components` takes it."""

    network: Network
    levels: Levels
    distances_to: DistancesTo | None
    frame: Frame
    settings: Settings
    seed: int
    workers: Workers
    progress: Progress
    diameters: Floats  # filled in along the way: for each node, the most hops within its component

    def map_batch(self, batch: Batch, report: Report) -> Floats:
        dim, settings, workers = self.frame.dim, self.settings, self.workers
        if batch.start is not None and not settings.iterations:
            return batch.start
        random = random_stream(self.seed, "agents")

        # Number the agents by component and then by community. Neighbours then also lie near each other in memory.
        # Last by degree, so that the processor foresees where each loop over an agent's edges ends.
        components = Segments(batch.bounds)
        degrees = self.network.degrees()[batch.members]
        order = np.lexsort((degrees, *self.levels.labels[::-1, batch.members], components.of_agent))
        nodes = batch.members[order]
        network = self.network.induced(nodes)
        adjacency = network.adjacency()
        overlap = overlaps(network, common_neighbors(network, workers))
        nesting = Nesting(self.levels.induced(nodes), components, components.means(network.node_means(overlap)), dim)

        edges = weigh_edges(network, overlap, nesting)
        pivots = choose_pivots(adjacency, edges.lengths, components, random, workers)
        if self.distances_to is not None:
            pivots = pivots.with_distances(self.distances_to(nodes[pivots.agents[0]])[nodes])
        self.diameters[nodes] = components.per_agent(pivots.diameters)
        balance = balance_forces(components, pivots.mean_hops, dim, settings.detail)
        springs = Springs(adjacency, edges, components, workers)
        repulsion = Repulsion(components, nesting, pivots.diameters, dim, settings.gap_factor(), workers)

        # A fresh map keeps its shape by the path lengths, and the caller's map by its old positions.
        guide: Stress | Anchors
        if batch.start is None:
            start, are_strips = start_from_pivots(pivots, components, degrees[order], dim, random)
            guide = Stress(pivots, components, nesting.leaves, balance, workers)
        else:
            start, are_strips = batch.start[order].T, False
            guide = Anchors(start, self.frame.known[nodes], self.frame.pinned[nodes], components, balance)
        # Making room is the last step.
        schedule = (strip_schedule if are_strips else full_schedule)(max(settings.iterations - 1, 0))
        simulation = Simulation(start, components, nesting, springs, repulsion, guide, balance, random)

        places = np.argsort(order)
        self.progress.expect(len(schedule))
        for _ in simulation.run(schedule):
            report(lambda: simulation.unit_points()[places])
        return simulation.unit_points()[places]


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
    watcher = Watcher(progress, None, frame.fitted)
    return fast_map(network, levels, frame, settings, seed, workers, watcher, distances_to)
