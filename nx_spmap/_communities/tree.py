"""A tree of nested communities, and sums over its members and edges."""

from functools import cached_property

import numpy as np

from nx_spmap._graphs.network import Network, stable_order
from nx_spmap._runtime.types import Array, Floats, Indices, Mask


class Tree:
    """Nested communities, numbered so that each comes after its parent. Strictly it is a forest.

    `parents` has each community's parent, or -1 for a root. `homes` has each node's smallest community. A node is
    also a member of every ancestor of its home.
    """

    def __init__(self, parents: Indices, homes: Indices) -> None:
        self.parents = parents
        self.homes = homes

    def __len__(self) -> int:
        return len(self.parents)

    @cached_property
    def generations(self) -> list[Indices]:
        """The children of the roots, then their children, and so on."""
        generations: list[Indices] = []
        is_current = self.parents < 0
        while True:
            is_current = is_current[self.parents] & (self.parents >= 0)
            if not is_current.any():
                return generations
            generations.append(np.flatnonzero(is_current))

    @cached_property
    def sizes(self) -> Floats:
        return self.member_sums(np.ones(len(self.homes)))

    @cached_property
    def smaller_sides(self) -> Floats:
        """For each community, its size or that of the rest of its root, whichever is less."""
        return np.minimum(self.sizes, self.sizes[self.roots] - self.sizes)

    @cached_property
    def roots(self) -> Indices:
        """For each community, its root."""
        return self.nearest_marked(self.parents < 0)

    @cached_property
    def runs(self) -> tuple[Indices, Indices]:
        """An order of the nodes in which every community is one run, and the place at which each run starts."""
        # Within a run come first the children, one after another, and then the community's other nodes.
        by_parent = stable_order(self.parents + 1, len(self) + 1)
        sizes = self.sizes.astype(np.int64)
        before = np.cumsum(sizes[by_parent]) - sizes[by_parent]
        eldest = np.searchsorted(self.parents[by_parent], self.parents[by_parent])
        starts = np.empty(len(self), dtype=np.int64)
        starts[by_parent] = before - before[eldest]
        for children in self.generations:
            starts[children] += starts[self.parents[children]]
        own_starts = starts + self.child_sums(sizes).astype(np.int64)
        return stable_order(own_starts[self.homes], len(self.homes) + 1), starts

    def child_sums(self, values: Array) -> Floats:
        """For each community, the sum of a value over its children."""
        return np.bincount(self.parents + 1, values, len(self) + 1)[1:].astype(np.float64)

    def subtree_sums(self, values: Array) -> Floats:
        """For each community, the sum of a value over itself and all its descendants."""
        sums = values.astype(np.float64)
        for children in reversed(self.generations):
            np.add.at(sums, self.parents[children], sums[children])
        return sums

    def member_sums(self, node_values: Array) -> Floats:
        """For each community, the sum of a value over its member nodes."""
        return self.subtree_sums(np.bincount(self.homes, node_values, len(self)))

    def member_means(self, node_values: Array) -> Floats:
        return self.member_sums(node_values) / self.sizes

    def nearest_marked(self, is_marked: Mask) -> Indices:
        """For each community, itself if it is marked, else its nearest marked ancestor, else its root."""
        nearest = np.arange(len(self))
        for children in self.generations:
            unmarked = children[~is_marked[children]]
            nearest[unmarked] = nearest[self.parents[unmarked]]
        return nearest

    def common_ancestors(self, network: Network) -> Indices:
        """For each edge, the smallest community that holds both its ends. The ends must have the same root."""
        one = self.homes[network.heads]
        other = self.homes[network.tails]
        ancestors = np.minimum(one, other)
        climbing = np.flatnonzero(one != other)
        later = np.maximum(one, other)[climbing]
        while len(climbing):
            # A community with the higher number cannot be an ancestor of the other, so it gives way to its parent.
            one = self.parents[later]
            other = ancestors[climbing]
            ancestors[climbing] = np.minimum(one, other)
            still_differ = one != other
            later = np.maximum(one, other)[still_differ]
            climbing = climbing[still_differ]
        return ancestors

    def ancestors_below(self, communities: Indices, ceilings: Indices) -> Indices:
        """For each community, the child of its ceiling that contains it."""
        communities = communities.copy()
        climbing = np.flatnonzero(self.parents[communities] != ceilings)
        while len(climbing):
            communities[climbing] = self.parents[communities[climbing]]
            climbing = climbing[self.parents[communities[climbing]] != ceilings[climbing]]
        return communities

    def restricted(self, is_kept: Mask) -> tuple["Tree", Indices]:
        """The tree of the kept communities, and the present number of each. Every root with members must be kept."""
        new_numbers = (np.cumsum(is_kept) - 1)[self.nearest_marked(is_kept)]
        parents = np.where(self.parents < 0, -1, new_numbers[self.parents])
        return Tree(parents[is_kept], new_numbers[self.homes]), np.flatnonzero(is_kept)


class EdgeSums:
    """Sums of edge values inside each community of a tree, and across its boundary."""

    def __init__(self, tree: Tree, network: Network) -> None:
        self._tree = tree
        self._network = network
        self._ancestors = tree.common_ancestors(network)

    def inside(self, edge_values: Array) -> Floats:
        return self._tree.subtree_sums(np.bincount(self._ancestors, edge_values, len(self._tree)))

    def across(self, edge_values: Array) -> Floats:
        at_members = self._tree.member_sums(self._network.node_sums(edge_values))
        return at_members - 2 * self.inside(edge_values)  # an edge inside was counted at both its ends

    def across_within_parent(self, edge_values: Array) -> Floats:
        tree = self._tree
        sums = np.zeros(len(tree))
        for ends in self._network.heads, self._network.tails:
            edges = np.flatnonzero(tree.homes[ends] != self._ancestors)
            sides = tree.ancestors_below(tree.homes[ends[edges]], self._ancestors[edges])
            sums += np.bincount(sides, edge_values[edges], len(tree))
        return sums
