"""The Swendsen-Wang sampler of the q-state Potts model.

Each node i has a spin s_i in one of q states. A configuration has the energy H = Σ J_ij · [s_i ≠ s_j], summed over the
edges, and a probability in proportion to exp(-H / T). This is equation 2 of Ott, Eggel and Christen (2014).
"""

from typing import Any

import numpy as np

from nx_spmap._graphs.components import join_edges
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.checks import check_count
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.seeds import random_key, uniform
from nx_spmap._runtime.types import Floats, Indices, Mask


def check_states(states: Any) -> int:
    return check_count("states", states, least=2, most=2**15 - 1)  # spins are stored in 16 bits


class Sampler:
    """A Markov chain of Potts spins, whose couplings J are the network's weights. It starts from random spins.

    After a sweep, `spins` holds each node's state, and `clusters` the lowest node of its frozen cluster.
    """

    def __init__(self, network: Network, states: int, random: np.random.Generator) -> None:
        self.network = network
        self.states = states
        self.spins = random.integers(states, size=network.size, dtype=np.int16)
        self.clusters = np.arange(network.size, dtype=np.int32)
        self._random = random
        self._temperature = 0.0
        self._probabilities: Floats = np.ones(len(network.weights))  # of freezing each edge, at that temperature
        self._frozen_heads = np.empty_like(network.heads)
        self._frozen_tails = np.empty_like(network.tails)

    def align(self) -> None:
        """Give all spins one state. That is the ground state, which a cold chain would take many sweeps to reach."""
        self.spins[:] = 0

    def sweep(self, temperature: float) -> None:
        """Freeze some of the edges between equal spins, and give each cluster of frozen edges a new random state."""
        if temperature != self._temperature:
            self._temperature = temperature
            self._probabilities = _freezing_probabilities(self.network.weights, temperature)
        frozen = _freeze_edges(
            self.network.heads,
            self.network.tails,
            self._probabilities,
            self.spins,
            random_key(self._random),
            self._frozen_heads,
            self._frozen_tails,
        )
        join_edges(self._frozen_heads[:frozen], self._frozen_tails[:frozen], self.clusters)
        _flip_clusters(self.clusters, self.states, random_key(self._random), self.spins)

    def in_same_cluster(self) -> Mask:
        """For each edge, whether its ends are in the same frozen cluster."""
        return self.clusters.take(self.network.heads) == self.clusters.take(self.network.tails)


def _freezing_probabilities(couplings: Floats, temperature: float) -> Floats:
    """1 - exp(-J / T): the probability that an edge between equal spins is frozen."""
    with np.errstate(over="ignore", divide="ignore"):
        values = couplings / -np.float64(temperature)
    # In place, since a layout changes the temperature at every step.
    np.maximum(values, -40, out=values)  # below this the probability rounds to 1 anyway
    np.exp(values, out=values)
    return np.subtract(1, values, out=values)


@kernel
def _freeze_edges(
    heads: Indices,
    tails: Indices,
    probabilities: Floats,
    spins: Indices,
    key: int,
    frozen_heads: Indices,
    frozen_tails: Indices,
) -> int:
    """List the frozen edges at the front of `frozen_heads` and `frozen_tails`, and return their number."""
    frozen = 0
    for edge in range(len(heads)):
        head = heads[edge]
        tail = tails[edge]
        # Write every edge and count only the frozen ones. A branch on a coin toss would often be mispredicted.
        frozen_heads[frozen] = head
        frozen_tails[frozen] = tail
        frozen += (spins[head] == spins[tail]) & (uniform(key, edge) < probabilities[edge])
    return frozen


@kernel
def _flip_clusters(clusters: Indices, states: int, key: int, spins: Indices) -> None:
    """The nodes of a cluster all draw the same random number, and so get the same new state."""
    for node in range(len(spins)):
        spins[node] = uniform(key, clusters[node]) * states
