"""Select each item's nearest neighbours from given distances or similarities: a matrix, neighbour lists or a graph.

Similarities are negated while neighbours are selected, so that the least value is always the nearest.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from nx_spmap._graphs.duplicates import duplicate_pairs
from nx_spmap._graphs.network import Network, merge_edges
from nx_spmap._runtime.types import Floats, Indices, Mask
from nx_spmap._tables import duplicates
from nx_spmap._tables.candidates import nearest_first
from nx_spmap._tables.neighbors import (
    LARGEST_FLOAT,
    NO_NEIGHBORS,
    NeighborLists,
    both_directions,
    k_nearest,
    least_in_rows,
    lists_from_rows,
    places_among,
)
from nx_spmap._tables.selection import ROUNDING, Selection, select_distinct, without_ceiling, without_duplicates

# The squared distance of the most similar pair. At 0, a pair that is 1% less similar would be infinitely far by
# comparison.
_LEAST_SQUARED_DISTANCE = 0.01
_BLOCK_CELLS = 2_000_000  # of a matrix, copied at a time


def select_from_matrix(matrix: Floats, kind: str, k: int) -> Selection:
    """From a symmetric matrix with a zero diagonal, which is overwritten."""
    size = len(matrix)
    if size < 2 or (kind == "similarities" and not matrix.any()):
        return without_duplicates(NO_NEIGHBORS, size)

    as_distances: Callable[[Floats], Floats]
    if kind == "distances":
        as_distances = np.asarray
        unrelated = LARGEST_FLOAT
        matrix[matrix >= unrelated_distance(matrix) * (1 - ROUNDING)] = np.inf
    else:
        as_distances = partial(_distances_from_negated, strongest=float(matrix.max()), least_squared=0.0)
        unrelated = np.float64(0)
        np.fill_diagonal(matrix, matrix.max())
        np.negative(matrix, out=matrix)

    def largest_differences(items: Indices, others: Indices) -> Floats:
        """How far two rows differ in any column. Under a metric that is their distance; a matrix need not obey one."""
        differences = np.empty(len(items))
        for place, pair in enumerate(np.c_[items, others]):
            row, other_row = np.minimum(as_distances(matrix[pair]), LARGEST_FLOAT)
            differences[place] = np.abs(row - other_row).max()
        return differences

    find_nearest = partial(_nearest_in_matrix, matrix, k, unrelated)
    identical = duplicates.identical_rows(matrix)
    nearest, originals = select_distinct(find_nearest, np.arange(size), identical, largest_differences, k, as_distances)
    repeats, partners = duplicate_pairs(originals)
    selection = Selection(nearest, NeighborLists(repeats, partners, matrix[repeats, partners]), originals)
    return selection if kind == "distances" else _from_similarities(selection)


def select_from_lists(indices: Indices, values: Floats, in_use: Mask, kind: str, k: int) -> Selection:
    """From a row of neighbours for each item, in any order. `in_use` marks the places that hold a neighbour."""
    size = len(indices)
    if kind == "similarities":
        in_use = in_use & (values > 0)
        values = -values
    candidates = lists_from_rows(np.arange(size), *nearest_first(indices, np.where(in_use, values, np.inf)))
    if kind == "distances":
        return _with_duplicates_merged(without_ceiling(candidates), size, k)
    nearest = candidates.where(candidates.ranks() < k)
    return _from_similarities(without_duplicates(nearest, size))


def select_from_pairs(size: int, heads: Indices, tails: Indices, values: Floats, kind: str, k: int) -> Selection:
    """From the pairs that a sparse matrix stores, each given once."""
    if kind == "distances":
        candidates = k_nearest(both_directions(heads, tails, values), size)
        return _with_duplicates_merged(candidates, size, k)
    nearest = k_nearest(both_directions(heads, tails, -values), k)
    return _from_similarities(without_duplicates(nearest, size))


def select_from_network(network: Network, k: int) -> Selection:
    """A graph's nodes are never duplicates: an edge of length 0 is only the strongest edge."""
    if network.lengths is None:
        return select_from_pairs(network.size, network.heads, network.tails, network.weights, "similarities", k)
    nearest = k_nearest(both_directions(network.heads, network.tails, network.lengths), k)
    return without_duplicates(nearest, network.size)


def unrelated_distance(distances: Floats) -> float:
    """The distance at which the items of a square matrix are unrelated, or the largest float if there is none.

    That is the largest finite distance, if as many pairs share it as one item unrelated to all others would make.
    """
    size = len(distances)
    is_finite = distances < np.inf
    ceiling = distances.max(initial=0, where=is_finite)
    is_unrelated = distances >= ceiling * (1 - ROUNDING)
    pairs_at_ceiling = np.count_nonzero(is_unrelated & is_finite) // 2
    is_only_distance = np.count_nonzero(is_unrelated) >= size * (size - 1)
    if pairs_at_ceiling >= max(size - 1, 3) and not is_only_distance:
        return float(ceiling)
    return float(LARGEST_FLOAT)


def _nearest_in_matrix(matrix: Floats, k: int, unrelated: float, candidates: Indices, items: Indices) -> NeighborLists:
    """Each item's k nearest candidates, among those whose cell is less than `unrelated`."""
    k = min(k, len(candidates) - 1)
    block_count = 1 + len(items) * len(candidates) // _BLOCK_CELLS
    place_blocks = []
    value_blocks = []
    for block in np.array_split(items, block_count):
        cells = matrix[block] if len(candidates) == len(matrix) else matrix[np.ix_(block, candidates)]
        np.minimum(cells, LARGEST_FLOAT, out=cells)  # a kernel must not meet infinity
        places, values = least_in_rows(cells, places_among(candidates, block), k)
        place_blocks.append(places)
        value_blocks.append(values)
    neighbors = candidates[np.concatenate(place_blocks)]
    nearest = lists_from_rows(items, neighbors, np.concatenate(value_blocks))
    return nearest.where(nearest.distances < unrelated)


def _with_duplicates_merged(candidates: NeighborLists, size: int, k: int) -> Selection:
    """Keep each item's k nearest, where no further neighbours can be searched for.

    An original takes over the neighbours that its duplicates list, and their places in the lists of other items.
    """
    nearest = candidates.where(candidates.ranks() < k)
    originals = duplicates.near_duplicates(nearest, size, None)
    if not duplicates.should_collapse(originals, k):
        return without_duplicates(nearest, size)

    redirected = NeighborLists(originals[candidates.items], originals[candidates.neighbors], candidates.distances)
    between_sets = redirected.where(redirected.items != redirected.neighbors)
    shortest_between_sets = NeighborLists(*merge_edges(size, *between_sets, np.minimum))
    within_sets = nearest.where(originals[nearest.items] == originals[nearest.neighbors])
    return Selection(k_nearest(shortest_between_sets, k), within_sets, originals)


def _from_similarities(negated: Selection) -> Selection:
    strongest = -min(negated.nearest.distances.min(initial=0), negated.among_duplicates.distances.min(initial=0))
    convert = partial(_distances_from_negated, strongest=float(strongest), least_squared=_LEAST_SQUARED_DISTANCE)
    return negated.with_distances(convert)


def _distances_from_negated(negated: Floats, strongest: float, least_squared: float) -> Floats:
    """Invert a Gaussian kernel. The coupling is then a power of the similarity, whatever its units."""
    with np.errstate(divide="ignore"):
        squared = least_squared + np.log(strongest) - np.log(-negated)
    return np.sqrt(np.maximum(squared, 0))
