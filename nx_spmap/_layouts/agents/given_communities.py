"""Read the `communities` of `agent_layout` as levels in the order of the graph's nodes."""

from typing import Any

import numpy as np

from nx_spmap._communities.result import CommunityHierarchy
from nx_spmap._inputs.nodes import Nodes
from nx_spmap._inputs.partitions import places_in_hierarchy, read_partition
from nx_spmap._layouts.agents.nesting import Levels, levels_of


def read_levels(nodes: Nodes, communities: Any) -> Levels:
    if isinstance(communities, CommunityHierarchy):
        return levels_of(communities, places_in_hierarchy(nodes, communities.nodes, "communities"))
    labels = read_partition(nodes, communities, "communities")
    # `superparamagnetic_communities` lists each noise node alone. Such a node needs no gap around it.
    is_alone = np.bincount(labels + 1)[labels + 1] == 1
    return Levels(
        np.where(is_alone, -1, labels)[None], separations=~is_alone[None] * 1.0, default=0, follow_edges=False
    )
