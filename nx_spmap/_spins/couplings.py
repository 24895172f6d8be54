"""From edge weights to the couplings J of the Potts model."""

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._graphs.triangles import common_neighbors, overlaps
from nx_spmap._runtime.checks import check_option
from nx_spmap._runtime.threads import Workers

COUPLINGS = ("auto", "weights")


def coupled(network: Network, couplings: str, workers: Workers) -> Network:
    """Return the network with the couplings J as its weights.

    Under "weights", J is the weight itself. Under "auto" it is the weight times the overlap of the two ends'
    neighbourhoods, scaled so that a node's couplings add up to 1 on average. One range of temperatures then suits
    every graph.
    """
    check_option("couplings", couplings, COUPLINGS)
    if couplings == "weights" or not len(network.weights):
        return network
    unscaled = network.relative_weights() * overlaps(network, common_neighbors(network, workers))
    connected_nodes = np.count_nonzero(network.degrees())
    scaled = unscaled * (connected_nodes / (2 * unscaled.sum()))
    return network._replace(weights=np.maximum(scaled, np.finfo(np.float64).tiny))
