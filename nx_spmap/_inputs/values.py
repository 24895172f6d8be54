"""The one reader of values for nodes, and of sets of nodes."""

import sys
from collections.abc import Iterable, Mapping, Sequence, Set
from numbers import Real
from typing import Any

import numpy as np
from networkx.classes.reportviews import DiDegreeView, NodeDataView

from nx_spmap._inputs.kinds import is_instance
from nx_spmap._inputs.nodes import Nodes, as_nodes
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.types import Indices, Mask, Node


def is_keyed(values: Any) -> bool:
    """Whether the values come with keys: a dict, a pandas Series, or a networkx view such as `G.degree`."""
    return isinstance(values, Mapping | DiDegreeView | NodeDataView) or is_instance(values, "pandas", "Series")


def keys_and_values(values: Any) -> tuple[list[Any], list[Any]]:
    """The two lists of values that `is_keyed` accepts."""
    if is_instance(values, "pandas", "Series"):
        return values.index.tolist(), values.tolist()
    by_key = values if isinstance(values, Mapping) else dict(iter(values))
    return list(by_key), list(by_key.values())


def read_node_values(nodes: Sequence[Node], values: Any, argument: str) -> list[Any]:
    """One value for each node, None where it is missing: from an attribute's name, by key, or in node order."""
    nodes = as_nodes(nodes)
    if isinstance(values, str):
        found = nodes.attribute(values, argument)
    elif is_keyed(values):
        found = _by_key(nodes, values, argument)
    else:
        in_order = None if isinstance(values, Set) else as_list(values)
        found = in_order or []
        if len(found) != len(nodes):
            raise ValueError(
                f"{argument} must be a node attribute's name, a dict, or one value for each of the {len(nodes)} "
                f"nodes in their order; got {len(found)} values in a {type(values).__name__}"
            )
    return missing_as_none(found)


def read_node_set(nodes: Sequence[Node], chosen: Any, argument: str) -> Mask:
    """A mask, from a collection of nodes or from True and False for each node. Keys of no node are ignored."""
    mask, _ = read_node_subset(as_nodes(nodes), chosen, argument)
    return mask


def read_node_subset(
    nodes: Nodes, chosen: Any, argument: str, warn_if_ambiguous: bool = False
) -> tuple[Mask, list[Any]]:
    """`read_node_set`, and the keys that name no node.

    With `warn_if_ambiguous`, a number that is one igraph vertex's index and another's name gets a warning.
    """
    if isinstance(chosen, str) and chosen in nodes.attributes():
        return _as_mask(read_node_values(nodes, chosen, argument), argument), []
    keys, values = keys_and_values(chosen) if is_keyed(chosen) else (None, as_list(chosen))
    if values is None:
        raise TypeError(
            f"{argument} must be a collection of nodes, such as [{chosen!r}], a boolean mask, or the name of a node "
            f"attribute that is true or false; got {chosen!r}"
        )

    # Unless they are a mask, a dict names nodes by its keys, and a Series by its values.
    names_by_key = keys is not None and not is_instance(chosen, "pandas", "Series")
    may_be_mask = names_by_key or not isinstance(chosen, Set)
    if may_be_mask and _is_mask(nodes, missing_as_none(values)):
        marks = read_node_values(nodes, values if keys is None else chosen, argument)
        return _as_mask(marks, argument), []
    covers_every_node = names_by_key and len(values) == len(nodes) > 1
    if covers_every_node and all(isinstance(value, Real) for value in values):
        warn_caller(f"{argument} has a number for every node, so all are chosen; pass the nodes, or True and False")

    named = keys if keys is not None and names_by_key else values
    numbers = nodes.numbers(named, warn_about=argument if warn_if_ambiguous else None)
    mask = np.zeros(len(nodes), dtype=np.bool_)
    mask[numbers[numbers >= 0]] = True
    if named and not mask.any():
        nodes.warn_of_unknown_keys(argument, named[0])
    unknown_keys = [named[place] for place in np.flatnonzero(numbers < 0).tolist()]
    return mask, unknown_keys


