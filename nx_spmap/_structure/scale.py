"""The crowding γ at which each connected piece shows its groups.

A group's ties to another must be several times the background between groups before they count as kinship, so
γ follows the background, as far up as the replicas agree. Where they never do, it stays at its lowest.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Array
from nx_spmap._spins.blocks import Blocks
from nx_spmap._spins.replicas import Cooler

SPREAD = 1.3  # replicas differ in γ by up to this factor each way: a wall that only balances sizes then moves
_LOWEST, _STEP, _RUNGS = 0.4, 1.5, 6  # the ladder of γ; at 0.4, two halves part if under a fifth of their ties cross
_KINSHIP = 6.0  # γ over the background; at 3 the departments of a firm fuse, and at 12 a field splits into labs
_RETRIEVAL = 0.8  # Cohen's κ between replicas on which ties are cut: clouds and random graphs stay below 0.7
_LATEST_ONSET = 1.4  # γ; groups that are more than chance have appeared by then
_FEW_TIES = 10.0  # expected between two domains: with fewer, luck alone can fuse them
_PROBE_STEP = 3.0
_CRISP = 0.95  # the adjusted Rand index of replicas a probe's step apart, which only well-parted groups reach
_SMALLEST_GROUP = 3  # nodes; no probe asks for more groups than these would make


class _Rung(NamedTuple):
    """What a few replicas at one γ show, with a value for each piece."""

    agreement: Array  # 0 where they have no wall
    background: Array  # ties between domains, over what the degrees alone would give
    expected: Array  # such ties between two domains of the usual size


def choose_crowding(ties: Network, pieces: Array, spins: Blocks, cooler: Cooler, pilots: int) -> Array:
    """γ for each piece. `pilots` replicas are cooled on each rung that some piece needs."""
    sizes = np.bincount(pieces)
    chosen, ordered = np.full(len(sizes), _LOWEST), np.zeros(len(sizes), dtype=bool)
    climbing, expected = sizes >= 2 * _SMALLEST_GROUP, np.full(len(sizes), np.inf)
    for crowding in _LOWEST * _STEP ** np.arange(_RUNGS):
        if not climbing.any():
            break
        replicas = cooler.replicas(spins, crowding * np.geomspace(SPREAD**-0.7, SPREAD**0.7, pilots))
        rung = _measure(ties, pieces, spins, replicas)
        stable, wanted = climbing & (rung.agreement >= _RETRIEVAL), _KINSHIP * rung.background
        reached = (wanted < crowding * _STEP**0.5) & (rung.agreement > 0)
        chosen[stable] = np.where(reached, np.maximum(wanted, max(crowding / _STEP**0.5, _LOWEST)), crowding)[stable]
        expected = np.where(stable | (crowding == _LOWEST) & climbing, rung.expected, expected)
        climbing &= ~reached & (stable | ~ordered & (crowding * _STEP <= _LATEST_ONSET))
        ordered |= stable
    return _plateaus(pieces, spins, cooler, chosen, expected < _FEW_TIES)


def _plateaus(pieces: Array, spins: Blocks, cooler: Cooler, chosen: Array, unsettled: Array) -> Array:
    """Many small groups fuse by luck under a low γ, but stay exactly the same over a range of high ones."""
    sizes, crowding = np.bincount(pieces), chosen * _STEP
    below: list[Array] = []
    while (unsettled := unsettled & (crowding * _PROBE_STEP * _SMALLEST_GROUP <= sizes)).any():
        probes = [crowding * _PROBE_STEP**step for step in range(len(below), len(below) + 2)]
        replicas = below + cooler.replicas(spins, [probe[pieces] for probe in probes])
        for one, other in pairwise(replicas):
            crisp = unsettled & (_rand_index(one, other, pieces) >= _CRISP)
            chosen, unsettled = np.where(crisp, crowding * _PROBE_STEP**0.5, chosen), unsettled & ~crisp
            crowding = crowding * _PROBE_STEP
        below = replicas[-1:]
    return chosen


def _measure(ties: Network, pieces: Array, spins: Blocks, replicas: list[Array]) -> _Rung:
    count, owners = pieces.max() + 1, pieces[ties.heads]
    apart = np.mean([states[ties.heads] != states[ties.tails] for states in replicas], axis=0)
    totals = np.bincount(owners, ties.weights, count) + 1e-300
    cut, disputed = (np.bincount(owners, ties.weights * share, count) / totals for share in (apart, apart * (1 - apart)))
    crowds = np.mean([np.bincount(states, spins.strengths)[states] for states in replicas], axis=0) * spins.shares
    usual_share = np.bincount(pieces, crowds * spins.strengths * spins.shares)
    background = cut / np.maximum(1 - usual_share, 1e-9)
    agreement = (1 - disputed / (1 - 1 / len(replicas)) / (cut * (1 - cut) + 1e-300)) * (cut > 0) * (cut < 1)
    expected = 2 * np.bincount(owners, minlength=count) * background * usual_share**2
    return _Rung(agreement, background, np.where(cut > 0, expected, np.inf))


def _rand_index(one: Array, other: Array, pieces: Array) -> Array:
    """The adjusted Rand index within each piece; 0 where neither replica has a wall."""
    sizes, home = np.bincount(pieces), np.zeros(len(one), dtype=np.int32)
    home[one] = pieces
    cells, counts = np.unique(one.astype(np.int64) * len(one) + other, return_counts=True)
    both = np.bincount(home[cells // len(one)], counts * (counts - 1.0), len(sizes))
    first, second = (np.bincount(pieces, np.bincount(states)[states] - 1.0) for states in (one, other))
    chance = first * second / np.maximum(sizes * (sizes - 1.0), 1)
    return (both - chance) / ((first + second) / 2 - chance + 1e-6)
