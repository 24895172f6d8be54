"""The signs by which a candidate may differ from the sets that chance makes. Each has a value for every candidate."""

from functools import cached_property

import numpy as np

from nx_spmap._communities.evidence import Evidence
from nx_spmap._communities.tree import EdgeSums, Tree
from nx_spmap._graphs.neighborhoods import Neighborhoods
from nx_spmap._runtime.types import Floats, Indices, Mask


class Signs:
    """Those from `mutual_share_across` on need a neighbour graph."""

    def __init__(self, tree: Tree, persistence: Floats, evidence: Evidence) -> None:
        self._sums = EdgeSums(tree, evidence.network)
        self._tree = tree
        self._persistence = persistence
        self._evidence = evidence
        self._roots = tree.nearest_marked(tree.parents < 0)
        self.component_sizes = tree.sizes[self._roots]
        self._contacts = _Contacts(tree, self._sums.ancestors, evidence)

    @cached_property
    def persistence(self) -> Floats:
        """A set that is most of its parent recurs whenever the parent does, so it counts no more than its siblings."""
        tree = self._tree
        of_siblings = self._contacts.sibling_means(self._persistence)
        is_majority = 2 * tree.sizes > tree.sizes[tree.parents]
        return np.where(is_majority, np.minimum(self._persistence, of_siblings), self._persistence)

    @cached_property
    def shared_persistence(self) -> Floats:
        """The mean over the component's candidates. Many small groups, each doubtful alone, together raise it.

        It counts for no more than the candidate's own, or those groups would vouch for the slices of a cloud too.
        """
        tree = self._tree
        is_minority = 2 * tree.sizes < self.component_sizes  # a larger set matches the whole component
        totals = tree.subtree_sums(self._persistence * is_minority)
        counts = tree.subtree_sums(is_minority)
        return np.minimum((totals / np.maximum(counts, 1))[self._roots], self.persistence)

    @cached_property
    def split_persistence(self) -> Floats:
        """The mean over the candidate and its siblings, by size. A real valley has lasting sets on both sides."""
        tree = self._tree
        return (tree.child_sums(self.persistence * tree.sizes) / tree.sizes)[tree.parents]

    @cached_property
    def smallness(self) -> Floats:
        """1 / √n, for the smaller side of the boundary. The chance error of every other sign grows with it."""
        sizes = self._tree.sizes
        outside = np.maximum(self.component_sizes - sizes, 1)
        return 1 / np.sqrt(np.minimum(sizes, outside))

    @cached_property
    def overlaps(self) -> tuple[Floats, Floats]:
        """The mean overlap of the edges inside and of those across the boundary, beyond that of random neighbours."""
        evidence = self._evidence
        neighborhood_sizes = (evidence.common_neighbors + 2) / evidence.overlaps
        by_chance = neighborhood_sizes / self.component_sizes[self._sums.ancestors]
        return self._sums.means(evidence.overlaps - by_chance)

    @cached_property
    def overlap_ratio(self) -> Floats:
        """The overlap across the boundary over that inside, from 0 to 1."""
        inside, across = self.overlaps
        across = np.maximum(across, 0)
        return np.divide(across, inside, out=np.ones(len(inside)), where=inside > across)

    @cached_property
    def narrowing(self) -> Floats:
        """The log of how much narrower the boundary is than the cuts within the candidate and within its siblings.

        All cuts through a strip or a ring are about equally wide. A bridge between two bodies is narrower than both.
        """
        tree = self._tree
        boundaries = self._contacts.totals
        inner_cuts = tree.child_sums(boundaries * tree.sizes) / tree.sizes
        inner_cuts = np.minimum(inner_cuts, self._contacts.sibling_means(inner_cuts))
        one_edge = self._evidence.network.weights.mean()
        return np.log(np.maximum((inner_cuts + one_edge) / (boundaries + one_edge), 1))

    @cached_property
    def beats_random_graph(self) -> Mask:
        """Whether a random graph with the same degrees is expected to hold no set of this size that is as cohesive.

        One given set is so with a chance of about exp(-surprise), and there are about exp(entropy) sets of its size.
        """
        network = self._evidence.network
        closeness = network.weights / np.sqrt(self._evidence.overlaps)  # overlaps would favour the chance sets too
        # On this scale a sum of weights varies as a count of edges does.
        inside, across = self._sums.inside_and_across(closeness * closeness.sum() / np.sum(closeness**2))
        total = np.maximum(inside[self._roots], 1)
        share = (inside + across / 2) / total  # of the component's degrees
        surprise = _x_log_ratio(inside, total * share**2)
        surprise += _x_log_ratio(across, 2 * total * share * (1 - share))
        surprise += _x_log_ratio(total - inside - across, total * (1 - share) ** 2)
        density = 2 * inside[self._roots] / self.component_sizes / self.component_sizes
        surprise /= np.maximum(1 - density, 1e-9)  # a pair has at most one edge, so a dense graph's counts vary less

        sizes = self._tree.sizes
        entropy = -_x_log_ratio(sizes, self.component_sizes)
        entropy -= _x_log_ratio(self.component_sizes - sizes, self.component_sizes)
        # A node with one edge can only follow its neighbour.
        free_shares = self._tree.member_sums(network.degrees() > 1) / sizes
        return surprise > entropy * free_shares[self._roots]

    @cached_property
    def is_lone_clique(self) -> Mask:
        """All its members are joined to each other, and it has fewer edges to the outside than members."""
        sizes = self._tree.sizes
        return (self._sums.edges_inside == sizes * (sizes - 1) / 2) & (self._sums.edges_across < sizes)

    @cached_property
    def mutual_share_across(self) -> Floats:
        """The share of the boundary's edges whose ends are each among the other's nearest neighbours."""
        network = self._evidence.network
        farthest = self._neighborhoods.log_lengths[:, -1]
        is_mutual = self._evidence.log_lengths <= np.minimum(farthest[network.heads], farthest[network.tails])
        return self._sums.means(is_mutual)[1]

    @cached_property
    def flatness(self) -> Floats:
        """The square of the share of the component's nearest neighbours that are mutual.

        It is near 1 in few dimensions, where points leave gaps by chance, and falls as the dimension rises. It depends
        only on the order of the lengths, and so not on the formula behind the weights.
        """
        neighbors, log_lengths, _ = self._neighborhoods
        mutual_shares = (log_lengths <= log_lengths[neighbors, -1]).mean(axis=1)
        return (self._tree.member_sums(mutual_shares) / self._tree.sizes)[self._roots] ** 2

    @cached_property
    def chance_of_neck(self) -> Floats:
        """A boundary of few edges in flat data may be one of those gaps."""
        return self.flatness / np.sqrt(1 + self._sums.edges_across)

    @cached_property
    def inverse_dimension(self) -> Floats:
        return self._tree.member_sums(self._neighborhoods.inverse_dimensions()) / self._tree.sizes

    @cached_property
    def density_drop(self) -> Floats:
        """How far the log density at the boundary lies below that inside, to judge by the lengths of the edges.

        The boundary's strongest edges count the most, so that its outliers make no valley.
        """
        log_lengths = self._evidence.log_lengths
        assert log_lengths is not None
        weights = self._evidence.network.weights**2
        inside = self._sums.means(log_lengths)[0]
        across = self._sums.means(weights * log_lengths)[1] / np.maximum(self._sums.means(weights)[1], 1e-12)
        return np.maximum(across - inside, 0) / np.maximum(self.inverse_dimension, 1e-3)

    @cached_property
    def valley_depth(self) -> Floats:
        """How far the log density falls from the lower of two peaks, inside and in the siblings, to between them.

        The density must rise on both sides, so the slope of a single cloud is no valley, however steep it is.
        """
        network = self._evidence.network
        strengths = network.node_sums(network.weights)
        heights = -self._neighborhoods.log_radii()
        for _ in range(2):  # a single node's radius is too noisy to mark a peak
            heights = network.neighbor_sums(heights, network.weights) / strengths

        peaks = self._tree.member_maxima(heights)
        lower_peaks = np.minimum(peaks, self._contacts.sibling_means(peaks))
        floors = self._contacts.edge_means((heights[network.heads] + heights[network.tails]) / 2)
        drops = np.where(self._contacts.totals > 0, lower_peaks - floors, 0)
        # In d dimensions, the density falls as the d-th power of the radius.
        return drops / np.maximum(self.inverse_dimension, 1e-3)

    @property
    def _neighborhoods(self) -> Neighborhoods:
        assert self._evidence.neighborhoods is not None
        return self._evidence.neighborhoods


