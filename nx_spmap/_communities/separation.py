"""The test of separation: is there a bottleneck that one body without groups would lack?

The null model is a cloud, a curve, a surface, a lattice or a small world, put through the same stages. Its slices are
cohesive too, and their boundaries follow its chance gaps. So a bottleneck counts only by how far it exceeds theirs.

`tests/benchmarks/calibration.py` makes every number of `NULL_MODEL` from simulated bodies, without any class labels.
"""

from typing import NamedTuple

import numpy as np

from nx_spmap._communities.bottlenecks import Cuts
from nx_spmap._communities.tree import EdgeSums, Tree
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Floats, Indices, Mask

ERROR_RATE = 0.05  # the share of bodies without groups that are split
INNER_ERROR_RATE = 0.15  # the same for a separated community, since data with some groups are likely to have more
# A community is tested as a body of its own if its bottleneck is deep, or if it is unlikely to be there by chance.
_SEPARATED = 0.5  # with less, classes that lie along one curve stay together
_SIGNIFICANT = -np.log(0.001)  # at 0.01, a table of many small classes keeps most of them in one body
_SHORTFALL_PRICE = 0.7  # evidence for each unit of surprise; with 0.4, the fine levels of real tables lose classes
_GROUPED_SHARE = 0.25  # of a body; if less has split off, the rest is not sliced, as a cloud is not beside a clump
_FLATTEST = 0.7  # about that of a curve; cliques have more, and the fit says nothing of them
_CLIQUE_SURPRISE = 5.0  # enough for many cliques to show groups, and too little for one in a large geometric graph
_THRESHOLDS = np.arange(0, 20, 0.5)  # of the surprise


class NullModel(NamedTuple):
    mean: tuple[float, ...]  # of a slice's dip, as coefficients of its `traits`
    log_deviation: tuple[float, ...]  # likewise
    tail: tuple[float, float]  # -ln p is the first number, plus the second times the standardised dip
    critical_evidence: tuple[float, float]  # at the two error rates


NULL_MODEL = NullModel(
    mean=(0.57, -1.06, -0.128, 0.557, -0.151),
    log_deviation=(-4.538, 5.465, 0.601, -0.654, -0.265),
    tail=(-0.313, 2.049),
    critical_evidence=(2.506, 1.654),
)


def dips(cuts: Cuts) -> Floats:
    """How much narrower a boundary is than when it is moved. The cube root makes a sum of weights nearly normal."""
    return np.cbrt(cuts.moved) - np.cbrt(cuts.narrowest)


def traits(tree: Tree, degrees: Indices, clustering: Floats) -> Floats:
    """(communities, 5): what a slice's dip depends on. Large slices in few dimensions find the deepest chance gaps."""
    log_size = np.log(np.maximum(tree.smaller_sides, 1))
    flatness = np.minimum(tree.member_means(clustering), _FLATTEST)
    # Edges that share triangles are cut together, so they count as fewer independent ones.
    dependence = np.log1p(flatness * tree.member_means(degrees))
    return np.column_stack([np.ones(len(tree)), flatness, log_size, log_size * flatness, dependence])


def dip_surprises(dips: Floats, traits: Floats, null: NullModel) -> Floats:
    """-ln p, where p is the chance that a slice with the same traits has so deep a dip."""
    standardized = (dips - _combined(traits, null.mean)) / np.exp(_combined(traits, null.log_deviation))
    return np.maximum(null.tail[0] + null.tail[1] * standardized, 0)


def surprises(tree: Tree, is_cohesive: Mask, cuts: Cuts, traits: Floats, network: Network) -> Floats:
    """Those of the dips, and -1 for a candidate that is not cohesive.

    The cuts of a tiny clique are too few to show a dip. So one with fewer outside edges than members counts as a group.
    """
    sums = EdgeSums(tree, network)
    edges = np.ones(len(network.heads))
    is_lone_clique = (sums.inside(edges) == tree.sizes * (tree.sizes - 1) / 2) & (sums.across(edges) < tree.sizes)
    by_dip = dip_surprises(dips(cuts), traits, NULL_MODEL)
    return np.where(is_cohesive, np.maximum(by_dip, _CLIQUE_SURPRISE * is_lone_clique), -1)


