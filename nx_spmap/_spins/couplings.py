"""From edge weights to the couplings J of the Potts model."""

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._graphs.triangles import common_neighbors, overlaps
from nx_spmap._runtime.checks import check_option
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array

COUPLINGS = ("auto", "weights")


def coupled(network: Network, couplings: str, workers: Workers) -> Network:
    """The network with J for its weights."""
    if check_option("couplings", couplings, COUPLINGS) == "weights" or not len(network.weights):
        return network
    return auto_couplings(network, common_neighbors(network, workers))


def auto_couplings(network: Network, shared: Array) -> Network:
    """A tie whose ends share neighbours is no accident, and counts for more."""
    return at_unit_strength(network, network.relative_weights() * overlaps(network, shared))


def at_unit_strength(network: Network, couplings: Array) -> Network:
    """Scale the couplings until a node's add up to 1 on average, so that one range of temperature serves all."""
    couplings = couplings * (np.count_nonzero(network.degrees()) / (2 * couplings.sum()))
    return network._replace(weights=np.maximum(couplings, np.finfo(np.float64).tiny))
