"""The ties by which a layout of distances judges and completes a map that lacks some nodes."""

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network, gaussian_similarity
from nx_spmap._graphs.paths import Distances, PathDistances, row_blocks
from nx_spmap._layouts.landmarks import NO_PATH
from nx_spmap._runtime.types import Array
from nx_spmap._tables.neighbors import least_in_rows

_TIES = 3  # for each item of a matrix: enough to surround it on a flat map


def ties_and_pieces(distances: Distances, known: Array, most: int = _TIES) -> tuple[Network, Array]:
    """The graph and its pieces. A matrix is one piece, with each item tied to its nearest items that are `known`."""
    if isinstance(distances, PathDistances):
        return distances.network, label_components(distances.network)
    items, placed = np.arange(distances.size, dtype=np.int32), np.flatnonzero(known).astype(np.int32)
    count, own_places = min(most, max(len(placed) - 1, 0)), np.where(known, np.cumsum(known, dtype=np.int64) - 1, -1)
    nearest, lengths = np.empty((len(items), count), dtype=np.int64), np.empty((len(items), count))
    for block, rows in row_blocks(distances, items) if count else []:
        rows = np.minimum(rows.take(placed, axis=1), NO_PATH)
        nearest[block], lengths[block] = least_in_rows(rows, own_places[block], count)
    ties = Network(len(items), np.repeat(items, count), placed[nearest.ravel()], gaussian_similarity(lengths.ravel()))
    return ties, np.zeros(len(items), dtype=np.int32)
