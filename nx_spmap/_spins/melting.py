"""Find the temperature above which the Potts model has hardly any clusters."""

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._spins.sampler import Sampler

_MIN_CLUSTER_SIZE = 5
_REMAINING_SHARE = 0.25  # of the nodes; with fewer in clusters, the model counts as melted
_SWEEPS = 6  # at each trial temperature, after as many of burn-in
_PRECISION = 0.05  # of the logarithm of the temperature


def melting_temperature(sampler: Sampler) -> float:
    """Bisect for the temperature at which only a quarter of the nodes that could be in a cluster still are."""
    network = sampler.network
    if not len(network.weights):
        return 1.0
    component_sizes = np.bincount(label_components(network))
    min_size = min(_MIN_CLUSTER_SIZE, component_sizes[0])
    threshold = _REMAINING_SHARE * component_sizes[component_sizes >= min_size].sum()

    # At the cold end even the weakest edge is nearly always frozen. At the hot end most nodes have no frozen edge.
    log_cold = np.log(network.weights.min()) - 3
    log_hot = np.log(network.weights.max()) + np.log(3 * network.degrees().max())
    log_hot = min(log_hot, 700)  # so that exp stays finite
    while log_hot - log_cold > _PRECISION:
        log_middle = (log_cold + log_hot) / 2
        if _mean_clustered_nodes(sampler, np.exp(log_middle), min_size) > threshold:
            log_cold = log_middle
        else:
            log_hot = log_middle
    return float(np.exp(log_hot))


def _mean_clustered_nodes(sampler: Sampler, temperature: float, min_size: int) -> float:
    """The mean number of nodes in frozen clusters of at least `min_size`."""
    sampler.align()
    for _ in range(_SWEEPS):
        sampler.sweep(temperature)
    total = 0
    for _ in range(_SWEEPS):
        sampler.sweep(temperature)
        sizes = np.bincount(sampler.clusters)
        total += int(sizes[sizes >= min_size].sum())
    return total / _SWEEPS
