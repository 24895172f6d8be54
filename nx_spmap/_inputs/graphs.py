"""The one reader of graphs: every public function that takes `G` turns it into arrays here."""

from typing import Any

import numpy as np

from nx_spmap._graphs.network import Network, gaussian_similarity, merge_edges
from nx_spmap._inputs.edge_lists import EdgeList, list_edges
from nx_spmap._inputs.nodes import Nodes
from nx_spmap._runtime.types import Array, GraphLike


def read_graph(G: GraphLike, weight: str | None, distance: str | None) -> tuple[Nodes, Network]:
    """Return the nodes in graph order, and the edges sorted, with each head below its tail.

    Loops are ignored and a weight of 0 is no edge. Parallel similarities add, and of parallel lengths
    the shortest counts. Where the two directions differ, the stronger tie stands for the pair.
    """
    edges = list_edges(G)
    size = len(edges.nodes)
    values = _edge_values(edges, "weight", weight) if distance is None else _edge_values(edges, "distance", distance)
    kept = (edges.sources != edges.targets) & ((values > 0) | (distance is not None))
    parallel, opposite = (np.add, np.maximum) if distance is None else (np.minimum, np.minimum)
    with np.errstate(over="ignore"):
        heads, tails, values = merge_edges(size, edges.sources[kept], edges.targets[kept], values[kept], parallel)
    if edges.directed:
        heads, tails, values = merge_edges(size, np.minimum(heads, tails), np.maximum(heads, tails), values, opposite)
    if distance is not None:
        return edges.nodes, Network(size, heads, tails, gaussian_similarity(values), values)
    return edges.nodes, Network(size, heads, tails, np.minimum(values, np.finfo(np.float64).max))


def _edge_values(edges: EdgeList, argument: str, name: str | None) -> Array:
    if name is None or not len(edges.sources):
        return np.ones(len(edges.sources))
    if (argument, name) != ("weight", "weight"):
        _require_attribute(edges, argument, name)
    stored = edges.values(name)
    values = _as_floats(stored)
    faulty = np.flatnonzero(~(np.isfinite(values) & (values >= 0)) & (edges.sources != edges.targets))
    if len(faulty):
        first = faulty[0]
        edge = edges.nodes[edges.sources[first]], edges.nodes[edges.targets[first]]
        value = stored[first].item() if isinstance(stored[first], np.generic) else stored[first]
        raise ValueError(
            f"edge {edge!r} has {name}={value!r}, but a {argument} must be a finite number of at least 0; "
            f"mend or remove such edges ({len(faulty)} in all), or pass {argument}=None to ignore the attribute"
        )
    return values


def _require_attribute(edges: EdgeList, argument: str, name: Any) -> None:
    if callable(name) or name.__hash__ is None:
        raise TypeError(f"{argument} must be the name of an edge attribute, or None; got {type(name).__name__}")
    present = edges.attributes()
    if name not in present:
        listing = ", ".join(sorted(map(repr, present))) or "no attributes"
        raise ValueError(f"{argument}={name!r} names no edge attribute; the edges have {listing}")


def _as_floats(stored: Any) -> Array:
    """Whatever is not a real number becomes NaN."""
    if isinstance(stored, np.ndarray):
        return np.where(stored.imag == 0, stored.real, np.nan).astype(np.float64, copy=False)
    try:
        return np.fromiter(map(float, stored), np.float64, len(stored))
    except (TypeError, ValueError, OverflowError):
        return np.array([_float_or_nan(value) for value in stored])


def _float_or_nan(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return np.nan
