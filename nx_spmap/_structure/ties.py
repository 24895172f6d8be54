"""The ties that structure is sought in: copies folded away, a dense graph thinned, and lengths read from weights."""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network, stable_order
from nx_spmap._runtime.types import Array

_TIGHT = 0.02  # a tie within this share of the strongest may join two copies of one row
_COPY_DEGREE = 5  # the most ties that `coupling_graph` gives a copy
_FEWEST_NEIGHBORS = 3  # of a row that has copies; a node with fewer is the gate of a small clique
_DENSE = 100  # mean degree above which weak ties, by their number, drown the strong ones
# Shares of all pairs at which the same holds: at any degree, and at one above the number kept. Half of all cosines
# are negative, and leave no tie.
_NEARLY_COMPLETE, _HALF_COMPLETE = 0.75, 0.35
_USUALLY_KEPT, _KEPT_SHARE = 15, 0.03  # ties that each node of a dense graph keeps, or this share if that is more
_TOWERING = 30.0  # times the strongest tie of most nodes; the hubs of a network of counts stay near or below it
_NEAREST = 10  # ties that measure how loose a node is
_PROXIMITY = 1.0  # nats; the median weight is within this of the top in a similarity graph, and far below in counts
_EVEN = 3.0  # factor from the median degree to that floor or ceiling; a social network has neither
_SPATIAL = 0.15  # correlation of length with either sign: 0.25 or more among points, and 0 for arbitrary weights
_FAINTEST = 1e-6  # of the strongest coupling: float32 sums would lose anything weaker
FAR = 30.0  # mean ties; the weight of a longer one all but underflows
_HALVINGS = 20


class Geometry(NamedTuple):
    """What the weights say of distances, in units of the mean tie."""

    lengths: Array  # of each tie
    radii: Array  # the mean length of each node's nearest ties
    nearest: Array  # for each tie, whether it is among those of its head, and then for its tail
    spreads: Array  # one over the dimension about each node
    dimension: float
    is_metric: bool  # the weights are proximities of points, and not counts

    def among(self, nodes: Array, ties: Array) -> "Geometry":
        parts = self.lengths[ties], self.radii[nodes], self.nearest[np.tile(ties, 2)], self.spreads[nodes]
        return Geometry(*parts, self.dimension, self.is_metric)


def dimension_of(geometry: Geometry | None) -> float:
    """That of the points behind the ties; infinite for a network that has none."""
    return geometry.dimension if geometry is not None and geometry.is_metric else np.inf


def find_originals(network: Network) -> Array:
    """For each node, the one that it is a copy of, or itself. Copies each hang on it, by the tightest ties alone."""
    originals, weights = np.arange(network.size), network.relative_weights()
    slack = network.node_sums(weights < 1 - _TIGHT) > 0
    doubles = ~slack & (network.degrees() <= _COPY_DEGREE)
    if not slack.any() or not doubles.any():
        return originals
    heaps = label_components(network.with_edges(doubles[network.heads] & doubles[network.tails]))
    ends, others = np.r_[network.heads, network.tails], np.r_[network.tails, network.heads]
    leaving = doubles[ends] & ~doubles[others]
    is_row = network.neighbor_sums(~doubles) >= _FEWEST_NEIGHBORS
    hanging = np.bincount(heaps[ends[leaving & is_row[others]]], minlength=network.size)
    are_copies = hanging == np.bincount(heaps, minlength=network.size)
    lowest, highest = np.full(network.size, network.size), np.full(network.size, -1)
    np.minimum.at(lowest, heaps[ends[leaving]], others[leaving])
    np.maximum.at(highest, heaps[ends[leaving]], others[leaving])
    return np.where((are_copies & (lowest == highest))[heaps], lowest[heaps], originals)


def capped(network: Network) -> Network:
    """Much is measured against the heaviest tie, so a few that dwarf the strongest of most nodes are cut down."""
    strongest = _strongest(network, network.weights)
    ceiling = float(np.quantile(strongest[strongest > 0], 0.75, method="higher")) * _TOWERING
    return network._replace(weights=np.minimum(network.weights, ceiling)) if strongest.max() > ceiling else network


def _strongest(network: Network, weights: Array) -> Array:
    strongest = np.zeros(network.size)
    np.maximum.at(strongest, network.heads, weights)
    np.maximum.at(strongest, network.tails, weights)
    return strongest


