"""The stages that lead from a graph to its tree of communities and its noise scores."""

from typing import NamedTuple

import numpy as np

from nx_spmap._communities.regrouping import largest_first
from nx_spmap._communities.search import Communities, search
from nx_spmap._graphs.closeness import MIN_SIZE, without_weak_edges
from nx_spmap._graphs.duplicates import find_originals
from nx_spmap._graphs.network import Network
from nx_spmap._noise.scores import NOISE_SCORE, scores_from_margins
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._spins.couplings import Couplings, find_couplings

_MUCH_NOISE = 0.02  # share of the nodes; a second search doubles the time, and with less noise changes little


class Finding(NamedTuple):
    """The communities are made of the members: the nodes that are neither noise nor duplicates of another node."""

    noise_scores: Floats  # for each node
    member_of_node: Indices  # each node's number among the members, or that of its original; -1 for noise
    communities: Communities
    couplings: Network  # between the members
    inverse_dimensions: Floats  # around each member; NaN where no distances are known
    reading: str  # how the edges were read, in words

    def node_labels(self, member_labels: Indices) -> Indices:
        """A label for each node from one for each member: 0 for the largest community, and -1 for noise."""
        return largest_first(np.append(member_labels, -1)[self.member_of_node])


def find_communities(network: Network, strictness: float, seed: int, workers: Workers, progress: Progress) -> Finding:
    # Duplicates follow their original and have no say.
    originals, original_of_node = np.unique(find_originals(network), return_inverse=True)
    distinct = without_weak_edges(network.induced(originals))
    couplings = find_couplings(distinct, workers)
    communities = search(couplings, seed, workers, progress)
    reading = _describe_edges(distinct, couplings)
    noise_margins = _noise_margins(couplings, communities)

    # Many equal rows are a community of their own. So are a few that lie far from all else.
    row_counts = np.bincount(original_of_node)
    stands_alone = (row_counts >= MIN_SIZE) & ((noise_margins > 0) | (row_counts**2 > network.size))
    noise_margins[stands_alone] = noise_margins.min(initial=-1)
    scores = scores_from_margins(noise_margins, strictness)
    is_member = scores <= NOISE_SCORE

    # Noise can bridge two communities, so if there is much of it they are sought again without it.
    is_linked = distinct.degrees() > 0
    if stands_alone.any() or np.count_nonzero(is_linked & ~is_member) > _MUCH_NOISE * np.count_nonzero(is_linked):
        is_left_in = is_member & ~stands_alone
        clean = distinct.with_edges(is_left_in[distinct.heads] & is_left_in[distinct.tails])
        couplings = find_couplings(clean, workers, couplings.is_neighbor_graph)
        communities = search(couplings, seed, workers, progress)

    members = np.flatnonzero(is_member)
    member_numbers = np.where(is_member, np.cumsum(is_member) - 1, -1)
    inverse_dimensions = np.full(distinct.size, np.nan)
    if network.lengths is not None and couplings.neighborhoods is not None:
        inverse_dimensions = couplings.neighborhoods.inverse_dimensions()
    return Finding(
        noise_scores=scores[original_of_node],
        member_of_node=member_numbers[original_of_node],
        communities=communities.induced(members),
        couplings=couplings.network.induced(members),
        inverse_dimensions=inverse_dimensions[members],
        reading=reading,
    )


def _noise_margins(couplings: Couplings, communities: Communities) -> Floats:
    return np.where(couplings.network.degrees() > 0, -1.0, np.inf)


def _describe_edges(network: Network, couplings: Couplings) -> str:
    if couplings.neighborhoods is None:
        return "all alike"
    if network.lengths is not None:
        return "distances between points"
    return "similarities of nearest neighbours" if couplings.is_neighbor_graph else "strengths, such as counts"
