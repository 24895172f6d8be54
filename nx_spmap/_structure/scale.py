"""The crowding γ at which each connected piece shows its groups.

A group's ties to another must be several times the background between groups before they count as kinship, so
γ follows the background, as far up as the replicas agree. Where they never do, it stays as low as shows any.
"""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Array
from nx_spmap._spins.blocks import Blocks
from nx_spmap._spins.replicas import Cooler
from nx_spmap._structure.plateaus import find_plateaus

_LOWEST, _STEP, _HIGHEST = 0.4, 1.5, 2.0  # the ladder of γ; at 0.4, halves part if under a fifth of their ties cross
_PILOTS = 1.2  # factor in γ to either side of a rung
_KINSHIP = 8.0  # γ over b (1 - b), for a background b; at 4 the departments of a firm fuse, and at 16 a field splits
_RETRIEVAL, _NEARLY = 0.8, 0.74  # Cohen's κ between replicas on which ties are cut; clouds stay below both
_FAR_FINER = 2.0  # factor in γ: real groups that are so much too coarse do not stay for one unlucky rung
_LATEST_ONSET = 1.3  # γ; groups that are more than chance have appeared by then
_BROKEN_UP, _CLOUD = 0.6, 0.5  # points whose usual domain has less than this share, at a κ below this, are a cloud
_GLASSY = 0.45  # the background between the domains of a random graph is higher, and of a low cloud lower
_SMALLEST_GLASS = 150  # nodes; a smaller piece has so few good states that chance walls recur
_FEW_TIES = 10.0  # expected between two domains: with fewer, luck alone can fuse them
_CRISP, _MANY_DOMAINS = 0.93, 20  # κ and a count that mean well-parted groups; to look for more then saves rungs
_SMALLEST_PIECE = 6  # nodes; fewer hold no two groups


class Scale(NamedTuple):
    """What replicas near one γ show. All but the last have a value for each piece."""

    crowding: Array
    agreement: Array  # κ; 0 where they have no wall
    background: Array  # ties between domains, over what the degrees alone would give
    share: Array  # of the piece's strength, in the usual domain
    together: Array  # for each tie, the share of the replicas in which its spins agree


def choose_scale(ties: Network, pieces: Array, spins: Blocks, cooler: Cooler, pilots: int, are_points: bool) -> Scale:
    """Climb the ladder for as long as some piece needs to, cooling `pilots` replicas on each rung."""
    sizes, owners = np.bincount(pieces), pieces[ties.heads]
    counts = np.bincount(owners, minlength=len(sizes))
    climbing, probed = sizes >= _SMALLEST_PIECE, np.zeros(len(sizes), dtype=bool)

    def piloted(crowding: Array) -> Scale:
        factors = np.geomspace(1 / _PILOTS, _PILOTS, pilots)
        return _measure(ties, pieces, spins, crowding, cooler.replicas(spins.crowded(crowding[pieces]), factors))

    def taking(new: Scale, chosen: Array) -> Scale:
        return Scale(*map(np.where, (chosen, chosen, chosen, chosen, chosen[owners]), new, scale))

    scale = rung = piloted(np.full(len(sizes), _LOWEST))
    while True:
        crowding, stable = rung.crowding, climbing & (rung.agreement >= _RETRIEVAL)
        wanted, unordered = _KINSHIP * rung.background * (1 - rung.background), scale.agreement < _RETRIEVAL
        reached = (wanted < crowding * _STEP**0.5) & (rung.agreement > 0) & (stable | (rung.background < 0.5))
        settled = np.where(reached & stable, np.maximum(wanted, np.maximum(crowding / _STEP**0.5, _LOWEST)), crowding)
        # A random-like piece goes from no domains straight to too many. Any real wall is among theirs.
        glassy = climbing & unordered & (rung.background > _GLASSY) & (crowding < 1) & (sizes >= _SMALLEST_GLASS)
        scale = taking(rung._replace(crowding=settled), stable | glassy)
        doubtful = climbing & ~probed & _may_be_fused(rung, counts)
        plateaus, probed = find_plateaus(pieces, spins, cooler, crowding * _STEP, doubtful), probed | doubtful
        if plateaus.any():
            scale = taking(piloted(np.maximum(plateaus, _LOWEST)), plateaus > 0)
        # Groups of points show before a cloud breaks up; those of a network may hide behind its random ties.
        is_cloud = are_points & (rung.share < _BROKEN_UP) & (rung.agreement < _CLOUD)
        hopeful = (rung.agreement > _NEARLY) | unordered & ~is_cloud & (crowding < _LATEST_ONSET)
        hopeful |= ~unordered & (wanted > _FAR_FINER * scale.crowding)
        climbing &= hopeful & ~reached & (plateaus == 0) & (crowding * _STEP**0.5 < _HIGHEST)
        if not climbing.any():
            return scale
        strides = np.where(stable & (wanted > crowding * _STEP**1.5), _STEP**2, _STEP)
        rung = piloted(np.minimum(crowding * strides, _HIGHEST))


def _may_be_fused(rung: Scale, counts: Array) -> Array:
    """Whether domains are tied to each other so thinly, or are so many and so crisp, that each may be several."""
    between = 2 * counts * rung.background * rung.share**2
    return (between > 0) & (between < _FEW_TIES) | (rung.agreement > _CRISP) & (rung.share < 1 / _MANY_DOMAINS)


def correlations(ties: Network, replicas: list[Array]) -> Array:
    """For each tie, the share of the replicas in which its spins agree: equation 3 of the agents paper."""
    agreeing = np.zeros(len(ties.heads), dtype=np.uint8)
    for states in replicas:
        agreeing += states.take(ties.heads) == states.take(ties.tails)
    return agreeing / len(replicas)


def _measure(ties: Network, pieces: Array, spins: Blocks, crowding: Array, replicas: list[Array]) -> Scale:
    together = correlations(ties, replicas)
    count, owners, apart = len(crowding), pieces[ties.heads], 1 - together
    totals = np.bincount(owners, ties.weights, count) + 1e-300
    cut, disputed = (
        np.bincount(owners, ties.weights * share, count) / totals for share in (apart, apart * (1 - apart))
    )
    crowds = np.mean([np.bincount(states, spins.strengths)[states] for states in replicas], axis=0) * spins.shares
    usual_share = np.bincount(pieces, crowds * spins.strengths * spins.shares)
    background = cut / np.maximum(1 - usual_share, 1e-9)
    agreement = (1 - disputed / (1 - 1 / len(replicas)) / (cut * (1 - cut) + 1e-300)) * (cut > 0) * (cut < 1)
    return Scale(crowding, agreement, background, usual_share, together)
