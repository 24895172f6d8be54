"""Each node's margin of evidence that it is noise, from the test that suits the graph."""

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._noise.outliers import OutlierRule, fit_outlier_rule
from nx_spmap._noise.random_wiring import random_wiring_margins
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._spins.couplings import Couplings


def noise_margins(couplings: Couplings, labels: Indices) -> tuple[Floats, OutlierRule | None]:
    """Above 0 for each node that is noise, and infinite for one without edges. `labels` are the communities."""
    network = couplings.network
    margins: Floats = np.full(network.size, -np.inf)
    if len(network.weights) and not couplings.is_neighbor_graph:
        margins = random_wiring_margins(network, couplings.common_neighbors, labels)

    rule = None
    neighborhoods = couplings.neighborhoods
    if neighborhoods is not None:
        rule = fit_outlier_rule(neighborhoods, labels, couplings.is_neighbor_graph)
        as_outlier = rule.margins(neighborhoods, rule.labels)
        margins = np.where((as_outlier > 0) | couplings.is_neighbor_graph, np.maximum(as_outlier, margins), margins)
    # The members of a small, isolated group only seem far from their neighbours, because outsiders fill their lists.
    margins = np.where(couplings.isolated_groups >= 0, np.minimum(margins, 0), margins)
    return _without_stranded_nodes(network, margins), rule


def _without_stranded_nodes(network: Network, margins: Floats) -> Floats:
    """Raise the margins so that, at any strictness, a node goes no later than the last of its neighbours."""
    soundest_neighbors = np.full(network.size, np.inf)
    np.minimum.at(soundest_neighbors, network.heads, margins[network.tails])
    np.minimum.at(soundest_neighbors, network.tails, margins[network.heads])
    return np.maximum(margins, soundest_neighbors)
