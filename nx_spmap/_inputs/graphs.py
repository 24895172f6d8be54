"""The one reader of graphs: every public function that takes `G` turns it into arrays here."""

from typing import Any

import networkx as nx
import numpy as np

from nx_spmap._graphs.families import FAMILIES_ATTRIBUTE, NO_FAMILIES, families_from_text
from nx_spmap._graphs.network import Network, gaussian_similarity, merge_directions, merge_edges
from nx_spmap._inputs.edge_lists import EdgeList, list_edges
from nx_spmap._inputs.kinds import is_igraph
from nx_spmap._inputs.nodes import Nodes, list_names
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.types import Floats, GraphLike, Indices

METRIC_ATTRIBUTE = "coupling_metric"  # of a graph whose edges hold the distances that `coupling_graph` measured

# What other programs call the weight, in upper or lower case.
_WEIGHT_ALIASES = {"weight", "weights", "value", "strength", "similarity"}


def read_graph(G: GraphLike, weight: str | None, distance: str | None) -> tuple[Nodes, Network]:
    """The nodes in the graph's order, and its edges as `read_network` gives them."""
    edges = list_edges(G)
    return edges.nodes, read_network(edges, weight, distance)


def read_graph_with_distances(G: GraphLike, weight: str | None, distance: str | None) -> tuple[Nodes, Network]:
    """As `read_graph`, but with the distances that `coupling_graph` left on the edges."""
    edges = list_edges(G)
    return edges.nodes, with_distances(G, edges, read_network(edges, weight, distance), weight)


def with_distances(G: GraphLike, edges: EdgeList, network: Network, weight: str | None) -> Network:
    """The network of a graph that `coupling_graph` made from distances, with those as its lengths.

    They are left out if the caller has since changed the weights, so that the two no longer agree.
    """
    metric = _graph_attribute(G, METRIC_ATTRIBUTE)
    if metric is None or not len(network.weights):
        return network

    if network.lengths is None:
        if weight != "weight":
            return network
        try:
            lengths = read_network(edges, None, "distance").lengths
        except ValueError:
            return network
        if lengths is None or not _fall_together(network.weights, lengths):
            return network
        network = network._replace(lengths=lengths)
    return with_straight_lengths(network, metric)


def read_families(G: GraphLike) -> Indices:
    """The pairs of nodes whose components `coupling_graph` found alike, or none if the graph has changed since."""
    text = _graph_attribute(G, FAMILIES_ATTRIBUTE)
    if text is None:
        return NO_FAMILIES
    return families_from_text(str(text), G.vcount() if is_igraph(G) else len(G))


def _graph_attribute(G: GraphLike, name: str) -> Any:
    if isinstance(G, nx.Graph):
        return G.graph.get(name)
    return G[name] if is_igraph(G) and name in G.attributes() else None


def with_straight_lengths(network: Network, metric: Any) -> Network:
    return network if network.lengths is None else network._replace(lengths=straight_lengths(network.lengths, metric))


def straight_lengths(distances: Floats, metric: Any) -> Floats:
    """Some metrics are squares of a Euclidean distance, which would halve every estimate of the dimension."""
    return np.sqrt(distances) if metric in ("cosine", "correlation", "sqeuclidean") else distances


def _fall_together(weights: Floats, lengths: Floats) -> bool:
    """Whether the longer of any two edges is the lighter."""
    if len(weights) != len(lengths):
        return False
    by_length = weights[np.argsort(lengths)]
    return bool((by_length[1:] <= by_length[:-1] * (1 + 1e-6)).all())


