"""What the removal of noise would leave stranded is noise too."""

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.neighborhoods import NEAREST
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Floats


def without_fragments(network: Network, margins: Floats) -> Floats:
    """Raise the margins of the nodes that only noise would join to the rest of the graph."""
    is_noise = margins > 0
    if is_noise.any():
        # A few nodes amid the background can be close by chance. Then more of their edges lead to noise than not.
        is_kept = ~is_noise[network.heads] & ~is_noise[network.tails]
        components = label_components(network.with_edges(is_kept))
        kept_degrees = np.bincount(components, network.node_sums(is_kept))
        lost_degrees = np.bincount(components, network.node_sums(~is_kept))
        is_fragment = (np.bincount(components) < NEAREST) & (lost_degrees > kept_degrees)
        margins = np.where(is_fragment[components] & ~is_noise, margins[is_noise].min(), margins)

    # At any strictness, a node goes no later than the last of its neighbours.
    soundest_neighbors = np.full(network.size, np.inf)
    np.minimum.at(soundest_neighbors, network.heads, margins[network.tails])
    np.minimum.at(soundest_neighbors, network.tails, margins[network.heads])
    return np.maximum(margins, soundest_neighbors)
