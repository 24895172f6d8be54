"""Nested partitions of the nodes as a tree of groups, in which a group that does not split appears once."""

from typing import Any, NamedTuple

import numpy as np
import scipy

from nx_spmap._runtime.types import Indices


class GroupTree(NamedTuple):
    """Groups are numbered level by level, so a parent comes before its children."""

    levels: Indices  # (levels, nodes): each node's group in each level, or -1
    parents: Indices  # of each group, or -1
    membership: Any  # a sparse (groups, nodes) matrix, with 1 for a member

    @property
    def sizes(self) -> Indices:
        return np.diff(self.membership.indptr)

    @property
    def first_members(self) -> Indices:
        return self.membership.indices[self.membership.indptr[:-1]]

    def members(self, group: int) -> Indices:
        start, stop = self.membership.indptr[group : group + 2]
        return self.membership.indices[start:stop]

    def sample(self, group: int, most: int) -> Indices:
        """At most so many members, evenly spread."""
        members = self.members(group)
        return members[:: len(members) // most + 1]

    def ancestors(self, group: int) -> list[int]:
        """The group's parent, the parent of that, and so on."""
        parent = int(self.parents[group])
        return [] if parent < 0 else [parent, *self.ancestors(parent)]


def nest(label_rows: Indices) -> GroupTree:
    """The tree of partitions that run from coarse to fine. A node of label -1 is in no group of any level."""
    members = np.flatnonzero(label_rows[0] >= 0)
    levels = np.full(label_rows.shape, -1, dtype=np.int64)
    parents = np.empty(0, dtype=np.int64)
    above = np.full(len(members), -1)
    for level, labels in enumerate(label_rows):
        _, first_places, places = np.unique(labels[members], return_index=True, return_inverse=True)
        groups = above[first_places]
        has_siblings = np.bincount(groups + 1)[groups + 1] > 1
        is_new = has_siblings | (level == 0)
        new_groups = len(parents) + np.arange(np.count_nonzero(is_new))
        parents = np.r_[parents, groups[is_new]]
        groups[is_new] = new_groups
        above = groups[places]
        levels[level, members] = above

    is_first_appearance = np.diff(levels, axis=0, prepend=-1) != 0
    _, nodes = np.nonzero(is_first_appearance)
    entries = (np.ones(len(nodes), dtype=np.int32), (levels[is_first_appearance], nodes))
    return GroupTree(levels, parents, scipy.sparse.csr_array(entries, shape=(len(parents), label_rows.shape[1])))
