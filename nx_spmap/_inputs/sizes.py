"""Read the numbers that a picture shows as sizes of nodes and widths of edges."""

from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any

import numpy as np
from networkx.classes.reportviews import OutEdgeDataView

from nx_spmap._inputs.edge_lists import EdgeList
from nx_spmap._inputs.kinds import is_instance
from nx_spmap._inputs.nodes import Nodes, list_names
from nx_spmap._inputs.values import is_keyed, keys_and_values, read_node_values
from nx_spmap._runtime.checks import check_number, warn_caller
from nx_spmap._runtime.types import Floats


def read_node_sizes(nodes: Nodes, sizes: Any) -> Floats | float | None:
    """None, one size for all, or a number for each node, NaN where it is missing."""
    if sizes is None:
        return None
    if isinstance(sizes, Real):
        return check_number("node_size", sizes, least=0)
    values = read_node_values(nodes, sizes, "node_size")
    return _as_numbers(values, "node_size", lambda place: f"node {nodes.labels[place]!r}")


def read_edge_widths(edges: EdgeList, widths: Any) -> Floats | float | None:
    """Likewise for each listed edge: from an attribute's name, by the edge's ends, or in the graph's order."""
    if widths is None:
        return None
    if isinstance(widths, Real):
        return check_number("edge_width", widths, least=0)

    is_flat_series = is_instance(widths, "pandas", "Series") and widths.index.nlevels == 1
    if isinstance(widths, OutEdgeDataView):
        widths = [edge[-1] for edge in widths]
    if isinstance(widths, str):
        values = _attribute(edges, widths)
    elif is_keyed(widths) and not is_flat_series:
        values = _by_ends(edges, *keys_and_values(widths))
    else:
        values = list(widths) if isinstance(widths, Iterable) else []
    if len(values) != len(edges.sources):
        raise ValueError(
            f"edge_width must be a number, an edge attribute's name, a dict keyed by (u, v), or one value for each of "
            f"the {len(edges.sources)} edges in their order; got {len(values)} values in a {type(widths).__name__}"
        )

    def describe_edge(place: int) -> str:
        labels = edges.nodes.labels
        return f"edge {(labels[edges.sources[place]], labels[edges.targets[place]])!r}"

    return _as_numbers(values, "edge_width", describe_edge)


def _attribute(edges: EdgeList, name: str) -> Any:
    if name != "weight" and len(edges.sources):
        present = edges.attributes()
        if name not in present:
            raise ValueError(f"edge_width={name!r} names no edge attribute; the edges have {list_names(present)}")
    return edges.values(name)


def _by_ends(edges: EdgeList, keys: list[Any], values: list[Any]) -> list[Any]:
    """Parallel edges are drawn as one, so a pair's values all go to the first of its edges."""
    for key in keys:
        if not isinstance(key, tuple) or len(key) < 2:
            raise ValueError(f"edge_width must be keyed by edges, as (u, v); it has the key {key!r}")
    widths = _as_numbers(values, "edge_width", lambda place: f"edge {keys[place]!r}").tolist()
    sources = edges.nodes.numbers([key[0] for key in keys]).tolist()
    targets = edges.nodes.numbers([key[1] for key in keys]).tolist()

    totals: dict[tuple[int, int], float] = {}
    for key, source, target, width in zip(keys, sources, targets, widths, strict=True):
        pair = (source, target) if edges.directed else (min(source, target), max(source, target))
        names_a_parallel_edge = len(key) > 2
        totals[pair] = width + (totals.get(pair, 0) if names_a_parallel_edge else 0)

    listed_pairs = zip(edges.sources.tolist(), edges.targets.tolist(), strict=True)
    found = [totals.pop(pair, None) for pair in listed_pairs]
    if keys and found and found.count(None) == len(found):
        warn_caller(f"edge_width names none of the edges: it has {keys[0]!r}; key it as the graph is keyed")
    return found


def _as_numbers(values: Any, argument: str, describe: Callable[[int], str]) -> Floats:
    """The values as floats, NaN where one is missing. `describe` names the node or edge at a place, for the message."""
    numbers = np.full(len(values), np.nan)
    for place, value in enumerate(values):
        if value is None or type(value).__name__ == "NAType":
            continue
        try:
            numbers[place] = float(value)
        except (TypeError, ValueError, OverflowError):
            numbers[place] = np.inf
    invalid = np.flatnonzero(np.isinf(numbers)).tolist()
    if invalid:
        raise ValueError(f"{argument} takes finite numbers, and {describe(invalid[0])} has {values[invalid[0]]!r}")
    return numbers
