"""Cut the tree of communities into levels, each of which is a partition of all the nodes."""

import numpy as np

from nx_spmap._communities.tree import EdgeSums, Tree
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Floats, Indices

MAX_LEVELS = 8
# The edges inside a community that does not recur count for so much less. Without it, modularity joins far groups by
# chance (its resolution limit). With three times as much, a citation network falls into hundreds of fragments.
_DISCOUNT = 0.1
_HIGHEST_OCTAVE = 40  # of the resolution: by then any community has split


class ModularityCuts:
    """For any resolution γ, the partition of highest modularity among those made of the tree's communities."""

    def __init__(self, tree: Tree, network: Network, agreements: Floats) -> None:
        # Each node gets about the same say, or one huge clique would make all other communities look too small.
        strengths = network.node_sums(network.weights)
        couplings = network.weights / np.sqrt(strengths[network.heads] * strengths[network.tails])
        inside = EdgeSums(tree, network).inside(couplings)
        totals = np.maximum(inside[tree.roots], np.finfo(np.float64).tiny)  # each component stands by itself
        self._tree = tree
        self._inside = inside / totals * (1 - _DISCOUNT * (1 - agreements**4))
        self._expected = (tree.member_sums(network.node_sums(couplings)) / (2 * totals)) ** 2
        self._is_leaf = tree.child_sums(np.ones(len(tree))) == 0

    def at(self, resolution: float) -> Indices:
        """For each leaf of the tree, its community in that partition. A higher γ gives a nested, finer one."""
        tree = self._tree
        as_whole = self._inside - resolution * self._expected
        as_parts = np.where(self._is_leaf, -np.inf, 0.0)
        for children in reversed(tree.generations):
            np.add.at(as_parts, tree.parents[children], np.maximum(as_whole, as_parts)[children])

        stays_whole = as_whole >= as_parts
        chosen = np.arange(len(tree))
        for children in tree.generations:
            above = chosen[tree.parents[children]]
            chosen[children] = np.where(stays_whole[above], above, children)
        return chosen

    def by_octave(self) -> tuple[Floats, list[Indices]]:
        """Each node's community at γ = 0 and at every power of two, up to the first γ that gives the leaves."""
        resolutions = [0.0]
        partitions = [self.at(0)[self._tree.homes]]
        for octave in range(-MAX_LEVELS, _HIGHEST_OCTAVE):
            resolutions.append(2.0**octave)
            partitions.append(self.at(resolutions[-1])[self._tree.homes])
            if octave >= 0 and np.array_equal(partitions[-1], self._tree.homes):
                break
        return np.array(resolutions), partitions


def choose_levels(tree: Tree, cuts: ModularityCuts) -> tuple[list[Indices], int]:
    """At most MAX_LEVELS partitions from coarse to fine, and the index of the default one, which has γ = 1.

    A partition is dropped if the others already show all its communities. If too many are left, those go that
    alone show the least. The default and the finest always stay.
    """
    resolutions, partitions = cuts.by_octave()
    default = partitions[int(np.searchsorted(resolutions, 1))]
    shown = [np.bincount(partition, minlength=len(tree)) > 0 for partition in partitions]
    # A community that is the whole graph tells nothing. A large one tells more than a small one, but not by its size.
    worths = np.sqrt(tree.sizes) * (tree.sizes < len(tree.homes))
    while len(partitions) > 1:
        is_shown_once = np.sum(shown, axis=0) == 1
        losses = np.array([worths[is_shown & is_shown_once].sum() for is_shown in shown])
        losses[-1] = np.inf if losses[-1] else 0
        losses[[partition is default for partition in partitions]] = np.inf
        least = int(losses.argmin())
        if losses[least] > 0 and len(partitions) <= MAX_LEVELS:
            break
        del partitions[least], shown[least]
    return partitions, [partition is default for partition in partitions].index(True)
