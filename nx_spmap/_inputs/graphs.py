"""The one reader of graphs: every public function that takes `G` turns it into arrays here."""

from typing import Any

import numpy as np

from nx_spmap._graphs.network import Network, gaussian_similarity, merge_directions, merge_edges
from nx_spmap._inputs.edge_lists import EdgeList, list_edges
from nx_spmap._inputs.nodes import Nodes
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.types import Array, GraphLike

_WEIGHT_ALIASES = {"weight", "weights", "value", "strength", "similarity"}  # in any case, as other programs write it


def read_graph(G: GraphLike, weight: str | None, distance: str | None) -> tuple[Nodes, Network]:
    """The nodes in graph order, and `read_network` of the edges."""
    edges = list_edges(G)
    return edges.nodes, read_network(edges, weight, distance)


def read_network(edges: EdgeList, weight: str | None, distance: str | None) -> Network:
    """The edges sorted, with each head below its tail.

    Loops are ignored and a weight of 0 is no edge. Parallel similarities add, and of parallel lengths
    the shortest counts. Where the two directions differ, the stronger tie stands for the pair.
    """
    size, heads, tails = len(edges.nodes), edges.sources, edges.targets
    values = _edge_values(edges, "weight", weight) if distance is None else _edge_values(edges, "distance", distance)
    kept = (heads != tails) & ((values > 0) | (distance is not None))
    if not kept.all():
        heads, tails, values = heads[kept], tails[kept], values[kept]
    parallel, opposite = (np.add, np.maximum) if distance is None else (np.minimum, np.minimum)
    with np.errstate(over="ignore"):
        heads, tails, values = merge_edges(size, heads, tails, values, parallel)
    if edges.directed:
        heads, tails, values = merge_directions(size, heads, tails, values, opposite)
    if distance is not None:
        return Network(size, heads, tails, gaussian_similarity(values), values)
    return Network(size, heads, tails, np.minimum(values, np.finfo(np.float64).max))


def _edge_values(edges: EdgeList, argument: str, name: str | None) -> Array:
    if name is None or not len(edges.sources):
        return np.ones(len(edges.sources))
    if callable(name) or name.__hash__ is None:
        raise TypeError(f"{argument} must be the name of an edge attribute, or None; got {type(name).__name__}")
    stored = edges.values(name)
    values = _as_floats(stored)
    # Only if every value is 1 can the attribute be absent, and listing the attributes is slow.
    if (isinstance(stored, np.ndarray) or (values == 1).all()) and name not in (present := edges.attributes()):
        _report_absence(argument, name, present)
    if not (values.min() >= 0 and values.max() < np.inf):
        _report_faults(edges, argument, name, stored, values)
    return values


def _report_faults(edges: EdgeList, argument: str, name: str, stored: Any, values: Array) -> None:
    faulty = np.flatnonzero(~(np.isfinite(values) & (values >= 0)) & (edges.sources != edges.targets))
    if not len(faulty):
        return
    first = faulty[0]
    edge = edges.nodes.labels[edges.sources[first]], edges.nodes.labels[edges.targets[first]]
    value = stored[first].item() if isinstance(stored[first], np.generic) else stored[first]
    remedy = f"mend or remove such edges ({len(faulty)} in all), or pass {argument}=None to ignore the attribute"
    if argument == "weight" and values[first] < 0:
        remedy = (
            f"mend or remove the negative edges ({(values < 0).sum()} in all), as by setting them to 0, which keeps "
            "opposites apart where weight=None would tie them together"
        )
    raise ValueError(
        f"edge {edge!r} has {name}={value!r}, but a {argument} must be a finite number of at least 0; {remedy}"
    )


def _report_absence(argument: str, name: Any, present: set[Any]) -> None:
    if (argument, name) != ("weight", "weight"):
        listing = ", ".join(sorted(map(repr, present))) or "no attributes"
        raise ValueError(f"{argument}={name!r} names no edge attribute; the edges have {listing}")
    if aliases := sorted(other for other in present if isinstance(other, str) and other.lower() in _WEIGHT_ALIASES):
        warn_caller(
            f"no edge has 'weight', so all count alike, but the edges have {' and '.join(map(repr, aliases))}; "
            f"pass weight={aliases[0]!r} to use it, or weight=None to do without"
        )


def _as_floats(stored: Any) -> Array:
    """Whatever is not a real number becomes NaN."""
    if isinstance(stored, np.ndarray):
        real = np.where(stored.imag == 0, stored.real, np.nan) if stored.dtype.kind == "c" else stored
        return real.astype(np.float64)
    try:
        return np.fromiter(map(float, stored), np.float64, len(stored))
    except (TypeError, ValueError, OverflowError):
        return np.array([_float_or_nan(value) for value in stored])


def _float_or_nan(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return np.nan
