"""Escape the resolution limit: small groups fuse by luck under a low γ, but last over a range of high ones."""

import numpy as np

from nx_spmap._runtime.types import Array
from nx_spmap._spins.blocks import Blocks
from nx_spmap._spins.replicas import Cooler

_STEP, _STEPS = 2.0, 2  # a plateau lasts while γ halves twice
_FLAT = 0.04  # nats of entropy that its domains may lose meanwhile; those of a sheet or a hierarchy lose 0.7
_MOST_CUT = 0.6  # of the couplings; a state that cuts more is dust, however long it lasts


def find_plateaus(pieces: Array, spins: Blocks, cooler: Cooler, lowest: Array, doubtful: Array) -> Array:
    """For each doubtful piece, a γ above `lowest` on its finest plateau; 0 for the others, and if it has none."""
    sizes, found = np.bincount(pieces), np.zeros(len(doubtful))
    # No group is smaller than a neighbourhood, and above this γ even those break up.
    highest = doubtful * sizes / (np.bincount(pieces, np.diff(spins.starts)) / sizes + 1) / 1.25
    if not (doubtful := highest >= lowest * _STEP**_STEPS).any():
        return found
    crowdings, entropies = (
        np.exp(np.arange(np.log(highest[doubtful].max()), np.log(lowest[doubtful].min()), -np.log(_STEP))),
        [],
    )
    for crowding, (labels, blocks) in zip(crowdings, cooler.thinning(spins, crowdings), strict=True):
        pieces, finer = np.empty(len(blocks.strengths), dtype=np.int32), pieces
        pieces[labels], shares = finer, blocks.strengths * blocks.shares
        entropies.append(-np.bincount(pieces, shares * np.log(shares + 1e-300)))
        if len(entropies) > _STEPS and (flat := entropies[-1 - _STEPS] - entropies[-1] < _FLAT).any():
            flat &= (
                (crowding * _STEP**_STEPS <= highest * 1.001)
                & (crowding >= lowest)
                & (found == 0)
                & (np.bincount(pieces) > 1)
            )
            found[flat & (_cut_shares(pieces, blocks) < _MOST_CUT)] = crowding * _STEP**0.5
            if (found[doubtful] > 0).all():
                break
    return found


def _cut_shares(pieces: Array, blocks: Blocks) -> Array:
    return np.bincount(pieces[blocks.neighbors], blocks.couplings * blocks.shares[blocks.neighbors], pieces.max() + 1)
