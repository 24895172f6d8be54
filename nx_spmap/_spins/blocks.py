"""The Potts model with the configuration null model (Reichardt and Bornholdt, 2006), on single spins or on blocks.

Its energy is

    H = -Σ_{i<j} (J_ij - λ s_i s_j) δ(σ_i, σ_j),

where σ_i is the state of spin i and s_i its strength, the sum of its couplings J. With λ = γ / Σ s, the energy is
proportional to minus the modularity at resolution γ. The null model makes a crowded state costly. So even a small
world, which the plain Potts model orders as a whole or not at all, falls into communities.
"""

from typing import Any, NamedTuple

import numpy as np

from nx_spmap._runtime.exact_kernels import exact_kernel
from nx_spmap._runtime.types import Floats, Indices, Mask

_NONE = 2**32 - 1
_ROUNDING_GUARD = 1e-7  # of a spin's strength: a spin that gains less stays, or rounding would move it for ever

# Random numbers cost more than all else in a heat-bath step, so the noise is read from a table of its quantiles.
_TABLE_SIZE = 1024
_GUMBEL_QUANTILES = -np.log(-np.log((np.arange(_TABLE_SIZE) + 0.5) / _TABLE_SIZE))
_GUMBEL_NOISE = np.random.default_rng(0).permutation(_GUMBEL_QUANTILES)


class SpinGraph(NamedTuple):
    """Spin i is coupled to `neighbors[starts[i]:starts[i + 1]]`. There are as many states as spins."""

    starts: Indices  # uint32, like every index here, since numba checks a signed index for wrapping at each use
    neighbors: Indices
    couplings: Floats  # float32, one for each entry of `neighbors`
    strengths: Floats  # float64; that of a block counts the couplings inside it too

    @property
    def size(self) -> int:
        return len(self.strengths)


class Configuration:
    """A state for each spin of a graph. At first every spin has a state of its own."""

    def __init__(self, graph: SpinGraph, order: Indices) -> None:
        self.graph = graph
        self.order = order.astype(np.uint32)  # in which the spins are visited
        self.states = np.arange(graph.size, dtype=np.uint32)
        # Only spins with a neighbour in another state have a choice, so the kernels skip all others.
        self._on_boundary = np.ones(graph.size, dtype=np.bool_)

    def relax(self, resolution: float, temperature: float, passes: int, key: int) -> bool:
        """Run one heat-bath pass at `temperature`, and up to `passes` - 1 more at 0. Say whether any spin moved.

        `resolution` is λ, and `key` seeds the thermal noise.
        """
        size = self.graph.size
        state_strengths = np.bincount(self.states, self.graph.strengths, size)
        fields = np.zeros(size)
        options = np.empty(size, dtype=np.uint32)
        is_pending = self._on_boundary.copy()
        settings = (float(resolution), float(temperature), passes, key, _GUMBEL_NOISE)
        scratch = (state_strengths, fields, options, is_pending)
        arguments: tuple[Any, ...] = (*self.graph, *settings, *scratch, self.order, self._on_boundary, self.states)
        return _heat_bath(*arguments) > 0

    def freeze(self, times_cut: Indices | None = None, couplings: Floats | None = None) -> SpinGraph:
        """Number the states in use from 0, and return the graph in which each of them is one block spin.

        `times_cut` has a uint8 counter for each entry of `neighbors`. It goes up where the two spins differ.
        `couplings` are added up in place of the graph's own.
        """
        graph = self.graph if couplings is None else self.graph._replace(couplings=couplings)
        size = self.graph.size
        slot_count = len(self.graph.neighbors)
        if times_cut is None:
            times_cut = np.empty(slot_count, dtype=np.uint8)
        starts = np.zeros(size + 1, dtype=np.uint32)
        neighbors = np.empty(slot_count, dtype=np.uint32)
        sums = np.empty(slot_count, dtype=np.float32)
        strengths = np.zeros(size)
        scratch = np.full((4, size), _NONE, dtype=np.uint32)
        outputs = (times_cut, starts, neighbors, sums, strengths)
        arguments: tuple[Any, ...] = (*graph, self.states, self._on_boundary, *scratch, *outputs)
        block_count = _freeze(*arguments)
        used = starts[block_count]
        return SpinGraph(starts[: block_count + 1], neighbors[:used], sums[:used], strengths[:block_count])


