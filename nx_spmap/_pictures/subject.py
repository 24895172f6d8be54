"""The graph that a picture is of, and its communities, which are found only if they are needed and not given."""

from functools import cached_property
from typing import Any

import numpy as np

from nx_spmap._communities.finding import find_communities
from nx_spmap._communities.hierarchy import build_hierarchy
from nx_spmap._communities.result import CommunityHierarchy
from nx_spmap._inputs.edge_lists import list_edges
from nx_spmap._inputs.graphs import read_network, with_distances
from nx_spmap._inputs.sizes import read_signed_network
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, GraphLike, Indices, Mask, Seed


class Subject:
    """A graph, read once. If `color` is a hierarchy, those are its communities."""

    def __init__(
        self,
        G: GraphLike,
        color: Any,
        weight: str | None,
        distance: str | None,
        seed: Seed,
        n_jobs: int | None,
        signed: bool = False,
    ) -> None:
        """If weights may be `signed`, the negative edges are drawn, and have no say in the communities."""
        self.graph = G
        self.listed = list_edges(G)
        self.nodes = self.listed.nodes
        if signed:
            self.network, self.drawn_network, self.signed_weights = read_signed_network(self.listed, weight, distance)
        else:
            self.network = self.drawn_network = read_network(self.listed, weight, distance)
            self.signed_weights = None
        self.seed = read_seed(seed)
        self.n_jobs = n_jobs
        self._weight = weight
        self._given = color if isinstance(color, CommunityHierarchy) else None

    @cached_property
    def hierarchy(self) -> CommunityHierarchy:
        """One that the caller gave may have other nodes than the graph, in another order."""
        if self._given is not None:
            return self._given
        network = with_distances(self.graph, self.listed, self.network, self._weight)
        with Workers(self.n_jobs) as workers, Progress("finding communities", 0) as progress:
            finding = find_communities(network, 1, self.seed, workers, progress)
        return build_hierarchy(self.nodes, finding)

    @cached_property
    def places(self) -> Indices:
        """The place of each of the graph's nodes in the hierarchy, or -1."""
        if self._given is None:
            return np.arange(len(self.nodes))
        numbers = self.nodes.numbers(self._given.nodes, ordered=True)
        is_in_graph = numbers >= 0
        if len(numbers) and not is_in_graph.any():
            self.nodes.warn_of_unknown_keys("color", self._given.nodes[0])
        places = np.full(len(self.nodes), -1)
        places[numbers[is_in_graph]] = np.flatnonzero(is_in_graph)
        return places

    @cached_property
    def levels(self) -> Indices:
        """The hierarchy's labels in the graph's order, with -1 for noise and for the nodes that it lacks."""
        return np.pad(self.hierarchy.levels, ((0, 0), (0, 1)), constant_values=-1)[:, self.places]

    @property
    def scores(self) -> dict[str, Floats]:
        """The hierarchy's numbers for each node, in the graph's order, with NaN for the nodes that it lacks."""
        scores = {"confidence": self.hierarchy.confidence, "noise score": self.hierarchy.noise_scores}
        return {title: np.append(values, np.nan)[self.places] for title, values in scores.items()}

    @property
    def is_noise(self) -> Mask:
        return (self.levels[0] < 0) & (self.places >= 0)
