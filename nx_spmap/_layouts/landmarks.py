"""Landmarks: a subset of the nodes that is mapped in full, so that the others need only their distances to it."""

import numpy as np

from nx_spmap._graphs.paths import Distances, row_blocks
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.types import Floats, Indices, Mask
from nx_spmap._tables.neighbors import least_in_rows

# The distance between components, as a multiple of the longest within one. Far more would crush each into a dot.
NO_PATH = 1.5

_MAX_NODES_IN_FULL = 5_000  # all their pairs take 100 MB and some seconds
_DEFAULT_CELLS = 30_000_000  # nodes times landmarks, for about the same cost
_MIN_DEFAULT_LANDMARKS = 100  # fewer miss whole regions
_MAX_DEFAULT_LANDMARKS = 2_000  # more add little but time
_BYTES_PER_NODE = 1_000  # beside the tables: the pivots of the start, or the optimiser's history
_BYTES_PER_BLOCK = 20_000_000  # the rows of distances that are in hand at one time


def choose_landmarks(requested: int | Mask | None, pinned: Mask, random: np.random.Generator) -> Indices:
    """Return the sorted landmarks, given a number of them, a mask of them, or None to go by the number of nodes.

    Only landmarks exert force, so pinned nodes are added to them, up to as many again.
    """
    landmarks = _requested_landmarks(requested, len(pinned), random)
    pins = np.flatnonzero(pinned)
    stride = len(pins) // len(landmarks) + 1
    return np.union1d(landmarks, pins[::stride])


def _requested_landmarks(requested: int | Mask | None, size: int, random: np.random.Generator) -> Indices:
    if isinstance(requested, np.ndarray):
        if requested.sum() >= 2:
            return np.flatnonzero(requested)
        requested = None  # this is a component in which the caller named too few
    count = _default_count(size) if requested is None else requested
    if count >= size:
        return np.arange(size, dtype=np.int64)
    return random.choice(size, count, replace=False)  # a random sample weighs each region as all the nodes would


def _default_count(size: int) -> int:
    if size <= _MAX_NODES_IN_FULL:
        return size
    return int(np.clip(_DEFAULT_CELLS // size, _MIN_DEFAULT_LANDMARKS, _MAX_DEFAULT_LANDMARKS))


def bytes_needed(nodes: int, landmarks: int) -> float:
    """The memory for a float32 table from all nodes to the landmarks, a copy of their own rows, and working arrays."""
    rows = nodes if landmarks == nodes else nodes + landmarks
    return 4.0 * rows * landmarks + float(_BYTES_PER_NODE) * nodes + _BYTES_PER_BLOCK


def landmark_distances(distances: Distances, landmarks: Indices, progress: Progress) -> tuple[Floats, float]:
    """Return the (nodes, landmarks) float32 table of distances, divided by the longest one, and that divisor.

    Pairs that no path joins get `NO_PATH`.
    """
    require_memory(
        bytes_needed(distances.size, len(landmarks)),
        f"the distances from {distances.size:,} nodes to {len(landmarks):,} landmarks",
        "pass a smaller number as landmarks, or use agent_layout",
    )
    table = np.empty((distances.size, len(landmarks)), dtype=np.float32)
    longest = 0.0
    for block, rows in row_blocks(distances, landmarks):
        if len(landmarks) == distances.size:  # the table is symmetric, and rows are quicker to write than columns
            table[block] = rows
        else:
            table[:, block] = rows.T
        longest = max(longest, float(rows.max(initial=0, where=np.isfinite(rows))))
        progress.advance(0)
    unit = np.float32(longest) or np.float32(1)
    table /= unit
    np.minimum(table, NO_PATH, out=table)
    return table, float(unit)


def nearest_landmarks(table: Floats, count: int) -> tuple[Indices, Floats]:
    """For each row of the table, the columns of its `count` least distances and those distances, nearest first."""
    no_excluded_column = np.full(len(table), -1, dtype=np.int64)
    return least_in_rows(table, no_excluded_column, min(count, table.shape[1]))
