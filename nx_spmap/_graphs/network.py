"""The arrays that stand for a graph in every stage."""

from typing import NamedTuple

import numpy as np

from nx_spmap._runtime.types import Array

_FAR_LENGTH = 30.0  # ninth deciles of the lengths; not even a log-normal table has a tie so long
_COPY_LENGTH, _COPY_SHARE = 1e-3, 0.05  # in the same unit, and the share of such ties that no chance gives


class Adjacency(NamedTuple):
    """Node i's neighbours are `neighbors[starts[i]:starts[i + 1]]`; `edges` numbers the edge to each."""

    starts: Array
    neighbors: Array
    edges: Array


class Network(NamedTuple):
    """A simple undirected graph on nodes 0 to size - 1. Each edge appears once. Its arrays are never written to."""

    size: int
    heads: Array  # int32
    tails: Array  # int32
    weights: Array  # float64 similarities, finite and above 0
    lengths: Array | None = None  # float64, finite and at least 0; None unless the caller named a distance

    def degrees(self) -> Array:
        return np.bincount(self.heads, minlength=self.size) + np.bincount(self.tails, minlength=self.size)

    def node_sums(self, edge_values: Array) -> Array:
        """For each node, the sum of a value over its edges."""
        sums = np.bincount(self.heads, edge_values, self.size) + np.bincount(self.tails, edge_values, self.size)
        return sums.astype(np.float64, copy=False)

    def node_means(self, edge_values: Array) -> Array:
        """For each node, the mean of a value over its edges; 0 if it has none."""
        return self.node_sums(edge_values) / np.maximum(self.degrees(), 1)

    def relative_weights(self) -> Array:
        """The weights over the largest, so that no sum of them can overflow."""
        return self.weights / self.weights.max()

    def neighbor_sums(self, node_values: Array, edge_factors: Array | float = 1.0) -> Array:
        """For each node, the sum of a value over its neighbours, each times the factor of the edge to it."""
        from_tails = np.bincount(self.heads, edge_factors * node_values[self.tails], self.size)
        return from_tails + np.bincount(self.tails, edge_factors * node_values[self.heads], self.size)

    def adjacency(self) -> Adjacency:
        count, starts = len(self.heads), np.zeros(self.size + 1, dtype=np.int64)
        np.cumsum(self.degrees(), out=starts[1:])
        slots = stable_order(np.concatenate([self.tails, self.heads]), self.size)
        neighbors, edges = np.concatenate([self.heads, self.tails], dtype=np.int32)[slots], slots.astype(np.int32)
        edges -= (edges >= count) * np.int32(count)
        return Adjacency(starts, neighbors, edges)

    def with_edges(self, kept: Array) -> "Network":
        lengths = None if self.lengths is None else self.lengths[kept]
        return Network(self.size, self.heads[kept], self.tails[kept], self.weights[kept], lengths)

    def induced(self, members: Array) -> "Network":
        """The subgraph on `members`, in which `members[i]` becomes node i."""
        places = np.arange(len(members), dtype=np.int32)
        if len(members) == self.size and np.array_equal(members, places):
            return self
        numbers = np.full(self.size, -1, dtype=np.int32)
        numbers[members] = places
        renumbered = self._replace(size=len(members), heads=numbers[self.heads], tails=numbers[self.tails])
        kept = (renumbered.heads | renumbered.tails) >= 0
        return renumbered if kept.all() else renumbered.with_edges(kept)


def merge_edges(size: int, sources: Array, targets: Array, values: Array, rule: np.ufunc) -> tuple[Array, ...]:
    """Sort edges by (source, target), and combine the values of repeated ones by `rule`."""
    keys = sources.astype(np.int64) * size + targets
    if not (keys[1:] > keys[:-1]).all():
        order = stable_order(keys, int(size) ** 2)
        keys, values = keys[order], values[order]
        if not (fresh := keys[1:] != keys[:-1]).all():
            firsts = np.flatnonzero(np.r_[True, fresh])
            order, values = order[firsts], rule.reduceat(values, firsts)
        sources, targets = sources[order], targets[order]
    return sources.astype(np.int32), targets.astype(np.int32), values


def merge_directions(size: int, sources: Array, targets: Array, values: Array, rule: np.ufunc) -> tuple[Array, ...]:
    """From sorted arcs without repeats or loops to sorted edges, combining the two directions by `rule`."""
    up, down = np.flatnonzero(sources < targets), np.flatnonzero(sources > targets)
    if len(up) == len(down):  # a symmetric matrix needs half a sort and no merging
        down, heads, tails = down[stable_order(targets[down], size)], sources[up], targets[up]
        if np.array_equal(heads, targets[down]) and np.array_equal(tails, sources[down]):
            return heads, tails, rule(values[up], values[down])
    return merge_edges(size, np.minimum(sources, targets), np.maximum(sources, targets), values, rule)


def stable_order(keys: Array, bound: int) -> Array:
    """A stable argsort of whole numbers from 0 to below `bound`.

    Where there is room, each place rides in its key's low bits, because a plain sort is several times quicker.
    """
    bits = len(keys).bit_length()
    if int(bound) << bits > 1 << 64:
        return np.argsort(keys, kind="stable")
    packed = keys.astype(np.uint64)
    packed <<= np.uint64(bits)
    packed |= np.arange(len(keys), dtype=np.uint64)
    packed.sort()
    packed &= np.uint64((1 << bits) - 1)
    return packed.view(np.int64)


def gaussian_similarity(lengths: Array, typical: Array | None = None) -> Array:
    """exp(-g² / 2a²), where a is the mean length: equation 1 of the agents paper, less its factor 1/k.

    Ties between copies and ties to a far cell have no say in a. `typical` marks those that are not between copies.
    """
    counted = lengths if typical is None else lengths[typical]
    if not counted.any():
        return np.ones(len(lengths))
    positive = counted[counted > 0]
    unit = np.quantile(positive[:: len(positive) // 100_000 + 1], 0.9, method="higher")
    with np.errstate(over="ignore"):
        counted = counted / unit
        if typical is None and np.mean(counted < _COPY_LENGTH) > _COPY_SHARE:
            counted = counted[counted >= _COPY_LENGTH]
        relative = lengths / unit / counted[counted <= _FAR_LENGTH].mean()
        return np.maximum(np.exp(-0.5 * relative**2), np.finfo(np.float64).tiny)
