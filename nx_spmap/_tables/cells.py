"""An approximate search by cells, which the literature calls an inverted file.

k-means cuts the table into cells, and each row is compared only with the rows in the cells whose centres are nearest
to it. How many cells that takes is read from a sample of rows whose true neighbours are known.
"""

from itertools import pairwise

import numpy as np

from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._tables.candidates import ComparableRows, nearest_targets, no_candidates
from nx_spmap._tables.exact import ScanSearch
from nx_spmap._tables.points import Points
from nx_spmap._tables.running import TARGET_RECALL, SearchOptions, in_blocks

_TRAINING_ROWS = 12  # for each cell; more rows or more rounds cost more than the better cells save
_TRAINING_ROUNDS = 2
_MOST_CELLS = 65_535  # they are numbered in 16 bits, which halves the memory and sorts quickly
_LARGEST_SHARE = 0.25  # of the cells; a search that needs more saves too little to be worth its errors
_ROUTING_BLOCK_ROWS = 256
_ROW_OVERHEAD_NANOSECONDS = 6_000  # of keeping a list and measuring it
_BLOCK_NANOSECONDS = 30_000_000  # a block is large enough that many of its rows visit each cell together
_LEAST_BLOCK_ROWS = 256


class CellSearch:
    """Searches for the members of `scan` only, since it has found the nearest cells of no other rows."""

    def __init__(self, scan: ScanSearch, nearest_cells: Indices, cell_count: int) -> None:
        """`nearest_cells` has a row for each member: its own cell, and then the others that it visits."""
        self._scan = scan
        self._nearest_cells = nearest_cells
        self._cells = _groups(scan.members, nearest_cells[:, 0], cell_count)
        self.visited_share = nearest_cells.shape[1] / cell_count
        self.row_nanoseconds = _ROW_OVERHEAD_NANOSECONDS + scan.row_nanoseconds * self.visited_share
        self.block_rows = max(int(_BLOCK_NANOSECONDS / self.row_nanoseconds), _LEAST_BLOCK_ROWS)

    def members_by_cell(self) -> Indices:
        """The members in an order in which successive rows visit the same cells."""
        return np.concatenate(self._cells)

    def nearest(self, queries: Points, items: Indices, count: int) -> tuple[Indices, Floats]:
        table = self._scan.table
        items = items.astype(np.int64)
        visited_cells = self._nearest_cells[np.searchsorted(self._scan.members, items)]
        found = no_candidates(len(items), count)

        # A row's own cell comes first. Its rows are near, so that few rows of the other cells enter the list.
        for cells in visited_cells[:, :1], visited_cells[:, 1:]:
            slots = np.repeat(np.arange(len(items), dtype=np.int64), cells.shape[1])
            order = np.argsort(cells.ravel(), kind="stable")
            cell_numbers, starts = np.unique(cells.ravel()[order], return_index=True)
            slots = slots[order]
            visitors = items[slots]
            for cell, (start, stop) in zip(
                cell_numbers.tolist(), pairwise([*starts.tolist(), len(slots)]), strict=True
            ):
                table.compare(self._cells[cell], table, visitors[start:stop], slots[start:stop], found, exact=False)

        neighbors = found.neighbors
        is_short = neighbors[:, -1] < 0  # its cells held too few rows
        if is_short.any():
            neighbors[is_short], _ = self._scan.nearest(queries, items[is_short], count)
        distances = table.distances(table, items, neighbors)
        order = np.argsort(distances, axis=1, kind="stable")
        return np.take_along_axis(neighbors, order, axis=1), np.take_along_axis(distances, order, axis=1)


def cell_search(
    scan: ScanSearch, shuffled_members: Indices, sample: Indices, true_neighbors: Indices, options: SearchOptions
) -> CellSearch | None:
    """A search that finds enough of the sample's `true_neighbors`, or None if it would visit too many cells."""
    table = scan.table
    cell_count = int(table.cells_per_root * len(scan.members) ** 0.5)
    cell_count = max(min(cell_count, len(scan.members) // _TRAINING_ROWS, _MOST_CELLS), 1)
    training_rows = shuffled_members[: _TRAINING_ROWS * cell_count]

    centers = table.centers(np.split(training_rows[:cell_count], cell_count))
    for _ in range(_TRAINING_ROUNDS):
        own_cells = _nearest_cells(table, training_rows, centers, cell_count, 1, options)[:, 0]
        groups = [group for group in _groups(training_rows, own_cells, cell_count) if len(group)]
        centers = table.centers(groups)
        cell_count = len(groups)

    # A neighbour is found if its cell is among those visited, so the ranks of those cells give the number to visit.
    most_visits = int(_LARGEST_SHARE * cell_count) + 1
    sample_cells = _nearest_cells(table, sample, centers, cell_count, most_visits, options)
    neighbor_cells = _nearest_cells(table, true_neighbors.ravel(), centers, cell_count, 1, options)
    is_in_cell = neighbor_cells.reshape(len(sample), -1, 1) == sample_cells[:, None, :]
    recalls = is_in_cell.mean(axis=(0, 1)).cumsum()
    if recalls[-1] < TARGET_RECALL:
        return None
    visits = int(np.argmax(recalls >= TARGET_RECALL)) + 1
    return CellSearch(scan, _nearest_cells(table, scan.members, centers, cell_count, visits, options), cell_count)


def _nearest_cells(
    table: ComparableRows, items: Indices, centers: ComparableRows, cell_count: int, count: int, options: SearchOptions
) -> Indices:
    """The `count` cells whose centres are nearest to each item, with the nearest first."""
    all_cells = np.arange(cell_count, dtype=np.int64)
    nearest = np.empty((len(items), count), dtype=np.uint16)

    def route(block: slice) -> None:
        nearest[block] = nearest_targets(centers, all_cells, table, items[block], count, exact=False).neighbors

    in_blocks(route, len(items), _ROUTING_BLOCK_ROWS, cell_count * table.pair_nanoseconds, options)
    return nearest


def _groups(items: Indices, labels: Indices, label_count: int) -> list[Indices]:
    """The items with each label."""
    group_ends = np.cumsum(np.bincount(labels, minlength=label_count))
    return np.split(items[np.argsort(labels, kind="stable")], group_ends[:-1])