def match_labels(nodes: Nodes, labels: Sequence[Any], argument: str) -> Indices:
    """`Nodes.numbers` for the index of a Series or a frame. If it names no node but is as long, it is in order."""
    numbers = nodes.numbers(labels, warn_about=argument, ordered=True)
    matched = numbers[numbers >= 0]
    if len(labels) == len(nodes) and not len(matched):
        return np.arange(len(nodes), dtype=np.int64)

    repeated = np.flatnonzero(np.bincount(matched) > 1)
    if len(repeated):
        raise ValueError(f"the index of {argument} repeats {nodes.labels[repeated[0]]!r}; give each node one value")
    if len(matched) < len(labels) == len(nodes) and list(labels) == list(range(len(nodes))):
        warn_caller(
            f"{argument} is matched to the nodes by its index, which only counts its rows and lacks some nodes; "
            f"if the rows are in node order, pass {argument}.to_numpy()"
        )
    return numbers


def _by_key(nodes: Nodes, keyed: Any, argument: str) -> list[Any]:
    keys, values = keys_and_values(keyed)
    is_series = is_instance(keyed, "pandas", "Series")
    numbers = match_labels(nodes, keys, argument) if is_series else nodes.numbers(keys, ordered=True)
    if keys and (numbers < 0).all():
        nodes.warn_of_unknown_keys(argument, keys[0])
    value_of_number = dict(zip(numbers.tolist(), values, strict=True))
    return list(map(value_of_number.get, range(len(nodes))))


def as_list(values: Any) -> list[Any] | None:
    """Plain Python values, or None if this is no collection. The rows of a table become tuples."""
    if is_instance(values, "igraph", "VertexSeq"):
        return values.indices
    is_collection = isinstance(values, Iterable) or hasattr(values, "__array__")
    is_single_value = isinstance(values, str | bytes) or getattr(values, "shape", None) == ()
    if is_single_value or not is_collection:
        return None

    if len(getattr(values, "shape", ())) == 2:
        return [row[0] if len(row) == 1 else tuple(row) for row in np.asarray(values).tolist()]
    if isinstance(values, np.ndarray):
        # `tolist` would turn fine-grained times into integers.
        return list(values) if values.dtype.kind in "mM" else values.tolist()
    if hasattr(values, "to_pylist"):  # Arrow's own items are not Python's
        return values.to_pylist()
    listed = list(values)
    if listed and is_instance(listed[0], "igraph", "Vertex"):
        return [vertex.index for vertex in listed]
    return listed


def missing_as_none(values: list[Any]) -> list[Any]:
    """Every library's mark for a missing value becomes None."""
    pandas = sys.modules.get("pandas")
    missing_value = getattr(pandas, "NA", None)
    missing_time = getattr(pandas, "NaT", None)
    cleaned = []
    for value in values:
        is_nan = isinstance(value, float | np.generic) and value != value
        cleaned.append(None if is_nan or value is missing_value or value is missing_time else value)
    return cleaned


def _is_mask(nodes: Nodes, values: list[Any]) -> bool:
    """Booleans are a mask, unless the nodes are booleans. So are 0 and 1, one for each of three or more nodes."""
    present = [value for value in values if value is not None]
    if present and all(isinstance(value, bool | np.bool_) for value in present):
        return not any(isinstance(node, bool) for node in nodes)
    return len(present) == len(nodes) > 2 and all(isinstance(value, Real) and value in (0, 1) for value in present)


def _as_mask(values: list[Any], argument: str) -> Mask:
    """A missing value counts as false."""
    for value in values:
        is_truth_value = isinstance(value, Real | np.bool_) and value in (0, 1)
        if value is not None and not is_truth_value:
            raise ValueError(f"{argument} must be true or false for each node, and one has {value!r}")
    return np.fromiter(map(bool, values), np.bool_, len(values))
