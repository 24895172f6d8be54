"""How hard each tie pulls, and which body each agent belongs to."""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._graphs.triangles import overlaps
from nx_spmap._runtime.types import Array

_WALL_SHARE = 0.1  # of the couplings within groups: the most that ties across walls keep. Less loses the groups' order
_SPARSE, _DENSE = 15, 30  # median degrees: between them, counts of shared neighbours become sure enough to heed twice
_HEED = 0.5  # the power of the overlap in a sparse graph: more resists random edges, and adds crossings
_PROMINENCE = 0.5  # a power: at 1 weights would count twice, at 0 a leaf's one light tie would be the shortest
_ADOPTION_ROUNDS = 16  # hops; noise that lies further than this from any group is a body of its own
_LIGHTEST = 1e-100  # of the heaviest weight, so that no product is zero


class Ties(NamedTuple):
    network: Network  # its weights are the tensions: the strengths of the ties' linear parts
    grips: Array  # those of their heavy-tailed parts
    groups: Array  # of the agents

    def induced(self, members: Array) -> "Ties":
        network = self.network._replace(lengths=self.grips).induced(members)
        return Ties(network._replace(lengths=None), np.asarray(network.lengths), self.groups[members])


def weigh_ties(network: Network, groups: Array, shared: Array) -> Ties:
    """Grips are shared out, which keeps neighbours. Tensions are not, which draws hubs to the middle."""
    if not len(network.weights):
        return Ties(network, network.weights, groups)
    groups, degrees = with_noise_adopted(network, groups), network.degrees()
    weights, overlap = np.maximum(network.relative_weights(), _LIGHTEST), overlaps(network, shared)
    trust = np.interp(np.median(degrees[degrees > 0]), [_SPARSE, _DENSE], [0, 1])
    crossing, prominence = groups[network.heads] != groups[network.tails], _prominence(network, weights)
    tensions = _weakened_at_walls(weights * overlap**trust, crossing)
    grips = _shared_out(network, _weakened_at_walls(weights * overlap ** (_HEED + (2 - _HEED) * trust), crossing))
    return Ties(network._replace(weights=tensions * prominence, lengths=None), grips * prominence, groups)


def _weakened_at_walls(couplings: Array, crossing: Array) -> Array:
    """A few ties across walls put related groups side by side. Very many are noise, and would blur each group."""
    if crossing.all() or not crossing.any():
        return couplings
    kept = np.clip(_WALL_SHARE * couplings[~crossing].sum() / couplings[crossing].sum(), 1e-3, 1)
    return np.where(crossing, kept * couplings, couplings)


def _shared_out(network: Network, couplings: Array) -> Array:
    """Every agent has the same pull to share among its ties, so that hubs do not swallow the map."""
    strengths = network.node_sums(couplings)
    return (couplings / strengths[network.heads] + couplings / strengths[network.tails]) / 2


def _prominence(network: Network, weights: Array) -> Array:
    """A tie's weight against those beside it, held within a factor that cannot outweigh the sharing out."""
    usual = network.node_means(weights)
    return np.clip(weights / np.sqrt(usual[network.heads] * usual[network.tails]), 0.25, 2) ** _PROMINENCE


def with_noise_adopted(network: Network, groups: Array) -> Array:
    """Each noise node joins the group that it is most tied to, so that it lies in a body and not in a gap."""
    groups, near = groups.copy(), network.with_edges((groups[network.heads] < 0) | (groups[network.tails] < 0))
    if not len(near.weights):
        return groups
    nodes, others = np.r_[near.heads, near.tails], np.r_[near.tails, near.heads]
    weights = np.tile(near.relative_weights(), 2)
    for _ in range(_ADOPTION_ROUNDS):
        offers = (groups[nodes] < 0) & (groups[others] >= 0)
        if not offers.any():
            break
        pairs, pair = np.unique(nodes[offers].astype(np.int64) << 32 | groups[others[offers]], return_inverse=True)
        pairs = pairs[np.argsort(-np.bincount(pair, weights[offers]), kind="stable")]
        adopted, best = np.unique(pairs >> 32, return_index=True)
        groups[adopted] = pairs[best] & 0xFFFFFFFF
    return groups
