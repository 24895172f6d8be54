"""Each item's nearest neighbours where the distances or similarities are given: a matrix, lists or a graph."""

from functools import partial

import numpy as np

from nx_spmap._graphs.network import Network, merge_edges
from nx_spmap._runtime.types import Array
from nx_spmap._tables import copies
from nx_spmap._tables.choosing import NO_CHOICES, ROUNDING, Ties, below_ceiling, choose
from nx_spmap._tables.neighbors import Choices, both_ways, from_rows, least_in_rows, nearest_of, places_among

_NEAREST = 0.01  # squared; with the strongest ties at 0, one that is 1% weaker would be infinitely far by comparison
_BLOCK_CELLS = 2_000_000  # of a matrix, copied at a time
_FAR = np.finfo(np.float64).max


def ties_of_matrix(matrix: Array, kind: str, k: int) -> Ties:
    """Overwrites the matrix, which is symmetric with a zero diagonal."""
    if len(matrix) < 2 or (kind == "similarities" and not matrix.any()):
        return Ties(NO_CHOICES)
    lengths = np.asarray if kind == "distances" else partial(_lengths, strongest=matrix.max(), floor=0.0)
    if kind == "distances":
        _remove_ceiling(matrix)
    else:  # negated, so that here too the least is the nearest
        np.fill_diagonal(matrix, matrix.max())
        np.negative(matrix, out=matrix)

    def apart(items: Array, others: Array) -> Array:
        """How far two rows differ anywhere. Under a metric that is their distance; a matrix need not obey one."""
        rows = (np.minimum(lengths(matrix[pair]), _FAR) for pair in np.c_[items, others])
        return np.array([np.abs(one - other).max() for one, other in rows])

    nearest = partial(_nearest_in_matrix, matrix, k, _FAR if kind == "distances" else 0.0)
    chosen, originals = choose(nearest, np.arange(len(matrix)), copies.identical_rows(matrix), apart, k, lengths)
    pairs = copies.pairs_of_copies(originals)
    ties = Ties(chosen, Choices(*pairs, matrix[pairs]))
    return ties if kind == "distances" else _from_similarities(ties)


def ties_of_lists(indices: Array, values: Array, held: Array, kind: str, k: int) -> Ties:
    """From a row of neighbours for each item, in any order. `held` marks the places that are in use."""
    keys = np.where(held, values, np.inf) if kind == "distances" else np.where(held & (values > 0), -values, np.inf)
    order = np.argsort(keys, axis=1, kind="stable")
    offers = from_rows(np.arange(len(keys)), *(np.take_along_axis(table, order, 1) for table in (indices, keys)))
    if kind == "distances":
        return _with_copies_merged(below_ceiling(offers), len(keys), k)
    return _from_similarities(Ties(offers.where(offers.ranks() < k)))


def ties_of_entries(size: int, heads: Array, tails: Array, values: Array, kind: str, k: int) -> Ties:
    if kind == "distances":
        return _with_copies_merged(nearest_of(both_ways(heads, tails, values), size), size, k)
    return _from_similarities(Ties(nearest_of(both_ways(heads, tails, -values), k)))


def ties_of_network(network: Network, k: int) -> Ties:
    """A graph's nodes are never copies: a length of 0 is only the strongest tie."""
    if network.lengths is None:
        return ties_of_entries(network.size, network.heads, network.tails, network.weights, "similarities", k)
    return Ties(nearest_of(both_ways(network.heads, network.tails, network.lengths), k))


def _nearest_in_matrix(matrix: Array, k: int, limit: float, members: Array, items: Array) -> Choices:
    found = []
    for part in np.array_split(items, 1 + len(items) * len(members) // _BLOCK_CELLS):
        cells = matrix[part] if len(members) == len(matrix) else matrix[np.ix_(part, members)]
        np.minimum(cells, _FAR, out=cells)  # a kernel must not meet infinity
        found.append(least_in_rows(cells, places_among(members, part), min(k, len(members) - 1)))
    places, cells = map(np.concatenate, zip(*found, strict=True))
    choices = from_rows(items, members[places], cells)
    return choices.where(choices.distances < limit)


def _remove_ceiling(distances: Array) -> None:
    """The largest distance means "unrelated" if as many pairs share it as one unrelated item would make."""
    finite, size = distances < np.inf, len(distances)
    unrelated = distances >= distances.max(initial=0, where=finite) * (1 - ROUNDING)
    shared = np.count_nonzero(unrelated & finite) // 2 >= max(size - 1, 3)
    if shared and np.count_nonzero(unrelated) < size * (size - 1):  # unless it is the only distance
        distances[unrelated] = np.inf


def _with_copies_merged(offers: Choices, size: int, k: int) -> Ties:
    """No more neighbours can be found, so an original takes over what its copies listed, and who listed them."""
    chosen = offers.where(offers.ranks() < k)
    originals = copies.near_copies(chosen, size, None)
    if not copies.count_once(originals, k):
        return Ties(chosen)
    items, neighbors = originals[offers.items], originals[offers.neighbors]
    between_kinds = Choices(items, neighbors, offers.distances).where(items != neighbors)
    within_kinds = chosen.where(originals[chosen.items] == originals[chosen.neighbors])
    return Ties(nearest_of(Choices(*merge_edges(size, *between_kinds, np.minimum)), k), within_kinds)


def _from_similarities(negated: Ties) -> Ties:
    strongest = -min(part.distances.min(initial=0) for part in negated)
    return negated.converted(partial(_lengths, strongest=strongest, floor=_NEAREST))


def _lengths(negated: Array, strongest: float, floor: float) -> Array:
    """Undo a Gaussian kernel. Then J is a power of the similarity, whatever its units."""
    with np.errstate(divide="ignore"):
        return np.sqrt(np.maximum(floor + np.log(strongest) - np.log(-negated), 0))
