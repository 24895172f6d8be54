"""Choose between an exact and an approximate search for each row's nearest neighbours, and run it."""

import numpy as np

from nx_spmap._runtime.seeds import random_stream
from nx_spmap._runtime.types import Indices
from nx_spmap._tables.cells import CellSearch, cell_search
from nx_spmap._tables.exact import AllPairsSearch, ScanSearch, TreeSearch, exact_search
from nx_spmap._tables.inverted_index import InvertedIndex
from nx_spmap._tables.neighbors import NO_NEIGHBORS, NeighborLists, lists_from_rows, without_self
from nx_spmap._tables.points import Points
from nx_spmap._tables.running import Search, SearchOptions, run_search

_MOST_EXACT_ROWS = 5_000  # by default; below this, approximation saves a few tenths of a second at most
_FEW_COLUMNS = 5  # up to this, a tree is exact and as quick
_LONG_LIST = 200  # k² over the rows; beyond this, sorting all distances is quicker than inserting into lists
_SAMPLE_ROWS = 256  # their recall has a standard error of about 0.006


def nearest_points(points: Points, k: int, options: SearchOptions, members: Indices, items: Indices) -> NeighborLists:
    """For each item, the k nearest other rows among the sorted members, at their exact distances."""
    k = min(k, len(members) - 1)
    if k < 1 or not len(items):
        return NO_NEIGHBORS
    if k**2 > _LONG_LIST * len(members):
        search: Search = AllPairsSearch(points, members)
    elif _may_approximate(points, members, items, options.exact):
        search = _approximate_search(points, members, k, options)
    else:
        search = exact_search(points, members)

    ordered_items = _in_quick_order(search, members, items)
    neighbors, distances = run_search(search, points, ordered_items, k + 1, options)
    others = without_self(neighbors, ordered_items)
    item_order = np.argsort(ordered_items)[:, None]
    kept = (item_order, others[item_order[:, 0]])
    return lists_from_rows(items, neighbors[kept], distances[kept])


def _may_approximate(points: Points, members: Indices, items: Indices, exact: bool | None) -> bool:
    if exact or len(items) <= (_MOST_EXACT_ROWS if exact is None else 2 * _SAMPLE_ROWS):
        return False
    if len(items) > len(members):
        return False  # the table is a few sets of identical rows, and only some of each are members
    if points.form == "dense":
        return points.metric == "euclidean" and points.rows.shape[1] > _FEW_COLUMNS
    return True


def _approximate_search(points: Points, members: Indices, k: int, options: SearchOptions) -> Search:
    """A search that is fitted to find most of a sample's true neighbours, or an exact one if that is no slower."""
    shuffled = random_stream(options.seed, "neighbors").permutation(members).astype(np.int64)
    sample = shuffled[-_SAMPLE_ROWS:]  # cells are trained on the first rows, and would flatter those

    if points.form == "sparse":
        index = InvertedIndex(points, members)
        _, true_distances = run_search(index, points, sample, k + 1, options)
        return index.shallow(points, sample, true_distances, options) or index

    scan = ScanSearch(points, members)
    true_neighbors, _ = run_search(scan, points, sample, k + 1, options)
    return cell_search(scan, shuffled, sample, true_neighbors[:, 1:], options) or scan


def _in_quick_order(search: Search, members: Indices, items: Indices) -> Indices:
    """The items, in an order in which successive searches read the same memory if the search knows one."""
    if isinstance(search, CellSearch):
        ordered = search.members_by_cell()
    elif isinstance(search, TreeSearch) and len(items) <= len(members):
        ordered = search.members_by_leaf()
    else:
        return items
    return ordered[np.isin(ordered, items)]
