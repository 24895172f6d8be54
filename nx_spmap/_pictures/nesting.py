"""Nested partitions of the nodes as a tree of groups, in which a group that does not split appears once."""

from typing import Any, NamedTuple

import numpy as np
import scipy

from nx_spmap._graphs.network import Network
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


def best_connected_members(tree: GroupTree, network: Network, is_eligible: Any = True) -> Indices:
    """For each group, the member whose edges within the group are strongest. Eligible members come first."""
    weights = network.relative_weights() if len(network.weights) else network.weights
    best = np.empty(len(tree.parents), dtype=np.int64)
    for groups in tree.levels:
        is_internal = groups[network.heads] == groups[network.tails]
        strengths = np.where(is_eligible, network.node_sums(weights * is_internal), -1)
        strongest = np.full(len(best) + 1, -np.inf)  # the last is for the nodes of no group
        np.maximum.at(strongest, groups, strengths)
        winners = np.flatnonzero((strengths == strongest[groups]) & (groups >= 0))
        present, first_places = np.unique(groups[winners], return_index=True)
        best[present] = winners[first_places]
    return best
