"""What a picture shows, whatever draws it: the placed nodes, their colours, sizes, labels and edges."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._communities.result import CommunityHierarchy, check_level
from nx_spmap._graphs.network import Network
from nx_spmap._inputs.colors import ColorValues, read_cmap, read_color, read_edge_color, title_of
from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._inputs.labels import Labels, printable, read_labels, read_texts
from nx_spmap._inputs.positions import read_map
from nx_spmap._inputs.sizes import read_edge_widths, read_node_sizes
from nx_spmap._inputs.values import read_node_set
from nx_spmap._pictures.colors import Coloring, number_classes, paint, quantity_kind
from nx_spmap._pictures.edges import Edges, EdgeStyle, make_edges
from nx_spmap._pictures.families import paint_families
from nx_spmap._pictures.groups import Grouping, Groups
from nx_spmap._pictures.shapes import Shapes, read_shapes
from nx_spmap._pictures.sizes import Sizes, scale_sizes
from nx_spmap._pictures.subject import Subject
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.types import Floats, Indices, Mask
from nx_spmap._summaries.members import summable_weights

_MOST_ARROWS = 2_000  # unasked; more heads than this hide the nodes


class Style(NamedTuple):
    """The drawing arguments, as the caller gave them."""

    color: Any
    level: Any
    cmap: Any
    vmin: Any
    vmax: Any
    noise: Any
    hide_noise: bool
    labels: Any
    group_labels: Any
    texts: Any
    legend: bool
    edges: bool
    node_size: Any
    node_shape: Any
    edge_width: Any
    edge_color: Any
    arrows: bool | None

    @classmethod
    def from_arguments(cls, arguments: Mapping[str, Any]) -> "Style":
        """Pick these out of the `locals()` of a public function. Those that it lacks are None."""
        return cls._make(map(arguments.get, cls._fields))

    @property
    def colors_by_hierarchy(self) -> bool:
        return self.color is None or isinstance(self.color, CommunityHierarchy)


class Scene(NamedTuple):
    shown: Indices  # the graph's nodes that are drawn; all else is in this order
    points: Floats  # 2 or 3 columns
    given_dim: int  # of the caller's positions, which may be 1
    coloring: Coloring
    noise: Mask
    sizes: Sizes | float | None  # from the data, or the caller's area in square points
    shapes: Shapes
    ranking: Indices  # the nodes, most important first
    labels: dict[int, str]  # most important first
    texts: list[str] | None
    grouping: Grouping
    named_groups: Groups | None  # those that are named on the map
    edges: Edges


def read_scene(subject: Subject, pos: Any, style: Style) -> Scene:
    # These come first, so that a mistake in them is told before the communities are searched for.
    nodes = subject.nodes
    points, is_placed = read_map(nodes, pos)
    given_dim = points.shape[1]
    if given_dim > 3:
        raise ValueError(f"a picture has at most 3 dimensions, and these positions have {given_dim}")
    cmap = read_cmap(style.cmap)
    sizes = read_node_sizes(nodes, style.node_size)
    edge_style = _read_edge_style(subject, style)
    labels = read_labels(nodes, style.labels)
    texts = read_texts(nodes, style.texts)

    level = _read_level(subject, style)
    color = _read_color(subject, style, level)
    noise = _read_noise(subject, style)
    shown = np.flatnonzero(is_placed & ~noise if style.hide_noise else is_placed)
    noise = noise[shown]
    network = subject.drawn_network.induced(shown)
    if texts is not None:
        texts = [texts[node] for node in shown.tolist()]

    values = [None if is_noise else color.values[node] for node, is_noise in zip(shown.tolist(), noise, strict=True)]
    coloring = paint(color, values, cmap, style.vmin, style.vmax)
    if style.colors_by_hierarchy and level is None and cmap is None and coloring.keys:
        coloring = _shade_by_family(coloring, subject, shown, *_hierarchy_points(subject, pos, points, is_placed))

    scaled_sizes = scale_sizes(sizes[shown], title_of(style.node_size)) if isinstance(sizes, np.ndarray) else sizes
    ranking = _rank_nodes(network, scaled_sizes)
    classes = color if _has_own_classes(style, color, coloring) else None
    grouping = Grouping(subject, shown, noise, classes, level, texts)

    drawn_edges = network if style.edges else network.with_edges(np.empty(0, dtype=np.int64))
    return Scene(
        shown=shown,
        points=np.pad(points[shown], ((0, 0), (0, max(2 - given_dim, 0)))),
        given_dim=given_dim,
        coloring=coloring,
        noise=noise,
        sizes=scaled_sizes,
        shapes=read_shapes(subject, style.node_shape, shown),
        ranking=ranking,
        labels=_choose_labels(labels, texts, shown, ranking),
        texts=texts,
        grouping=grouping,
        named_groups=grouping.named_on_map(style.group_labels),
        edges=make_edges(drawn_edges, subject, shown, coloring.classes, edge_style),
    )


def _read_level(subject: Subject, style: Style) -> int | None:
    if style.level is None:
        return None
    if not style.colors_by_hierarchy:
        raise ValueError("level picks a level of a hierarchy; pass the result of community_hierarchy as color, or none")
    return check_level(subject.hierarchy, style.level)


def _read_color(subject: Subject, style: Style, level: int | None) -> ColorValues:
    if not style.colors_by_hierarchy:
        return read_color(subject.graph, subject.nodes, style.color, names_classes=isinstance(style.cmap, Mapping))
    if level is None:
        level = subject.hierarchy.level
    labels = [None if label < 0 else label for label in subject.levels[level].tolist()]
    all_labels = np.unique(subject.hierarchy.levels[level])
    return ColorValues("communities", labels, all_labels[all_labels >= 0].tolist())


def _read_noise(subject: Subject, style: Style) -> Mask:
    if style.noise is not None:
        return read_node_set(subject.nodes, style.noise, "noise")
    if style.colors_by_hierarchy or style.hide_noise:
        return subject.is_noise
    return np.zeros(len(subject.nodes), dtype=np.bool_)


def _has_own_classes(style: Style, color: ColorValues, coloring: Coloring) -> bool:
    """Whether `color` parts the nodes otherwise than the hierarchy does. Codes stay classes under any colormap."""
    if style.colors_by_hierarchy or color.kind == "colors":
        return False
    has_values = any(value is not None for value in color.values)
    return has_values and (bool(coloring.keys) or quantity_kind(color) is None)


def _hierarchy_points(subject: Subject, pos: Any, points: Floats, is_placed: Mask) -> tuple[Floats, Mask]:
    """The map of the hierarchy's nodes. A subgraph that is drawn on the whole map thus has the colours of the whole."""
    hierarchy_nodes = subject.hierarchy.nodes
    is_in_hierarchy = subject.places >= 0
    is_subset = np.count_nonzero(is_in_hierarchy) < len(hierarchy_nodes)
    if is_subset and isinstance(pos, Mapping) and all(node in pos for node in hierarchy_nodes):
        return read_map(hierarchy_nodes, pos)
    places = subject.places[is_in_hierarchy]
    hierarchy_points = np.zeros((len(hierarchy_nodes), points.shape[1]))
    hierarchy_points[places] = points[is_in_hierarchy]
    has_point = np.zeros(len(hierarchy_nodes), dtype=np.bool_)
    has_point[places] = is_placed[is_in_hierarchy]
    return hierarchy_points, has_point


