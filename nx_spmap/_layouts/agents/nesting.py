"""The nested communities that a map shows: which agents belong together, and how wide the gap between two is."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from nx_spmap._communities.result import CommunityHierarchy
from nx_spmap._graphs.network import Network
from nx_spmap._layouts.agents.balance import ball_radii
from nx_spmap._layouts.agents.segments import Segments
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._spins.linking import strongest_offers

# The distance that two agents keep across a full gap, in units of the distance within a community.
_FINEST_GAP = 1.6  # with less, the eye no longer sees a gap
_DEFAULT_GAP = 2.3  # with less, two communities seem to touch
_COARSEST_GAP = 3.0  # more squeezes the bodies of a small graph, and slows the search for contacts

# The separation at which a gap begins to open rises with the mean overlap of neighbourhoods. Slices of a table's graph
# follow chance gaps between its rows, and would crack the map at the lower value. A graph without triangles has no such
# gaps, and its planted blocks would touch at the higher one.
_OVERLAPS = (0.2, 0.4)
_LEAST_SEPARATIONS = (0.1, 0.36)
_OPENING_RANGE = 0.25  # of separation, up to a full gap; less is a cliff, and more leaves real groups a mere hairline

_COHESION = 0.1  # less leaves stray nodes inside other communities, and more rounds the bodies off and costs shape
_IMPOSED_COHESION = 0.8  # for a caller's partition; with half of it, classes that the edges ignore stay scattered
_ADOPTION_ROUNDS = 16  # hops; nodes that lie further from every community stay without one


class Levels(NamedTuple):
    """Nested partitions of the nodes."""

    labels: Indices  # (levels, n), from coarse to fine; -1 in every row for a node without a community
    separations: Floats  # (levels, n): that of each node's community
    default: int
    follow_edges: bool = True  # False for a caller's partition, which may have nothing to do with them

    def induced(self, members: Indices) -> "Levels":
        return self._replace(labels=self.labels[:, members], separations=self.separations[:, members])


def levels_of(hierarchy: CommunityHierarchy, places: Indices | None = None) -> Levels:
    """`places` gives the place of each of a graph's nodes in the hierarchy, or -1. By default they are in its order."""
    labels = hierarchy.levels
    separations = np.zeros(labels.shape, dtype=np.float32)
    members = hierarchy.labels >= 0
    for level, own_labels in enumerate(labels[:, members]):
        ranks = np.cumsum(np.bincount(own_labels) > 0) - 1
        # A hierarchy that was stored without separations has all its communities drawn apart.
        separations[level, members] = np.nan_to_num(hierarchy._separations[level], nan=1)[ranks[own_labels]]
    if places is None:
        return Levels(labels, separations, hierarchy.level)
    last_column = [(0, 0), (0, 1)]
    padded = Levels(np.pad(labels, last_column, constant_values=-1), np.pad(separations, last_column), hierarchy.level)
    return padded.induced(places)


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
    return levels.induced(np.where(models < 0, np.arange(network.size), models))


