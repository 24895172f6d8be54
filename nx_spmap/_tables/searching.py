"""Choose between an exact and an approximate search for each row's nearest neighbours, and run it."""

import numpy as np

from nx_spmap._runtime.seeds import random_stream
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._tables import descent
from nx_spmap._tables.cells import Cells, CellSearch
from nx_spmap._tables.exact import AllPairsSearch, ScanSearch, TreeSearch, exact_search
from nx_spmap._tables.inverted_index import InvertedIndex
from nx_spmap._tables.neighbors import NO_NEIGHBORS, NeighborLists, lists_from_rows, without_self
from nx_spmap._tables.points import Points
from nx_spmap._tables.running import Search, SearchOptions, run_search

_MOST_EXACT_ROWS = 5_000  # by default; below this, approximation saves a few tenths of a second at most
_FEW_COLUMNS = 5  # up to this, a tree is exact and as quick
_LONG_LIST = 200  # k² over the rows; beyond this, sorting all distances is quicker than inserting into lists
_SAMPLE_ROWS = 256  # their recall has a standard error of about 0.006
_VISITS_BEFORE_DESCENT = 24  # cells; with fewer, some rows meet none of their family, and descent cannot help them
_DESCENT_ROUNDS_TO_PAY = 3  # descent is tried if it would be quicker even with this many rounds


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

    found = _run_in_quick_order(search, points, members, items, k + 1, options)
    neighbors, distances = points.measured(points, items, found)
    others = without_self(neighbors, items)
    return lists_from_rows(items, np.take_along_axis(neighbors, others, 1), np.take_along_axis(distances, others, 1))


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
    true_neighbors, true_distances = run_search(scan, points, sample, k + 1, options)
    cells = Cells(scan, shuffled, options)
    visits = cells.visits_needed(sample, true_neighbors[:, 1:])

    # Where the cells alone would be slow, try a few of them, and then the neighbours of neighbours.
    list_length = max(k + 1, descent.LEAST_LIST_LENGTH)
    row_nanoseconds = scan.row_nanoseconds * (visits or cells.count) / cells.count
    if row_nanoseconds > _DESCENT_ROUNDS_TO_PAY * descent.round_nanoseconds(scan, list_length):
        narrow_search = cells.search(_VISITS_BEFORE_DESCENT)
        rough_lists = _run_in_quick_order(narrow_search, points, members, members, list_length, options)
        found = descent.descend(scan, rough_lists, sample, true_distances, options)
        if found is not None:
            return found
    return scan if visits is None else cells.search(visits)


def _run_in_quick_order(
    search: Search, points: Points, members: Indices, items: Indices, count: int, options: SearchOptions
) -> tuple[Indices, Floats]:
    """`run_search` for sorted items, taken in an order in which successive searches read the same memory."""
    if isinstance(search, CellSearch):
        ordered = search.members_by_cell()
    elif isinstance(search, TreeSearch) and len(items) <= len(members):
        ordered = search.members_by_leaf()
    else:
        return run_search(search, points, items, count, options)
    ordered = ordered[np.isin(ordered, items)]
    neighbors, distances = run_search(search, points, ordered, count, options)
    item_order = np.argsort(ordered)
    return neighbors[item_order], distances[item_order]
