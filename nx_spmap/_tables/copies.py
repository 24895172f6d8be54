"""Find the items that repeat another, exactly or nearly. An array of `originals` names each item's first."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._runtime.types import Array
from nx_spmap._tables.neighbors import Choices

Between = Callable[[Array, Array], Array]  # the distance from each item to the other in the same place

_NEAR = 0.1  # of the usual distance to the last neighbour; a wider clump has a shape that a map could show
_CHANCE = 1e-3  # that a table of random points has any clump so tight; higher, and chance pairs become copies
_ALIKE = 3.0  # factor by which the reaches of fellow copies may differ; an outsider's is far longer
_HEAP = 64  # rows; a larger clump may be a true group, and so has its full say in what is usual
_FELLOWS = 2  # earlier copies that each is tied to, so that copies form triangles as any group does
_BLOCK_CELLS = 200_000  # hashed at a time


def identical_rows(rows: Any) -> Array:
    random = np.random.default_rng(0)
    if is_sparse(rows):  # equal rows add the same terms in the same order
        rows = rows.sorted_indices() @ random.normal(size=(rows.shape[1], 2))
    factors = random.integers(2**63, size=rows.shape[1], dtype=np.uint64) * np.uint64(2) + np.uint64(1)
    hashes, step = np.empty(len(rows), dtype=np.uint64), max(_BLOCK_CELLS // max(rows.shape[1], 1), 1)
    for start in range(0, len(rows), step):
        bits = (rows[start : start + step] + 0.0).view(np.uint64)  # the sum turns -0.0 into 0.0
        hashes[start : start + step] = (bits ^ (bits >> np.uint64(32))) @ factors
    originals = _firsts(hashes)
    copies = copies_in(originals)
    for part in np.split(copies, range(step, len(copies), step)):
        unequal = part[(rows[part] != rows[originals[part]]).any(axis=1)]
        originals[unequal] = unequal
    return originals


def near_copies(choices: Choices, size: int, apart: Between | None) -> Array:
    """A clump is copies if it is tiny beside the usual reach, and too far from all else to be chance.

    `apart` measures an item from its clump's first. Without it, the shortest path through the choices does.
    """
    numbers, reaches = np.arange(size), choices.reaches(size)
    listed = reaches >= 0
    if not listed.any() or choices.distances.min() > _NEAR * (wide := np.quantile(reaches[listed], 0.99)):
        return numbers
    links = _links(choices, reaches, _NEAR**3 * wide)
    firsts = _firsts(scipy.sparse.csgraph.connected_components(links, directed=False)[1])
    sizes = np.bincount(firsts, minlength=size)
    usual = _weighted_median(
        reaches[listed], np.where(sizes <= min(_HEAP, size / 10), sizes, 1)[firsts][listed] ** -1.0
    )
    extents, clearances = np.zeros(size), np.full(size, usual or np.inf)
    np.maximum.at(extents, firsts[links.row], links.data)
    members = np.flatnonzero((firsts != numbers) & (extents[firsts] <= _NEAR * usual))
    if len(members):
        spans = apart(members, firsts[members]) if apart else _path_lengths(links, members, firsts[members])
        np.maximum.at(extents, firsts[members], spans)
    crossing = choices.where(firsts[choices.items] != firsts[choices.neighbors])
    for ends in crossing[:2]:
        np.minimum.at(clearances, firsts[ends], crossing.distances)
    are_copies = (extents <= _NEAR * usual) & _beyond_chance(extents, clearances, sizes - 1, size)
    return np.where(are_copies[firsts], firsts, numbers)


def count_once(originals: Array, k: int) -> bool:
    """Whether there are copies, and enough distinct items to make a graph. A few large heaps are groups instead."""
    sizes = np.bincount(originals)
    sizes = sizes[sizes > 0]
    return len(sizes) < len(originals) and len(sizes) > max(k, np.median(sizes))


def copies_in(originals: Array) -> Array:
    return np.flatnonzero(originals != np.arange(len(originals)))


def ranks_among_copies(originals: Array) -> Array:
    """0 for an original, 1 for its first copy, and so on."""
    order, ranks = np.argsort(originals, kind="stable"), np.empty(len(originals), dtype=np.int64)
    ranks[order] = np.arange(len(order)) - np.searchsorted(originals[order], originals[order])
    return ranks


def pairs_of_copies(originals: Array) -> tuple[Array, Array]:
    """Each copy with its original, and with a few fellow copies."""
    copies = copies_in(originals)
    copies = copies[np.argsort(originals[copies], kind="stable")]
    items = np.concatenate([copies, *(copies[lag:] for lag in range(1, _FELLOWS + 1))])
    others = np.concatenate([originals[copies], *(copies[:-lag] for lag in range(1, _FELLOWS + 1))])
    fellows = originals[items] == originals[others]
    return items[fellows], others[fellows]


def _links(choices: Choices, reaches: Array, tiny: float) -> Any:
    """The choices that may join copies: up to a list's last gap that is beyond chance, if both ends agree."""
    items, neighbors, distances = choices
    gaps = np.flatnonzero((items[:-1] == items[1:]) & (distances[:-1] < distances[1:] / _ALIKE))
    gaps = gaps[reaches[items[gaps]] > tiny]  # a list that is tiny all through is of copies, however they lie
    gaps = gaps[_beyond_chance(distances[gaps], distances[gaps + 1], choices.ranks()[gaps] + 1, len(reaches))]
    radii = reaches.copy()
    radii[items[gaps]] = 0
    np.maximum.at(radii, items[gaps], distances[gaps])
    kept = (distances <= radii[items]) & (distances / _ALIKE <= radii[neighbors])
    ends = items[kept].astype(np.int32), neighbors[kept].astype(np.int32)
    return scipy.sparse.coo_array((distances[kept], ends), shape=(len(radii), len(radii)))


def _beyond_chance(extents: Array, clearances: Array, others: Array, size: int) -> Array:
    """On a line, where it is likeliest, so many random rows fall within the extent with chance (e / c) ** others."""
    return extents < clearances * (_CHANCE / size) ** (1 / np.maximum(others, 1))


def _path_lengths(links: Any, members: Array, firsts: Array) -> Array:
    starts = np.unique(firsts).astype(np.int32)
    return scipy.sparse.csgraph.dijkstra(links.tocsr(), directed=False, indices=starts, min_only=True)[members]


def _firsts(labels: Array) -> Array:
    _, firsts, kinds = np.unique(labels, return_index=True, return_inverse=True)
    return firsts[kinds].astype(np.int64)


def _weighted_median(values: Array, weights: Array) -> float:
    order = np.argsort(values)
    return float(values[order[np.searchsorted(np.cumsum(weights[order]), weights.sum() / 2)]])