def _shade_by_family(coloring: Coloring, subject: Subject, shown: Indices, points: Floats, has_point: Mask) -> Coloring:
    node_colors, color_of_label = paint_families(subject.hierarchy, points, has_point)
    has_class = coloring.classes[:, None] >= 0
    colors = np.where(has_class, node_colors[subject.places[shown]], coloring.colors)

    # The legend lists the parts of a family together.
    shown_labels = np.array([*coloring.keys, None], dtype=object)[coloring.classes].tolist()
    classes, keys = number_classes(shown_labels, categories=list(color_of_label))
    palette = np.array([color_of_label[label] for label in keys])
    return coloring._replace(colors=colors, classes=classes, keys=keys, palette=palette)


def _rank_nodes(network: Network, sizes: Sizes | float | None) -> Indices:
    """The nodes from the most important down: by size if that comes from the data, and then by strength."""
    strengths = network.node_sums(summable_weights(network))
    if isinstance(sizes, Sizes):
        return np.lexsort((-strengths, -sizes.shares))
    return np.argsort(-strengths, kind="stable")


def _choose_labels(labels: Labels, texts: list[str] | None, shown: Indices, ranking: Indices) -> dict[int, str]:
    """A node's text stands in for a name that is only a number."""
    chosen: dict[int, str] = {}
    for node, graph_node in zip(ranking.tolist(), shown[ranking].tolist(), strict=True):
        if len(chosen) == labels.most:
            break
        label = labels.texts[graph_node]
        if label is None:
            continue
        if texts is not None and labels.are_names and isinstance(label, Integral):
            label = texts[node] or label
        if str(label):
            chosen[node] = printable(label)
    return chosen


def _read_edge_style(subject: Subject, style: Style) -> EdgeStyle:
    G = subject.graph
    listed = subject.listed
    if style.arrows and not listed.directed:
        warn_caller("arrows=True is ignored, because the graph is not directed")
    suits_arrows = not is_sparse(G) and len(listed.sources) <= _MOST_ARROWS
    return EdgeStyle(
        widths=read_edge_widths(G, listed, style.edge_width),
        width_title=title_of(style.edge_width),
        color=read_edge_color(G, listed, style.edge_color),
        has_arrows=listed.directed and (suits_arrows if style.arrows is None else bool(style.arrows)),
    )
