"""The one reader of values for edges."""

from typing import Any

from networkx.classes.reportviews import OutEdgeDataView

from nx_spmap._inputs.edge_lists import EdgeList
from nx_spmap._inputs.kinds import is_igraph, is_instance, is_sparse
from nx_spmap._inputs.nodes import list_names
from nx_spmap._inputs.values import as_list, is_keyed, keys_and_values, missing_as_none
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.types import GraphLike


def read_edge_values(G: GraphLike, edges: EdgeList, values: Any, argument: str) -> list[Any]:
    """One value for each listed edge, None where it is missing: from an attribute's name, by its ends, or in order."""
    count = len(edges.sources)
    if isinstance(values, str):
        values = _attribute(G, edges, values, argument)
    if isinstance(values, OutEdgeDataView):
        values = [edge[-1] for edge in values]
    is_flat_series = is_instance(values, "pandas", "Series") and values.index.nlevels == 1
    if is_keyed(values) and not is_flat_series:
        values = _by_ends(edges, *keys_and_values(values), argument)

    found = as_list(values) or []
    if len(found) != count:
        raise ValueError(
            f"{argument} must be one value for all edges, an edge attribute's name, a dict keyed by (u, v), or one "
            f"value for each of the {count} edges in their order; got {len(found)} values in a {type(values).__name__}"
        )
    return missing_as_none(found)


def _attribute(G: GraphLike, edges: EdgeList, name: str, argument: str) -> Any:
    """An edge that lacks a weight or a width has 1. One that lacks a colour has none."""
    if name == "weight" or not len(edges.sources):
        return edges.values(name)
    present = edges.attributes()
    if name not in present:
        raise ValueError(f"{argument}={name!r} names no edge attribute; the edges have {list_names(present)}")
    if argument == "edge_width" or is_sparse(G):
        return edges.values(name)
    return G.es[name] if is_igraph(G) else [value for *_, value in G.edges(data=name)]


def _by_ends(edges: EdgeList, keys: list[Any], values: list[Any], argument: str) -> list[Any]:
    """Parallel edges are drawn as one, so it does not matter which of them gets which of their values."""
    for key in keys:
        if not isinstance(key, tuple) or len(key) < 2:
            raise ValueError(f"{argument} must be keyed by edges, as (u, v); it has the key {key!r}")
    sources = edges.nodes.numbers([key[0] for key in keys]).tolist()
    targets = edges.nodes.numbers([key[1] for key in keys]).tolist()

    values_of_pair: dict[tuple[int, int], list[Any]] = {}
    for key, source, target, value in zip(keys, sources, targets, values, strict=True):
        pair = (source, target) if edges.directed else (min(source, target), max(source, target))
        names_a_parallel_edge = len(key) > 2
        values_of_pair[pair] = [value, *values_of_pair.get(pair, [])] if names_a_parallel_edge else [value]

    listed_pairs = list(zip(edges.sources.tolist(), edges.targets.tolist(), strict=True))
    if keys and listed_pairs and values_of_pair.keys().isdisjoint(listed_pairs):
        warn_caller(f"{argument} names none of the edges: it has {keys[0]!r}; key it as the graph is keyed")
    return [values_of_pair[pair].pop() if values_of_pair.get(pair) else None for pair in listed_pairs]
