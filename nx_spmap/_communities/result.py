"""`CommunityHierarchy`, the result that users keep, pass on and store."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any

import networkx as nx
import numpy as np

from nx_spmap._communities.regrouping import Links, merge_down_to
from nx_spmap._runtime.checks import check_count
from nx_spmap._runtime.types import Floats, Indices, Node

_FORMAT_VERSION = 2  # of the pickled state; a change needs a migration in `__setstate__`


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CommunityHierarchy:
    """Nested partitions of a graph's nodes, as `community_hierarchy` returns them. It cannot be changed.

    Pass it to `agent_layout` as `communities`, and to `draw_map` or `explore_map` as `color`.

    Attributes
    ----------
    nodes : tuple
        The nodes, in the graph's order. Every array follows this order.
    levels : array of int, (levels, nodes)
        One row of labels for each level, from coarse to fine. There are at most 8 rows, and each community lies
        within one community of the row above. Noise is -1 in every row. Unless the labels continue those of a
        `previous` result, each row numbers its communities from 0 for the largest.
    level : int
        The index of the default level.
    labels : array of int
        The row of the default level.
    noise_scores : array of float
        As `noise_scores` gives them.
    confidence : array of float
        From 0 to 1, how firmly each node belongs to its community at the default level: the chance that a random
        walk of two steps from it stays in the community. It is 0 for noise.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> hierarchy = nx_spmap.community_hierarchy(nx.barbell_graph(5, 0))
    >>> hierarchy.labels.tolist()
    [0, 0, 0, 0, 0, 1, 1, 1, 1, 1]
    """

    nodes: tuple[Node, ...]
    levels: Indices
    level: int
    noise_scores: Floats
    confidence: Floats
    # For each level, a value for each label that occurs in it, in rising order of the labels.
    _supports: tuple[Floats, ...]
    _separations: tuple[Floats, ...]
    _dimensions: tuple[Floats, ...]
    _links: Links | None  # between the finest communities; format 1 had none
    _unused_label: int  # higher than any label of this result and of those that it continues
    _weights: str  # how the edges were read

    def __post_init__(self) -> None:
        for array in self.levels, self.noise_scores, self.confidence:
            array.flags.writeable = False

    @property
    def labels(self) -> Indices:
        return self.levels[self.level]

    def communities(self, level: int | None = None) -> list[set[Node]]:
        """The partition of one level, as `superparamagnetic_communities` gives it.

        Parameters
        ----------
        level : int, optional
            An index into `levels`, so 0 is the coarsest and -1 the finest. By default, `level`.

        Returns
        -------
        list of sets
            The communities from the largest down, and then each noise node alone. A set's place in the list need not
            be its label. The members of one label are ``[h.nodes[i] for i in numpy.flatnonzero(h.labels == label)]``.
        """
        return as_sets(self.nodes, self.levels[check_level(self, level)])

    def cut(self, n_communities: int) -> Indices:
        """Labels for exactly so many communities of the tree, noise aside.

        This takes the first level that has enough, and merges the siblings that are most strongly coupled for their
        sizes. Connected components are merged by their distance in the table if `coupling_graph` made the graph for
        networkx or igraph, and otherwise from the smallest up.

        Parameters
        ----------
        n_communities : int
            At most the number in the finest level.

        Returns
        -------
        array of int
            A label for each node, from 0 for the largest community. Noise is -1.
        """
        count = check_count("n_communities", n_communities)
        if self._links is None:
            raise ValueError("this CommunityHierarchy was stored without the links that cut needs; find it again")
        counts = [len(supports) for supports in self._supports]
        if count > counts[-1]:
            raise ValueError(
                f"n_communities={count} is more than the {counts[-1]} communities of the finest level; ask for fewer, "
                "or call superparamagnetic_communities, which also cuts where the data have no boundary"
            )
        level = int(np.searchsorted(counts, count))
        parents = self.levels[level - 1] if level else np.zeros_like(self.labels)
        return merge_down_to(count, self.levels[level], parents, self._links)

    def to_networkx(self) -> nx.DiGraph:
        """The tree of communities, with an edge from each community to its parts in the next level.

        Returns
        -------
        networkx.DiGraph
            Its nodes are pairs ``(level, label)``. A community that does not split appears again in the next level.
            Each has four attributes. ``size`` counts the members. ``support``, from 0 to 1, estimates the Jaccard
            index with which the community would recur in like data. ``separation``, from 0 to 1, is the share by which
            its boundary is narrower than a cut through a body without groups would be. ``dimension`` is the intrinsic
            dimension of the members, or NaN if the graph has no distances.
        """
        tree = nx.DiGraph()
        members = np.flatnonzero(self.labels >= 0)
        for level, labels in enumerate(self.levels):
            present, first_members, sizes = np.unique(labels[members], return_index=True, return_counts=True)
            for place, label in enumerate(present.tolist()):
                tree.add_node(
                    (level, label),
                    size=int(sizes[place]),
                    support=float(self._supports[level][place]),
                    separation=float(self._separations[level][place]),
                    dimension=float(self._dimensions[level][place]),
                )
                if level:
                    parent_label = int(self.levels[level - 1, members[first_members[place]]])
                    tree.add_edge((level - 1, parent_label), (level, label))
        return tree

    def __repr__(self) -> str:
        noise_count = np.count_nonzero(self.labels < 0)
        lines = [
            f"CommunityHierarchy of {len(self.nodes):,} nodes, of which {noise_count:,} are noise",
            "level  communities  largest  median size",
        ]
        for level, labels in enumerate(self.levels):
            sizes = np.unique(labels[labels >= 0], return_counts=True)[1]
            median = np.median(sizes) if len(sizes) else 0
            mark = "  (default)" if level == self.level else ""
            lines.append(f"{level:5}  {len(sizes):11,}  {sizes.max(initial=0):7,}  {median:11,.0f}{mark}")
        lines.append(f"The edges were read as {self._weights}.")
        return "\n".join(lines)

    def __getstate__(self) -> dict[str, Any]:
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        links = None if self._links is None else self._links._asdict()
        return state | {"_links": links, "format_version": _FORMAT_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format_version"] > _FORMAT_VERSION:
            raise ValueError("this CommunityHierarchy was stored by a later version of nx_spmap; upgrade to open it")
        if state["format_version"] == 1:
            state = state | {
                "confidence": np.full(len(state["nodes"]), np.nan),
                "_separations": tuple(np.full(len(supports), np.nan) for supports in state["_supports"]),
                "_links": None,
            }
        if state["_links"] is not None:
            state = state | {"_links": Links(**state["_links"])}
        for field in fields(self):
            object.__setattr__(self, field.name, state[field.name])
        self.__post_init__()


# Pickles then name the public place of the class, so that the private modules stay free to move.
CommunityHierarchy.__module__ = "nx_spmap"


def check_level(hierarchy: CommunityHierarchy, level: Any) -> int:
    """The index, from 0, of the level that the caller chose. None is the default level."""
    if level is None:
        return hierarchy.level
    if isinstance(level, bool) or not isinstance(level, Integral):
        raise TypeError(f"level must be a whole number, or None for the default level; got {level!r}")
    count = len(hierarchy.levels)
    if not -count <= int(level) < count:
        raise ValueError(f"level must be from 0 (the coarsest) to {count - 1} (the finest, also -1); got {level}")
    return int(level) % count


def as_sets(nodes: Sequence[Node], labels: Indices) -> list[set[Node]]:
    """The nodes of each label, from the largest set down, and then each node of label -1 alone."""
    communities: dict[int, set[Node]] = {}
    noise = []
    for node, label in zip(nodes, labels.tolist(), strict=True):
        if label < 0:
            noise.append({node})
        else:
            communities.setdefault(label, set()).add(node)
    return sorted(communities.values(), key=len, reverse=True) + noise
