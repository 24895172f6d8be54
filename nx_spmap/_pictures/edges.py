"""What a picture knows of each edge: its ends, direction, width and colour, and how much it deserves to be seen."""

from typing import Any, NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._inputs.colors import ColorValues
from nx_spmap._inputs.edge_lists import EdgeList
from nx_spmap._pictures.colors import Coloring, paint
from nx_spmap._pictures.sizes import Sizes, scale_sizes
from nx_spmap._pictures.subject import Subject
from nx_spmap._runtime.types import Floats, Indices, Mask
from nx_spmap._summaries.members import summable_weights

_BETWEEN_CLASSES = 0.5  # the opacity of an edge between classes, over that of one within a class
_FULL_RANKS = 4.0  # a node's strongest edges, up to about so many, are drawn at full opacity


class Edges(NamedTuple):
    ends: Indices  # (edges, 2)
    arrows: Mask  # (edges, 2): whether an arrow points at that end
    widths: Sizes | float | None  # from the data, or the caller's width in points
    is_internal: Mask  # whether both ends are of one class
    is_negative: Mask
    prominence: Floats  # relative opacity, up to 1
    coloring: Coloring | None = None  # if the caller chose the colours


class EdgeStyle(NamedTuple):
    """What the caller asked for. Values follow the listed edges."""

    widths: Floats | float | None
    width_title: str
    color: ColorValues | None
    has_arrows: bool


def make_edges(network: Network, subject: Subject, shown: Indices, classes: Indices, style: EdgeStyle) -> Edges:
    """`network` and `classes` are of the `shown` nodes alone."""
    ends = np.c_[network.heads, network.tails].astype(np.int64)
    listed_rows, edges, target_ends = _match_listed(subject.listed, shown[ends])
    arrows = np.zeros(ends.shape, dtype=np.bool_)
    arrows[edges, target_ends] = style.has_arrows
    is_negative = np.zeros(len(ends), dtype=np.bool_)
    if subject.signed_weights is not None:
        is_negative = np.bincount(edges, subject.signed_weights[listed_rows], len(ends)) < 0

    widths: Any = style.widths
    if isinstance(widths, np.ndarray):
        widths = scale_sizes(_merge_widths(widths[listed_rows], edges, target_ends, len(ends)), style.width_title)
    head_classes = classes[network.heads]
    is_internal = (head_classes == classes[network.tails]) & (head_classes >= 0)
    if style.color is not None:
        # Of the listed edges that are drawn as one, the last that has a value counts. None of them is played down.
        values = zip(edges.tolist(), map(style.color.values.__getitem__, listed_rows.tolist()), strict=True)
        value_of = {edge: value for edge, value in values if value is not None}
        coloring = paint(style.color, list(map(value_of.get, range(len(ends)))), None, None, None)
        return Edges(ends, arrows, widths, is_internal, is_negative, np.ones(len(ends)), coloring)

    prominence = 0.4 + 0.6 * np.sqrt(widths.shares) if isinstance(widths, Sizes) else _prominence_by_rank(network)
    if is_internal.any():
        prominence = prominence * np.where(is_internal, 1.0, _BETWEEN_CLASSES)
    return Edges(ends, arrows, widths, is_internal, is_negative, prominence)


def _match_listed(listed: EdgeList, ends: Indices) -> tuple[Indices, Indices, Indices]:
    """The listed edges that are drawn, the row of `ends` for each, and the column of that row that is its target."""
    size = len(listed.nodes)
    sources = listed.sources.astype(np.int64)
    targets = listed.targets.astype(np.int64)
    drawn_keys = ends[:, 0] * size + ends[:, 1]
    listed_keys = np.minimum(sources, targets) * size + np.maximum(sources, targets)
    edges = np.searchsorted(drawn_keys, listed_keys)
    rows = np.flatnonzero(np.append(drawn_keys, -1)[edges] == listed_keys)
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
