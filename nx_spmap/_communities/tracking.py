"""Keep the labels of communities from one snapshot of a graph to the next."""

import numpy as np

from nx_spmap._communities.result import CommunityHierarchy
from nx_spmap._runtime.types import Indices


def continue_labels(
    levels: Indices, default_level: int, previous: CommunityHierarchy, previous_places: Indices
) -> Indices:
    """Relabel the levels so that each community has the label of the one that it continues, or else a new label.

    `previous_places` has each node's place in the previous result, or -1. The two default levels are compared with
    each other, and so are the levels that lie equally far above or below them.
    """
    relabelled = np.empty_like(levels)
    for level, labels in enumerate(levels):
        previous_level = np.clip(previous.level + level - default_level, 0, len(previous.levels) - 1)
        old_labels = np.append(previous.levels[previous_level], -1)[previous_places]
        new_names = _predecessors(labels, old_labels)
        is_new = new_names < 0
        new_names[is_new] = previous._unused_label + np.arange(np.count_nonzero(is_new))
        relabelled[level] = np.append(new_names, -1)[labels]
    return relabelled


def _predecessors(labels: Indices, old_labels: Indices) -> Indices:
    """For each label, the old label that it continues, or -1.

    Two communities can be matched if they share more than half of the smaller one's nodes, among the nodes that are
    in a community both times. The pairs that share the most nodes are matched first.
    """
    predecessors = np.full(labels.max(initial=-1) + 1, -1)
    in_both = (labels >= 0) & (old_labels >= 0)
    pairs, shared_counts = np.unique(np.column_stack([labels, old_labels])[in_both], axis=0, return_counts=True)
    sizes = np.bincount(labels[in_both])
    old_sizes = np.bincount(old_labels[in_both])
    taken = set()
    for pair in np.argsort(-shared_counts, kind="stable"):
        label, old_label = pairs[pair].tolist()
        shares_enough = 2 * shared_counts[pair] > min(sizes[label], old_sizes[old_label])
        if shares_enough and predecessors[label] < 0 and old_label not in taken:
            predecessors[label] = old_label
            taken.add(old_label)
    return predecessors
