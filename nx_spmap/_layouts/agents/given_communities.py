"""Read the `communities` of `agent_layout` as levels in the order of the graph's nodes."""

from typing import Any

import numpy as np

from nx_spmap._communities.result import CommunityHierarchy
from nx_spmap._inputs.nodes import Nodes
from nx_spmap._inputs.partitions import read_partition
from nx_spmap._layouts.agents.nesting import Levels


def read_levels(nodes: Nodes, communities: Any) -> Levels:
    if isinstance(communities, CommunityHierarchy):
        return _levels_of_hierarchy(nodes, communities)
    labels = read_partition(nodes, communities, "communities")
    # `superparamagnetic_communities` lists each noise node alone. Such a node needs no gap around it.
    is_alone = np.bincount(labels + 1)[labels + 1] == 1
    return Levels(np.where(is_alone, -1, labels)[None], default=0, follow_edges=False)


def _levels_of_hierarchy(nodes: Nodes, hierarchy: CommunityHierarchy) -> Levels:
    if hierarchy.nodes == tuple(nodes):
        return Levels(hierarchy.levels, hierarchy.level)
    places = nodes.numbers(hierarchy.nodes, ordered=True)
    is_covered = np.zeros(len(nodes), dtype=bool)
    is_covered[places[places >= 0]] = True
    if (places < 0).any():
        difference = f"it has the node {hierarchy.nodes[int(places.argmin())]!r}, which G lacks"
    elif not is_covered.all():
        difference = f"it lacks the node {nodes.labels[int(is_covered.argmin())]!r}"
    else:
        return Levels(hierarchy.levels[:, np.argsort(places)], hierarchy.level)
    raise ValueError(f"communities is the hierarchy of another graph: {difference}; pass community_hierarchy(G)")
