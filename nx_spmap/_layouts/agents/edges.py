"""How hard each edge pulls, and how long it counts as on a path."""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._graphs.triangles import overlaps
from nx_spmap._layouts.agents.nesting import Levels
from nx_spmap._runtime.types import Floats, Indices, Mask

_ACROSS = 0.2  # a factor on edges between communities; with more they drag nodes out, and with less, more edges cross
_SHARE_ACROSS = 0.1  # of the weight inside communities: the most that all those edges may have
_DEGREES = (15, 30)  # median degrees, between which counts of common neighbours become reliable
_SHORTEST_SQUARE = 0.05  # of the heaviest edge's length; with less, slight differences of weight distort a mesh
_LONGEST = 3.0  # median lengths; an outlier must not fly off
_LIGHTEST = 1e-100  # of the heaviest weight, so that no product is zero


class Edges(NamedTuple):
    """A graph with three values for each edge."""

    network: Network
    heavy_tailed: Floats  # the strength of the pull that weakens with distance
    linear: Floats  # the strength of the pull that grows with distance
    lengths: Floats

    def induced(self, members: Indices) -> "Edges":
        """The edges of whole components, in which `members[i]` becomes node i."""
        is_member = np.zeros(self.network.size, dtype=bool)
        is_member[members] = True
        kept = is_member[self.network.heads]
        return Edges(self.network.induced(members), self.heavy_tailed[kept], self.linear[kept], self.lengths[kept])


def weigh_edges(network: Network, levels: Levels, common_neighbors: Indices) -> Edges:
    """Both pulls grow with the weight and with the overlap of the ends' neighbourhoods, which random edges lack."""
    network = network._replace(lengths=None)
    if not len(network.weights):
        return Edges(network, network.weights, network.weights, network.weights)
    weights = np.maximum(network.relative_weights(), _LIGHTEST)
    overlap = overlaps(network, common_neighbors)
    degrees = network.degrees()
    reliability = np.interp(np.median(degrees[degrees > 0]), _DEGREES, [0, 1])
    linear = weights * overlap**reliability
    heavy_tailed = weights * overlap ** (0.5 + 1.5 * reliability)

    # Every agent has the same heavy-tailed pull to share among its edges, or hubs would swallow the map. The linear
    # pull is not shared, which draws hubs to the middle.
    finest = levels.labels[-1]
    default = levels.labels[levels.default]
    is_across = finest[network.heads] != finest[network.tails]
    factors = np.where(is_across, _ACROSS, 1.0)
    factors *= _cap_across(factors * heavy_tailed, default[network.heads] != default[network.tails])
    strengths = network.node_sums(heavy_tailed * factors)
    heavy_tailed *= (1 / strengths[network.heads] + 1 / strengths[network.tails]) / 2

    # Sharing would make a leaf's one light edge as strong as any. So the weight counts again, relative to those nearby.
    usual_weights = np.sqrt(network.node_means(weights))
    relative_weights = weights / (usual_weights[network.heads] * usual_weights[network.tails])
    factors *= np.sqrt(np.clip(relative_weights, 0.25, 2))
    return Edges(network, heavy_tailed * factors, linear * factors, _lengths(weights))


def _cap_across(strengths: Floats, is_across: Mask) -> Floats:
    """A few edges between communities put related ones side by side. Very many would blur each community."""
    if is_across.all() or not is_across.any():
        return np.ones(len(strengths))
    factor = _SHARE_ACROSS * strengths[~is_across].sum() / strengths[is_across].sum()
    return np.where(is_across, np.clip(factor, 1e-3, 1), 1)


def _lengths(weights: Floats) -> Floats:
    """The distances from which a Gaussian kernel would give these weights, scaled to a mean of 1."""
    lengths = np.sqrt(_SHORTEST_SQUARE - np.log(weights))
    lengths = np.minimum(lengths, _LONGEST * np.median(lengths))
    return lengths / lengths.mean()
