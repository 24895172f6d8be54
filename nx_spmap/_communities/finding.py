"""The stages that lead from a graph to its tree of communities and its noise scores."""

from typing import NamedTuple

import numpy as np

from nx_spmap._communities.consensus import consensus_tree
from nx_spmap._communities.couplings import without_weak_edges
from nx_spmap._communities.evidence import Evidence, gather_evidence
from nx_spmap._communities.levels import ModularityCuts
from nx_spmap._communities.persistence import persistence
from nx_spmap._communities.pruning import prune, without_empty_or_only_children
from nx_spmap._communities.significance import candidate_margins
from nx_spmap._communities.tree import MIN_SIZE, Tree
from nx_spmap._graphs.duplicates import find_originals
from nx_spmap._graphs.network import Network
from nx_spmap._noise.outliers import outlier_margins
from nx_spmap._noise.random_wiring import random_wiring_margins
from nx_spmap._noise.scores import NOISE_SCORE, scores_from_margins
from nx_spmap._noise.stranded import without_stranded_nodes
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import random_stream, read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices, Seed
from nx_spmap._spins.replicas import sample_partitions

_MUCH_NOISE = 0.02  # share of the nodes; a second search doubles the time, and with less noise changes little


class Finding(NamedTuple):
    """The tree is made of the members: the nodes that are neither noise nor duplicates of another node."""

    noise_scores: Floats  # for each node
    member_of_node: Indices  # each node's number among the members, or that of its original; -1 for noise
    tree: Tree
    margins: Floats  # for each community of the tree, in octaves; infinite for a root
    couplings: Network  # between the members
    inverse_dimensions: Floats  # around each member; NaN where no distances are known
    reading: str  # how the edges were read, in words

    def node_labels(self, member_labels: Indices) -> Indices:
        """A label for each node from one for each member: 0 for the largest community, and -1 for noise."""
        labels = np.append(member_labels, -1)[self.member_of_node]
        is_member = labels >= 0
        _, first_nodes, codes, sizes = np.unique(
            labels[is_member], return_index=True, return_inverse=True, return_counts=True
        )
        ranks = np.argsort(np.lexsort((first_nodes, -sizes)))
        labels[is_member] = ranks[codes]
        return labels.astype(np.int32)


def finding_seed(seed: Seed) -> int:
    """Calls without a seed all take 0, so that they agree with each other on one graph."""
    return 0 if seed is None else read_seed(seed)


def find_communities(network: Network, strictness: float, seed: int, workers: Workers, progress: Progress) -> Finding:
    # Duplicates follow their original and have no say.
    originals, original_of_node = np.unique(find_originals(network), return_inverse=True)
    distinct = without_weak_edges(network.induced(originals))
    found = _search(distinct, None, seed, workers, progress)
    reading = _describe_edges(distinct, found.evidence)
    noise_margins = _noise_margins(distinct, found)

    # Many equal rows are a community of their own. So are a few that lie far from all else.
    row_counts = np.bincount(original_of_node)
    stands_alone = (row_counts >= MIN_SIZE) & ((noise_margins > 0) | (row_counts**2 > network.size))
    noise_margins[stands_alone] = noise_margins.min(initial=-1)
    scores = scores_from_margins(noise_margins, strictness)
    is_member = scores <= NOISE_SCORE

    # Noise can bridge two communities, so if there is much of it they are sought again without it.
    is_left_out = ~is_member | stands_alone
    has_kept_ends = ~is_left_out[distinct.heads] & ~is_left_out[distinct.tails]
    if stands_alone.any() or np.count_nonzero(~is_member[found.linked]) > _MUCH_NOISE * len(found.linked):
        is_neighbor_graph = found.evidence is not None and found.evidence.is_neighbor_graph
        found = _search(distinct.with_edges(has_kept_ends), is_neighbor_graph, seed, workers, progress)

    members = np.flatnonzero(is_member)
    member_numbers = np.where(is_member, np.cumsum(is_member) - 1, -1)
    tree, margins = without_empty_or_only_children(Tree(found.tree.parents, found.tree.homes[members]), found.margins)
    inverse_dimensions = np.full(distinct.size, np.nan)
    if network.lengths is not None and found.evidence is not None and found.evidence.neighborhoods is not None:
        inverse_dimensions[found.linked] = found.evidence.neighborhoods.inverse_dimensions()
    return Finding(
        noise_scores=scores[original_of_node],
        member_of_node=member_numbers[original_of_node],
        tree=tree,
        margins=margins,
        couplings=found.couplings.induced(members),
        inverse_dimensions=inverse_dimensions[members],
        reading=reading,
    )


