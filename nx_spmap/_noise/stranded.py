"""What the removal of noise would leave stranded is noise too."""

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Floats


def without_stranded_nodes(network: Network, margins: Floats) -> Floats:
    """Raise the margins so that, at any strictness, a node goes no later than the last of its neighbours."""
    soundest_neighbors = np.full(network.size, np.inf)
    np.minimum.at(soundest_neighbors, network.heads, margins[network.tails])
    np.minimum.at(soundest_neighbors, network.tails, margins[network.heads])
    return np.maximum(margins, soundest_neighbors)
