"""The Potts model with the degree null model of Reichardt and Bornholdt (2006), on spins or on blocks of them.

H = Σ J (1 - δ) + γ Σ_{i<j} s_i s_j δ / Σ s, where s is a spin's strength and γ the crowding. A crowded state
costs energy, so even a small world, which the plain model orders as a whole or not at all, breaks into domains.
"""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.exact_kernels import exact_kernel
from nx_spmap._runtime.types import Array

_NONE = 2**32 - 1
_DRAWS = 1024  # a power of two
_GUMBEL = -np.log(-np.log((np.arange(_DRAWS) * 633 % _DRAWS + 0.5) / _DRAWS))  # quantiles, a golden stride apart
_INERTIA = 1e-7  # of its strength: at T = 0, a spin that gains less stays, or rounding would move it for ever


class Blocks(NamedTuple):
    """Spin i is coupled to `neighbors[starts[i]:starts[i + 1]]`. There are as many states as spins."""

    starts: Array  # uint32, like every index here: a signed one is checked for wrapping round at each use
    neighbors: Array
    couplings: Array  # float32, above 0
    strengths: Array  # float64; a block's counts the couplings inside it too
    shares: Array  # float64: γ / Σ s, over the spin's connected piece

    def crowded(self, factor: Array | float) -> "Blocks":
        """With γ multiplied by a number, or by one for each spin."""
        return self._replace(shares=self.shares * factor)

    def draw(self, spins: Array, order: Array, restless: Array, heats: Array, key: int) -> bool:
        """A heat-bath pass over the `restless` spins at each heat, in place. Whether the last pass moved any."""
        count = len(spins)
        crowds, fields = np.bincount(spins, self.strengths, count), np.zeros(count, dtype=np.float32)
        seen = np.empty(count + 1, dtype=np.uint32)
        return _heat_bath(*self, order, heats, key, _GUMBEL, crowds, fields, seen, restless, spins) > 0

    def frozen(self, spins: Array) -> tuple[Array, "Blocks"]:
        """The Swendsen-Wang step at T = 0: each frozen cluster becomes one block. Also each spin's block."""
        count, slots = len(spins), len(self.neighbors)
        labels, (queue, places) = np.full(count, _NONE, dtype=np.uint32), np.empty((2, count), dtype=np.uint32)
        starts, neighbors = np.empty(count + 1, dtype=np.uint32), np.empty(slots, dtype=np.uint32)
        couplings, clusters = np.empty(slots, dtype=np.float32), np.empty(count, dtype=np.uint32)
        blocks = _freeze(*self[:3], spins, labels, queue, places, clusters, starts, neighbors, couplings)
        shares, used = np.empty(blocks), starts[blocks]
        shares[labels] = self.shares
        strengths = np.bincount(labels, self.strengths)
        return labels, Blocks(starts[: blocks + 1], neighbors[:used], couplings[:used], strengths, shares)


def single_spins(ties: Network, pieces: Array) -> Blocks:
    """A spin for each node, at γ = 1. Each piece crowds only itself, so that others change nothing for it."""
    starts, neighbors, edges = ties.adjacency()
    strengths = ties.node_sums(ties.weights)
    totals = np.bincount(pieces, strengths)
    shares = 1 / np.where(totals > 0, totals, 1)[pieces]
    return Blocks(
        starts.astype(np.uint32), neighbors.view(np.uint32), ties.weights.astype(np.float32)[edges], strengths, shares
    )


@exact_kernel
def _heat_bath(
    starts: Array,
    neighbors: Array,
    couplings: Array,
    strengths: Array,
    shares: Array,
    order: Array,
    heats: Array,
    key: int,
    gumbel: Array,
    crowds: Array,
    fields: Array,
    seen: Array,
    restless: Array,
    spins: Array,
) -> int:
    """Draw each spin from its own state and its neighbours': the lowest of energy less T times Gumbel noise.

    That is Boltzmann's distribution, without an exponential. T is the heat times the spin's strength over the root
    of its degree, which is the field that neighbours in random states exert.
    """
    moved = 0
    for heat in heats:
        moved = 0
        for node in order:
            if not restless[node]:
                continue
            restless[node] = heat > 0
            first, last, own, count = starts[node], starts[node + 1], spins[node], 0
            for slot in range(first, last):
                state = spins[neighbors[slot]]
                seen[count] = state
                count += fields[state] == 0  # write always and count sometimes: a branch would be mispredicted
                fields[state] += couplings[slot]
            strength, key = strengths[node], (key * 1103515245 + 12345) & 0x7FFFFFFF
            crowds[own] -= strength
            cost, temperature = shares[node] * strength, heat * strength / np.sqrt(last - first + 1e-9)
            luck, stride, chosen = key >> 21, (key >> 11) | 1, own
            best = fields[own] - cost * crowds[own] + _INERTIA * strength + temperature * gumbel[luck]
            for place in range(count):
                state, luck = seen[place], (luck + stride) & (_DRAWS - 1)
                gain = fields[state] - cost * crowds[state] + temperature * gumbel[luck]
                fields[state] = 0
                if gain > best and state != own:
                    best, chosen = gain, state
            crowds[chosen] += strength
            if chosen != own:
                spins[node], moved = chosen, moved + 1
                for slot in range(first, last):
                    restless[neighbors[slot]] |= spins[neighbors[slot]] != chosen
        if moved == 0 and heat == 0:
            break
    return moved


@exact_kernel
def _freeze(
    starts: Array,
    neighbors: Array,
    couplings: Array,
    spins: Array,
    labels: Array,
    queue: Array,
    places: Array,
    listed_by: Array,
    block_starts: Array,
    block_neighbors: Array,
    block_couplings: Array,
) -> int:
    """Label the clusters of equal spins breadth first, then add up the couplings between them."""
    blocks = done = queued = 0
    for root in range(len(spins)):
        if labels[root] == _NONE:
            labels[root], queue[queued], listed_by[blocks] = blocks, root, _NONE
            queued += 1
            while done < queued:
                node = queue[done]
                done += 1
                for slot in range(starts[node], starts[node + 1]):
                    other = neighbors[slot]
                    if spins[other] == spins[root] and labels[other] == _NONE:
                        labels[other], queue[queued] = blocks, other
                        queued += 1
            blocks += 1
    used = block_starts[0] = 0
    for node in queue:
        block = labels[node]
        for slot in range(starts[node], starts[node + 1]):
            other = labels[neighbors[slot]]
            if other != block:
                if listed_by[other] != block:
                    listed_by[other], places[other] = block, used
                    block_neighbors[used], block_couplings[used] = other, 0
                    used += 1
                block_couplings[places[other]] += couplings[slot]
        block_starts[block + 1] = used
    return blocks
