"""How duplicates are joined in a neighbour graph, and how that is read back from a graph that has only weights.

Duplicates are described by an array `originals`, which gives for each item the first item of its set of duplicates.
An item that repeats no earlier one is its own original. They are found in one place, `_tables.duplicates`.
"""

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Indices

# Each duplicate is joined to this many earlier ones, so that duplicates form triangles as any community does.
_EARLIER_DUPLICATES = 2
_MAX_DEGREE = 1 + 2 * _EARLIER_DUPLICATES  # its original, and the earlier and later duplicates
_NEARLY_HEAVIEST = 0.98  # of the heaviest weight; `coupling_graph` gives its near duplicates more


def list_duplicates(originals: Indices) -> Indices:
    """The items that repeat an earlier one."""
    return np.flatnonzero(originals != np.arange(len(originals)))


def duplicate_pairs(originals: Indices) -> tuple[Indices, Indices]:
    """The pairs to join: each duplicate with its original, and with the duplicates just before it in its set."""
    duplicates = list_duplicates(originals)
    duplicates = duplicates[np.argsort(originals[duplicates], kind="stable")]
    item_parts = [duplicates]
    partner_parts = [originals[duplicates]]
    for lag in range(1, _EARLIER_DUPLICATES + 1):
        item_parts.append(duplicates[lag:])
        partner_parts.append(duplicates[:-lag])
    items = np.concatenate(item_parts)
    partners = np.concatenate(partner_parts)
    in_same_set = originals[items] == originals[partners]
    return items[in_same_set], partners[in_same_set]


def find_originals(network: Network) -> Indices:
    """For each node, the node that it repeats, or itself. This undoes `duplicate_pairs`.

    Duplicates have only edges of nearly the heaviest weight. Each has an edge to the original, and they have none to
    the rest of the graph.
    """
    nodes = np.arange(network.size)
    if not len(network.weights):
        return nodes
    has_light_edge = network.node_sums(network.relative_weights() < _NEARLY_HEAVIEST) > 0
    is_suspect = ~has_light_edge & (network.degrees() <= _MAX_DEGREE)
    if not has_light_edge.any() or not is_suspect.any():
        return nodes
    clusters = label_components(network.with_edges(is_suspect[network.heads] & is_suspect[network.tails]))

    sources = np.concatenate([network.heads, network.tails])
    targets = np.concatenate([network.tails, network.heads])
    is_leaving = is_suspect[sources] & ~is_suspect[targets]
    leaving_clusters = clusters[sources[is_leaving]]
    anchors = targets[is_leaving]
    anchor_of_cluster = np.zeros(network.size, dtype=np.int64)
    anchor_of_cluster[leaving_clusters] = anchors

    # An original has neighbours of its own. A node with only one or two is rather the gate of a small clique.
    has_own_neighbors = network.neighbor_sums(~is_suspect) > 2
    leads_to_original = (anchors == anchor_of_cluster[leaving_clusters]) & has_own_neighbors[anchors]
    sizes = np.bincount(clusters, minlength=network.size)
    all_lead_there = np.bincount(leaving_clusters, leads_to_original, network.size) == sizes
    none_leads_elsewhere = np.bincount(leaving_clusters, minlength=network.size) == sizes
    are_duplicates = all_lead_there & none_leads_elsewhere
    # All duplicates of one original are joined to each other. Leaves on one hub are not.
    is_only_set = np.bincount(anchor_of_cluster, are_duplicates & (sizes > 0))[anchor_of_cluster] == 1
    return np.where((are_duplicates & is_only_set)[clusters], anchor_of_cluster[clusters], nodes)
