"""Find the items that repeat another item, exactly or nearly, as the `originals` of `_graphs.duplicates`."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import scipy

from nx_spmap._graphs.duplicates import list_duplicates
from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._runtime.types import Floats, Indices, Mask
from nx_spmap._tables.neighbors import NeighborLists

# The distance from each item to the other item in the same place.
PairDistances: TypeAlias = Callable[[Indices, Indices], Floats]

# The widest set of near duplicates, as a share of the typical radius of the k nearest. A wider set has a shape that
# a map could show.
_WIDEST_SET = 0.1
# The chance that a table of random points holds any set so tight. If it is higher, chance pairs become duplicates.
_ERROR_RATE = 1e-3
# The factor by which the radii of two duplicates may differ. The radius of an item outside their set is far longer.
_RADIUS_RATIO = 3.0
# Rows. A larger set may be a true community, so each of its rows counts towards the typical radius.
_LARGEST_DISCOUNTED_SET = 64


def identical_rows(rows: Any) -> Indices:
    """For each row of floats or of packed bits, the first row that equals it."""
    if is_sparse(rows):
        # Equal rows add the same terms in the same order, and so have equal projections.
        rows = rows @ np.random.default_rng(0).normal(size=(rows.shape[1], 2))
    originals = np.arange(len(rows), dtype=np.int64)
    if not rows.size:
        return originals

    # In most tables, the first cell tells nearly all rows apart. The others are sorted as strings of bytes.
    _, cell_numbers, cell_counts = np.unique(rows[:, 0], return_inverse=True, return_counts=True)
    suspects = np.flatnonzero(cell_counts[cell_numbers] > 1)
    suspect_rows = np.ascontiguousarray(rows[suspects])
    suspect_rows += 0  # turns -0.0 into 0.0
    strings = suspect_rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel()
    order = np.argsort(strings, kind="stable")
    originals[suspects] = suspects[order[np.searchsorted(strings, strings, sorter=order)]]
    return originals


def near_duplicates(nearest: NeighborLists, size: int, pair_distances: PairDistances | None) -> Indices:
    """Each item's original, where items that nearly coincide are duplicates.

    A set of items qualifies if it is tiny beside the typical radius of the k nearest, and too far from every other
    item to have formed by chance. `pair_distances` measures the members of a set from its first item. Without it,
    the shortest path through the neighbour lists stands in for that distance.
    """
    items = np.arange(size)
    radii = nearest.radii(size)
    has_neighbors = radii >= 0
    if not has_neighbors.any():
        return items
    large_radius = float(np.quantile(radii[has_neighbors], 0.99))
    if nearest.distances.min() > _WIDEST_SET * large_radius:
        return items

    # The candidate sets are the components of the links, and each goes by its first item.
    links = _candidate_links(nearest, radii, negligible=_WIDEST_SET**3 * large_radius)
    _, components = scipy.sparse.csgraph.connected_components(links, directed=False)
    firsts = np.unique(components, return_index=True)[1][components].astype(np.int64)
    set_sizes = np.bincount(firsts, minlength=size)

    # A small set counts as one item, or many duplicates would make their own tiny radius the typical one.
    is_discounted = set_sizes <= min(_LARGEST_DISCOUNTED_SET, size / 10)
    votes = 1 / np.where(is_discounted, set_sizes, 1)[firsts]
    typical_radius = _weighted_median(radii[has_neighbors], votes[has_neighbors])

    widest = _WIDEST_SET * typical_radius
    extents = _extents(links, firsts, widest, pair_distances)
    separations = _separations(nearest, firsts, most=typical_radius or np.inf)
    is_duplicate_set = (extents <= widest) & _is_tighter_than_chance(extents, separations, set_sizes - 1, size)
    return np.where(is_duplicate_set[firsts], firsts, items)


def should_collapse(originals: Indices, k: int) -> bool:
    """Whether each set of duplicates should count as one item in the search for neighbours.

    That needs some duplicates, and enough distinct items to make a graph. A few large sets are communities instead.
    """
    set_sizes = np.bincount(originals)
    set_sizes = set_sizes[set_sizes > 0]
    distinct_count = len(set_sizes)
    has_duplicates = distinct_count < len(originals)
    return has_duplicates and distinct_count > max(k, np.median(set_sizes))


def ranks_among_duplicates(originals: Indices) -> Indices:
    """0 for an original, 1 for its first duplicate, and so on."""
    order = np.argsort(originals, kind="stable")
    sorted_originals = originals[order]
    set_starts = np.searchsorted(sorted_originals, sorted_originals)
    ranks = np.empty(len(originals), dtype=np.int64)
    ranks[order] = np.arange(len(order)) - set_starts
    return ranks


def _candidate_links(nearest: NeighborLists, radii: Floats, negligible: float) -> Any:
    """The entries of the lists that may join duplicates, as a sparse matrix of their distances.

    Each list is cut at its last jump in distance that chance cannot explain. An entry before the cut is a link if
    the neighbour's own list, cut in the same way, reaches about as far.
    """
    size = len(radii)
    items, neighbors, distances = nearest
    in_same_list = items[:-1] == items[1:]
    jumps = np.flatnonzero(in_same_list & (distances[:-1] < distances[1:] / _RADIUS_RATIO))
    # A list whose distances are all negligible holds only duplicates, however they are spaced.
    jumps = jumps[radii[items[jumps]] > negligible]
    neighbors_before_jump = nearest.ranks()[jumps] + 1
    jumps = jumps[_is_tighter_than_chance(distances[jumps], distances[jumps + 1], neighbors_before_jump, size)]

    cut_radii = radii.copy()
    cut_radii[items[jumps]] = 0
    np.maximum.at(cut_radii, items[jumps], distances[jumps])

    is_link = (distances <= cut_radii[items]) & (distances / _RADIUS_RATIO <= cut_radii[neighbors])
    rows = items[is_link].astype(np.int32)
    columns = neighbors[is_link].astype(np.int32)
    return scipy.sparse.coo_array((distances[is_link], (rows, columns)), shape=(size, size))


def _extents(links: Any, firsts: Indices, widest: float, pair_distances: PairDistances | None) -> Floats:
    """For the first item of each set, the set's longest link or its furthest member, whichever is more."""
    extents = np.zeros(len(firsts))
    np.maximum.at(extents, firsts[links.row], links.data)

    # A set with one link that is too long is ruled out already, and need not be measured.
    members = list_duplicates(firsts)
    members = members[extents[firsts[members]] <= widest]
    if not len(members):
        return extents
    if pair_distances is None:
        distances_to_first = _path_lengths(links, members, firsts[members])
    else:
        distances_to_first = pair_distances(members, firsts[members])
    np.maximum.at(extents, firsts[members], distances_to_first)
    return extents


