"""The one Potts engine: Swendsen-Wang sweeps with partial decoupling (Higdon, 1998).

The energy is that of Reichardt and Bornholdt (2006),

    H = -Σ_{i<j} (J_ij - γ s_i s_j) δ(σ_i, σ_j),

where σ_i is the state of spin i, J the coupling of an edge, s a spin's strength and γ the resolution. The second term
is the null model, which makes a crowded state costly.

A sweep bonds two like spins with chance 1 - exp(-b J / T), where b is the bond share. Each cluster of bonded spins
then draws a new state from the Boltzmann distribution of what remains: the couplings (1 - b) J and the null model.
With b = 1 and γ = 0 this is the sampler of Swendsen and Wang (1987), and with b = 0 it turns one spin at a time.
"""

from typing import Any, NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.exact_kernels import exact_kernel
from nx_spmap._runtime.types import Floats, Indices

_NONE = 2**32 - 1
_ENDLESS = 1e200  # more than any sum of couplings
_LEAST_COUPLING = 1e-30  # the kernel needs couplings that are above 0 in 32 bits
_ROUNDING_GUARD = 1e-9  # of a cluster's field: one that gains less stays, or rounding would move it for ever
_RUNS = 1000  # the spins are visited in so many runs, in random order, so that memory is mostly read forwards

# A logarithm costs more than all else in a step, so random variates are read from tables of their quantiles.
_TABLE_BITS = 11
_EXPONENTIALS = -np.log((np.arange(2**_TABLE_BITS) + 0.5) / 2**_TABLE_BITS)
_GUMBELS = -np.log(_EXPONENTIALS)
_MULTIPLIER = 698769069  # of Marsaglia's multiply-with-carry generator, which never overflows 63 bits
_LOW_BITS = 2**32 - 1
_TABLE_SHIFT = 32 - _TABLE_BITS


class SpinGraph(NamedTuple):
    """Spin i is coupled to `neighbors[starts[i]:starts[i + 1]]`."""

    starts: Indices  # uint32, like every index here, since numba checks a signed index for wrapping at each use
    neighbors: Indices
    couplings: Floats  # float32, one for each entry of `neighbors`
    strengths: Floats  # float64

    @property
    def size(self) -> int:
        return len(self.strengths)


def spin_graph(network: Network, strengths: Floats) -> tuple[SpinGraph, Indices]:
    """A spin for each node, coupled by the weights. Also the number of the edge behind each entry of `neighbors`."""
    starts, neighbors, edge_of_slot = network.adjacency()
    couplings = single_couplings(network.weights)[edge_of_slot]
    return SpinGraph(starts.astype(np.uint32), neighbors.view(np.uint32), couplings, strengths), edge_of_slot


def single_couplings(couplings: Floats) -> Floats:
    return np.clip(couplings, _LEAST_COUPLING, 1 / _LEAST_COUPLING).astype(np.float32)


class Spins:
    """A Markov chain over the states of a graph's spins.

    A cluster is offered each state that it is still coupled to, and one free state. With a `state_count` q, the free
    state is a random one of the q, which is exact where b = 1 and γ = 0. Without one it is an empty state, so the
    chain runs over partitions. That is exact where each cluster touches every community, and otherwise differs only in
    that no cluster stays in a community, or joins one, to which it has no edge.
    """

    def __init__(self, graph: SpinGraph, states: Indices, random: np.random.Generator, state_count: int = 0) -> None:
        self.graph = graph
        self.states = states.astype(np.uint32)
        self.clusters = np.empty(graph.size, dtype=np.uint32)  # of the last sweep, each named by one of its spins
        self._state_count = state_count
        self._random = random
        self._order = _visiting_order(graph.size, random)
        # The last state holds the spins of a cluster while it is being turned.
        places = max(graph.size, state_count) + 1
        self._state_sizes = np.bincount(self.states, minlength=places).astype(np.int64)
        self._state_strengths = np.bincount(self.states, graph.strengths, places).astype(np.float64)
        self._scratch = (np.zeros(places), *np.empty((2, places + 1), dtype=np.uint32))

    def sweep(self, resolution: float, temperature: float, bond_share: float) -> float:
        """Give every cluster one turn, and return by how much the energy fell."""
        self.clusters.fill(_NONE)
        bond_scale = temperature / bond_share if bond_share else _ENDLESS
        key = (self._random.bit_generator.random_raw() >> 4) | 1
        settings = (float(resolution), float(temperature), 1.0 - bond_share, bond_scale, self._state_count)
        spins = (self._order, self.states, self.clusters, self._state_sizes, self._state_strengths)
        arguments: tuple[Any, ...] = (*self.graph, *settings, key, _EXPONENTIALS, _GUMBELS, *spins, *self._scratch)
        return _sweep(*arguments)


