"""The default method: a swarm of agents that starts from pivots, or from the caller's map."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from nx_spmap._communities.result import CommunityHierarchy
from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network
from nx_spmap._graphs.triangles import common_neighbors
from nx_spmap._inputs.frame import Frame, read_frame
from nx_spmap._layouts.agents.bodies import groups_shown
from nx_spmap._layouts.agents.runs import Runs
from nx_spmap._layouts.agents.schedule import (
    Settings,
    Stage,
    cold_schedule,
    strip_schedule,
    usual_iterations,
    warm_schedule,
)
from nx_spmap._layouts.agents.swarm import Swarm
from nx_spmap._layouts.agents.ties import Ties, weigh_ties
from nx_spmap._layouts.componentwise import Report, map_components
from nx_spmap._layouts.watcher import Watcher
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array

_AT_REST = 0.15  # reaches, for the median step: finished maps are at 0.02 to 0.1, those of other layouts at 0.2 or more


def fast_map(
    network: Network,
    groups: Array,
    shared: Array | None,
    frame: Frame,
    settings: Settings,
    seed: int,
    workers: Workers,
    watcher: Watcher,
) -> Array:
    """A map in which each of `groups` is a body. Noise is group -1; `shared` neighbours are counted if not given."""
    weigh = partial(weigh_ties, network, shared=common_neighbors(network, workers) if shared is None else shared)
    mapper = _Mapper(weigh(groups), weigh, frame, settings, seed, workers, watcher)
    return map_components(mapper, network, label_components(network), frame, watcher)


def default_map(
    network: Network,
    hierarchy: CommunityHierarchy,
    seed: int,
    workers: Workers,
    progress: Progress,
    *,
    dim: int = 2,
    detail: float = 0.8,
    distances_to: Callable[[Array], Array] | None = None,
) -> Array:
    """The (n, dim) points that `agent_layout` gives without a start, before they are framed.

    `distances_to(chosen)` gives the (n, len(chosen)) distances from all nodes to some, if a table knows them.
    """
    frame = read_frame(range(network.size), None, None, dim, 1, None)
    settings = Settings(usual_iterations("fast", network.size), detail=detail)
    groups = hierarchy.labels
    if frame.is_decided():
        return frame.given
    return fast_map(network, groups, None, frame, settings, seed, workers, _Relay(progress))


class _Relay(Watcher):
    """Passes the steps on to a bar that is already there."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress

    def expect(self, steps: int) -> None:
        self._progress.expect(steps)

    def step(self, points: Callable[[], Array]) -> None:
        self._progress.advance()


class _Mapper(NamedTuple):
    ties: Ties
    weigh: Callable[[Array], Ties]  # for other groups
    frame: Frame
    settings: Settings
    seed: int
    workers: Workers
    progress: Progress

    def grow(self, members: Array, bounds: Array, report: Report) -> Array:
        swarm, order = self._swarm(self.ties, members, bounds)
        schedule = strip_schedule if swarm.start_from_pivots() else cold_schedule
        return self._run(swarm, order, schedule(self.settings.iterations), report)

    def refine(self, members: Array, bounds: Array, start: Array, pinned: Array, report: Report) -> Array:
        """A finished map keeps its own gaps, if they explain it better than the groups just found."""

        def started(ties: Ties) -> tuple[Swarm, Array, Array]:
            swarm, order = self._swarm(ties, members, bounds)
            swarm.start_from_map(start[order], pinned[order])
            return swarm, order, swarm.unrest()

        if not self.settings.iterations:
            return start
        groups = self.ties.groups.copy()
        groups[members] = groups_shown(start, Runs(bounds), groups[members], self.frame.known[members])
        swarm, order, unrest = started(self.ties)
        other, other_order, other_unrest = started(self.weigh(groups))
        if np.median(other_unrest) < _AT_REST and other_unrest.mean() < unrest.mean():
            swarm, order, unrest = other, other_order, other_unrest
        # A rough map, such as PCA's, would jam as a liquid. As a gas it keeps only its overall shape.
        schedule = warm_schedule if np.median(unrest) < _AT_REST else cold_schedule
        return self._run(swarm, order, schedule(self.settings.iterations), report)

    def _swarm(self, ties: Ties, members: Array, bounds: Array) -> tuple[Swarm, Array]:
        """Numbered by group, tied agents also lie near each other in memory."""
        order = np.lexsort((ties.groups[members], np.repeat(bounds[:-1], np.diff(bounds))))
        swarm = Swarm(ties.induced(members[order]), bounds, self.frame.dim, self.settings, self.seed, self.workers)
        return swarm, order

    def _run(self, swarm: Swarm, order: Array, schedule: list[Stage], report: Report) -> Array:
        places = np.argsort(order)
        self.progress.expect(len(schedule))
        for _ in swarm.run(schedule):
            report(lambda: swarm.unit_points()[places])
        return swarm.unit_points()[places]
