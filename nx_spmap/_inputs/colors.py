"""Read `color` and `cmap`: colours as such, communities, or values that are still to be coloured."""

import re
from collections.abc import Collection, Iterable, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._inputs.kinds import is_instance
from nx_spmap._inputs.nodes import Nodes
from nx_spmap._inputs.values import is_keyed, read_node_values

# matplotlib reads these as colours too, but in a column they are names of classes: "0", "1", "none", "C12".
_NOT_COLORS = re.compile(r"[\d\s.+\-e_]*|none|nan|C\d\d+", re.IGNORECASE)


class ColorValues(NamedTuple):
    values: list[Any]  # for each node; None where it is missing
    kind: str  # "colors" (RGBA), "communities" (their numbers) or "values"
    order: list[Any] | None = None  # the categories of a categorical column
    title: str = ""


def read_color(nodes: Nodes, color: Any) -> ColorValues:
    if _is_one_color(nodes, color):
        color = [color if isinstance(color, str) else tuple(color)] * len(nodes)
    elif isinstance(color, Iterable) and not isinstance(color, Collection) and not is_keyed(color):
        color = list(color)  # a generator can be read only once
    if is_instance(color, "igraph", "VertexClustering"):
        color = list(color)
    if _is_communities(nodes, color):
        return ColorValues(_community_numbers(nodes, color), "communities")
    values = [_hashable(value) for value in read_node_values(nodes, color, "color")]
    distinct = set(values) - {None}
    if distinct and all(map(_is_color, distinct)):
        from matplotlib.colors import to_rgba

        return ColorValues(list(map({value: to_rgba(value) for value in distinct}.get, values)), "colors")
    title = color if isinstance(color, str) else getattr(color, "name", None)
    return ColorValues(values, "values", _categories(color), title if isinstance(title, str) else "")


def read_cmap(cmap: Any) -> Any:
    from matplotlib import colormaps
    from matplotlib.colors import Colormap

    if cmap is None or isinstance(cmap, Colormap):
        return cmap
    if not isinstance(cmap, str) or cmap not in colormaps:
        raise ValueError(f"cmap must be a matplotlib colormap or the name of one, such as 'viridis'; got {cmap!r}")
    return colormaps[cmap]


def _is_color(value: Any) -> bool:
    from matplotlib.colors import is_color_like

    if isinstance(value, str):
        return not _NOT_COLORS.fullmatch(value) and is_color_like(value)
    is_row = isinstance(value, tuple | list | np.ndarray) and getattr(value, "ndim", 1) == 1 and len(value) in (3, 4)
    return is_row and all(isinstance(level, Real) and 0 <= float(level) <= 1 for level in value)


def _is_one_color(nodes: Nodes, color: Any) -> bool:
    """As in networkx, three or four numbers for as many nodes are values."""
    return _is_color(color) and (
        color not in nodes.attributes() if isinstance(color, str) else len(color) != len(nodes)
    )


def _is_communities(nodes: Nodes, color: Any) -> bool:
    if isinstance(color, str) or is_keyed(color) or hasattr(color, "shape") or not isinstance(color, Collection):
        return False
    if not len(color) or not all(isinstance(group, set | frozenset | list) for group in color):
        return False
    return not (len(color) == len(nodes) and all(map(_is_color, color)))


def _community_numbers(nodes: Nodes, communities: Collection[Any]) -> list[Any]:
    """A node that is alone in its community has none."""
    pairs = [(node, number) for number, group in enumerate(communities) if len(group) > 1 for node in group]
    return read_node_values(nodes, dict(pairs), "color")


def _hashable(value: Any) -> Any:
    if isinstance(value, list | np.ndarray):
        return tuple(np.ravel(np.array(value, dtype=object)).tolist())
    return str(value) if value.__hash__ is None else value


def _categories(column: Any) -> list[Any] | None:
    """Of pandas' categorical columns and polars' Enum."""
    categories: Sequence[Any] | None = getattr(getattr(column, "dtype", None), "categories", None)
    if is_instance(column, "polars", "Series") and not is_instance(column.dtype, "polars", "Enum"):
        return None
    return None if categories is None else list(categories)
