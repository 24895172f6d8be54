"""What weights say in a network whose ties look random. They may be the only sign of its groups, or mere luck.

Even lucky ones hold a wall still, since every replica cuts the same light ties. The null model is the same network
with its weights shuffled.
"""

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Array
from nx_spmap._spins.blocks import single_spins
from nx_spmap._spins.replicas import Cooler

_FEWEST = 100  # nodes; in fewer, hubs explain any number of triangles
_CLUSTERED = 1.5  # times the triangles of a random graph with the same degrees
_MODULAR = 0.65  # modularity with shuffled weights: above it, the ties themselves make the groups
_CLIPPED = 0.9  # the quantile of the heaviest coupling, so that a few huge weights pin no domains
_SHUFFLES = 2
_LUCK = 0.8  # over the root of the number of ties: three standard deviations of the gain in modularity


def tested_couplings(couplings: Network, shared: Array, cooler: Cooler) -> Network:
    """In place of their roots, weights that beat shuffled ones count in full, and their equals not at all."""
    degrees = couplings.degrees().astype(float)
    chance = (np.sum(degrees**2) / degrees.sum() - 1) ** 3 / 6
    if couplings.size < _FEWEST or shared.sum() / 3 > _CLUSTERED * chance + 3 * np.sqrt(chance):
        return couplings
    pieces, ceiling = label_components(couplings), np.quantile(couplings.weights, _CLIPPED)
    full = couplings._replace(weights=np.clip(couplings.weights / ceiling, 1e-3, 1) ** 2)
    shuffles = (full._replace(weights=cooler.shuffled(full.weights)) for _ in range(_SHUFFLES))
    null = np.mean([_modularity(ties, pieces, cooler) for ties in shuffles])
    if null > _MODULAR:
        return couplings
    gain = _modularity(full, pieces, cooler) - null
    if abs(gain) < _LUCK / np.sqrt(len(shared)):
        return couplings._replace(weights=np.ones(len(shared)))
    return full if gain > 0 else couplings


def _modularity(ties: Network, pieces: Array, cooler: Cooler) -> float:
    """That of the better of two replicas at γ = 1."""
    spins = single_spins(ties, pieces)

    def of(states: Array) -> float:
        crowding = np.sum(np.bincount(states, spins.strengths)[states] * spins.strengths * spins.shares) / 2
        return float((ties.weights[states[ties.heads] == states[ties.tails]].sum() - crowding) / ties.weights.sum())

    return max(map(of, cooler.replicas(spins, np.ones(2))))
