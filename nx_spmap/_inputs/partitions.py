"""Read a caller's partition of the nodes, in any of its usual forms."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from nx_spmap._inputs.kinds import is_instance
from nx_spmap._inputs.nodes import Nodes
from nx_spmap._inputs.values import is_keyed, keys_and_values, read_node_values
from nx_spmap._runtime.types import Indices, Node


def read_partition(nodes: Nodes, partition: Any, argument: str) -> Indices:
    """A label from 0 for each node, or -1 for one that has no value or has the value -1."""
    labels, _ = read_named_partition(nodes, partition, argument)
    return labels


def read_named_partition(nodes: Nodes, partition: Any, argument: str) -> tuple[Indices, Sequence[Any]]:
    """`read_partition`, and what the caller calls each label.

    The partition is a collection of sets of nodes, values for nodes, or an igraph clustering.
    """
    if is_instance(partition, "igraph", "VertexDendrogram"):
        partition = partition.as_clustering()
    if is_instance(partition, "igraph", "Clustering"):
        return _labels_of_values(nodes, read_node_values(nodes, partition.membership, argument), argument)
    if is_keyed(partition):
        keys, values = keys_and_values(partition)
        if _are_sets(values):  # such as {"sales": {0, 1}, "support": {2, 3}}
            return _labels_of_sets(nodes, values, argument), keys
        if not is_instance(partition, "pandas", "Series") or len(keys) != len(nodes):
            places_of(nodes, keys, argument)
    elif not isinstance(partition, str) and not hasattr(partition, "shape"):
        try:
            partition = list(partition)  # networkx often gives a generator
        except TypeError:
            raise TypeError(
                f"{argument} must be a CommunityHierarchy, a list of sets of nodes, a value for each node or an "
                f"igraph clustering; got {type(partition).__name__}"
            ) from None
        if _are_sets(partition) and not _are_tuple_values(nodes, partition):
            return _labels_of_sets(nodes, partition, argument), range(len(partition))
    return _labels_of_values(nodes, read_node_values(nodes, partition, argument), argument)


def places_of(nodes: Nodes, keys: Sequence[Node], argument: str) -> Indices:
    """The place of the node that each key names. A key that names none is an error."""
    places = nodes.numbers(keys, ordered=True)
    if (places < 0).any():
        unknown = keys[int(places.argmin())]
        example = f", where a node is such as {nodes.labels[0]!r}" if len(nodes) else ""
        raise ValueError(f"{argument} names {unknown!r}, which is no node of the graph{example}; leave it out")
    return places


def places_in_hierarchy(nodes: Nodes, hierarchy_nodes: tuple[Node, ...], argument: str) -> Indices:
    """The place of each of a graph's nodes in a hierarchy, which must have the same nodes, in any order."""
    if hierarchy_nodes == tuple(nodes):
        return np.arange(len(nodes), dtype=np.int64)
    numbers = nodes.numbers(hierarchy_nodes, ordered=True)
    uncovered = np.setdiff1d(np.arange(len(nodes)), numbers)
    if (numbers < 0).any():
        difference = f"it has the node {hierarchy_nodes[int(numbers.argmin())]!r}, which G lacks"
    elif len(uncovered):
        difference = f"it lacks the node {nodes.labels[uncovered[0]]!r}"
    else:
        return np.argsort(numbers)
    raise ValueError(f"{argument} is the hierarchy of another graph: {difference}; pass community_hierarchy(G)")


def _are_sets(items: list[Any]) -> bool:
    return bool(items) and all(isinstance(item, Collection) and not isinstance(item, str | bytes) for item in items)


def _are_tuple_values(nodes: Nodes, items: list[Any]) -> bool:
    """One tuple for each node is a list of labels, such as (site, team), unless the tuples list the nodes once each."""
    if len(items) != len(nodes) or not all(isinstance(item, tuple) for item in items):
        return False
    places = nodes.numbers([key for item in items for key in item])
    return not np.array_equal(np.sort(places), np.arange(len(nodes)))


def _labels_of_sets(nodes: Nodes, sets: list[Any], argument: str) -> Indices:
    members = [list(community) for community in sets]
    places = places_of(nodes, [key for community in members for key in community], argument)
    set_numbers = np.repeat(np.arange(len(members), dtype=np.int64), list(map(len, members)))
    labels = np.full(len(nodes), -1, dtype=np.int64)
    labels[places] = set_numbers
    is_in_two = labels[places] != set_numbers
    if is_in_two.any():
        node = nodes.labels[int(places[is_in_two][0])]
        raise ValueError(f"{argument} has {node!r} in two communities, but a node can lie in only one; choose one")
    return labels


def _labels_of_values(nodes: Nodes, values: list[Any], argument: str) -> tuple[Indices, list[Any]]:
    label_of_value: dict[Any, int] = {None: -1, -1: -1}
    labels = np.empty(len(values), dtype=np.int64)
    for place, value in enumerate(values):
        if value.__hash__ is None:
            raise TypeError(
                f"{argument} gives node {nodes.labels[place]!r} a {type(value).__name__}; give each node one label, "
                "such as a number or a name"
            )
        labels[place] = label_of_value.setdefault(value, len(label_of_value) - 2)
    return labels, list(label_of_value)[2:]
