"""The test that tells the real communities among the candidates from those that chance makes.

The null model is data without groups: a cloud, a curve, a surface or a random graph. The spins find candidates there
too, so a real community must beat the best of those. Each test below adds weighted signs to a persistence, so its
margin is counted in octaves of resolution.

The weights were fitted together, to keep the most known classes while about one data set in twenty gets a split,
among some 900 without groups. The constant terms set that error rate: higher ones cut clouds, and lower ones
hide real classes. `tests/benchmarks/null_models.py` measures that rate on fresh data.
"""

import numpy as np

from nx_spmap._communities.evidence import Evidence, may_be_mesh
from nx_spmap._communities.signs import Signs
from nx_spmap._communities.tree import Tree
from nx_spmap._runtime.types import Floats, Indices, Mask

_USUAL_RIVALS = 100  # the weights allow for so many; with a higher number, large clouds shed chance clumps
_CREDIT = 8  # octaves, if all had split; with less, weak groups stay in one remainder, and with more, clouds are cut
_SHARE_OF_PARTS = 0.45  # of its parts' persistence; runs of cliques in a ring, which are arbitrary, last for less


def candidate_margins(tree: Tree, persistence: Floats, evidence: Evidence) -> Floats:
    """For each candidate, by how many octaves its evidence exceeds chance. It is real if that is above 0."""
    signs = Signs(tree, persistence, evidence)
    if evidence.is_neighbor_graph:
        margins = np.maximum(_bottleneck_among_points(signs), _valley_among_points(signs))
        # The more candidates of its size there is room for, the better is the best of them by chance.
        margins -= np.log(np.maximum(signs.component_sizes / tree.sizes / _USUAL_RIVALS, 1)) / 2
    else:
        margins = _bottleneck_in_network(signs, may_be_mesh(evidence.network))

    # The gap around a small, isolated group has passed a test of its own, and a clique that stands apart needs none.
    is_isolated_group = _are_isolated_groups(tree, evidence.isolated_groups) | signs.is_lone_clique
    margins[is_isolated_group] = persistence[is_isolated_group]
    is_real = _discount_chance_unions(tree, persistence, margins) > 0
    margins += _credit_among_real_communities(tree, is_real)
    return _discount_chance_unions(tree, persistence, margins)


def _bottleneck_in_network(signs: Signs, is_like_mesh: bool) -> Floats:
    """The ends of the edges across a real boundary have few common neighbours."""
    overlap_inside, overlap_across = signs.overlaps
    margins = signs.persistence + 4.5
    margins += 5 * signs.shared_persistence
    margins += 2 * signs.narrowing
    margins += 12 * overlap_inside
    margins -= (79 if is_like_mesh else 58) * overlap_across  # the chance patches of a mesh last longer
    margins -= 23 * signs.smallness
    # In a small or dense graph, chance alone gives common neighbours to the best of its many subsets.
    return np.where(signs.beats_random_graph, margins, -np.inf)


def _bottleneck_among_points(signs: Signs) -> Floats:
    """A cut through a continuum has most of the overlap beside it, and parts many mutual nearest neighbours."""
    margins = signs.persistence + 8.3
    margins += 7 * signs.shared_persistence
    margins -= 23 * signs.overlap_ratio
    margins -= 9 * signs.mutual_share_across
    margins -= 72 * signs.chance_of_neck
    margins -= 27 * signs.smallness
    return margins


def _valley_among_points(signs: Signs) -> Floats:
    """Where two groups touch, the data are sparser or narrower than on either side."""
    margins = (signs.persistence + signs.split_persistence) / 2 - 2
    margins += 2 * (signs.valley_depth + signs.density_drop + signs.narrowing)
    margins -= 8 * signs.flatness
    margins -= 14 * signs.smallness
    return margins


def _are_isolated_groups(tree: Tree, groups: Indices) -> Mask:
    """Whether each candidate consists of exactly one of the groups."""
    highest_labels = tree.member_maxima(groups).astype(np.int64)
    lowest_labels = -tree.member_maxima(-groups)
    group_sizes = np.bincount(groups + 1)[highest_labels + 1]
    return (lowest_labels >= 0) & (lowest_labels == highest_labels) & (tree.sizes == group_sizes)


def _credit_among_real_communities(tree: Tree, is_real: Mask) -> Floats:
    """Where most of a community has split into real parts, the rest of it is likely to consist of groups too.

    Where nothing has split there is no credit, so this leaves the error rate on data without groups as it is.
    """
    smallest_real = tree.nearest_marked(is_real)
    left_over = np.bincount(smallest_real[tree.homes], minlength=len(tree))
    # One part says little: it may be nearly the whole, or the first of two groups.
    parts = np.flatnonzero(is_real & (tree.parents >= 0))
    largest_parts = np.zeros(len(tree))
    np.maximum.at(largest_parts, smallest_real[tree.parents[parts]], tree.sizes[parts])
    shares_split = 1 - (left_over + largest_parts) / tree.sizes
    return np.where(is_real, 0, _CREDIT * shares_split[smallest_real])


def _discount_chance_unions(tree: Tree, persistence: Floats, margins: Floats) -> Floats:
    """Any union of real communities has a real boundary. It is a community only if it recurs as a whole, too."""
    margins = margins.copy()
    persistence_of_parts = np.zeros(len(tree))  # summed over the members of the largest real communities inside
    for children in reversed(tree.generations):
        needed = _SHARE_OF_PARTS * persistence_of_parts[children] / tree.sizes[children]
        margins[children[persistence[children] < needed]] = -np.inf
        own = persistence[children] * tree.sizes[children]
        passed_up = np.where(margins[children] > 0, own, persistence_of_parts[children])
        np.add.at(persistence_of_parts, tree.parents[children], passed_up)
    return margins
