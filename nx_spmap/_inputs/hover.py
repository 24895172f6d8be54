"""Read `hover`: the facts that a page tells about each node."""

from collections.abc import Mapping
from typing import Any

from nx_spmap._inputs.kinds import is_instance
from nx_spmap._inputs.labels import printable
from nx_spmap._inputs.nodes import Nodes
from nx_spmap._inputs.values import read_node_values


def read_hover(nodes: Nodes, hover: Any) -> dict[str, list[Any]]:
    """For each title, a value or None for each node."""
    facts = {}
    for title, column in _columns(nodes, hover).items():
        if is_instance(column, "polars", "Series"):
            column = column.to_list()  # or a cell that is a list would come as a Series
        facts[printable(title)] = read_node_values(nodes, column, "hover")
    return facts


def _columns(nodes: Nodes, hover: Any) -> Mapping[Any, Any]:
    if hover is None or hover is False:
        return {}
    if hover is True:
        return {name: nodes.attribute(name, "hover") for name in sorted(nodes.attributes(), key=str)}
    if isinstance(hover, str):
        return {hover: hover}
    if is_instance(hover, "pandas", "DataFrame") or is_instance(hover, "polars", "DataFrame"):
        return {title: hover[title] for title in hover.columns}
    if isinstance(hover, Mapping) and not _is_keyed_by_node(nodes, hover):
        return hover
    are_texts = isinstance(hover, list | tuple | set) and all(isinstance(name, str) for name in hover)
    if are_texts and (len(hover) != len(nodes) or set(hover) <= nodes.attributes()):
        return {name: name for name in hover}
    return {getattr(hover, "name", None) or "value": hover}


def _is_keyed_by_node(nodes: Nodes, hover: Mapping[Any, Any]) -> bool:
    """A title may happen to be a node's name, but then not all are."""
    is_node = nodes.numbers(list(hover)) >= 0
    most_are_nodes = 2 * is_node.sum() > len(is_node)
    could_be_titles = all(isinstance(key, str) for key in hover)
    return bool(is_node.any() and (most_are_nodes or not could_be_titles))