class _Search(NamedTuple):
    """The real communities of a graph, in which a node without edges is a community of its own."""

    tree: Tree
    margins: Floats
    couplings: Network
    linked: Indices  # the nodes that have edges
    evidence: Evidence | None  # about those nodes alone


def _search(
    network: Network, is_neighbor_graph: bool | None, seed: int, workers: Workers, progress: Progress
) -> _Search:
    degrees = network.degrees()
    linked = np.flatnonzero(degrees)
    isolated_count = network.size - len(linked)
    homes = np.cumsum(degrees == 0) - 1
    parents = np.full(isolated_count, -1)
    margins = np.full(isolated_count, np.inf)
    if not len(linked):
        return _Search(Tree(parents, homes), margins, network, linked, None)

    evidence = gather_evidence(network.induced(linked), is_neighbor_graph, workers)
    candidates, octaves = _candidates(evidence.network, seed, workers, progress)
    tree, real_margins = prune(candidates, candidate_margins(candidates, octaves, evidence), evidence.network)

    homes[linked] = isolated_count + tree.homes
    parents = np.concatenate([parents, np.where(tree.parents < 0, -1, isolated_count + tree.parents)])
    couplings = Network(network.size, network.heads, network.tails, evidence.network.weights)
    return _Search(Tree(parents, homes), np.concatenate([margins, real_margins]), couplings, linked, evidence)


def _candidates(couplings: Network, seed: int, workers: Workers, progress: Progress) -> tuple[Tree, Floats]:
    """The tree on which the replicas agree, and the persistence of each set in it."""
    random = random_stream(seed, "replicas")
    samples = sample_partitions(couplings, random, workers, progress)
    candidates = consensus_tree(couplings, samples, random)
    return candidates.tree, persistence(candidates, samples.partitions, workers)


def _noise_margins(network: Network, found: _Search) -> Floats:
    """Above 0 for each node that is noise, and infinite for one without edges."""
    margins = np.full(network.size, np.inf)
    evidence = found.evidence
    if evidence is None:
        return margins
    labels = ModularityCuts(found.tree, found.couplings).at(1)[found.tree.homes[found.linked]]
    margins[found.linked] = random_wiring_margins(evidence.network, evidence.common_neighbors, labels)
    if evidence.neighborhoods is not None:
        outliers = outlier_margins(evidence.neighborhoods, labels, evidence.is_neighbor_graph)
        # Either test can call a node noise. The one that suits the graph ranks the other nodes.
        counts = (outliers > 0) | (evidence.is_neighbor_graph & (margins[found.linked] <= 0))
        margins[found.linked[counts]] = outliers[counts]
    # The members of a small, isolated group only seem far from their neighbours, because outsiders fill their lists.
    grouped = found.linked[evidence.isolated_groups >= 0]
    margins[grouped] = np.minimum(margins[grouped], 0)
    return without_stranded_nodes(network, margins)


def _describe_edges(network: Network, evidence: Evidence | None) -> str:
    if evidence is None or evidence.neighborhoods is None:
        return "all alike"
    if network.lengths is not None:
        return "distances between points"
    return "similarities of nearest neighbours" if evidence.is_neighbor_graph else "strengths, such as counts"
