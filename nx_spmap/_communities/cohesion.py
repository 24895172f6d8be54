"""The test of cohesion: does a set hold more edges than any of its size would in a random graph?

The null model is a random graph with the same degrees. Nothing here is fitted.
"""

import numpy as np

from nx_spmap._communities.tree import EdgeSums, Tree
from nx_spmap._graphs.closeness import MIN_SIZE
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Floats, Indices, Mask


def is_cohesive(tree: Tree, network: Network) -> Mask:
    """Whether each candidate beats chance both within its component and within its parent.

    The second is needed because any part of a real community is cohesive beside the rest of the graph. The network's
    weights are the closeness of the edges and not their couplings, whose overlaps would favour the chance sets too.
    """
    sums = EdgeSums(tree, network)
    inside = sums.inside(network.weights)
    # In this unit, a sum of weights varies as a count of edges does.
    units = np.divide(sums.inside(network.weights**2), inside, out=np.ones(len(tree)), where=inside > 0)
    # A node with one edge can only follow its neighbour, and so adds no choice of sets.
    free_shares = tree.member_means(network.degrees() > 1)

    def beats_chance_within(wholes: Indices, across: Floats) -> Mask:
        """A given set is so cohesive with a chance of exp(-surprise), and there are exp(entropy) sets of its size."""
        unit = units[wholes]
        whole_sizes = tree.sizes[wholes]
        surprise = _surprise(inside / unit, across / unit, np.maximum(inside[wholes] / unit, 1), whole_sizes)
        entropy = -_x_log_ratio(tree.sizes, whole_sizes) - _x_log_ratio(whole_sizes - tree.sizes, whole_sizes)
        return surprise > entropy * free_shares[wholes]

    in_component = beats_chance_within(tree.roots, sums.across(network.weights))
    in_parent = beats_chance_within(tree.parents, sums.across_within_parent(network.weights))
    return in_component & in_parent & (tree.parents >= 0) & (tree.smaller_sides >= MIN_SIZE)


def _surprise(inside: Floats, across: Floats, total: Floats, node_count: Floats) -> Floats:
    """The log likelihood ratio of a set's edges inside, across and outside, against what the degrees would give."""
    share = (inside + across / 2) / total
    surprise = _x_log_ratio(inside, total * share**2)
    surprise += _x_log_ratio(across, 2 * total * share * (1 - share))
    surprise += _x_log_ratio(total - inside - across, total * (1 - share) ** 2)
    # A pair has at most one edge, so the counts of a dense graph vary less.
    density = 2 * total / node_count**2
    return surprise / np.maximum(1 - density, 1e-9)


def _x_log_ratio(x: Floats, y: Floats) -> Floats:
    """x · ln(x / y), which is 0 where x is."""
    return x * np.log(np.maximum(x, 1e-12) / np.maximum(y, 1e-12))
