"""The crowding γ at which each connected piece shows its groups.

A group's ties to another must be several times the background between groups before they count as kinship, so
γ follows the background, as far up as the replicas still agree.
"""

from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Array
from nx_spmap._spins.blocks import Blocks
from nx_spmap._spins.replicas import Cooler

SPREAD = 1.3  # replicas differ in γ by up to this factor each way: a wall that only balances sizes then moves
_LOWEST, _STEP, _RUNGS = 0.4, 1.5, 6  # the ladder of γ; below 0.4, groups that share a fifth of their ties fuse
_KINSHIP = 6.0  # γ over the background; at 3 the departments of a firm fuse, and at 12 a field splits into labs
_ORDERED = 0.4  # agreement of replicas, as an adjusted Rand index, that a random graph never reaches
_STABLE = 0.78  # and that a cloud never reaches
_CRISP = 0.95  # and that only well-parted groups reach, across a threefold change of γ
_LATEST_ONSET = 1.4  # γ; groups that are more than chance have appeared by then
_PROBE_STEP = 3.0
_SMALLEST_GROUP = 3  # nodes; no probe asks for more groups than these would make


class _Rung(NamedTuple):
    """A value for each piece."""

    agreement: Array
    background: Array  # ties between domains, over what the degrees alone would give


def choose_crowding(ties: Network, pieces: Array, spins: Blocks, cooler: Cooler, pilots: int) -> Array:
    """γ for each piece. `pilots` replicas are cooled on each rung that some piece needs."""
    sizes = np.bincount(pieces)
    chosen, agreement = np.full(len(sizes), _LOWEST), np.zeros(len(sizes))
    climbing, failures = sizes >= 2 * _SMALLEST_GROUP, np.zeros(len(sizes), dtype=int)
    for crowding in _LOWEST * _STEP ** np.arange(_RUNGS):
        if not climbing.any():
            break
        replicas = cooler.replicas(spins, crowding * np.geomspace(SPREAD**-0.5, SPREAD**0.5, pilots))
        rung, is_early = _measure(ties, pieces, spins, replicas), crowding <= _LATEST_ONSET
        onset = (agreement < _ORDERED) & (rung.agreement > agreement) & is_early
        taken = climbing & (onset | (rung.agreement >= _STABLE))
        wanted = _KINSHIP * rung.background
        settled = np.clip(wanted, max(crowding / _STEP**0.5, _LOWEST), crowding * _STEP**0.5)
        chosen[taken] = np.where(wanted < crowding * _STEP**0.5, settled, crowding)[taken]
        agreement[taken] = rung.agreement[taken]
        failures = np.where(taken | (agreement < _ORDERED) & is_early, 0, failures + 1)
        climbing &= (failures < 2) & ~((agreement >= _ORDERED) & (wanted < crowding * _STEP**0.5))
    return _plateaus(pieces, spins, cooler, chosen, agreement < _CRISP)


def _plateaus(pieces: Array, spins: Blocks, cooler: Cooler, chosen: Array, unsettled: Array) -> Array:
    """Many small groups fuse at random under a low γ, but stay exactly the same over a range of high ones."""
    sizes, crowding, below = np.bincount(pieces), chosen * _STEP, []
    while (unsettled := unsettled & (crowding * _PROBE_STEP * _SMALLEST_GROUP <= sizes * 1.0)).any():
        probes = [crowding * _PROBE_STEP**step for step in range(len(below), len(below) + 2)]
        replicas = below + cooler.replicas(spins, [probe[pieces] for probe in probes])
        for one, other in pairwise(replicas):
            crisp = unsettled & (_agreement(one, other, pieces) >= _CRISP)
            chosen, unsettled = np.where(crisp, crowding * _PROBE_STEP**0.5, chosen), unsettled & ~crisp
            crowding = crowding * _PROBE_STEP
        below = replicas[-1:]
    return chosen


def _measure(ties: Network, pieces: Array, spins: Blocks, replicas: list[Array]) -> _Rung:
    count, cut, by_chance = pieces.max() + 1, 0.0, 1e-300
    for states in replicas:
        apart = states[ties.heads] != states[ties.tails]
        cut = cut + 2 * np.bincount(pieces[ties.heads[apart]], ties.weights[apart], count)
        elsewhere = np.maximum(1 - np.bincount(states, spins.strengths)[states] * spins.shares, 0)
        by_chance = by_chance + np.bincount(pieces, spins.strengths * elsewhere)
    agreements = [_agreement(one, other, pieces) for one, other in combinations(replicas, 2)]
    return _Rung(np.mean(agreements, axis=0), cut / by_chance)


def _agreement(one: Array, other: Array, pieces: Array) -> Array:
    """The adjusted Rand index within each piece; 0 where neither replica has a wall."""
    sizes, home = np.bincount(pieces), np.zeros(len(one), dtype=np.int32)
    home[one] = pieces
    cells, counts = np.unique(one.astype(np.int64) * len(one) + other, return_counts=True)
    both = np.bincount(home[cells // len(one)], counts * (counts - 1.0), len(sizes))
    first, second = (np.bincount(pieces, np.bincount(states)[states] - 1.0) for states in (one, other))
    chance = first * second / np.maximum(sizes * (sizes - 1.0), 1)
    return (both - chance) / ((first + second) / 2 - chance + 1e-6)