def thinned(network: Network) -> Network:
    """Of a dense weighted graph, the ties that are among the strongest at either end, hubs discounted."""
    degree = 2 * len(network.heads) / network.size
    weights = np.maximum(network.relative_weights(), 1e-150)
    sparse = np.clip(_USUALLY_KEPT, _HALF_COMPLETE * network.size, _NEARLY_COMPLETE * network.size)
    if degree <= min(_DENSE, sparse) or weights.min() == 1:
        return network
    strengths = network.node_sums(weights)
    merits = weights / np.sqrt(strengths[network.heads] * strengths[network.tails])
    ends, both = np.r_[network.heads, network.tails], np.tile(merits, 2)
    last = _ranks(network, -merits) == int(max(_KEPT_SHARE * degree, min(_USUALLY_KEPT, degree / 3 + 2))) - 1
    bars = np.zeros(network.size)
    bars[ends[last]] = both[last] * (1 - 1e-9)  # equal ties stay or go together
    strongest = _strongest(network, weights)
    # A tie no stronger than that of the usual pair says nothing, unless a node has none better.
    tells = (weights > np.median(weights)) | (weights == np.minimum(strongest[network.heads], strongest[network.tails]))
    return network.with_edges(tells & (merits >= np.minimum(bars[network.heads], bars[network.tails])))


def couplings(network: Network, geometry: Geometry | None) -> Network:
    """Proximities as they are, but the root of other weights: in counts, a few huge ones would each pin a domain."""
    weights = network.relative_weights() ** (1 if dimension_of(geometry) < np.inf else 0.5)
    return network._replace(weights=np.maximum(weights, _FAINTEST))


def read_geometry(network: Network, shared: Array) -> Geometry | None:
    """None if all ties are equal. `shared` counts the triangles on each."""
    falls = np.log(network.weights.max()) - np.log(network.weights)
    if falls.max() < 1e-9:
        return None
    lengths = _lengths(falls)
    nearest = _ranks(network, lengths) < _NEAREST
    ends, near = np.r_[network.heads, network.tails][nearest], np.tile(lengths, 2)[nearest]
    counts, reaches = np.bincount(ends, minlength=network.size), np.zeros(network.size)
    np.maximum.at(reaches, ends, near)
    # The estimate of Levina and Bickel (2004), from how quickly neighbours multiply with distance.
    spreads = np.bincount(ends, np.log(reaches[ends] / near), network.size) / np.maximum(counts - 1, 1)
    dimension = 1 / max(float(np.median(spreads[counts > 0])), 1e-3)
    radii = np.where(counts > 0, np.bincount(ends, near, network.size) / np.maximum(counts, 1), 1.0)
    is_metric = _are_proximities(np.tile(falls, 2)[nearest], network.degrees()) and _is_spatial(
        network, lengths, shared
    )
    return Geometry(lengths, radii, nearest, spreads, dimension, is_metric)


def _are_proximities(falls: Array, degrees: Array) -> bool:
    """Counts lie mostly far below their largest. And nearest neighbours give a floor to the degrees, or a ceiling."""
    top, middle = np.quantile(falls, [0.01, 0.5])
    low, usual, high = np.quantile(degrees[degrees > 0], [0.1, 0.5, 1])
    is_even = low >= max(usual / _EVEN, _EVEN) or high <= _EVEN * usual
    return bool(0 < middle - top < _PROXIMITY and is_even)


def _is_spatial(network: Network, lengths: Array, shared: Array) -> bool:
    """In any space, the ends of a short tie have more neighbours in common, or other short ties."""
    heads, tails, degrees = network.heads, network.tails, network.degrees().astype(float)
    logarithms = np.log(np.clip(lengths, 0.05, 5))
    sums, overlaps = network.node_sums(logarithms), shared / np.sqrt(degrees[heads] * degrees[tails])
    logarithms, sums = logarithms - logarithms.mean(), sums - degrees * logarithms.mean()
    beside = sum((sums[ends] - logarithms) / np.maximum(degrees[ends] - 1, 1) for ends in (heads, tails))
    return any(
        np.sum(logarithms * sign) > _SPATIAL * np.sqrt(np.sum(logarithms**2) * np.sum(sign**2)) + 1e-9
        for sign in (overlaps.mean() - overlaps, beside)
    )


def _lengths(falls: Array) -> Array:
    """Undo equation 1 of the agents paper. The strongest tie's own length follows from their mean being 1."""
    sample = np.sort(falls)[:: len(falls) // 2000 + 1]
    sample, low, high = sample[sample < FAR**2 / 2], 0.0, 0.5  # a far cell had no say in the mean
    for _ in range(_HALVINGS):
        offset = (low + high) / 2
        low, high = (offset, high) if np.sqrt(2 * (sample + offset)).mean() < 1 else (low, offset)
    return np.sqrt(2 * (falls + high))


def _ranks(network: Network, values: Array) -> Array:
    """Each tie's place among its head's, from the least value up, and then among its tail's."""
    by_value = np.argsort(values)
    ends = np.c_[network.heads[by_value], network.tails[by_value]].ravel()
    order, degrees = stable_order(ends, network.size), network.degrees()
    ranks = np.empty(len(ends), dtype=np.int32)
    slots = by_value[order >> 1] + (order & 1) * len(values)
    ranks[slots] = np.arange(len(ends)) - np.repeat(np.cumsum(degrees) - degrees, degrees)
    return ranks
