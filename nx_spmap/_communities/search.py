"""The way from the couplings to the tree of tested communities."""

from typing import NamedTuple

import numpy as np

from nx_spmap._communities import separation
from nx_spmap._communities.bodies import edge_clustering, may_be_bodies
from nx_spmap._communities.bottlenecks import Boundaries
from nx_spmap._communities.cohesion import is_cohesive
from nx_spmap._communities.consensus import consensus_tree
from nx_spmap._communities.pruning import prune, without_empty_or_only_children
from nx_spmap._communities.recurrence import best_matches
from nx_spmap._communities.tree import Tree
from nx_spmap._graphs.closeness import MIN_SIZE
from nx_spmap._graphs.components import label_components
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import random_stream
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._spins.couplings import Couplings
from nx_spmap._spins.replicas import sample_partitions

_SEARCHED_ALONE = 8  # the largest components; a search for each of thousands would be slow


class Communities(NamedTuple):
    """A tree whose roots are the connected components, and two scores for each of its communities."""

    tree: Tree
    agreements: Floats  # the mean Jaccard index with its best match in each replica
    separations: Floats

    def induced(self, members: Indices) -> "Communities":
        tree, kept = without_empty_or_only_children(Tree(self.tree.parents, self.tree.homes[members]))
        return Communities(tree, self.agreements[kept], self.separations[kept])


def search(couplings: Couplings, seed: int, workers: Workers, progress: Progress) -> Communities:
    """Test each component as if it were alone. The smaller ones share a run of the spins, and so its schedule."""
    components = label_components(couplings.network)
    sizes = np.bincount(components)
    runs = np.minimum(np.arange(len(sizes)), _SEARCHED_ALONE)
    runs[sizes < 2 * MIN_SIZE] = -1  # too small to split

    homes = components.astype(np.int64)
    parents = np.full(len(sizes), -1)
    agreements = separations = np.ones(len(sizes))
    for run in range(runs.max(initial=-1) + 1):
        members = np.flatnonzero(runs[components] == run)
        random = random_stream(seed, "replicas")
        found = _search_together(couplings.induced(members), components[members] - run, random, workers, progress)

        # The run's roots are already in the tree, as components. Its other communities are added at the end.
        root_count = np.count_nonzero(runs == run)
        numbers = np.r_[run + np.arange(root_count), len(parents) + np.arange(len(found.tree) - root_count)]
        homes[members] = numbers[found.tree.homes]
        parents = np.r_[parents, numbers[found.tree.parents[root_count:]]]
        agreements = np.r_[agreements, found.agreements[root_count:]]
        separations = np.r_[separations, found.separations[root_count:]]
    return Communities(Tree(parents, homes), agreements, separations)


def _search_together(
    couplings: Couplings, components: Indices, random: np.random.Generator, workers: Workers, progress: Progress
) -> Communities:
    network = couplings.network
    degrees = network.degrees()
    clustering = edge_clustering(network, couplings.common_neighbors)

    # Sample the spins, and collect the sets on which the replicas agree.
    samples = sample_partitions(network, components, random, workers, progress)
    candidates = consensus_tree(samples, components, random)

    # Test each against a random graph, and against one body without groups.
    is_kept = is_cohesive(candidates, network._replace(weights=couplings.closeness))
    may_be_body = may_be_bodies(network, clustering, components) | couplings.is_neighbor_graph
    boundaries = Boundaries(samples.graph, couplings.log_radii)
    cuts = boundaries.cuts(candidates, is_kept & may_be_body[candidates.roots], workers)
    traits = separation.traits(candidates, degrees, clustering)
    surprises = separation.surprises(candidates, is_kept, cuts, traits, network)
    separations = separation.separations(cuts, traits)
    is_kept = separation.without_slices_of_bodies(candidates, surprises, separations, may_be_body)
    tree = prune(candidates, is_kept, network)

    # Score the communities as they now are.
    cuts = boundaries.cuts(tree, tree.parents >= 0, workers)
    separations = separation.separations(cuts, separation.traits(tree, degrees, clustering))
    tree, kept = tree.restricted(~separation.are_arbitrary_unions(tree, separations, network))
    return Communities(tree, best_matches(tree, samples.partitions, workers).mean(axis=0), separations[kept])
