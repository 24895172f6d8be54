"""The crowding γ at which each connected piece shows its groups.

A group's ties to another must be several times the background between groups before they count as kinship, so
γ follows the background, as far up as the replicas agree. Where they never do, it stays at its lowest.
"""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Array
from nx_spmap._spins.blocks import Blocks
from nx_spmap._spins.replicas import Cooler
from nx_spmap._structure.plateaus import find_plateaus

LOWEST, _STEP, _RUNGS = 0.4, 1.5, 6  # the ladder of γ; at 0.4, two halves part if under a fifth of their ties cross
_PILOTS = 1.2  # factor in γ to either side of a rung
_KINSHIP = 6.0  # γ over the background; at 3 the departments of a firm fuse, and at 12 a field splits into labs
RETRIEVAL = 0.8  # Cohen's κ between replicas on which ties are cut; clouds and random graphs stay below 0.7
_AS_GOOD, _CRUMBLING = 0.08, 0.15  # falls from the best κ so far: within its error, and a sign that groups are cut up
_LATEST_ONSET = 1.3  # γ; groups that are more than chance have appeared by then
_FEW_TIES = 10.0  # expected between two domains: with fewer, luck alone can fuse them
_SMALLEST_PIECE = 6  # nodes; fewer hold no two groups


class Scale(NamedTuple):
    crowding: Array  # for each piece
    agreement: Array  # for each piece, the κ of the pilots at that γ; 0 where they have no wall
    together: Array  # for each tie, the share of those pilots in which its spins agree


class _Rung(NamedTuple):
    """What the pilots at one γ show, with a value for each piece."""

    agreement: Array
    background: Array  # ties between domains, over what the degrees alone would give
    expected: Array  # ties between two domains of the usual size


def choose_scale(ties: Network, pieces: Array, spins: Blocks, cooler: Cooler, pilots: int) -> Scale:
    """Climb the ladder for as long as some piece needs to, cooling `pilots` replicas on each rung."""
    sizes, owners = np.bincount(pieces), pieces[ties.heads]
    scale = Scale(np.full(len(sizes), LOWEST), np.zeros(len(sizes)), np.ones(len(owners)))
    climbing, probed, best = sizes >= _SMALLEST_PIECE, np.zeros(len(sizes), dtype=bool), np.zeros(len(sizes))

    def pilot(crowding: Array | float) -> tuple[Array, _Rung]:
        replicas = cooler.replicas(spins, [crowding * factor for factor in np.geomspace(1 / _PILOTS, _PILOTS, pilots)])
        together = correlations(ties, replicas)
        return together, _measure(ties, pieces, spins, replicas, together)

    def taken(chosen: Array, crowding: Array, together: Array, rung: _Rung) -> Scale:
        return Scale(*map(np.where, (chosen, chosen, chosen[owners]), (crowding, rung.agreement, together), scale))

    for crowding in LOWEST * _STEP ** np.arange(_RUNGS):
        if not climbing.any():
            break
        together, rung = pilot(crowding)
        best, wanted = np.maximum(best, rung.agreement), _KINSHIP * rung.background
        stable = climbing & (rung.agreement >= np.maximum(RETRIEVAL, best - _AS_GOOD))
        reached = (wanted < crowding * _STEP**0.5) & (rung.agreement > 0)
        settled = np.where(reached & stable, np.maximum(wanted, max(crowding / _STEP**0.5, LOWEST)), crowding)
        scale = taken(stable | (crowding == LOWEST), settled, together, rung)
        doubtful = climbing & ~probed & (rung.expected < _FEW_TIES)
        plateaus, probed = find_plateaus(pieces, spins, cooler, crowding * _STEP, doubtful), probed | doubtful
        if plateaus.any():
            scale = taken(plateaus > 0, plateaus, *pilot(np.maximum(plateaus, LOWEST)[pieces]))
        hopeful = np.where(best < RETRIEVAL, crowding < _LATEST_ONSET, rung.agreement > best - _CRUMBLING)
        climbing &= hopeful & ~reached & (plateaus == 0)
    return scale


def correlations(ties: Network, replicas: list[Array]) -> Array:
    """For each tie, the share of the replicas in which its spins agree: equation 3 of the agents paper."""
    agreeing = np.zeros(len(ties.heads), dtype=np.uint8)
    for states in replicas:
        agreeing += states.take(ties.heads) == states.take(ties.tails)
    return agreeing / len(replicas)


def _measure(ties: Network, pieces: Array, spins: Blocks, replicas: list[Array], together: Array) -> _Rung:
    count, owners, apart = pieces.max() + 1, pieces[ties.heads], 1 - together
    totals = np.bincount(owners, ties.weights, count) + 1e-300
    cut, disputed = (np.bincount(owners, ties.weights * share, count) / totals for share in (apart, apart * (1 - apart)))
    crowds = np.mean([np.bincount(states, spins.strengths)[states] for states in replicas], axis=0) * spins.shares
    usual_share = np.bincount(pieces, crowds * spins.strengths * spins.shares)
    background = cut / np.maximum(1 - usual_share, 1e-9)
    agreement = (1 - disputed / (1 - 1 / len(replicas)) / (cut * (1 - cut) + 1e-300)) * (cut > 0) * (cut < 1)
    expected = 2 * np.bincount(owners, minlength=count) * background * usual_share**2
    return _Rung(agreement, background, np.where(cut > 0, expected, np.inf))
