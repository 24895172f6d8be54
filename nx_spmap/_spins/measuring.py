"""Thermal averages of the Potts model at one temperature."""

from typing import NamedTuple

import numpy as np

from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.types import Floats
from nx_spmap._spins.sampler import Sampler


class Averages(NamedTuple):
    coassociation: Floats  # for each edge, the share of sweeps in which its ends are in the same frozen cluster
    magnetization: float
    susceptibility: float


def measure(sampler: Sampler, temperature: float, sweeps: int, progress: Progress) -> Averages:
    """Average over `sweeps` sweeps, after a burn-in of a fifth as many."""
    for _ in range(sweeps // 5):
        sampler.sweep(temperature)

    size = max(sampler.network.size, 1)
    same_cluster_counts = np.zeros(len(sampler.network.heads))
    majority_shares = np.zeros(sweeps)  # the share of the nodes that are in the commonest state
    for sweep in range(sweeps):
        sampler.sweep(temperature)
        same_cluster_counts += sampler.in_same_cluster()
        majority_shares[sweep] = np.bincount(sampler.spins).max(initial=0) / size
        progress.advance()

    magnetizations = np.maximum(sampler.states * majority_shares - 1, 0) / (sampler.states - 1)
    susceptibility = size * float(magnetizations.var()) / temperature if temperature else 0.0
    return Averages(same_cluster_counts / sweeps, float(magnetizations.mean()), susceptibility)
