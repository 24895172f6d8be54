"""The test that tells the real communities among the candidates from those that chance makes.

The null model is data without groups: a cloud, a curve, a surface or a random graph. The spins find candidates there
too, so a real community must beat the best of those. It can do so by a bottleneck of edges or by a valley of density.
Both margins are counted in octaves of resolution, the unit of the persistence that they start from.

The weights below were fitted together, as the line that keeps the most known classes while at most one structureless
data set in twenty gets any split. `tests/benchmarks/null_models.py` measures that rate on fresh data.
"""

import numpy as np

from nx_spmap._communities.evidence import Evidence, has_even_degrees
from nx_spmap._communities.tree import EdgeSums, Tree
from nx_spmap._graphs.neighborhoods import NEAREST
from nx_spmap._runtime.types import Floats

# In octaves. Leaning any of these towards splitting cuts clouds, and leaning it the other way hides real classes.
_OVERLAP_INSIDE = 25.0
_OVERLAP_ACROSS = 50.0
_ALLOWANCE = 2.5
_SMALL_COMMUNITY = 25.0
_LONG_EDGES = 3.3
_NARROW_NECK = 50.0
_VALLEY_DEPTH = 13.0
_CHANCE_VALLEY = 20.5
_SMALL_VALLEY = 35.0

_LEAST_PERSISTENCE = 3.0  # octaves · √members; the slices of a high-dimensional cloud recur less than this
_SHARE_OF_PARTS = 0.45  # of its parts' persistence; runs of cliques in a ring, which are arbitrary, last for less


def candidate_margins(tree: Tree, persistence: Floats, evidence: Evidence) -> Floats:
    """For each candidate, by how many octaves its evidence exceeds chance. It is real if that is above 0."""
    sums = EdgeSums(tree, evidence.network)
    overlap_inside, overlap_across = sums.means(evidence.overlaps - _chance_overlaps(tree, sums, evidence))

    # A cut through a continuum has most of the overlap beside it, in any dimension. A real boundary has less.
    bottleneck = _OVERLAP_INSIDE * overlap_inside - _OVERLAP_ACROSS * overlap_across
    bottleneck -= _SMALL_COMMUNITY / np.sqrt(tree.sizes)
    # Meshes and neighbour graphs have even degrees. Any other graph has only the random graph to beat.
    may_be_continuum = evidence.is_neighbor_graph or has_even_degrees(evidence.network)
    bottleneck += _ALLOWANCE if may_be_continuum else 2 * _ALLOWANCE
    valley = np.full(len(tree), -np.inf)
    if evidence.is_neighbor_graph:
        assert evidence.neighborhoods is not None and evidence.log_lengths is not None
        radii = evidence.neighborhoods.log_radii()
        end_radii = (radii[evidence.network.heads] + radii[evidence.network.tails]) / 2
        bottleneck += _LONG_EDGES * _density_drop(evidence.log_lengths, tree, sums, evidence)
        bottleneck -= _NARROW_NECK * _mutuality(tree, evidence) ** 2 / np.sqrt(np.maximum(sums.edges_across, 1))
        depth = _density_drop(end_radii, tree, sums, evidence)
        valley = _VALLEY_DEPTH * depth - _CHANCE_VALLEY * overlap_inside - _SMALL_VALLEY / np.sqrt(tree.sizes)

    margins = persistence + np.maximum(bottleneck, valley)
    margins[persistence * np.sqrt(tree.sizes) < _LEAST_PERSISTENCE] = -np.inf
    gaps_inside, gaps_across = sums.means(evidence.crosses_gap)
    is_isolated_group = (gaps_inside == 0) & (gaps_across == 1) & (tree.sizes <= NEAREST)
    margins[is_isolated_group] = persistence[is_isolated_group]
    return _discount_chance_unions(tree, persistence, margins)


def _density_drop(log_distances: Floats, tree: Tree, sums: EdgeSums, evidence: Evidence) -> Floats:
    """By how much the log density falls from the inside of each candidate to its boundary, judged by a distance.

    The boundary's edges count by their squared couplings, so that a few edges to far outliers make no valley.
    """
    assert evidence.neighborhoods is not None
    inside = sums.means(log_distances)[0]
    weights = evidence.network.weights**2
    across = sums.means(weights * log_distances)[1] / np.maximum(sums.means(weights)[1], 1e-12)
    # In d dimensions, the density falls as the d-th power of a distance.
    inverse_dimensions = tree.member_sums(evidence.neighborhoods.inverse_dimensions()) / tree.sizes
    return np.maximum(across - inside, 0) / np.maximum(inverse_dimensions, 1e-3)


def _mutuality(tree: Tree, evidence: Evidence) -> Floats:
    """In each candidate's component, the share of nearest neighbours that are mutual.

    It is near 1 in few dimensions, where points leave narrow necks by chance, and falls as the dimension rises.
    """
    assert evidence.neighborhoods is not None
    neighbors, log_lengths, _ = evidence.neighborhoods
    mutual_shares = (log_lengths <= log_lengths[neighbors, -1]).mean(axis=1)
    return (tree.member_sums(mutual_shares) / tree.sizes)[tree.nearest_marked(tree.parents < 0)]


def _chance_overlaps(tree: Tree, sums: EdgeSums, evidence: Evidence) -> Floats:
    """The overlap that each edge's ends would have if their neighbours were drawn at random from their component."""
    component_sizes = tree.sizes[tree.nearest_marked(tree.parents < 0)]
    neighborhood_sizes = (evidence.common_neighbors + 2) / evidence.overlaps
    return neighborhood_sizes / component_sizes[sums.ancestors]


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