def _x_log_ratio(x: Floats, y: Floats) -> Floats:
    """x · ln(x / y), which is 0 where x is."""
    return x * np.log(np.maximum(x, 1e-12) / np.maximum(y, 1e-12))


class _Contacts:
    """The edges between siblings in the tree. Means over them are weighted by the couplings, and 0 without any."""

    def __init__(self, tree: Tree, ancestors: Indices, evidence: Evidence) -> None:
        network = evidence.network
        head_homes = tree.homes[network.heads]
        tail_homes = tree.homes[network.tails]
        edges = np.flatnonzero((head_homes != ancestors) & (tail_homes != ancestors))
        head_sides = tree.ancestors_below(head_homes[edges], ancestors[edges])
        tail_sides = tree.ancestors_below(tail_homes[edges], ancestors[edges])

        # Each edge is listed from both its sides.
        self._edges = np.tile(edges, 2)
        self._sides = np.concatenate([head_sides, tail_sides])
        self._other_sides = np.concatenate([tail_sides, head_sides])
        self._couplings = network.weights[self._edges]
        self.totals = np.bincount(self._sides, self._couplings, len(tree))

    def sibling_means(self, community_values: Floats) -> Floats:
        return self._means(community_values[self._other_sides])

    def edge_means(self, edge_values: Floats) -> Floats:
        return self._means(edge_values[self._edges])

    def _means(self, values: Floats) -> Floats:
        sums = np.bincount(self._sides, self._couplings * values, len(self.totals))
        return sums / np.where(self.totals > 0, self.totals, 1)
