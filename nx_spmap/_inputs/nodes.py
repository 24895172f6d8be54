"""A graph's nodes in order, and the one rule by which a caller's keys name them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import repeat
from typing import Any

import networkx as nx
import numpy as np

from nx_spmap._inputs.kinds import check_graph, is_igraph
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.types import GraphLike, Indices, Node

_NAME_ATTRIBUTES = ("name", "_nx_name")  # igraph's own, and the one that Graph.from_networkx writes


class Nodes(Sequence[Node]):
    """The keys of every result. An igraph vertex is keyed by its index, and answers to its name too."""

    def __init__(self, keys: Sequence[Node], graph: GraphLike = None) -> None:
        self.keys = keys
        self._graph = graph

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, number: Any) -> Any:
        return self.keys[number]

    def __iter__(self) -> Iterator[Node]:
        return iter(self.keys)

    def take(self, numbers: Indices) -> list[Node]:
        """The nodes at these places."""
        return list(map(self.keys.__getitem__, numbers.tolist()))

    @cached_property
    def labels(self) -> Sequence[Node]:
        """What a reader calls each node: igraph's name where there is one, or else the key."""
        if not self._names:
            return self.keys
        return [key if name is None else name for key, name in zip(self.keys, self._names[0], strict=True)]

    def attributes(self) -> set[Any]:
        """The names of the attributes that some node has."""
        if isinstance(self._graph, nx.Graph):
            return set().union(*self._graph.nodes.values())
        return set(self._graph.vertex_attributes()) if is_igraph(self._graph) else set()

    def attribute(self, name: str, argument: str) -> list[Any]:
        """Each node's value of an attribute, or None. `argument` is the caller's, for the message if none has it."""
        present = self.attributes()
        if name not in present:
            raise ValueError(f"{argument}={name!r} names no node attribute; the nodes have {list_names(present)}")
        if is_igraph(self._graph):
            return self._graph.vs[name]
        return [self._graph.nodes[node].get(name) for node in self.keys]

    def numbers(self, keys: Sequence[Any], warn_about: str | None = None, ordered: bool = False) -> Indices:
        """The place of the node that each key names, or -1.

        Whole numbers may be both indices and names of igraph vertices. They are names if more of them are names
        than indices, or if they are `ordered` and follow the list of names. Otherwise they are indices, with a
        warning about the argument `warn_about` if they could as well be names.
        """
        found = _look_up(self._numbers, keys)
        for names in self._names:
            by_name = _look_up_names(names, keys, found)
            lists_most_nodes = ordered and 2 * len(keys) > len(names)
            if lists_most_nodes and _ascends(by_name) and not _ascends(found):
                return by_name
            found = _indices_or_names(found, by_name, keys, warn_about)
        return found

    def warn_of_unknown_keys(self, argument: str, key: Any) -> None:
        """Warn that no key of an argument names a node. `key` is one of them, as an example."""
        if self.keys:
            description = self.describe_unknown_keys(argument, key)
            warn_caller(f"{description}, so it is ignored; key it as the graph is keyed")

    def describe_unknown_keys(self, argument: str, key: Any) -> str:
        return f"{argument} has none of the nodes: it names {key!r}, where a node is such as {self.labels[0]!r}"

    @cached_property
    def _numbers(self) -> dict[Node, int]:
        return dict(zip(self.keys, range(len(self.keys)), strict=True))

    @cached_property
    def _names(self) -> list[list[Any]]:
        """The values of each attribute that names an igraph graph's vertices."""
        present = self.attributes() if is_igraph(self._graph) else ()
        return [self._graph.vs[attribute] for attribute in _NAME_ATTRIBUTES if attribute in present]


def read_nodes(G: GraphLike) -> Nodes:
    check_graph(G)
    if isinstance(G, nx.Graph):
        return Nodes(list(G), G)
    if is_igraph(G):
        return Nodes(range(G.vcount()), G)
    return Nodes(range(G.shape[0]))


def as_nodes(nodes: Sequence[Node]) -> Nodes:
    return nodes if isinstance(nodes, Nodes) else Nodes(nodes)


def list_names(attributes: set[Any]) -> str:
    """The names of attributes, for a message."""
    return ", ".join(sorted(map(repr, attributes))) or "no attributes"


def _look_up(numbers: dict[Any, int], keys: Sequence[Any]) -> Indices:
    try:
        return np.fromiter(map(numbers.get, keys, repeat(-1)), np.int64, len(keys))
    except TypeError:  # a list or an array is no node
        return np.array([-1 if key.__hash__ is None else numbers.get(key, -1) for key in keys], dtype=np.int64)


def _look_up_names(names: list[Any], keys: Sequence[Any], by_index: Indices) -> Indices:
    """The vertex that has each key as its name, or -1. A name that several share is refused, unless it is an index."""
    number_of_name = {}
    name_counts: Counter[Any] = Counter()
    for number, name in enumerate(names):
        if name is not None and name.__hash__ is not None:
            number_of_name[name] = number
            name_counts[name] += 1

    found = _look_up(number_of_name, keys)
    for place in np.flatnonzero((found >= 0) & (by_index < 0)).tolist():
        count = name_counts[keys[place]]
        if count > 1:
            raise ValueError(f"{count} vertices have the name {keys[place]!r}; give the index of the one you mean")
    return found


def _ascends(numbers: Indices) -> bool:
    """Whether every key was found, and in the order of the nodes."""
    return bool((np.diff(numbers, prepend=-1) > 0).all())


def _indices_or_names(by_index: Indices, by_name: Indices, keys: Sequence[Any], warn_about: str | None) -> Indices:
    """Prefer the reading that finds more of the keys, and the indices if both find as many."""
    is_index = by_index >= 0
    is_name = by_name >= 0
    if is_name.sum() > is_index.sum():
        return np.where(is_name, by_name, by_index)

    readings_differ = by_index != by_name
    if warn_about and is_name.all() and readings_differ.any():
        key = keys[int(np.argmax(readings_differ))]
        warn_caller(
            f"{key!r} in {warn_about} is the index of one vertex and the name of another, and is read as the index; "
            "give the vertices names that are text to tell the two apart"
        )
    return np.where(is_index, by_index, by_name)
