"""An approximate search by cells, which the literature calls an inverted file.

k-means cuts the table into cells, and each row is compared only with the rows in the cells whose centres are nearest
to it. How many cells that takes is read from a sample of rows whose true neighbours are known.
"""

from itertools import pairwise

import numpy as np

from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._tables.candidates import nearest_first, nearest_targets, no_candidates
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
        """The members in an order in which successive rows visit the same cells, and so share their tiles."""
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
        return nearest_first(neighbors, table.distances(table, items, neighbors))


class Cells:
    """The centres that k-means finds among the first rows of a shuffled table."""

    def __init__(self, scan: ScanSearch, shuffled_members: Indices, options: SearchOptions) -> None:
        self._scan = scan
        self._options = options
        table = scan.table
        wanted_count = int(table.cells_per_root * len(scan.members) ** 0.5)
        self.count = max(min(wanted_count, len(scan.members) // _TRAINING_ROWS, _MOST_CELLS), 1)
        training_rows = shuffled_members[: _TRAINING_ROWS * self.count]

        self._centers = table.centers(np.split(training_rows[: self.count], self.count))
        for _ in range(_TRAINING_ROUNDS):
            own_cells = self._nearest_cells(training_rows, 1)[:, 0]
            groups = [group for group in _groups(training_rows, own_cells, self.count) if len(group)]
            self._centers = table.centers(groups)
            self.count = len(groups)

    def visits_needed(self, sample: Indices, true_neighbors: Indices) -> int | None:
        """How many cells a row must visit to find enough of its neighbours, or None if that is too many to pay."""
        most_visits = int(_LARGEST_SHARE * self.count) + 1
        sample_cells = self._nearest_cells(sample, most_visits)
        neighbor_cells = self._nearest_cells(true_neighbors.ravel(), 1)
        # A neighbour is found if its cell is visited, so no trial search is needed.
        is_in_cell = neighbor_cells.reshape(len(sample), -1, 1) == sample_cells[:, None, :]
        is_enough = is_in_cell.mean(axis=(0, 1)).cumsum() >= TARGET_RECALL
        return int(np.argmax(is_enough)) + 1 if is_enough.any() else None

    def search(self, visits: int) -> CellSearch:
        return CellSearch(self._scan, self._nearest_cells(self._scan.members, min(visits, self.count)), self.count)

    def _nearest_cells(self, items: Indices, count: int) -> Indices:
        """The `count` cells whose centres are nearest to each item, with the nearest first."""
        table = self._scan.table
        all_cells = np.arange(self.count, dtype=np.int64)
        nearest = np.empty((len(items), count), dtype=np.uint16)

        def route(block: slice) -> None:
            found = nearest_targets(self._centers, all_cells, table, items[block], count, exact=False)
            nearest[block] = found.neighbors

        in_blocks(route, len(items), _ROUTING_BLOCK_ROWS, self.count * table.pair_nanoseconds, self._options)
        return nearest


def _groups(items: Indices, labels: Indices, label_count: int) -> list[Indices]:
    """The items with each label."""
    group_ends = np.cumsum(np.bincount(labels, minlength=label_count))
    return np.split(items[np.argsort(labels, kind="stable")], group_ends[:-1])