@exact_kernel
def _heat_bath(
    starts: Indices,
    neighbors: Indices,
    couplings: Floats,
    strengths: Floats,
    resolution: float,
    temperature: float,
    passes: int,
    key: int,
    gumbel_noise: Floats,
    state_strengths: Floats,
    fields: Floats,
    options: Indices,
    is_pending: Mask,
    order: Indices,
    on_boundary: Mask,
    states: Indices,
) -> int:
    """Draw each pending spin afresh from its own state and those of its neighbours, and count the moves.

    Adding Gumbel noise to each option's gain and taking the best is a draw from the Boltzmann distribution.
    """
    moves = 0
    for _ in range(passes):
        moves_before = moves
        for spin in order:
            if not is_pending[spin]:
                continue

            # The field of a state is the spin's total coupling to it.
            option_count = 0
            for slot in range(starts[spin], starts[spin + 1]):
                state = states[neighbors[slot]]
                options[option_count] = state
                option_count += fields[state] == 0  # always write and sometimes count: a branch would be slower
                fields[state] += couplings[slot]

            key = (key * 1103515245 + 12345) & 0x7FFFFFFF  # a linear congruential generator
            draw = key >> 21
            stride = (key >> 11) | 1

            own_state = states[spin]
            state_strengths[own_state] -= strengths[spin]
            penalty = resolution * strengths[spin]
            best_gain = fields[own_state] - penalty * state_strengths[own_state] + _ROUNDING_GUARD * strengths[spin]
            chosen_state = own_state
            chosen_gain = best_gain
            chosen_score = best_gain + temperature * gumbel_noise[draw]
            for option in range(option_count):
                state = options[option]
                gain = fields[state] - penalty * state_strengths[state]
                fields[state] = 0
                draw = (draw + stride) & (_TABLE_SIZE - 1)
                score = gain + temperature * gumbel_noise[draw]
                best_gain = max(best_gain, gain)
                if score > chosen_score and state != own_state:
                    chosen_state = state
                    chosen_gain = gain
                    chosen_score = score
            state_strengths[chosen_state] += strengths[spin]

            # A spin that has its best state needs no further visit until a neighbour moves.
            is_pending[spin] = chosen_gain < best_gain
            if chosen_state != own_state:
                states[spin] = chosen_state
                moves += 1
                for slot in range(starts[spin], starts[spin + 1]):
                    neighbor = neighbors[slot]
                    is_pending[neighbor] |= states[neighbor] != chosen_state
                    on_boundary[neighbor] = True
        if moves == moves_before and temperature == 0:
            break
        temperature = 0.0
    return moves


@exact_kernel
def _freeze(
    starts: Indices,
    neighbors: Indices,
    couplings: Floats,
    strengths: Floats,
    states: Indices,
    on_boundary: Mask,
    block_of_state: Indices,
    first_member: Indices,
    next_member: Indices,
    last_slot: Indices,
    times_cut: Indices,
    block_starts: Indices,
    block_neighbors: Indices,
    block_couplings: Floats,
    block_strengths: Floats,
) -> int:
    """Renumber the states, add up the couplings between each two of them, and return how many there are."""
    block_count = 0
    for spin in range(len(states)):
        if block_of_state[states[spin]] == _NONE:
            block_of_state[states[spin]] = block_count
            block_count += 1
        block = block_of_state[states[spin]]
        states[spin] = block
        block_strengths[block] += strengths[spin]
        if on_boundary[spin]:  # each block keeps its boundary spins in a linked list
            next_member[spin] = first_member[block]
            first_member[block] = spin

    used = 0
    for source in range(block_count):
        member = first_member[source]
        while member != _NONE:
            has_cut_edge = False
            for slot in range(starts[member], starts[member + 1]):
                target = states[neighbors[slot]]
                if target == source:
                    continue
                has_cut_edge = True
                times_cut[slot] = (times_cut[slot] + 1) & 0xFF
                if last_slot[target] == _NONE or last_slot[target] < block_starts[source]:
                    last_slot[target] = used
                    block_neighbors[used] = target
                    block_couplings[used] = 0
                    used += 1
                block_couplings[last_slot[target]] += couplings[slot]
            on_boundary[member] = has_cut_edge
            member = next_member[member]
        block_starts[source + 1] = used
    return block_count
