"""Read the `landmarks` of a layout that maps distances."""

from collections.abc import Sequence
from numbers import Number
from typing import Any

from nx_spmap._inputs.nodes import as_nodes
from nx_spmap._inputs.values import read_node_subset
from nx_spmap._runtime.checks import check_count
from nx_spmap._runtime.types import Mask, Node


def read_landmarks(nodes: Sequence[Node], landmarks: Any) -> int | Mask | None:
    """None to choose by size, a count, or a mask of the nodes that the caller named."""
    if landmarks is None:
        return None
    if isinstance(landmarks, Number):
        return check_count("landmarks", landmarks, least=2)
    named, unknown_keys = read_node_subset(as_nodes(nodes), landmarks, "landmarks")
    if unknown_keys:
        raise ValueError(
            f"landmark {unknown_keys[0]!r} is not a node; list nodes of the graph, or give a number of landmarks"
        )
    if named.sum() < min(2, len(nodes)):
        raise ValueError(f"landmarks must name at least 2 nodes; got {named.sum()}")
    return named
