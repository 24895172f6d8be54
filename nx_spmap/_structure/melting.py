"""Heat the spins until their clusters are gone."""

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._spins.sampler import Sampler

_CLUSTER_SIZE = 5
_REMAINING = 0.25
_SWEEPS = 6


def melting_temperature(sampler: Sampler) -> float:
    """Where three quarters of the nodes that could be in a cluster are not, by bisection."""
    couplings, pieces = sampler.network.weights, label_components(sampler.network)
    if not len(couplings):
        return 1.0
    sizes = np.bincount(pieces)
    least = min(_CLUSTER_SIZE, sizes[0])
    bar = _REMAINING * sizes[sizes >= least].sum()
    cold, hot = (
        np.log(couplings.min()) - 3,
        min(np.log(couplings.max()) + np.log(3 * sampler.network.degrees().max()), 700),
    )
    while hot - cold > 0.05:
        middle, clustered = (cold + hot) / 2, []
        sampler.align()
        for _ in range(2 * _SWEEPS):
            sampler.sweep(np.exp(middle))
            sizes = np.bincount(sampler.clusters)
            clustered.append(sizes[sizes >= least].sum())
        cold, hot = (middle, hot) if np.mean(clustered[_SWEEPS:]) > bar else (cold, middle)
    return float(np.exp(hot))