def _visiting_order(size: int, random: np.random.Generator) -> Indices:
    run_length = size // _RUNS + 1
    run_starts = run_length * random.permutation(-(-size // run_length))
    order = np.add.outer(run_starts, np.arange(run_length)).ravel()
    return order[order < size].astype(np.uint32)


@exact_kernel
def _sweep(
    starts: Indices,
    neighbors: Indices,
    couplings: Floats,
    strengths: Floats,
    resolution: float,
    temperature: float,
    unbonded_share: float,
    bond_scale: float,
    state_count: int,
    key: int,
    exponentials: Floats,
    gumbels: Floats,
    order: Indices,
    states: Indices,
    clusters: Indices,
    state_sizes: Indices,
    state_strengths: Floats,
    fields: Floats,
    options: Indices,
    members: Indices,
) -> float:
    lifted = len(fields) - 1
    empty_state = 0
    energy_drop = 0.0
    # Bonds fall as a Poisson process along the couplings between like spins, so only a bond costs a random number.
    key = _MULTIPLIER * (key & _LOW_BITS) + (key >> 32)
    until_bond = bond_scale * exponentials[(key & _LOW_BITS) >> _TABLE_SHIFT]
    for first in order:
        if clusters[first] != _NONE:
            continue

        # Grow the cluster along its bonds. On the way, add up its field: its total coupling to each state.
        own_state = states[first]
        clusters[first] = first
        members[0] = first
        size = 1
        done = 0
        strength = 0.0
        option_count = 0
        while done < size:
            spin = members[done]
            done += 1
            states[spin] = lifted
            strength += strengths[spin]
            for slot in range(starts[spin], starts[spin + 1]):
                neighbor = neighbors[slot]
                state = states[neighbor]
                options[option_count] = state
                option_count += fields[state] == 0  # always write and sometimes count: a branch would be slower
                fields[state] += couplings[slot]
                until_bond -= couplings[slot] * (state == own_state)
                if until_bond < 0:
                    key = _MULTIPLIER * (key & _LOW_BITS) + (key >> 32)
                    until_bond = bond_scale * exponentials[(key & _LOW_BITS) >> _TABLE_SHIFT]
                    members[size] = neighbor
                    if clusters[neighbor] == _NONE:
                        clusters[neighbor] = first
                        size += 1
        # An edge within the cluster was seen once in the old state, and once as lifted.
        fields[own_state] -= fields[lifted]
        fields[lifted] = 0
        state_sizes[own_state] -= size
        state_strengths[own_state] -= strength
        penalty = resolution * strength
        own_gain = fields[own_state] - penalty * state_strengths[own_state]
        fields[own_state] *= 1 + _ROUNDING_GUARD

        # The free state is the first option.
        key = _MULTIPLIER * (key & _LOW_BITS) + (key >> 32)
        if state_count:
            chosen = ((key & _LOW_BITS) * state_count) >> 32
        elif state_sizes[own_state] == 0:
            chosen = own_state
        else:
            while state_sizes[empty_state]:
                empty_state = (empty_state + 1) % lifted
            chosen = empty_state
        chosen_gain = 0.0
        best_score = temperature * gumbels[(key & _LOW_BITS) >> _TABLE_SHIFT]

        # To add Gumbel noise to each option's gain and take the best is to draw from the Boltzmann distribution.
        for option in range(option_count):
            state = options[option]
            field = fields[state]
            fields[state] = 0
            key = _MULTIPLIER * (key & _LOW_BITS) + (key >> 32)
            crowding = penalty * state_strengths[state]
            score = unbonded_share * field - crowding + temperature * gumbels[(key & _LOW_BITS) >> _TABLE_SHIFT]
            score = score if unbonded_share * field > 0 else -_ENDLESS
            is_better = score > best_score  # three selections are quicker than one branch
            chosen = state if is_better else chosen
            chosen_gain = field - crowding if is_better else chosen_gain
            best_score = max(score, best_score)

        for member in range(size):
            states[members[member]] = chosen
        state_sizes[chosen] += size
        state_strengths[chosen] += strength
        energy_drop += (chosen_gain - own_gain) * (chosen != own_state)
    return energy_drop
