"""The q-state Potts model of the papers, which is the one engine with full bonds and no null model.

Each node i has a spin s_i in one of q states. A configuration has the energy H = Σ J_ij · [s_i ≠ s_j], summed over the
edges, and a probability in proportion to exp(-H / T). This is equation 2 of Ott, Eggel and Christen (2014).
"""

from typing import Any

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.checks import check_count
from nx_spmap._runtime.types import Indices, Mask
from nx_spmap._spins.swendsen_wang import Spins, single_couplings, spin_graph


def check_states(states: Any) -> int:
    return check_count("states", states, least=2, most=2**15 - 1)


class Sampler:
    """A Markov chain of Potts spins, whose couplings J are the network's weights. It starts from random spins."""

    def __init__(self, network: Network, states: int, random: np.random.Generator) -> None:
        self.network = network
        self.states = states
        self._graph, self._edge_of_slot = spin_graph(network, np.zeros(network.size))
        self._random = random
        self._chain = Spins(self._graph, random.integers(states, size=network.size), random, states)
        self._temperature = 1.0

    @property
    def spins(self) -> Indices:
        return self._chain.states

    @property
    def clusters(self) -> Indices:
        """For each node, a node that names its frozen cluster in the last sweep."""
        return self._chain.clusters

    def align(self) -> None:
        """Give all spins one state. That is the ground state, which a cold chain would take many sweeps to reach."""
        self._chain = Spins(self._graph, np.zeros(self.network.size, dtype=np.uint32), self._random, self.states)

    def sweep(self, temperature: float) -> None:
        """Freeze each edge between equal spins with chance 1 - exp(-J / T), and give each cluster a random state."""
        if temperature != self._temperature:
            # The kernel gets J / T, since J alone may be beyond the range of its 32-bit numbers.
            self._temperature = temperature
            with np.errstate(over="ignore", divide="ignore"):
                ratios = self.network.weights / np.float64(temperature)
            self._graph.couplings[:] = single_couplings(ratios)[self._edge_of_slot]
        self._chain.sweep(resolution=0, temperature=1, bond_share=1)

    def in_same_cluster(self) -> Mask:
        """For each edge, whether its ends are in the same frozen cluster."""
        return self.clusters.take(self.network.heads) == self.clusters.take(self.network.tails)
