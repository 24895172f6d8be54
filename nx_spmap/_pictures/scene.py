"""What a picture shows: the placed nodes, their colours, labels and edges."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._clusters.communities import superparamagnetic_communities
from nx_spmap._graphs.network import Network
from nx_spmap._inputs.graphs import read_graph
from nx_spmap._inputs.positions import read_map
from nx_spmap._noise.removal import noise_nodes
from nx_spmap._pictures.colors import GREY, Coloring, node_values, paint
from nx_spmap._runtime.types import Array, GraphLike, Node

_SEED = 0  # a graph gets the same colours in every picture


class Scene(NamedTuple):
    points: Array  # 2 or 3 columns
    network: Network
    coloring: Coloring
    noise: Array
    labels: dict[int, str]


def read_scene(
    G: GraphLike,
    pos: Any,
    color: Any,
    noise: Any,
    hide_noise: bool,
    labels: Any,
    weight: str | None,
    distance: str | None,
) -> Scene:
    nodes, network = read_graph(G, weight, distance)
    points, placed = read_map(nodes, pos)
    if points.shape[1] > 3:
        raise ValueError(f"a picture has at most 3 dimensions, and these positions have {points.shape[1]}")
    if color is None:
        color = superparamagnetic_communities(G, weight=weight, distance=distance, seed=_SEED)
        noise = set().union(*(group for group in color if len(group) == 1)) if noise is None else noise
    elif noise is None:
        noise = noise_nodes(G, weight=weight, distance=distance, seed=_SEED) if hide_noise else ()
    is_noise = _among(nodes, noise, "noise")
    shown = np.flatnonzero(placed & ~(is_noise & bool(hide_noise)))
    values = node_values(G, nodes, color)
    coloring = paint([None if is_noise[node] else values[node] for node in shown.tolist()])
    if is_noise[shown].any():
        coloring.legend.append(("noise", GREY))
    points = np.pad(points[shown], ((0, 0), (0, max(2 - points.shape[1], 0))))
    texts = _read_labels([nodes[node] for node in shown.tolist()], labels)
    return Scene(points, network.induced(shown), coloring, is_noise[shown], texts)


def _among(nodes: Sequence[Node], chosen: Any, argument: str) -> Array:
    if isinstance(chosen, str) or not isinstance(chosen, Iterable):
        raise TypeError(f"{argument} must be a collection of nodes; got {chosen!r}")
    return np.fromiter(map(set(chosen).__contains__, nodes), bool, len(nodes))


def _read_labels(nodes: Sequence[Node], labels: Any) -> dict[int, str]:
    if labels is None or labels is False:
        return {}
    places = range(len(nodes)) if labels is True else np.flatnonzero(_among(nodes, labels, "labels")).tolist()
    return {place: str(labels[nodes[place]] if isinstance(labels, Mapping) else nodes[place]) for place in places}