def _separations(nearest: NeighborLists, firsts: Indices, most: float) -> Floats:
    """For the first item of each set, the shortest listed distance from the set to an item outside it."""
    crossing = nearest.where(firsts[nearest.items] != firsts[nearest.neighbors])
    separations = np.full(len(firsts), most)
    np.minimum.at(separations, firsts[crossing.items], crossing.distances)
    np.minimum.at(separations, firsts[crossing.neighbors], crossing.distances)
    return separations


def _is_tighter_than_chance(extents: Floats, separations: Floats, other_members: Indices, size: int) -> Mask:
    """Whether each set is too tight to occur anywhere among `size` random points.

    Tight sets are likeliest on a line. There, m points that lie within a distance s of an item all lie within e of it
    with probability (e / s) ** m.
    """
    chance_per_item = _ERROR_RATE / size
    return extents < separations * chance_per_item ** (1 / np.maximum(other_members, 1))


def _path_lengths(links: Any, members: Indices, firsts: Indices) -> Floats:
    sources = np.unique(firsts).astype(np.int32)
    lengths = scipy.sparse.csgraph.dijkstra(links.tocsr(), directed=False, indices=sources, min_only=True)
    return lengths[members]


def _weighted_median(values: Floats, weights: Floats) -> float:
    order = np.argsort(values)
    middle = np.searchsorted(np.cumsum(weights[order]), weights.sum() / 2)
    return float(values[order[middle]])
