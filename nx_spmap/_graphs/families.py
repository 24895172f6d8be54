"""Which connected components of a table's neighbour graph are alike. No edge tells, so the graph keeps a note of it."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
import scipy

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network, stable_order
from nx_spmap._runtime.types import Floats, Indices

FAMILIES_ATTRIBUTE = "coupling_families"
NO_FAMILIES: Indices = np.empty((0, 2), dtype=np.int32)
_SAMPLED_ROWS = 500  # in all, and so at most this many components have a family


def find_families(network: Network, distances_between: Callable[[Indices, Indices], Floats]) -> Indices:
    """Pairs of rows that stand for their components, in the order in which average linkage merges those."""
    components = label_components(network)
    sizes = np.bincount(components)
    count = min(int(np.count_nonzero(sizes > 1)), _SAMPLED_ROWS)
    if count < 3:
        return NO_FAMILIES
    shares = np.arange(_SAMPLED_ROWS // count) / (_SAMPLED_ROWS // count)
    places = (np.cumsum(sizes) - sizes)[:count, None] + (sizes[:count, None] * shares).astype(np.int64)
    sampled = stable_order(components, len(sizes))[places]

    distances = distances_between(sampled.ravel(), sampled.ravel())
    is_finite = np.isfinite(distances)
    distances = np.where(is_finite, distances / (distances[is_finite].max(initial=0) or 1), 1)
    means = distances.reshape(*sampled.shape, *sampled.shape).mean(axis=(1, 3))
    linkage = scipy.cluster.hierarchy.linkage(means[np.triu_indices(count, 1)], "average")
    merges = linkage[:, :2].astype(np.int64)
    rows = sampled[:, 0].tolist()
    for one, _ in merges:
        rows.append(rows[one])  # the row that stands for the merged cluster
    return np.array(rows, dtype=np.int32)[merges]


def families_as_text(families: Indices, size: int) -> str:
    """The number of nodes, and then the pairs. It is text so that the graph can still be saved as GraphML."""
    return " ".join(map(str, [size, *families.ravel()]))


def families_from_text(text: str, size: int) -> Indices:
    with suppress(ValueError, OverflowError):
        stored_size, *rows = map(int, text.split())
        if stored_size == size and all(0 <= row < size for row in rows):
            return np.array(rows, dtype=np.int32).reshape(-1, 2)
    return NO_FAMILIES
