"""Read the numbers that a picture shows as sizes of nodes and widths of edges."""

from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np
from networkx.classes.reportviews import OutEdgeDataView

from nx_spmap._inputs.edge_lists import EdgeList
from nx_spmap._inputs.kinds import is_instance
from nx_spmap._inputs.nodes import Nodes
from nx_spmap._inputs.values import is_keyed, keys_and_values, read_node_values
from nx_spmap._runtime.checks import check_number, warn_caller
from nx_spmap._runtime.types import Array


def read_node_sizes(nodes: Nodes, sizes: Any) -> Array | float | None:
    """None, one size for all, or a number for each node, NaN where it is missing."""
    if sizes is None or isinstance(sizes, Real):
        return None if sizes is None else check_number("node_size", sizes, least=0)
    values = read_node_values(nodes, sizes, "node_size")
    return _numbers(values, "node_size", lambda place: f"node {nodes.labels[place]!r}")


def read_edge_widths(edges: EdgeList, widths: Any) -> Array | float | None:
    """Likewise for each listed edge: from an attribute's name, by the edge's ends, or in the graph's order."""
    if widths is None or isinstance(widths, Real):
        return None if widths is None else check_number("edge_width", widths, least=0)
    if isinstance(widths, OutEdgeDataView):
        widths = [edge[-1] for edge in widths]
    if isinstance(widths, str):
        values = _attribute(edges, widths)
    elif is_keyed(widths) and not (is_instance(widths, "pandas", "Series") and widths.index.nlevels == 1):
        values = _by_ends(edges, *keys_and_values(widths))
    else:
        values = list(widths) if isinstance(widths, Iterable) else []
    if len(values) != len(edges.sources):
        raise ValueError(
            f"edge_width must be a number, an edge attribute's name, a dict keyed by (u, v), or one value for each of "
            f"the {len(edges.sources)} edges in their order; got {len(values)} values in a {type(widths).__name__}"
        )
    nodes: Any = edges.nodes.labels
    return _numbers(values, "edge_width", lambda at: f"edge {(nodes[edges.sources[at]], nodes[edges.targets[at]])!r}")


def _attribute(edges: EdgeList, name: str) -> Any:
    if name != "weight" and len(edges.sources) and name not in (present := edges.attributes()):
        listing = ", ".join(sorted(map(repr, present))) or "no attributes"
        raise ValueError(f"edge_width={name!r} names no edge attribute; the edges have {listing}")
    return edges.values(name)


def _by_ends(edges: EdgeList, keys: list[Any], values: list[Any]) -> list[Any]:
    """Parallel edges are drawn as one, so a pair's values all go to the first of its edges."""
    if unknown_keys := [key for key in keys if not isinstance(key, tuple) or len(key) < 2]:
        raise ValueError(f"edge_width must be keyed by edges, as (u, v); it has the key {unknown_keys[0]!r}")
    numbers = _numbers(values, "edge_width", lambda place: f"edge {keys[place]!r}")
    ends = (edges.nodes.numbers([key[end] for key in keys]).tolist() for end in (0, 1))
    totals: dict[Any, float] = {}
    for key, source, target, number in zip(keys, *ends, numbers.tolist(), strict=True):
        pair = (source, target) if edges.directed else (min(source, target), max(source, target))
        totals[pair] = number + (totals.get(pair, 0) if len(key) > 2 else 0)
    found = [totals.pop(pair, None) for pair in zip(edges.sources.tolist(), edges.targets.tolist(), strict=True)]
    if keys and found and found.count(None) == len(found):
        warn_caller(f"edge_width names none of the edges: it has {keys[0]!r}; key it as the graph is keyed")
    return found


def _numbers(values: Any, argument: str, owner: Any) -> Array:
    numbers = np.full(len(values), np.nan)
    for place, value in enumerate(values):
        try:
            numbers[place] = np.nan if value is None or type(value).__name__ == "NAType" else float(value)
        except (TypeError, ValueError, OverflowError):
            numbers[place] = np.inf
    if len(faulty := np.flatnonzero(np.isinf(numbers))):
        raise ValueError(f"{argument} takes finite numbers, and {owner(faulty[0])} has {values[faulty[0]]!r}")
    return numbers
