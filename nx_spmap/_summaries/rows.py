"""What a hierarchy and its graph tell of each community, as plain values."""

from typing import Any

import numpy as np

from nx_spmap._communities.result import CommunityHierarchy
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._summaries.members import firmness, inner_strengths, leading_members, summable_weights

_MOST_MEMBERS = 5


def community_rows(
    hierarchy: CommunityHierarchy, level: int, labels: Indices, network: Network | None
) -> dict[int, dict[str, Any]]:
    """A row for each label that occurs, in which the members are places in `labels`.

    `labels` are those of the level, for the nodes of the network, or without one for those of the hierarchy.
    """
    tree = hierarchy.to_networkx()
    sizes = np.bincount(labels[labels >= 0])
    merits = firmness(hierarchy) if network is None else inner_strengths(network, labels)
    conductances = None if network is None else _conductances(network, labels)
    rows = {}
    for label, members in leading_members(labels, merits, _MOST_MEMBERS).items():
        community = tree.nodes[level, label]
        row = {
            "size": int(sizes[label]),
            "parent": next((parent for _, parent in tree.predecessors((level, label))), None),
            "support": community["support"],
            "separation": community["separation"],
        }
        if conductances is not None:
            row["conductance"] = float(conductances[label])
        rows[label] = row | {"members": members}
    return rows


def _conductances(network: Network, labels: Indices) -> Floats:
    """For each label, the weight of the edges that leave it, over its volume or that of the rest, if that is less."""
    weights = summable_weights(network)
    is_cut = labels[network.heads] != labels[network.tails]
    cuts = np.bincount(labels + 1, network.node_sums(weights * is_cut))[1:]
    volumes = np.bincount(labels + 1, network.node_sums(weights))[1:]
    smaller_volumes = np.minimum(volumes, 2 * weights.sum() - volumes)
    # No volume is less than its cut, but for rounding.
    return np.divide(cuts, np.maximum(smaller_volumes, cuts), out=np.zeros(len(cuts)), where=cuts > 0)
