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
from nx_spmap._runtime.types import Array, GraphLike, Node

_NAME_ATTRIBUTES = ("name", "_nx_name")  # igraph's own, and the one that Graph.from_networkx writes


class Nodes(Sequence[Node]):
    """The keys of every result. An igraph vertex is keyed by its index, and answers to its name too."""

    def __init__(self, keys: Sequence[Node], graph: GraphLike = None) -> None:
        self.keys, self._graph = keys, graph

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, number: Any) -> Any:
        return self.keys[number]

    def __iter__(self) -> Iterator[Node]:
        return iter(self.keys)

    def take(self, numbers: Array) -> list[Node]:
        return list(map(self.keys.__getitem__, numbers.tolist()))

    @cached_property
    def labels(self) -> Sequence[Node]:
        """What a reader calls each node: igraph's name where there is one, or else the key."""
        if not self._names:
            return self.keys
        return [key if name is None else name for key, name in zip(self.keys, self._names[0], strict=True)]

    def attributes(self) -> set[Any]:
        if isinstance(self._graph, nx.Graph):
            return set().union(*self._graph.nodes.values())
        return set(self._graph.vertex_attributes()) if is_igraph(self._graph) else set()

    def attribute(self, name: str, argument: str) -> list[Any]:
        """Each node's value, or None."""
        if name not in (present := self.attributes()):
            listing = ", ".join(sorted(map(repr, present))) or "no attributes"
            raise ValueError(f"{argument}={name!r} names no node attribute; the nodes have {listing}")
        if is_igraph(self._graph):
            return self._graph.vs[name]
        return [self._graph.nodes[node].get(name) for node in self.keys]

    def numbers(self, keys: Sequence[Any], warn_about: str | None = None, ordered: bool = False) -> Array:
        """The place of the node that each key names, or -1.

        Whole numbers may be both indices and names of igraph vertices. They are names if more of them are names
        than indices, or if they are `ordered` and follow the list of names. Otherwise they are indices, with a
        warning about the argument `warn_about` if they could as well be names.
        """
        found = _look_up(self._numbers, keys)
        for names in self._names:
            by_name = _look_up_names(names, keys, found)
            if ordered and 2 * len(keys) > len(names) and _ascends(by_name) and not _ascends(found):
                return by_name
            found = _prefer(found, by_name, keys, warn_about)
        return found

    def warn_of_unknown_keys(self, argument: str, key: Any) -> None:
        if self.keys:
            warn_caller(f"{self.describe_unknown_keys(argument, key)}, so it is ignored; key it as the graph is keyed")

    def describe_unknown_keys(self, argument: str, key: Any) -> str:
        return f"{argument} has none of the nodes: it names {key!r}, where a node is such as {self.labels[0]!r}"

    @cached_property
    def _numbers(self) -> dict[Node, int]:
        return dict(zip(self.keys, range(len(self.keys)), strict=True))

    @cached_property
    def _names(self) -> list[list[Any]]:
        present = self.attributes() if is_igraph(self._graph) else ()
        return [self._graph.vs[attribute] for attribute in _NAME_ATTRIBUTES if attribute in present]


def read_nodes(G: GraphLike) -> Nodes:
    check_graph(G)
    if isinstance(G, nx.Graph):
        return Nodes(list(G), G)
    return Nodes(range(G.vcount()), G) if is_igraph(G) else Nodes(range(G.shape[0]))


def as_nodes(nodes: Sequence[Node]) -> Nodes:
    return nodes if isinstance(nodes, Nodes) else Nodes(nodes)


def list_names(attributes: set[Any]) -> str:
    """The names of attributes, for a message."""
    return ", ".join(sorted(map(repr, attributes))) or "no attributes"


def _look_up(numbers: dict[Any, int], keys: Sequence[Any]) -> Array:
    try:
        return np.fromiter(map(numbers.get, keys, repeat(-1)), np.int64, len(keys))
    except TypeError:  # a list or an array is no node
        return np.array([-1 if key.__hash__ is None else numbers.get(key, -1) for key in keys], dtype=np.int64)


def _look_up_names(names: list[Any], keys: Sequence[Any], by_index: Array) -> Array:
    usable = {number: name for number, name in enumerate(names) if name is not None and name.__hash__ is not None}
    found, counts = _look_up({name: number for number, name in usable.items()}, keys), Counter(usable.values())
    for place in np.flatnonzero((found >= 0) & (by_index < 0)).tolist():
        if (count := counts[keys[place]]) > 1:
            raise ValueError(f"{count} vertices have the name {keys[place]!r}; give the index of the one you mean")
    return found


def _ascends(numbers: Array) -> bool:
    return bool((np.diff(numbers, prepend=-1) > 0).all())


def _prefer(by_index: Array, by_name: Array, keys: Sequence[Any], warn_about: str | None) -> Array:
    indexed, named = by_index >= 0, by_name >= 0
    if named.sum() > indexed.sum():
        return np.where(named, by_name, by_index)
    if warn_about and named.all() and (by_index != by_name).any():
        key = keys[int(np.argmax(by_index != by_name))]
        warn_caller(
            f"{key!r} in {warn_about} is the index of one vertex and the name of another, and is read as the index; "
            "give the vertices names that are text to tell the two apart"
        )
    return np.where(indexed, by_index, by_name)
