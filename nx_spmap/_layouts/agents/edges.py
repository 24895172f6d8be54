"""How hard each edge pulls, and how long it counts as on a path."""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._layouts.agents.nesting import Nesting
from nx_spmap._runtime.types import Floats

_ACROSS = 0.2  # a factor on edges across a full gap; with more they drag nodes out, and less distorts the distances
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


def weigh_edges(network: Network, overlap: Floats, nesting: Nesting) -> Edges:
    """Both pulls grow with the weight and with the overlap of the ends' neighbourhoods, which random edges lack."""
    weights = np.maximum(network.relative_weights(), _LIGHTEST)
    reliability = np.interp(np.median(network.degrees()), _DEGREES, [0, 1])
    linear = weights * overlap**reliability
    heavy_tailed = weights * overlap ** (0.5 + 1.5 * reliability)
    factors = _ACROSS ** nesting.openings_between(network.heads, network.tails)

    # Every agent has the same heavy-tailed pull to share among its edges, or hubs would swallow the map. The linear
    # pull is not shared, which draws hubs to the middle.
    strengths = network.node_sums(heavy_tailed * factors)
    heavy_tailed *= (1 / strengths[network.heads] + 1 / strengths[network.tails]) / 2

    # Sharing would make a leaf's one light edge as strong as any. So the weight counts again, relative to those nearby.
    usual_weights = np.sqrt(network.node_means(weights))
    relative_weights = weights / (usual_weights[network.heads] * usual_weights[network.tails])
    factors *= np.sqrt(np.clip(relative_weights, 0.25, 2))
    return Edges(network, heavy_tailed * factors, linear * factors, _lengths(weights))


def _lengths(weights: Floats) -> Floats:
    """The distances from which a Gaussian kernel would give these weights, scaled to a mean of 1."""
    lengths = np.sqrt(_SHORTEST_SQUARE - np.log(weights))
    lengths = np.minimum(lengths, _LONGEST * np.median(lengths))
    return lengths / lengths.mean()
