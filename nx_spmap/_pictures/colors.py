"""Decide each node's colour, and what the legend says."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_spmap._inputs.kinds import is_igraph
from nx_spmap._runtime.types import Array, GraphLike, Node

GREY = (0.72, 0.72, 0.72, 1.0)  # noise, and nodes that have no value
_LISTED = 12  # a longer legend would not be read
_MOST_WHOLE_CLASSES = 50  # more whole numbers than this are a quantity


class Coloring(NamedTuple):
    colors: Array  # RGBA for each node
    legend: list[tuple[str, Any]]
    scale: Any = None  # for a quantity, the mappable of its colour bar


def node_values(G: GraphLike, nodes: Sequence[Node], color: Any) -> list[Any]:
    """Each node's class or quantity, or None, from an attribute's name, a dict, communities or a list."""
    if isinstance(color, str):
        return _attribute(G, color)
    if isinstance(color, Mapping) or hasattr(color, "to_dict"):
        by_node = dict(color)
        return [by_node.get(node) for node in nodes]
    values = list(color) if isinstance(color, Iterable) else []
    if values and all(isinstance(value, set | frozenset | list) for value in values):
        numbers = {node: str(number) for number, group in enumerate(values) if len(group) > 1 for node in group}
        return [numbers.get(node) for node in nodes]
    if len(values) != len(nodes):
        raise ValueError(
            f"color must be a node attribute's name, a dict, a list of communities, or one value for each of the "
            f"{len(nodes)} nodes; got {len(values)} values in a {type(color).__name__}"
        )
    return values


def _attribute(G: GraphLike, name: str) -> list[Any]:
    records = [vertex.attributes() for vertex in G.vs] if is_igraph(G) else []
    if isinstance(G, nx.Graph):
        records = [G.nodes[node] for node in G]
    present = set().union(*records)
    if name not in present:
        listing = ", ".join(sorted(map(repr, present))) or "no attributes"
        raise ValueError(f"color={name!r} names no node attribute; the nodes have {listing}")
    return [record.get(name) for record in records]


def paint(values: list[Any]) -> Coloring:
    values = [None if isinstance(value, Real) and not np.isfinite(float(value)) else value for value in values]
    counts = Counter(value for value in values if value is not None)
    numeric = all(isinstance(value, Real) for value in counts)
    whole = all(isinstance(value, Integral) for value in counts)
    if numeric and len(counts) > (_MOST_WHOLE_CLASSES if whole else 2):
        return _paint_quantity(np.array(values, dtype=float))
    by_size = [value for value, _ in counts.most_common()]
    # Listed classes take colours in their own order, so that a class keeps its colour from picture to picture.
    listed = sorted(
        by_size[:_LISTED], key=float if numeric else lambda value: str(value).zfill(9 * str(value).isdigit())
    )
    palette = dict(zip(listed + by_size[_LISTED:], _palette(len(by_size)), strict=True))
    legend: list[tuple[str, Any]] = [(str(value), palette[value]) for value in listed]
    if len(by_size) > _LISTED:
        legend.append((f"{len(by_size) - _LISTED:,} more", "none"))
    return Coloring(np.array([palette.get(value, GREY) for value in values]).reshape(-1, 4), legend)


def _paint_quantity(values: Array) -> Coloring:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    scale = ScalarMappable(Normalize(np.nanmin(values), np.nanmax(values)), "viridis")
    return Coloring(np.where(np.isnan(values)[:, None], GREY, scale.to_rgba(values)), [], scale)


def _palette(count: int) -> list[tuple[float, ...]]:
    """matplotlib's usual colours but for grey, then hues a golden angle apart."""
    from matplotlib import colormaps
    from matplotlib.colors import hsv_to_rgb

    usual = [colormaps["tab10"](number) for number in range(10) if number != 7]
    more = np.arange(max(count - len(usual), 0))
    shades = np.c_[(0.13 + 0.382 * more) % 1, 0.9 - 0.4 * (more % 2), 0.95 - 0.2 * (more % 3)]
    return [*usual, *((*shade, 1.0) for shade in hsv_to_rgb(shades).tolist())][:count]
