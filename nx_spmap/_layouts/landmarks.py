"""Map a subset of the nodes in full, so that the others need only their distances to that subset."""

import numpy as np

from nx_spmap._graphs.paths import Distances, row_blocks
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.types import Array
from nx_spmap._tables.neighbors import least_in_rows

_MOST_IN_FULL = 5_000  # nodes; all their pairs take 100 MB and some seconds
_USUAL_CELLS = 30_000_000  # nodes times landmarks: about the cost of that
_FEWEST, _MOST = 100, 2_000  # landmarks; fewer miss whole regions, and more add little but time
NO_PATH = 1.5  # the distance between pieces, over the longest within one; far more would crush each into a dot
_BYTES_PER_NODE = 1_000  # beside the tables: the start's pivots, or the optimiser's history
_BYTES_PER_BLOCK = 20_000_000  # the rows of distances that are in hand at one time


def choose_landmarks(wish: int | Array | None, pinned: Array, random: np.random.Generator) -> Array:
    """Sorted node numbers. Only landmarks exert force, so pins join them, up to as many again."""
    chosen = _wished_for(wish, len(pinned), random)
    pins = np.flatnonzero(pinned)
    return np.union1d(chosen, pins[:: len(pins) // len(chosen) + 1])


def _wished_for(wish: int | Array | None, size: int, random: np.random.Generator) -> Array:
    """A random sample weighs each region as the whole data would."""
    if isinstance(wish, np.ndarray):
        if wish.sum() >= 2:
            return np.flatnonzero(wish)
        wish = None  # a piece of the graph in which the caller named next to none
    if wish is None:
        wish = size if size <= _MOST_IN_FULL else int(np.clip(_USUAL_CELLS // size, _FEWEST, _MOST))
    return np.arange(size, dtype=np.int64) if wish >= size else random.choice(size, wish, replace=False)


def bytes_needed(nodes: int, landmarks: int) -> float:
    """A float32 table from all nodes to the landmarks, a copy of the landmarks' own rows, and the working arrays."""
    rows = nodes if landmarks == nodes else nodes + landmarks
    return 4.0 * rows * landmarks + float(_BYTES_PER_NODE) * nodes + _BYTES_PER_BLOCK


def landmark_distances(distances: Distances, landmarks: Array, progress: Progress) -> tuple[Array, float]:
    """An (n, landmarks) table in float32, and its unit: the longest path in it. Without a path it holds `NO_PATH`."""
    require_memory(
        bytes_needed(distances.size, len(landmarks)),
        f"the distances from {distances.size:,} nodes to {len(landmarks):,} landmarks",
        "pass a smaller number as landmarks, or use agent_layout",
    )
    table, longest = np.empty((distances.size, len(landmarks)), dtype=np.float32), 0.0
    for block, rows in row_blocks(distances, landmarks):
        if len(landmarks) == distances.size:
            table[block] = rows
        else:
            table[:, block] = rows.T
        longest = max(longest, rows.max(initial=0, where=np.isfinite(rows)))
        progress.advance(0)
    unit = np.float32(longest) or np.float32(1)
    table /= unit
    return np.minimum(table, NO_PATH, out=table), float(unit)


def nearest_landmarks(table: Array, count: int) -> tuple[Array, Array]:
    """For each row, the columns of its least distances and those distances, ascending."""
    return least_in_rows(table, np.full(len(table), -1, dtype=np.int64), min(count, table.shape[1]))
