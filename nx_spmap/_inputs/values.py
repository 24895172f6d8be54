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
from nx_spmap._runtime.types import Array, Node


def is_keyed(values: Any) -> bool:
    """Whether the values come with keys: a dict, a pandas Series, or a networkx view such as `G.degree`."""
    return isinstance(values, Mapping | DiDegreeView | NodeDataView) or is_instance(values, "pandas", "Series")


def keys_and_values(values: Any) -> tuple[list[Any], list[Any]]:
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
        found = [] if isinstance(values, Set) else _listed(values) or []
        if len(found) != len(nodes):
            raise ValueError(
                f"{argument} must be a node attribute's name, a dict, or one value for each of the {len(nodes)} "
                f"nodes in their order; got {len(found)} values in a {type(values).__name__}"
            )
    return _without_gaps(found)


def read_node_set(nodes: Sequence[Node], chosen: Any, argument: str) -> Array:
    """A mask, from a collection of nodes or from True and False for each node. Keys of no node are ignored."""
    return read_node_subset(as_nodes(nodes), chosen, argument)[0]


def read_node_subset(nodes: Nodes, chosen: Any, argument: str, warn_about: bool = False) -> tuple[Array, list[Any]]:
    """`read_node_set`, and the keys that name no node. `warn_about` is as in `Nodes.numbers`."""
    if isinstance(chosen, str) and chosen in nodes.attributes():
        return _marks(read_node_values(nodes, chosen, argument), argument), []
    keys, values = keys_and_values(chosen) if is_keyed(chosen) else (None, _listed(chosen))
    if values is None:
        raise TypeError(
            f"{argument} must be a collection of nodes, such as [{chosen!r}], a boolean mask, or the name of a node "
            f"attribute that is true or false; got {chosen!r}"
        )
    by_key = keys is not None and not is_instance(chosen, "pandas", "Series")
    if not isinstance(chosen, Set) or by_key:
        if _is_mask(nodes, _without_gaps(values)):
            return _marks(read_node_values(nodes, values if keys is None else chosen, argument), argument), []
        if by_key and len(values) == len(nodes) > 1 and all(isinstance(value, Real) for value in values):
            warn_caller(f"{argument} has a number for every node, so all are chosen; pass the nodes, or True and False")
    named = keys if keys is not None and by_key else values
    numbers, mask = nodes.numbers(named, argument if warn_about else None), np.zeros(len(nodes), dtype=np.bool_)
    mask[numbers[numbers >= 0]] = True
    if named and not mask.any():
        nodes.warn_of_unknown_keys(argument, named[0])
    return mask, [named[place] for place in np.flatnonzero(numbers < 0).tolist()]


def match_labels(nodes: Nodes, labels: Sequence[Any], argument: str) -> Array:
    """`Nodes.numbers` for the index of a Series or a frame. If it names no node but is as long, it is in order."""
    numbers = nodes.numbers(labels, argument, ordered=True)
    matched = np.flatnonzero(numbers >= 0)
    if len(labels) == len(nodes) and not len(matched):
        return np.arange(len(nodes), dtype=np.int64)
    if len(repeated := np.flatnonzero(np.bincount(numbers[matched]) > 1)):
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
    return list(map(dict(zip(numbers.tolist(), values, strict=True)).get, range(len(nodes))))


def _listed(values: Any) -> list[Any] | None:
    """Plain Python values, or None if this is no collection. The rows of a table are tuples."""
    if is_instance(values, "igraph", "VertexSeq"):
        return values.indices
    if not isinstance(values, Iterable | np.ndarray) and not hasattr(values, "__array__"):
        return None
    if isinstance(values, str | bytes) or getattr(values, "shape", None) == ():
        return None
    if len(getattr(values, "shape", ())) == 2:
        return [row[0] if len(row) == 1 else tuple(row) for row in np.asarray(values).tolist()]
    if isinstance(values, np.ndarray):
        return list(values) if values.dtype.kind in "mM" else values.tolist()
    if hasattr(values, "to_pylist"):  # Arrow's own items are not Python's
        return values.to_pylist()
    listed = list(values)
    return [vertex.index for vertex in listed] if listed and is_instance(listed[0], "igraph", "Vertex") else listed


def _without_gaps(values: list[Any]) -> list[Any]:
    """Every library's mark for a missing value becomes None."""
    pandas = sys.modules.get("pandas")
    absent, no_time = (None, None) if pandas is None else (pandas.NA, pandas.NaT)
    return [
        None
        if value is absent or value is no_time or (isinstance(value, float | np.generic) and value != value)
        else value
        for value in values
    ]


def _is_mask(nodes: Nodes, values: list[Any]) -> bool:
    """Booleans are a mask, unless the nodes are booleans. So are 0 and 1, one for each of three or more nodes."""
    present = [value for value in values if value is not None]
    if present and all(isinstance(value, bool | np.bool_) for value in present):
        return not any(isinstance(node, bool) for node in nodes)
    return len(present) == len(nodes) > 2 and all(isinstance(value, Real) and value in (0, 1) for value in present)


def _marks(values: list[Any], argument: str) -> Array:
    for value in values:
        if value is not None and not (isinstance(value, Real | np.bool_) and value in (0, 1)):
            raise ValueError(f"{argument} must be true or false for each node, and one has {value!r}")
    return np.fromiter(map(bool, values), np.bool_, len(values))