class Nesting:
    """The levels of agents that are numbered by component, then by their coarsest community, and so on.

    A leaf is a run of agents that no gap parts. Two leaves keep the widest gap of all the communities that hold one and
    not the other, so `gaps[leaf, shared]` is the most that a leaf asks of another with which it shares so many levels.
    `mean_overlaps` has a value for each component.
    """

    def __init__(self, levels: Levels, components: Segments, mean_overlaps: Floats, dim: int) -> None:
        openings = _openings(levels, components, mean_overlaps)
        is_leaf_start = np.diff(np.where(openings > 0, levels.labels, -1), prepend=-1).any(axis=0)
        self.leaves = Segments(np.union1d(components.bounds, np.flatnonzero(is_leaf_start)))
        firsts = self.leaves.firsts
        self.components = components.of_agent[firsts]  # of each leaf
        # The first agent speaks for its leaf, since the others differ from it only in communities without a gap.
        self.paths = np.ascontiguousarray(levels.labels[:, firsts].T, dtype=np.int32)  # (leaves, levels)
        openings = openings[:, firsts].T

        full_gaps = _full_gaps(len(levels.labels), levels.default)
        self.gaps = _greatest_from_each_level(openings * (full_gaps - 1))  # beyond the distance within a community
        self._openings = _greatest_from_each_level(openings)
        self._strengths = openings * (_COHESION if levels.follow_edges else _IMPOSED_COHESION)
        self._levels = [_segments_of(self.leaves.per_agent(labels), components) for labels in self.paths.T]
        sizes = np.column_stack([level.sizes[level.of_agent[firsts]] for level in self._levels])
        self._squared_radii = ball_radii(sizes, dim) ** 2

    @cached_property
    def shared_levels(self) -> Indices:
        """For all pairs of leaves, the number of levels in which they lie together."""
        return (self.paths[:, None] == self.paths).sum(axis=2)

    def openings_between(self, agents: Indices, others: Indices) -> Floats:
        """For each pair, from 0 to 1, how fully a gap opens between them."""
        leaves = self.leaves.of_agent[agents]
        other_leaves = self.leaves.of_agent[others]
        shared_levels = sum(labels[leaves] == labels[other_leaves] for labels in self.paths.T)
        return np.maximum(self._openings[leaves, shared_levels], self._openings[other_leaves, shared_levels])

    def cohesion(self, points: Floats, reaches: Floats) -> tuple[Floats, Floats]:
        """The springs to the centres of an agent's communities pull it with a - k · x. Returns a and k.

        A community pulls like one more edge whose reach is its radius, or the reach of its component's edges.
        """
        leaves = self.leaves
        leaf_sums = leaves.means(points) * leaves.sizes
        springs = self._strengths / (self._squared_radii + reaches[self.components, None] ** 2)
        pulls = np.zeros_like(leaf_sums)
        for level, own_springs in zip(self._levels, springs.T, strict=True):
            centers = np.add.reduceat(leaf_sums, leaves.of_agent[level.firsts], axis=1) / level.sizes
            pulls += own_springs * centers[:, level.of_agent[leaves.firsts]]
        return leaves.per_agent(pulls.astype(np.float32)), leaves.per_agent(springs.sum(axis=1, dtype=np.float32))


def _openings(levels: Levels, components: Segments, mean_overlaps: Floats) -> Floats:
    """(levels, n): from 0 to 1, how fully a gap opens around a community, at the level where it splits off."""
    least = components.per_agent(np.interp(mean_overlaps, _OVERLAPS, _LEAST_SEPARATIONS).astype(np.float32))
    openings = np.clip((levels.separations - least) / _OPENING_RANGE, 0, 1)
    parent_sizes = components.per_agent(components.sizes)
    for level, labels in enumerate(levels.labels):
        communities = _segments_of(labels, components)
        sizes = communities.per_agent(communities.sizes)
        openings[level] *= sizes < parent_sizes
        parent_sizes = sizes
    return openings


def _segments_of(labels: Indices, components: Segments) -> Segments:
    return Segments(np.union1d(components.bounds, np.flatnonzero(np.diff(labels)) + 1))


def _full_gaps(count: int, default: int) -> Floats:
    """For each level, the distance that agents keep from a community that stands wholly apart."""
    gaps = np.empty(count)
    gaps[: default + 1] = np.geomspace(_DEFAULT_GAP, _COARSEST_GAP, default + 1)[::-1]
    gaps[default:] = np.geomspace(_DEFAULT_GAP, _FINEST_GAP, count - default)
    return gaps


def _greatest_from_each_level(values: Floats) -> Floats:
    """(leaves, levels + 1): the greatest of a leaf's values at each level and all finer ones, and then 0."""
    values = np.pad(values, [(0, 0), (0, 1)])
    return np.maximum.accumulate(values[:, ::-1], axis=1)[:, ::-1].astype(np.float32, order="C")
