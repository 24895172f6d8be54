"""Components are mapped one by one, and then packed. Those that must be mapped together get an edge between them."""

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network
from nx_spmap._layouts.agents.nesting import Levels
from nx_spmap._runtime.types import Indices


def with_communities_joined(network: Network, levels: Levels) -> Network:
    """A caller's community may lie in several components. Link each of its other parts to its part in the largest."""
    members = np.flatnonzero(levels.labels[-1] >= 0)
    components = label_components(network)[members]
    if not components.any():
        return network
    labels = levels.labels[-1, members]
    order = np.lexsort((components, labels))
    starts_community = np.diff(labels[order], prepend=-1) > 0
    starts_part = starts_community | (np.diff(components[order], prepend=-1) > 0)
    parts = np.flatnonzero(starts_part)
    part_sizes = np.diff(parts, append=len(order))
    main_parts = np.maximum.accumulate(np.where(starts_community[parts], np.arange(len(parts)), 0))

    # The links go to the members of the main part in turn, so that none of them becomes a hub.
    places = parts[main_parts] + np.arange(len(parts)) % part_sizes[main_parts]
    is_other = ~starts_community[parts]
    weight = float(np.median(network.weights)) if len(network.weights) else 1.0
    return _with_links(network, members[order[parts[is_other]]], members[order[places[is_other]]], weight)


def with_all_components_joined(network: Network) -> Network:
    """Link every component that has an edge to the largest, too weakly to pull. A table's distances then place it."""
    components = label_components(network)
    _, first_nodes, sizes = np.unique(components, return_index=True, return_counts=True)
    others = first_nodes[sizes > 1][1:]
    if not len(others):
        return network
    return _with_links(network, others, np.full(len(others), first_nodes[0]), 1e-6 * float(network.weights.max()))


def _with_links(network: Network, heads: Indices, tails: Indices, weight: float) -> Network:
    return Network(
        network.size,
        np.concatenate([network.heads, heads]).astype(np.int32),
        np.concatenate([network.tails, tails]).astype(np.int32),
        np.concatenate([network.weights, np.full(len(heads), weight)]),
    )
