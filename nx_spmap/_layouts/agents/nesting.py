"""The nested communities that a map shows: which agents belong together, and how wide the gap between two is."""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._layouts.agents.balance import ball_radii
from nx_spmap._layouts.agents.segments import Segments
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._spins.linking import strongest_offers

# The distance that two agents keep, in units of the distance within a community.
_FINEST_GAP = 1.6  # with less, the eye no longer sees a gap
_DEFAULT_GAP = 2.3  # with less, two communities seem to touch
_COARSEST_GAPS = (2.8, 4.5)  # the range over graph sizes; wide gaps would squeeze the bodies of a small graph

_COHESION = 0.1  # less leaves stray nodes inside other communities, and more rounds the bodies off and costs shape
_IMPOSED_COHESION = 0.8  # for a caller's partition; with half of it, classes that the edges ignore stay scattered
_ADOPTION_ROUNDS = 16  # hops; nodes that lie further from every community form a body of their own


class Levels(NamedTuple):
    """Nested partitions of the nodes."""

    labels: Indices  # (levels, n), from coarse to fine; -1 in every row for a node without a community
    default: int
    follow_edges: bool = True  # False for a caller's partition, which may have nothing to do with them

    def induced(self, members: Indices) -> "Levels":
        return self._replace(labels=self.labels[:, members])


def with_all_nodes_assigned(network: Network, levels: Levels) -> Levels:
    """Each node without a community joins the one to which its edges weigh most, so that it lies in no gap."""
    finest = levels.labels[-1]
    network = network.with_edges((finest[network.heads] < 0) | (finest[network.tails] < 0))
    if not len(network.weights):
        return levels
    sources = np.concatenate([network.heads, network.tails])
    targets = np.concatenate([network.tails, network.heads])
    weights = np.tile(network.relative_weights(), 2)

    # A community is named here by its first member, whose labels the newcomers copy.
    _, first_members, codes = np.unique(finest, return_index=True, return_inverse=True)
    models = np.where(finest < 0, -1, first_members[codes])
    for _ in range(_ADOPTION_ROUNDS):
        is_offer = (models[sources] < 0) & (models[targets] >= 0)
        if not is_offer.any():
            break
        nodes, choices = strongest_offers(sources[is_offer], models[targets[is_offer]], weights[is_offer])
        models[nodes] = choices
    return levels._replace(labels=np.where(models < 0, -1, levels.labels[:, models]))


class Nesting:
    """The levels of agents that are numbered by component, then by their coarsest community, and so on."""

    def __init__(self, levels: Levels, components: Segments, dim: int) -> None:
        self._levels = [_segments_of(labels, components) for labels in levels.labels]
        self.leaves = self._levels[-1]  # the finest communities
        # (leaves, levels): the communities that hold each finest one.
        self.paths = np.column_stack([level.of_agent[self.leaves.firsts] for level in self._levels])
        self.gaps = _gaps(levels, components, dim)

        # Each community pulls its members to its centre once, however many levels it appears in.
        self._components = components
        self._strengths = []
        self._squared_radii = []
        parents = components
        for level in self._levels:
            is_new = level.sizes < parents.sizes[parents.of_agent[level.firsts]]
            self._strengths.append(is_new * (_COHESION if levels.follow_edges else _IMPOSED_COHESION))
            self._squared_radii.append(ball_radii(level.sizes, dim) ** 2)
            parents = level

    def cohesion(self, points: Floats, reaches: Floats) -> tuple[Floats, Floats]:
        """The springs to the centres of an agent's communities pull it with a - k · x. Returns a and k.

        A community pulls like one more edge whose reach is its radius, or the reach of its component's edges.
        """
        leaves = self.leaves
        leaf_sums = leaves.means(points) * leaves.sizes
        pulls = np.zeros_like(leaf_sums)
        stiffness = np.zeros(len(leaves))
        for number, level in enumerate(self._levels):
            centers = np.add.reduceat(leaf_sums, leaves.of_agent[level.firsts], axis=1) / level.sizes
            squared_reaches = self._squared_radii[number] + reaches[self._components.of_agent[level.firsts]] ** 2
            springs = self._strengths[number] / squared_reaches
            communities = self.paths[:, number]
            pulls += (springs * centers)[:, communities]
            stiffness += springs[communities]
        return leaves.per_agent(pulls.astype(np.float32)), leaves.per_agent(stiffness.astype(np.float32))


def _segments_of(labels: Indices, components: Segments) -> Segments:
    return Segments(np.union1d(components.bounds, np.flatnonzero(np.diff(labels)) + 1))


def _gaps(levels: Levels, components: Segments, dim: int) -> Floats:
    """(components, levels + 1): the distance that two agents keep if they share their communities in so many levels."""
    count = len(levels.labels)
    coarsest = np.clip(components.sizes ** (1 / (3 * dim)), *_COARSEST_GAPS)
    gaps = np.ones((len(components), count + 1))
    gaps[:, : levels.default + 1] = np.geomspace(_DEFAULT_GAP, coarsest, levels.default + 1, axis=1)[:, ::-1]
    gaps[:, levels.default : count] = np.geomspace(_DEFAULT_GAP, _FINEST_GAP, count - levels.default)

    # A level at which a component is whole takes the next one's value, so that column 0 is the widest gap in use.
    is_whole = levels.labels[:, components.firsts] == levels.labels[:, components.bounds[1:] - 1]
    for level in reversed(range(count)):
        gaps[is_whole[level], level] = gaps[is_whole[level], level + 1]
    return gaps.astype(np.float32)
