"""The arrays that stand for a graph in every stage."""

from typing import NamedTuple

import numpy as np

from nx_spmap._runtime.types import Array, Floats, Indices, Mask

# These two lengths are multiples of the 90th percentile of the edge lengths.
_OUTLIER_LENGTH = 30.0  # not even a log-normal table has an edge this long
_DUPLICATE_LENGTH = 1e-3
_DUPLICATE_SHARE = 0.05  # chance never makes this share of the edges so short, so they join duplicates
_PERCENTILE_SAMPLE = 100_000  # edges


class Adjacency(NamedTuple):
    """Adjacency lists in compressed sparse row form. Node i owns the slots from `starts[i]` to `starts[i + 1]`."""

    starts: Indices  # int64, (nodes + 1,)
    neighbors: Indices  # int32, (2 · edges,): the neighbour in each slot
    edges: Indices  # int32, (2 · edges,): the number of the edge to that neighbour


class Network(NamedTuple):
    """A simple undirected graph on the nodes 0 to size - 1.

    Edge e joins `heads[e]` and `tails[e]`, and each edge appears once. The arrays are never written to.
    """

    size: int
    heads: Indices  # int32
    tails: Indices  # int32
    weights: Floats  # float64 similarities, finite and above 0
    lengths: Floats | None = None  # float64, finite and at least 0; None unless the caller named a distance

    def degrees(self) -> Indices:
        return np.bincount(self.heads, minlength=self.size) + np.bincount(self.tails, minlength=self.size)

    def node_sums(self, edge_values: Array) -> Floats:
        """For each node, the sum of a value over its edges."""
        at_heads = np.bincount(self.heads, edge_values, self.size)
        at_tails = np.bincount(self.tails, edge_values, self.size)
        return (at_heads + at_tails).astype(np.float64, copy=False)

    def node_means(self, edge_values: Array) -> Floats:
        """For each node, the mean of a value over its edges, or 0 if it has none."""
        return self.node_sums(edge_values) / np.maximum(self.degrees(), 1)

    def relative_weights(self) -> Floats:
        """The weights divided by the largest, so that no sum of them can overflow."""
        return self.weights / self.weights.max()

    def neighbor_sums(self, node_values: Array, edge_factors: Array | float = 1.0) -> Array:
        """For each node, the sum of a value over its neighbours, each multiplied by the factor of the edge to it."""
        at_heads = np.bincount(self.heads, edge_factors * node_values[self.tails], self.size)
        at_tails = np.bincount(self.tails, edge_factors * node_values[self.heads], self.size)
        return at_heads + at_tails

    def adjacency(self) -> Adjacency:
        """Build the adjacency lists, in which each edge appears at both its ends."""
        starts = np.zeros(self.size + 1, dtype=np.int64)
        np.cumsum(self.degrees(), out=starts[1:])
        # Of the m edges, edge e gives arc e from its tail to its head, and arc m + e back.
        arcs = stable_order(np.concatenate([self.tails, self.heads]), self.size)
        neighbors = np.concatenate([self.heads, self.tails], dtype=np.int32)[arcs]
        edge_count = np.int32(len(self.heads))
        edges = arcs.astype(np.int32)
        edges -= (edges >= edge_count) * edge_count
        return Adjacency(starts, neighbors, edges)

    def with_edges(self, kept: Mask | Indices) -> "Network":
        """The graph with all the nodes and only the chosen edges."""
        if kept.dtype == bool and kept.all():
            return self
        lengths = None if self.lengths is None else self.lengths[kept]
        return Network(self.size, self.heads[kept], self.tails[kept], self.weights[kept], lengths)

    def induced(self, members: Indices) -> "Network":
        """The subgraph induced by `members`, in which `members[i]` becomes node i."""
        new_nodes = np.arange(len(members), dtype=np.int32)
        if len(members) == self.size and np.array_equal(members, new_nodes):
            return self
        new_number = np.full(self.size, -1, dtype=np.int32)
        new_number[members] = new_nodes
        renumbered = self._replace(size=len(members), heads=new_number[self.heads], tails=new_number[self.tails])
        return renumbered.with_edges((renumbered.heads >= 0) & (renumbered.tails >= 0))

    def merged(self, groups: Indices, combine: np.ufunc) -> "Network":
        """The graph in which each group of nodes is one node. `combine` joins the weights of parallel edges."""
        lower = np.minimum(groups[self.heads], groups[self.tails])
        higher = np.maximum(groups[self.heads], groups[self.tails])
        size = int(groups.max(initial=-1)) + 1
        heads, tails, weights = merge_edges(size, lower, higher, self.weights, combine)
        lengths = None if self.lengths is None else merge_edges(size, lower, higher, self.lengths, np.minimum)[2]
        return Network(size, heads, tails, weights, lengths).with_edges(heads != tails)


