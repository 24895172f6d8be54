"""Read `color`, `edge_color` and `cmap`: colours as such, communities, or values that are still to be coloured."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, Literal, NamedTuple

import numpy as np

from nx_spmap._inputs.edge_lists import EdgeList
from nx_spmap._inputs.edge_values import read_edge_values
from nx_spmap._inputs.kinds import is_instance
from nx_spmap._inputs.labels import printable
from nx_spmap._inputs.nodes import Nodes
from nx_spmap._inputs.values import is_keyed, keys_and_values, read_node_values
from nx_spmap._runtime.types import GraphLike

# matplotlib reads these as colours too, but in a column they are names of classes: "0", "1", "none", "C12".
_NOT_COLORS = re.compile(r"[\d\s.+\-e_]*|none|nan|C\d\d+", re.IGNORECASE)
_LARGEST_AMOUNT = 1e300  # `nan_to_num` leaves more for infinity, and matplotlib's colour bar overflows there


class ColorValues(NamedTuple):
    kind: Literal["colors", "communities", "values"]  # RGBA tuples, the labels of communities, or anything else
    values: list[Any]  # for each node; None where it is missing
    # The values of the whole that the graph may be a subset of. Colours are dealt to these, so a subset keeps them.
    all_values: list[Any]
    categories: list[Any] | None = None  # of a categorical column
    title: str = ""


def read_color(G: GraphLike, nodes: Nodes, color: Any, names_classes: bool) -> ColorValues:
    """With `names_classes`, a value such as "red" is the name of a class, and not a colour."""
    from matplotlib.colors import to_rgba

    if _is_one_color(color, nodes.attributes, len(nodes)):
        colors = [to_rgba(color)] * len(nodes)
        return ColorValues("colors", colors, colors)
    is_generator = isinstance(color, Iterable) and not isinstance(color, Collection) and not is_keyed(color)
    if is_generator or is_instance(color, "igraph", "VertexClustering"):
        color = list(color)
    if _is_communities(nodes, color):
        # A node that is alone in its community has none.
        label_of = {node: label for label, members in enumerate(color) if len(members) > 1 for node in members}
        return ColorValues("communities", read_node_values(nodes, label_of, "color"), list(label_of.values()))

    plain = read_plain_values(G, nodes, color, "color")
    return plain if names_classes else _as_colors(plain)


def read_plain_values(G: GraphLike, nodes: Nodes, given: Any, argument: str) -> ColorValues:
    """Values for nodes that can be hashed, with all that is known of their classes."""
    values = [_plain(value) for value in read_node_values(nodes, given, argument)]
    return ColorValues("values", values, _all_values(G, given, values), _categories(given), title_of(given))


def read_edge_color(G: GraphLike, edges: EdgeList, color: Any) -> ColorValues | None:
    """As `read_color`, for each listed edge."""
    if color is None:
        return None
    if _is_one_color(color, edges.attributes, len(edges.sources)):
        color = [color] * len(edges.sources)
    values = [_plain(value) for value in read_edge_values(G, edges, color, "edge_color")]
    return _as_colors(ColorValues("values", values, values, _categories(color), title_of(color)))


def _as_colors(plain: ColorValues) -> ColorValues:
    """If every value is a colour, those colours."""
    from matplotlib.colors import to_rgba

    distinct = set(plain.values) - {None}
    if not distinct or not all(map(_is_color, distinct)):
        return plain
    rgba_of = {value: to_rgba(value) for value in distinct}
    colors = [rgba_of.get(value) for value in plain.values]
    return ColorValues("colors", colors, colors)


def read_cmap(cmap: Any) -> Any:
    """None, a matplotlib Colormap, or a dict from class to RGBA."""
    from matplotlib import colormaps
    from matplotlib.colors import Colormap, is_color_like, to_rgba

    if cmap is None or isinstance(cmap, Colormap):
        return cmap
    if isinstance(cmap, Mapping):
        for key, color in cmap.items():
            if not is_color_like(color):
                raise ValueError(f"cmap must give each class a matplotlib colour; it has {color!r} for {key!r}")
        return {key: to_rgba(color) for key, color in cmap.items()}
    if not isinstance(cmap, str) or cmap not in colormaps:
        raise ValueError(
            "cmap must be a matplotlib colormap, the name of one such as 'viridis', or a dict from class to colour; "
            f"got {cmap!r}"
        )
    return colormaps[cmap]


def title_of(values: Any) -> str:
    """What a key calls these values: the name of the attribute or of the column, or "" if they have none."""
    if type(values).__name__.endswith("DegreeView"):
        return "degree"
    title = values if isinstance(values, str) else getattr(values, "name", None)
    return printable(title) if isinstance(title, str) else ""


def _is_color(value: Any) -> bool:
    from matplotlib.colors import is_color_like

    if isinstance(value, str):
        return not _NOT_COLORS.fullmatch(value) and is_color_like(value)
    is_row = isinstance(value, tuple | list | np.ndarray) and getattr(value, "ndim", 1) == 1
    if not is_row or len(value) not in (3, 4):
        return False
    are_numbers = all(isinstance(level, Real) and not isinstance(level, np.timedelta64) for level in value)
    return are_numbers and all(0 <= level <= 1 for level in value)


def _is_one_color(color: Any, attributes: Callable[[], set[Any]], count: int) -> bool:
    """`attributes` and `count` are of the nodes or the edges that are to be coloured."""
    if not _is_color(color):
        return False
    if isinstance(color, str):
        return color not in attributes()
    return len(color) != count  # as in networkx, three or four numbers for as many nodes are values


def _is_communities(nodes: Nodes, color: Any) -> bool:
    if isinstance(color, str) or is_keyed(color) or hasattr(color, "shape") or not isinstance(color, Collection):
        return False
    if not len(color) or not all(isinstance(members, set | frozenset | list) for members in color):
        return False
    has_a_color_for_each_node = len(color) == len(nodes) and all(map(_is_color, color))
    return not has_a_color_for_each_node


def _plain(value: Any) -> Any:
    """A value that can be hashed. A number that is not finite, or stands for infinity, is missing."""
    if type(value) in (int, str):  # the usual cases, spared the slower tests
        return value
    if isinstance(value, Decimal):
        number = float(value) if value.is_finite() else math.nan
        would_lose_digits = math.isfinite(number) and Decimal(repr(number)) != value
        return value if would_lose_digits else _plain(number)
    if isinstance(value, float | np.floating):
        return value if math.fabs(value) <= _LARGEST_AMOUNT else None
    if isinstance(value, list | np.ndarray) or is_instance(value, "polars", "Series"):
        return tuple(np.ravel(np.array(value, dtype=object)).tolist())
    return str(value) if value.__hash__ is None else value


def _all_values(G: GraphLike, color: Any, values: list[Any]) -> list[Any]:
    """The values of the graph's nodes, and of any others that `color` knows."""
    wider: list[Any] = []
    if is_keyed(color):
        _, wider = keys_and_values(color)
    elif isinstance(color, str) and hasattr(G, "_graph"):  # networkx's views keep their graph there
        while hasattr(G, "_graph"):
            G = G._graph
        wider = [value for _, value in G.nodes(data=color)]
    if len(wider) <= len(values):
        return values
    return [_plain(value) for value in read_node_values(range(len(wider)), wider, "color")]


def _categories(column: Any) -> list[Any] | None:
    """The categories of pandas' categorical columns and of polars' Enum."""
    if is_instance(column, "polars", "Series") and not is_instance(column.dtype, "polars", "Enum"):
        return None
    categories = getattr(getattr(column, "dtype", None), "categories", None)
    return None if categories is None else [_plain(category) for category in categories]
