"""From the candidates that passed the test to a tree in which every node lies in a leaf."""

import numpy as np

from nx_spmap._communities.tree import Tree
from nx_spmap._graphs.closeness import MIN_SIZE
from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Indices, Mask
from nx_spmap._spins.linking import strongest_offers


def prune(candidates: Tree, is_kept: Mask, network: Network) -> Tree:
    """The tree of the roots and the kept candidates. The network's weights are the couplings.

    The children of a community may leave some of its nodes over. A connected set of those becomes a child too if it is
    larger than the children that it touches, as a cloud is beside a small clump. Otherwise its nodes join them.
    """
    tree, _ = candidates.restricted(is_kept | (candidates.parents < 0))
    kept_count = len(tree)
    tree = _with_remainders(tree, network)
    tree = _dissolve_small_remainders(tree, np.arange(len(tree)) >= kept_count, network)
    return without_empty_or_only_children(tree)[0]


def without_empty_or_only_children(tree: Tree) -> tuple[Tree, Indices]:
    """That tree, and the present number of each of its communities."""
    is_proper_part = (tree.parents < 0) | (tree.sizes < tree.sizes[tree.parents])
    return tree.restricted(is_proper_part & (tree.sizes > 0))


def _with_remainders(tree: Tree, network: Network) -> Tree:
    """Add a child for each connected set of nodes that lie in a community but in none of its children."""
    has_children = tree.child_sums(np.ones(len(tree))) > 0
    is_left_over = has_children[tree.homes]
    joins_remainder = is_left_over[network.heads] & (tree.homes[network.heads] == tree.homes[network.tails])
    components = label_components(network.with_edges(joins_remainder))
    _, first_members, remainders = np.unique(components[is_left_over], return_index=True, return_inverse=True)

    parents = np.concatenate([tree.parents, tree.homes[is_left_over][first_members]])
    homes = tree.homes.copy()
    homes[is_left_over] = len(tree) + remainders
    return Tree(parents, homes)


def _dissolve_small_remainders(tree: Tree, is_remainder: Mask, network: Network) -> Tree:
    # Only the edges that stay within a remainder's parent count, each as an arc from its end in the remainder.
    network = network.with_edges(is_remainder[tree.homes[network.heads]] | is_remainder[tree.homes[network.tails]])
    sources = np.concatenate([network.heads, network.tails])
    targets = np.concatenate([network.tails, network.heads])
    ancestors = np.tile(tree.common_ancestors(network), 2)
    source_homes = tree.homes[sources]
    counts = is_remainder[source_homes] & (ancestors >= tree.parents[source_homes])
    sources = sources[counts]
    targets = targets[counts]
    couplings = np.tile(network.weights, 2)[counts]

    # Compare each remainder with the sibling to which it is most strongly coupled.
    remainders = tree.homes[sources]
    siblings = tree.ancestors_below(tree.homes[targets], tree.parents[remainders])
    is_leaving = remainders != siblings
    owners, favorites = strongest_offers(remainders[is_leaving], siblings[is_leaving], couplings[is_leaving])
    dissolves = np.zeros(len(tree), dtype=bool)
    dissolves[owners] = (tree.sizes[owners] <= tree.sizes[favorites]) | (tree.sizes[owners] < MIN_SIZE)

    # From the outside in, each of its nodes takes the home to which it is most strongly coupled.
    homes = tree.homes.copy()
    while True:
        is_waiting = dissolves[homes[sources]]
        sources = sources[is_waiting]
        targets = targets[is_waiting]
        couplings = couplings[is_waiting]
        is_offer = ~dissolves[homes[targets]]
        if not is_offer.any():
            return Tree(tree.parents, homes)
        movers, new_homes = strongest_offers(sources[is_offer], homes[targets[is_offer]], couplings[is_offer])
        homes[movers] = new_homes