def merge_edges(
    size: int, sources: Indices, targets: Indices, values: Array, rule: np.ufunc
) -> tuple[Indices, Indices, Array]:
    """Sort edges by (source, target), and combine the values of repeated edges by `rule`, such as `np.add`."""
    keys = sources.astype(np.int64) * size + targets
    is_sorted_and_distinct = (keys[1:] > keys[:-1]).all()
    if not is_sorted_and_distinct:
        order = stable_order(keys, int(size) ** 2)
        keys = keys[order]
        values = values[order]
        differs_from_previous = keys[1:] != keys[:-1]
        if not differs_from_previous.all():
            run_starts = np.flatnonzero(np.r_[True, differs_from_previous])
            order = order[run_starts]
            values = rule.reduceat(values, run_starts)
        sources = sources[order]
        targets = targets[order]
    return sources.astype(np.int32), targets.astype(np.int32), values


def merge_directions(
    size: int, sources: Indices, targets: Indices, values: Array, rule: np.ufunc
) -> tuple[Indices, Indices, Array]:
    """Turn directed edges into sorted undirected ones, combining the values of the two directions by `rule`.

    The directed edges must be sorted, and have no repeats or self-loops.
    """
    forward = np.flatnonzero(sources < targets)
    backward = np.flatnonzero(sources > targets)
    if len(forward) == len(backward):
        # If every edge has its reverse, as in a symmetric matrix, sorting half of them pairs them all up.
        backward = backward[stable_order(targets[backward], size)]
        heads = sources[forward]
        tails = targets[forward]
        if np.array_equal(heads, targets[backward]) and np.array_equal(tails, sources[backward]):
            return heads, tails, rule(values[forward], values[backward])
    return merge_edges(size, np.minimum(sources, targets), np.maximum(sources, targets), values, rule)


def stable_order(keys: Indices, bound: int) -> Indices:
    """A stable argsort of whole numbers that are at least 0 and below `bound`."""
    index_bits = len(keys).bit_length()
    if int(bound) << index_bits > 1 << 64:
        return np.argsort(keys, kind="stable")
    # A plain sort is several times quicker than argsort, so carry each index in the low bits of its key.
    packed = keys.astype(np.uint64)
    packed <<= np.uint64(index_bits)
    packed |= np.arange(len(keys), dtype=np.uint64)
    packed.sort()
    packed &= np.uint64((1 << index_bits) - 1)
    return packed.view(np.int64)


def gaussian_similarity(lengths: Floats, typical: Mask | None = None) -> Floats:
    """Turn each edge length g into the weight exp(-g² / 2a²), where a is the mean length.

    This is equation 1 of Ott, Eggel and Christen (2014), without its factor 1/k. The mean leaves out edges to far
    outliers and edges between duplicates. `typical` marks the edges that are not between duplicates, if that is known.
    """
    counted = lengths if typical is None else lengths[typical]
    if not counted.any():
        return np.ones(len(lengths))
    positive = counted[counted > 0]
    stride = len(positive) // _PERCENTILE_SAMPLE + 1
    unit = np.quantile(positive[::stride], 0.9, method="higher")
    with np.errstate(over="ignore"):
        counted = counted / unit
        if typical is None and np.mean(counted < _DUPLICATE_LENGTH) > _DUPLICATE_SHARE:
            counted = counted[counted >= _DUPLICATE_LENGTH]
        mean_length = counted[counted <= _OUTLIER_LENGTH].mean()
        relative_lengths = lengths / unit / mean_length
        weights = np.exp(-0.5 * relative_lengths**2)
    return np.maximum(weights, np.finfo(np.float64).tiny)
