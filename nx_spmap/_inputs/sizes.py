"""Read the numbers that a picture shows as sizes of nodes, and as widths and signs of edges."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._inputs.edge_lists import EdgeList
from nx_spmap._inputs.edge_values import read_edge_values
from nx_spmap._inputs.graphs import as_floats, read_network
from nx_spmap._inputs.nodes import Nodes
from nx_spmap._inputs.tables import is_number
from nx_spmap._inputs.values import read_node_values
from nx_spmap._runtime.checks import check_number
from nx_spmap._runtime.types import Floats, GraphLike


def read_node_sizes(nodes: Nodes, sizes: Any) -> Floats | float | None:
    """None, one size for all, or a number for each node, NaN where it is missing."""
    if sizes is None:
        return None
    if isinstance(sizes, Real):
        return check_number("node_size", sizes, least=0)
    values = read_node_values(nodes, sizes, "node_size")
    return _as_numbers(values, "node_size", lambda place: f"node {nodes.labels[place]!r}")


def read_edge_widths(G: GraphLike, edges: EdgeList, widths: Any) -> Floats | float | None:
    """Likewise for each listed edge."""
    if widths is None:
        return None
    if isinstance(widths, Real):
        return check_number("edge_width", widths, least=0)

    def describe_edge(place: int) -> str:
        labels = edges.nodes.labels
        return f"edge {(labels[edges.sources[place]], labels[edges.targets[place]])!r}"

    return _as_numbers(read_edge_values(G, edges, widths, "edge_width"), "edge_width", describe_edge)


def read_signed_network(
    edges: EdgeList, weight: str | None, distance: str | None
) -> tuple[Network, Network, Floats | None]:
    """The network of the positive edges, that of all edges by their absolute weights, and each listed edge's weight.

    The last is None unless some are negative.
    """
    try:
        network = read_network(edges, weight, distance)
        return network, network, None
    except ValueError:
        weights = as_floats(edges.values(weight))
        if distance is not None or not (weights < 0).any():
            raise
    absolute = read_network(edges._replace(values=lambda _: np.abs(weights)), weight, None)
    positive = read_network(edges._replace(values=lambda _: np.maximum(weights, 0)), weight, None)
    return positive, absolute, weights


def _as_numbers(values: list[Any], argument: str, describe: Callable[[int], str]) -> Floats:
    """The values as floats, NaN where one is missing. `describe` names the node or edge at a place, for the message."""
    numbers = as_floats(values)
    for place in np.flatnonzero(~np.isfinite(numbers)).tolist():
        value = values[place]
        is_missing = value is None or (np.isnan(numbers[place]) and is_number(value))  # such as the text "nan"
        if not is_missing:
            raise ValueError(f"{argument} takes finite numbers, and {describe(place)} has {value!r}")
    return numbers
