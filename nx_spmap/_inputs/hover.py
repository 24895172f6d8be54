"""Read `hover`: the facts that a page tells about each node."""

from collections.abc import Mapping
from typing import Any

from nx_spmap._inputs.kinds import is_instance
from nx_spmap._inputs.nodes import Nodes
from nx_spmap._inputs.values import read_node_values


def read_hover(nodes: Nodes, hover: Any) -> dict[str, list[Any]]:
    """For each title, a value or None for each node."""
    return {str(title): read_node_values(nodes, values, "hover") for title, values in _columns(nodes, hover).items()}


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
    named = nodes.numbers(list(hover)) >= 0
    return bool(named.any()) and (2 * named.sum() > len(named) or not all(isinstance(key, str) for key in hover))