def read_network(edges: EdgeList, weight: str | None, distance: str | None) -> Network:
    """A simple undirected graph whose edges are sorted, each with its head below its tail.

    Loops are ignored, and a weight of 0 is no edge. The weights of parallel edges add, and of their lengths the
    shortest counts. Where the two directions differ, the stronger edge stands for the pair.
    """
    size = len(edges.nodes)
    is_loop = edges.sources == edges.targets
    if distance is None:
        values = _edge_values(edges, "weight", weight)
        kept = ~is_loop & (values > 0)
    else:
        values = _edge_values(edges, "distance", distance)
        kept = ~is_loop
    parallel_rule = np.add if distance is None else np.minimum
    direction_rule = np.maximum if distance is None else np.minimum

    heads = edges.sources
    tails = edges.targets
    if not kept.all():
        heads = heads[kept]
        tails = tails[kept]
        values = values[kept]
    with np.errstate(over="ignore"):
        heads, tails, values = merge_edges(size, heads, tails, values, parallel_rule)
    if edges.directed:
        heads, tails, values = merge_directions(size, heads, tails, values, direction_rule)

    if distance is not None:
        return Network(size, heads, tails, gaussian_similarity(values), values)
    finite_weights = np.minimum(values, np.finfo(np.float64).max)  # a sum of parallel weights may have overflowed
    return Network(size, heads, tails, finite_weights)


def _edge_values(edges: EdgeList, argument: str, name: str | None) -> Floats:
    """The checked value of the attribute `name` on each edge. `argument` is "weight" or "distance", for messages."""
    if name is None or not len(edges.sources):
        return np.ones(len(edges.sources))
    if callable(name) or name.__hash__ is None:
        raise TypeError(f"{argument} must be the name of an edge attribute, or None; got {type(name).__name__}")
    stored = edges.values(name)
    values = as_floats(stored)

    # Listing a networkx graph's attributes is slow, and the attribute can be absent only if every value is 1.
    may_be_absent = isinstance(stored, np.ndarray) or (values == 1).all()
    if may_be_absent:
        present = edges.attributes()
        if name not in present:
            _report_absent_attribute(argument, name, present)

    all_are_valid = values.min() >= 0 and values.max() < np.inf
    if not all_are_valid:
        _refuse_invalid_values(edges, argument, name, stored, values)
    return values


def _refuse_invalid_values(edges: EdgeList, argument: str, name: str, stored: Any, values: Floats) -> None:
    """Raise an error that names the first edge with an invalid value. Loops are ignored, so theirs do not count."""
    is_valid = np.isfinite(values) & (values >= 0)
    invalid_edges = np.flatnonzero(~is_valid & (edges.sources != edges.targets))
    if not len(invalid_edges):
        return

    first = invalid_edges[0]
    labels = edges.nodes.labels
    edge = (labels[edges.sources[first]], labels[edges.targets[first]])
    value = stored[first].item() if isinstance(stored[first], np.generic) else stored[first]
    if argument == "weight" and values[first] < 0:
        remedy = (
            f"mend or remove the negative edges ({(values < 0).sum()} in all), as by setting them to 0, which keeps "
            "opposites apart where weight=None would join them"
        )
    else:
        remedy = (
            f"mend or remove such edges ({len(invalid_edges)} in all), or pass {argument}=None to ignore the attribute"
        )
    raise ValueError(
        f"edge {edge!r} has {name}={value!r}, but a {argument} must be a finite number of at least 0; {remedy}"
    )


def _report_absent_attribute(argument: str, name: Any, present: set[Any]) -> None:
    """A name that the caller chose must exist. The default need not, but a likely stand-in for it gets a warning."""
    is_default = argument == "weight" and name == "weight"
    if not is_default:
        raise ValueError(f"{argument}={name!r} names no edge attribute; the edges have {list_names(present)}")
    aliases = sorted(other for other in present if isinstance(other, str) and other.lower() in _WEIGHT_ALIASES)
    if aliases:
        warn_caller(
            f"no edge has 'weight', so all count alike, but the edges have {' and '.join(map(repr, aliases))}; "
            f"pass weight={aliases[0]!r} to use it, or weight=None to do without"
        )


def as_floats(stored: Any) -> Floats:
    """The values as float64. Whatever is not a real number becomes NaN."""
    if isinstance(stored, np.ndarray):
        if stored.dtype.kind == "c":
            stored = np.where(stored.imag == 0, stored.real, np.nan)
        return stored.astype(np.float64)
    try:
        return np.fromiter(map(float, stored), np.float64, len(stored))
    except (TypeError, ValueError, OverflowError):
        return np.array([_float_or_nan(value) for value in stored])


def _float_or_nan(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return np.nan
