"""What a picture shows, whatever draws it: the placed nodes, their colours, sizes, labels and edges."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._communities.finding import find_communities, finding_seed
from nx_spmap._communities.hierarchy import build_hierarchy
from nx_spmap._communities.result import CommunityHierarchy
from nx_spmap._inputs.colors import ColorValues, read_cmap, read_color
from nx_spmap._inputs.edge_lists import list_edges
from nx_spmap._inputs.graphs import read_network, with_distances
from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._inputs.labels import gives_own_groups, read_class_names, read_labels
from nx_spmap._inputs.positions import read_map
from nx_spmap._inputs.sizes import read_edge_widths, read_node_sizes
from nx_spmap._inputs.values import read_node_set, read_node_values
from nx_spmap._pictures.colors import Coloring, number_classes, paint
from nx_spmap._pictures.edges import Edges, make_edges
from nx_spmap._pictures.sizes import Sizes, scale_sizes
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array, GraphLike, Seed

_MOST_ARROWS = 2_000  # unasked; more heads than this hide the nodes


class Subject:
    """A graph, read once, whose structure is found only if it is asked for."""

    def __init__(self, G: GraphLike, weight: str | None, distance: str | None, seed: Seed, n_jobs: int | None) -> None:
        self.listed = list_edges(G)
        self.nodes, self.network = self.listed.nodes, read_network(self.listed, weight, distance)
        self.seed, self.n_jobs = None if seed is None else read_seed(seed), n_jobs
        self.is_matrix = is_sparse(G)
        self._graph = G
        self._weight = weight

    @cached_property
    def hierarchy(self) -> CommunityHierarchy:
        network = with_distances(self._graph, self.listed, self.network, self._weight)
        with Workers(self.n_jobs) as workers, Progress("finding communities", 0) as progress:
            return build_hierarchy(self.nodes, find_communities(network, 1, finding_seed(self.seed), workers, progress))

    def communities(self) -> ColorValues:
        return ColorValues([None if group < 0 else group for group in self.hierarchy.labels.tolist()], "communities")


class Style(NamedTuple):
    """The drawing arguments, as the caller gave them."""

    color: Any
    cmap: Any
    noise: Any
    hide_noise: bool
    labels: Any
    group_labels: Any
    legend: bool
    edges: bool
    node_size: Any
    edge_width: Any
    arrows: bool | None


class Groups(NamedTuple):
    members: Array  # each node's group, or -1
    names: list[str]


class Scene(NamedTuple):
    shown: Array  # the graph's nodes that are drawn; all else is in this order
    points: Array  # 2 or 3 columns
    coloring: Coloring
    noise: Array
    sizes: Sizes | float | None  # from 0 to 1 for each node, or the caller's area in square points
    ranking: Array  # the nodes, most important first
    labels: dict[int, str]  # most important first
    groups: Groups  # those to be named on the map
    edges: Edges


def read_points(subject: Subject, pos: Any) -> tuple[Array, Array]:
    points, placed = read_map(subject.nodes, pos)
    if points.shape[1] > 3:
        raise ValueError(f"a picture has at most 3 dimensions, and these positions have {points.shape[1]}")
    return points, placed


def read_scene(subject: Subject, points: Array, placed: Array, style: Style) -> Scene:
    nodes, listed, cmap = subject.nodes, subject.listed, read_cmap(style.cmap)
    sizes, widths = read_node_sizes(nodes, style.node_size), read_edge_widths(listed, style.edge_width)
    labels = read_labels(nodes, style.labels)
    color = subject.communities() if style.color is None else read_color(nodes, style.color)
    noise = _read_noise(subject, style)
    shown = np.flatnonzero(placed & ~(noise & bool(style.hide_noise)))
    coloring = paint(color._replace(values=_of_real_nodes(color.values, shown, noise)), cmap)
    network = subject.network.induced(shown)
    scaled = scale_sizes(sizes[shown], "size") if isinstance(sizes, np.ndarray) else sizes
    strengths = network.node_sums(network.relative_weights() if len(network.weights) else network.weights)
    ranking = np.lexsort((-strengths, -scaled.shares) if isinstance(scaled, Sizes) else (-strengths,))
    named = [node for node in ranking.tolist() if labels.texts[shown[node]] is not None][: labels.most]
    texts = {node: text for node in named if (text := str(labels.texts[shown[node]]))}
    groups = _read_groups(subject, style.group_labels, color, shown, noise)
    network = network.with_edges(np.full(len(network.heads), bool(style.edges)))
    edges = make_edges(network, listed, shown, coloring.classes, widths, "width", _has_arrows(subject, style.arrows))
    points = np.pad(points[shown], ((0, 0), (0, max(2 - points.shape[1], 0))))
    return Scene(shown, points, coloring, noise[shown], scaled, ranking, texts, groups, edges)


def _read_noise(subject: Subject, style: Style) -> Array:
    if style.noise is not None:
        return read_node_set(subject.nodes, style.noise, "noise")
    if style.color is None or style.hide_noise:
        return subject.hierarchy.labels < 0
    return np.zeros(len(subject.nodes), dtype=np.bool_)


def _of_real_nodes(values: list[Any], shown: Array, noise: Array) -> list[Any]:
    return [None if is_noise else values[node] for node, is_noise in zip(shown.tolist(), noise[shown], strict=True)]


def _has_arrows(subject: Subject, arrows: bool | None) -> bool:
    listed = subject.listed
    if arrows is None:
        return listed.directed and not subject.is_matrix and len(listed.sources) <= _MOST_ARROWS
    if arrows and not listed.directed:
        warn_caller("arrows=True is ignored, because the graph is not directed")
    return bool(arrows) and listed.directed


def _read_groups(subject: Subject, given: Any, color: ColorValues, shown: Array, noise: Array) -> Groups:
    """The colour's classes; or the communities, where the colours are a quantity or were given as such."""
    is_switch = given is None or isinstance(given, bool | np.bool_)
    if is_switch and not given:
        return Groups(np.full(len(shown), -1, dtype=np.int64), [])
    classes = paint(color, None).keys
    if not is_switch and gives_own_groups(subject.nodes, given, classes):
        values = read_node_values(subject.nodes, given, "group_labels")
        names: list[Any] = [None if value is None else str(value) for value in values]
    else:
        color = color if classes else subject.communities()
        numbers, classes = number_classes(color.values, color.order)
        if not is_switch:
            titles = read_class_names(given, classes)
        else:
            titles = _leading_members(subject, numbers, shown) if color.kind == "communities" else classes
        names = [None if number < 0 or titles[number] is None else (number, titles[number]) for number in numbers]
    members, keys = number_classes(_of_real_nodes(names, shown, noise))
    return Groups(members, [key if isinstance(key, str) else str(key[1]) for key in keys])


def _leading_members(subject: Subject, groups: Array, shown: Array) -> list[Any]:
    """For each group, the name of the shown member whose ties within it are strongest."""
    inner = subject.network.with_edges(groups[subject.network.heads] == groups[subject.network.tails])
    strengths = inner.node_sums(inner.relative_weights() if len(inner.weights) else inner.weights)
    order = shown[np.argsort(-strengths[shown], kind="stable")][::-1]
    leaders = dict(zip(groups[order].tolist(), order.tolist(), strict=True))
    return [
        subject.nodes.labels[leaders[group]] if group in leaders else None
        for group in range(groups.max(initial=-1) + 1)
    ]
