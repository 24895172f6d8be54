"""The one Swendsen-Wang sampler of the q-state Potts model (equation 2 of the agents paper)."""

from typing import Any

import numpy as np

from nx_spmap._graphs.components import join_edges
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.checks import check_count
from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.seeds import uniform
from nx_spmap._runtime.types import Array


def check_states(states: Any) -> int:
    return check_count("states", states, least=2, most=2**15 - 1)  # spins are 16-bit


class Sampler:
    """A Markov chain of spins whose couplings J are the network's weights. It starts at random spins.

    After a sweep, `spins` holds each node's state and `clusters` the lowest node of its frozen cluster.
    """

    def __init__(self, network: Network, states: int, random: np.random.Generator) -> None:
        self.network, self.states, self._random = network, states, random
        self.spins = random.integers(states, size=network.size, dtype=np.int16)
        self.clusters = np.arange(network.size, dtype=np.int32)
        self._temperature = 0.0
        self._chances = np.ones(len(network.weights))
        self._frozen_heads, self._frozen_tails = np.empty_like(network.heads), np.empty_like(network.tails)

    def align(self) -> None:
        """Jump to the ground state, which a cold chain would take many sweeps to reach."""
        self.spins[:] = 0

    def sweep(self, temperature: float) -> None:
        """Freeze bonds between equal spins, then give each frozen cluster a new spin at random."""
        if temperature != self._temperature:
            self._temperature, self._chances = temperature, freezing_chances(self.network.weights, temperature)
        key = self._next_key()
        heads, tails = self._frozen_heads, self._frozen_tails
        bonds = _freeze_bonds(self.network.heads, self.network.tails, self._chances, self.spins, key, heads, tails)
        join_edges(heads[:bonds], tails[:bonds], self.clusters)
        self._flip(temperature)

    def agreeing(self) -> Array:
        """For each edge, whether its ends have the same spin."""
        return self.spins.take(self.network.heads) == self.spins.take(self.network.tails)

    def together(self) -> Array:
        """For each edge, whether its ends are in the same frozen cluster."""
        return self.clusters.take(self.network.heads) == self.clusters.take(self.network.tails)

    def _flip(self, temperature: float) -> None:
        _flip_clusters(self.clusters, self.states, self._next_key(), self.spins)

    def _next_key(self) -> int:
        return self._random.bit_generator.random_raw() >> 1


def freezing_chances(couplings: Array, temperature: float) -> Array:
    """1 - exp(-J / T): the chance that a bond between equal spins freezes."""
    with np.errstate(over="ignore", divide="ignore"):
        chances = couplings / -np.float64(temperature)
    np.exp(np.maximum(chances, -40, out=chances), out=chances)  # in place: this runs at every step of a layout
    return np.subtract(1, chances, out=chances)


@kernel
def _freeze_bonds(
    heads: Array,
    tails: Array,
    chances: Array,
    spins: Array,
    key: int,
    frozen_heads: Array,
    frozen_tails: Array,
) -> int:
    bonds = 0
    for edge in range(len(heads)):
        # Write always and count sometimes: a branch on a coin toss would be mispredicted.
        head, tail = heads[edge], tails[edge]
        frozen_heads[bonds], frozen_tails[bonds] = head, tail
        bonds += (spins[head] == spins[tail]) & (uniform(key, edge) < chances[edge])
    return bonds


@kernel
def _flip_clusters(clusters: Array, states: int, key: int, spins: Array) -> None:
    for node in range(len(spins)):
        spins[node] = uniform(key, clusters[node]) * states
