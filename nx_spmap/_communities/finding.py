"""The stages that lead from a graph to its tree of communities and its noise scores."""

from typing import NamedTuple

import numpy as np

from nx_spmap._communities.levels import ModularityCuts
from nx_spmap._communities.recurrence import node_confidence
from nx_spmap._communities.regrouping import largest_first
from nx_spmap._communities.search import Communities, search
from nx_spmap._graphs.closeness import MIN_SIZE, are_strong_edges
from nx_spmap._graphs.duplicates import find_originals
from nx_spmap._graphs.neighborhoods import NEAREST
from nx_spmap._graphs.network import Network
from nx_spmap._noise.margins import noise_margins
from nx_spmap._noise.outliers import OutlierRule
from nx_spmap._noise.scores import NOISE_SCORE, scores_from_margins
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._spins.couplings import Couplings, find_couplings

_MUCH_NOISE = 0.02  # share of the nodes; a second search doubles the time, and with less noise changes little


class Finding(NamedTuple):
    """The communities are made of the members: the nodes that are neither noise nor duplicates of another node."""

    noise_scores: Floats  # for each node
    noise_margins: Floats  # for each node
    outlier_rule: OutlierRule | None  # its labels are for each node; None if all edges are alike
    member_of_node: Indices  # each node's number among the members, or that of its original; -1 for noise
    communities: Communities
    couplings: Network  # between the members
    inverse_dimensions: Floats  # around each member; NaN where no distances are known
    reading: str  # how the edges were read, in words

    def node_confidence(self, node_labels: Indices) -> Floats:
        """How firmly each node belongs to its community in a partition, and 0 for noise."""
        confidence = node_confidence(self.couplings, node_labels[self.node_of_member()])
        return np.append(confidence, 0.0)[self.member_of_node]

    def node_of_member(self) -> Indices:
        kept = np.flatnonzero(self.member_of_node >= 0)
        nodes = np.empty(self.couplings.size, dtype=np.int64)
        nodes[self.member_of_node[kept]] = kept
        return nodes

    def node_labels(self, member_labels: Indices) -> Indices:
        """A label for each node from one for each member: 0 for the largest community, and -1 for noise."""
        return largest_first(np.append(member_labels, -1)[self.member_of_node])


class _Items(NamedTuple):
    """A search among items, each of which stands for a node and its duplicates."""

    item_of_node: Indices
    network: Network
    couplings: Couplings
    communities: Communities
    labels: Indices  # of the default level


def find_communities(network: Network, strictness: float, seed: int, workers: Workers, progress: Progress) -> Finding:
    def search_items(item_of_node: Indices, items: Network, is_neighbor_graph: bool | None = None) -> _Items:
        couplings = find_couplings(items, workers, is_neighbor_graph)
        communities = search(couplings, seed, workers, progress)
        labels = ModularityCuts(communities.tree, couplings.network, communities.agreements).at(1)
        return _Items(item_of_node, items, couplings, communities, labels[communities.tree.homes])

    # Duplicates follow their original and have no say.
    originals, original_of_node = np.unique(find_originals(network), return_inverse=True)
    distinct = network.induced(originals)
    found = search_items(original_of_node, distinct.with_edges(are_strong_edges(distinct)))
    are_points = found.couplings.is_neighbor_graph

    # If most rows lie in tiny, isolated groups, those may be near copies of items that have communities of their own.
    groups = found.couplings.isolated_groups
    if are_points and 2 * np.count_nonzero(groups >= 0) > len(groups):
        merged = np.unique(np.where(groups >= 0, groups, -1 - np.arange(len(groups))), return_inverse=True)[1]
        among_copies = search_items(merged[original_of_node], found.network.merged(merged, np.maximum), are_points)
        sizes = np.unique(among_copies.labels, return_counts=True)[1]
        if len(sizes) > 1 and np.median(sizes) >= NEAREST:
            found = among_copies
    item_of_node, items, couplings, communities, labels = found
    reading = _describe_edges(items, couplings)

    # Many equal rows are a community of their own. So are a few that lie far from all else.
    margins, outlier_rule = noise_margins(couplings, labels)
    row_counts = np.bincount(item_of_node)
    stands_alone = (row_counts >= MIN_SIZE) & ((margins > 0) | (row_counts**2 > network.size))
    margins[stands_alone] = margins.min(initial=-1)
    scores = scores_from_margins(margins, margins, strictness)
    is_member = scores <= NOISE_SCORE

    # Noise can bridge two communities, so if there is much of it they are sought again without it.
    is_linked = items.degrees() > 0
    if stands_alone.any() or np.count_nonzero(is_linked & ~is_member) > _MUCH_NOISE * np.count_nonzero(is_linked):
        is_left_in = is_member & ~stands_alone
        clean = items.with_edges(is_left_in[items.heads] & is_left_in[items.tails])
        _, _, couplings, communities, _ = search_items(item_of_node, clean, are_points)

    members = np.flatnonzero(is_member)
    inverse_dimensions = np.full(items.size, np.nan)
    if network.lengths is not None and couplings.neighborhoods is not None:
        inverse_dimensions = couplings.neighborhoods.inverse_dimensions()
    return Finding(
        noise_scores=scores[item_of_node],
        noise_margins=margins[item_of_node],
        outlier_rule=outlier_rule and outlier_rule._replace(labels=outlier_rule.labels[item_of_node]),
        member_of_node=np.where(is_member, np.cumsum(is_member) - 1, -1)[item_of_node],
        communities=communities.induced(members),
        couplings=couplings.network.induced(members),
        inverse_dimensions=inverse_dimensions[members],
        reading=reading,
    )


def _describe_edges(network: Network, couplings: Couplings) -> str:
    if couplings.neighborhoods is None:
        return "all alike"
    if network.lengths is not None:
        return "distances between points"
    return "similarities of nearest neighbours" if couplings.is_neighbor_graph else "strengths, such as counts"
