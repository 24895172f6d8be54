"""What a picture knows of each edge: its ends, its direction, its width, and how much it deserves to be seen."""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._inputs.edge_lists import EdgeList
from nx_spmap._runtime.types import Array

_BETWEEN = 0.5  # the opacity of a tie between groups, over that of one within
_FULL_RANKS = 4.0  # a node's strongest ties, up to about so many, are drawn at full strength


class Ties(NamedTuple):
    ends: Array  # (edges, 2) nodes
    arrows: Array  # (edges, 2): whether an arrow points at that end
    widths: Array | float | None  # from 0 to 1 for each edge, or the caller's width in points
    within: Array  # whether both ends are of one group
    strengths: Array  # relative opacity, up to 1

    def take(self, rows: Array) -> "Ties":
        widths = self.widths[rows] if isinstance(self.widths, np.ndarray) else self.widths
        return Ties(self.ends[rows], self.arrows[rows], widths, self.within[rows], self.strengths[rows])


def make_ties(
    network: Network, listed: EdgeList, shown: Array, groups: Array, widths: Array | float | None, arrows: bool
) -> Ties:
    """`network` and `groups` are of the `shown` nodes alone; `widths` follows `listed`."""
    ends = np.c_[network.heads, network.tails].astype(np.int64)
    pointed = np.zeros(ends.shape, dtype=np.bool_)
    if len(ends) and (arrows or isinstance(widths, np.ndarray)):
        rows, edges, forward = _match(listed, shown[ends])
        pointed[edges, forward] = arrows
        if isinstance(widths, np.ndarray):
            widths = _merged(widths[rows], edges, forward, len(ends))
    widths = spread_out(widths[: len(ends)]) if isinstance(widths, np.ndarray) else widths
    within = (groups[ends[:, 0]] == groups[ends[:, 1]]) & (groups[ends[:, 0]] >= 0)
    strengths = 0.4 + 0.6 * np.sqrt(widths) if isinstance(widths, np.ndarray) else _prominence(network)
    return Ties(ends, pointed, widths, within, strengths * np.where(within | ~within.any(), 1.0, _BETWEEN))


def spread_out(amounts: Array) -> Array:
    """From 0 for the least, and for a missing one, to 1 for the most. Equal amounts are middling."""
    known = amounts[~np.isnan(amounts)] / 2  # halves, so that their range cannot overflow
    if not len(known) or not np.ptp(known):
        return np.where(np.isnan(amounts), 0, 0.25)
    return np.nan_to_num((amounts / 2 - known.min()) / np.ptp(known))


def _match(listed: EdgeList, ends: Array) -> tuple[Array, Array, Array]:
    """The listed edges that are drawn, the row of `ends` for each, and 1 if it runs the same way or else 0."""
    size, sources, targets = len(listed.nodes), listed.sources.astype(np.int64), listed.targets.astype(np.int64)
    keys, wanted = ends[:, 0] * size + ends[:, 1], np.minimum(sources, targets) * size + np.maximum(sources, targets)
    edges = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    rows = np.flatnonzero(keys[edges] == wanted)
    return rows, edges[rows], (sources < targets)[rows].astype(np.int64)


def _merged(widths: Array, edges: Array, forward: Array, count: int) -> Array:
    """As weights are read: parallel edges add, and the wider direction stands for the pair."""
    known = ~np.isnan(widths)
    slots = (2 * edges + forward)[known]
    sums = np.where(np.bincount(slots, minlength=2 * count), np.bincount(slots, widths[known], 2 * count), np.nan)
    return np.fmax(sums[::2], sums[1::2])


def _prominence(network: Network) -> Array:
    """An edge counts by its best rank at either end, so that a complete graph shows its backbone.

    Weights are taken relative to the ends' strengths, or every node's first ties would be with the same few hubs.
    """
    if not len(network.weights) or not np.ptp(network.weights):
        return np.ones(len(network.weights))
    weights = network.relative_weights()
    roots = np.sqrt(np.maximum(network.node_sums(weights), np.finfo(np.float64).tiny))
    owners = np.r_[network.heads, network.tails]
    order = np.lexsort((np.tile(-weights / roots[network.heads] / roots[network.tails], 2), owners))
    ranks = np.empty(len(order))
    ranks[order] = np.arange(len(order)) - np.searchsorted(owners[order], owners[order])
    return 1 / (1 + (ranks.reshape(2, -1).min(axis=0) / _FULL_RANKS) ** 2) ** 0.75


def by_merit(strengths: Array) -> Array:
    """A random order in which strong edges tend to come first, so that any start of it is a fair sample."""
    return np.argsort(np.random.default_rng(0).exponential(size=len(strengths)) / strengths, kind="stable")
