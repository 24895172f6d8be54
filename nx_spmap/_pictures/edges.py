"""What a picture knows of each edge: its ends, its direction, its width, and how much it deserves to be seen."""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._inputs.edge_lists import EdgeList
from nx_spmap._pictures.sizes import Sizes, scale_sizes
from nx_spmap._runtime.types import Floats, Indices, Mask
from nx_spmap._summaries.members import summable_weights

_BETWEEN_CLASSES = 0.5  # the opacity of an edge between classes, over that of one within a class
_FULL_RANKS = 4.0  # a node's strongest edges, up to about so many, are drawn at full opacity


class Edges(NamedTuple):
    ends: Indices  # (edges, 2)
    arrows: Mask  # (edges, 2): whether an arrow points at that end
    widths: Sizes | float | None  # from the data, or the caller's width in points
    is_internal: Mask  # whether both ends are of one class
    prominence: Floats  # relative opacity, up to 1


def make_edges(
    network: Network,
    listed: EdgeList,
    shown: Indices,
    classes: Indices,
    widths: Floats | float | None,
    width_title: str,
    has_arrows: bool,
) -> Edges:
    """`network` and `classes` are of the `shown` nodes alone, and `widths` follows the edges of `listed`."""
    ends = np.c_[network.heads, network.tails].astype(np.int64)
    arrows = np.zeros(ends.shape, dtype=np.bool_)
    if len(ends) and (has_arrows or isinstance(widths, np.ndarray)):
        listed_rows, edges, target_ends = _match_listed(listed, shown[ends])
        arrows[edges, target_ends] = has_arrows
        if isinstance(widths, np.ndarray):
            widths = _merge_widths(widths[listed_rows], edges, target_ends, len(ends))

    scaled_widths = scale_sizes(widths[: len(ends)], width_title) if isinstance(widths, np.ndarray) else widths
    prominence: Floats
    if isinstance(scaled_widths, Sizes):
        prominence = 0.4 + 0.6 * np.sqrt(scaled_widths.shares)
    else:
        prominence = _prominence_by_rank(network)

    head_classes = classes[network.heads]
    is_internal = (head_classes == classes[network.tails]) & (head_classes >= 0)
    if is_internal.any():
        prominence = prominence * np.where(is_internal, 1.0, _BETWEEN_CLASSES)
    return Edges(ends, arrows, scaled_widths, is_internal, prominence)


def _match_listed(listed: EdgeList, ends: Indices) -> tuple[Indices, Indices, Indices]:
    """The listed edges that are drawn, the row of `ends` for each, and the column of that row that is its target."""
    size = len(listed.nodes)
    sources = listed.sources.astype(np.int64)
    targets = listed.targets.astype(np.int64)
    drawn_keys = ends[:, 0] * size + ends[:, 1]
    listed_keys = np.minimum(sources, targets) * size + np.maximum(sources, targets)
    edges = np.minimum(np.searchsorted(drawn_keys, listed_keys), len(drawn_keys) - 1)
    rows = np.flatnonzero(drawn_keys[edges] == listed_keys)
    target_ends = (sources < targets).astype(np.int64)
    return rows, edges[rows], target_ends[rows]


def _merge_widths(widths: Floats, edges: Indices, target_ends: Indices, edge_count: int) -> Floats:
    """As weights are read: parallel edges add up, and the wider direction stands for the pair."""
    is_known = ~np.isnan(widths)
    arcs = (2 * edges + target_ends)[is_known]
    arc_counts = np.bincount(arcs, minlength=2 * edge_count)
    arc_sums = np.bincount(arcs, widths[is_known], 2 * edge_count)
    arc_widths = np.where(arc_counts > 0, arc_sums, np.nan)
    return np.fmax(arc_widths[::2], arc_widths[1::2])


def _prominence_by_rank(network: Network) -> Floats:
    """An edge counts by its best rank at either end, so that a complete graph shows its backbone.

    Weights are divided by the strengths of the ends, or every node's first edges would go to the same few hubs.
    """
    if not len(network.weights) or not np.ptp(network.weights):
        return np.ones(len(network.weights))
    weights = summable_weights(network)
    root_strengths = np.sqrt(network.node_sums(weights))
    normalized = weights / root_strengths[network.heads] / root_strengths[network.tails]

    # Each edge appears twice, once at each end.
    nodes = np.r_[network.heads, network.tails]
    order = np.lexsort((-np.tile(normalized, 2), nodes))
    first_of_node = np.searchsorted(nodes[order], nodes[order])
    ranks = np.empty(len(order))
    ranks[order] = np.arange(len(order)) - first_of_node
    best_ranks = ranks.reshape(2, -1).min(axis=0)
    return 1 / (1 + (best_ranks / _FULL_RANKS) ** 2) ** 0.75


def sampling_order(weights: Floats) -> Indices:
    """A random order, of which every start is a sample without replacement, in proportion to the weights."""
    waiting_times = np.random.default_rng(0).exponential(size=len(weights)) / weights
    return np.argsort(waiting_times, kind="stable")