def separations(cuts: Cuts, traits: Floats) -> Floats:
    """From 0 to 1, the share by which each boundary is narrower than that of a typical slice with its traits."""
    chance_dips = np.maximum(_combined(traits, NULL_MODEL.mean), 0)
    chance_cuts = np.maximum(np.cbrt(cuts.moved) - chance_dips, 1e-9) ** 3
    return np.clip(1 - cuts.narrowest / chance_cuts, 0, 1)


def evidence_of_groups(tree: Tree, surprises: Floats) -> tuple[Floats, Floats]:
    """For each community and each threshold t: the evidence that it has groups inside, and their share of its nodes.

    Groups are the descendants whose surprise reaches t. By chance they would hold a share of about exp(-t), so the
    evidence is t + ln(share), less two standard errors. Thus one deep bottleneck counts, and so do many shallow ones.
    """
    is_group = surprises[:, None] >= _THRESHOLDS
    held = np.zeros(is_group.shape)
    counts = np.zeros(is_group.shape)
    for children in reversed(tree.generations):
        own = is_group[children]
        parents = tree.parents[children]
        np.add.at(held, parents, np.maximum(held[children], own * tree.smaller_sides[children, None]))
        np.add.at(counts, parents, np.maximum(counts[children], own))
    shares = held / tree.sizes[:, None]
    with np.errstate(divide="ignore"):
        return _THRESHOLDS + np.log(shares) - 2 / np.sqrt(counts), shares


def without_slices_of_bodies(tree: Tree, surprises: Floats, separations: Floats, may_be_body: Mask) -> Mask:
    """Which cohesive candidates stay. None does inside a component, or a separated community, that has no groups."""
    evidence, shares = evidence_of_groups(tree, surprises)
    outer_limit, inner_limit = NULL_MODEL.critical_evidence
    strongest_evidence = evidence.max(axis=1)
    has_groups = strongest_evidence > np.where(tree.parents < 0, outer_limit, inner_limit)
    # A community that is only nearly significant counts as a body too, if it shows even less sign of groups inside.
    shortfalls = np.maximum(_SIGNIFICANT - surprises, 0)
    is_separated = (separations >= _SEPARATED) | (shortfalls == 0)
    is_separated |= strongest_evidence < inner_limit - _SHORTFALL_PRICE * shortfalls
    lowest_passing = np.argmax(evidence > inner_limit, axis=1)
    is_mostly_grouped = shares[np.arange(len(tree)), lowest_passing] >= _GROUPED_SHARE

    is_kept = np.zeros(len(tree), dtype=bool)
    bodies = np.arange(len(tree))  # for each candidate, the smallest kept and separated one that holds it, or its root
    for children in tree.generations:
        body = bodies[tree.parents[children]]
        is_group = surprises[children] >= _THRESHOLDS[lowest_passing[body]]
        is_kept[children] = has_groups[body] & (is_group | is_mostly_grouped[body])
        bodies[children] = np.where(is_kept[children] & is_separated[children], children, body)
    return (surprises >= 0) & (is_kept | ~may_be_body[tree.roots])


def are_arbitrary_unions(tree: Tree, separations: Floats, network: Network) -> Mask:
    """Any union of separated communities is separated too, as a run of cliques in a ring is.

    It is arbitrary if one of its parts is coupled as strongly to the outside as to the other parts.
    """
    sums = EdgeSums(tree, network)
    leans_outwards = 2 * sums.across_within_parent(network.weights) < sums.across(network.weights) * (1 + 1e-6)
    is_leaf = tree.child_sums(np.ones(len(tree))) == 0
    is_union = tree.subtree_sums(is_leaf & (separations < _SEPARATED)) == 0
    return is_union & (tree.child_sums(leans_outwards) > 0) & (tree.parents >= 0)


def _combined(traits: Floats, coefficients: tuple[float, ...]) -> Floats:
    return (traits * coefficients).sum(axis=1)  # a matrix product could round by the number of BLAS threads
