"""The public function that finds the hierarchy of communities."""

from collections.abc import Sequence

import numpy as np

from nx_spmap._communities.finding import Finding, find_communities
from nx_spmap._communities.levels import ModularityCuts, choose_levels
from nx_spmap._communities.recurrence import community_supports
from nx_spmap._communities.regrouping import link_communities
from nx_spmap._communities.result import CommunityHierarchy
from nx_spmap._communities.tracking import continue_labels
from nx_spmap._graphs.families import NO_FAMILIES
from nx_spmap._inputs.graphs import read_families, read_graph_with_distances
from nx_spmap._inputs.nodes import as_nodes
from nx_spmap._noise.scores import check_strictness
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, GraphLike, Indices, Node, Seed


def community_hierarchy(
    G: GraphLike,
    *,
    previous: CommunityHierarchy | None = None,
    strictness: float = 1.0,
    weight: str | None = "weight",
    distance: str | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> CommunityHierarchy:
    """Find the communities of a graph at every scale, and the nodes that are noise.

    Swendsen-Wang sweeps sample Potts spins with the energy

        H = -Σ (J_ij - γ s_i s_j / Σ s) δ(σ_i, σ_j)

    while the resolution γ falls. J is the coupling of an edge, s the sum of a node's couplings, and σ its spin. The
    sets of nodes that several replicas keep together form a tree, and two tests decide which of them stay.

    Parameters
    ----------
    G : networkx graph, igraph.Graph or square sparse matrix
    previous : CommunityHierarchy, optional
        The result for an earlier state of the graph. A community then keeps the label of the one that it continues,
        and a new one gets a label that was not used before. The communities themselves do not depend on it.
    strictness, weight, distance, seed, n_jobs, progress
        As in `noise_scores`.

    Returns
    -------
    CommunityHierarchy

    See Also
    --------
    superparamagnetic_communities : One partition, as a list of sets.
    agent_layout : A map whose gaps show the hierarchy.

    Notes
    -----
    *Cohesion* keeps a set only if it holds more edges than a random graph with the same degrees would give any set of
    its size. *Separation* keeps a graph whole unless it has bottlenecks that one body without groups, such as a cloud
    or a surface, would lack. It splits about one such body in fifteen. The default level is the partition of highest
    modularity among those made of the tree's communities. The manual's page on communities has the steps.

    References
    ----------
    J. Reichardt and S. Bornholdt (2006), "Statistical mechanics of community detection".

    D. M. Higdon (1998), "Auxiliary variable methods for Markov chain Monte Carlo with applications".

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> hierarchy = nx_spmap.community_hierarchy(nx.ring_of_cliques(3, 5))
    >>> hierarchy.communities()[0]
    {0, 1, 2, 3, 4}
    >>> hierarchy.to_networkx().nodes[0, 0]["size"]
    5
    """
    if previous is not None and not isinstance(previous, CommunityHierarchy):
        raise TypeError(f"previous must be a result of community_hierarchy, or None; got {type(previous).__name__}")
    strictness = check_strictness(strictness)
    nodes, network = read_graph_with_distances(G, weight, distance)
    with Workers(n_jobs) as workers, Progress("community_hierarchy", 0, progress) as bar:
        finding = find_communities(network, strictness, read_seed(seed), workers, bar)
    return build_hierarchy(nodes, finding, read_families(G), previous)


def build_hierarchy(
    nodes: Sequence[Node], finding: Finding, families: Indices = NO_FAMILIES, previous: CommunityHierarchy | None = None
) -> CommunityHierarchy:
    communities = finding.communities
    tree = communities.tree
    partitions, default_level = choose_levels(tree, ModularityCuts(tree, finding.couplings, communities.agreements))
    levels = np.array([finding.node_labels(partition) for partition in partitions])
    unused_label = 0
    if previous is not None:
        levels = continue_labels(levels, default_level, previous, _places_in(previous, nodes))
        unused_label = previous._unused_label

    node_of_member = finding.node_of_member()
    supports = community_supports(tree, communities.agreements, finding.couplings)
    dimensions = _dimensions(finding)
    shown = [_communities_by_label(*pair) for pair in zip(partitions, levels[:, node_of_member], strict=True)]
    return CommunityHierarchy(
        nodes=tuple(nodes),
        levels=levels,
        level=default_level,
        noise_scores=finding.noise_scores,
        confidence=finding.node_confidence(levels[default_level]),
        _supports=tuple(supports[of_level] for of_level in shown),
        _separations=tuple(communities.separations[of_level] for of_level in shown),
        _dimensions=tuple(dimensions[of_level] for of_level in shown),
        _links=link_communities(finding.couplings, partitions[-1], node_of_member, families),
        _unused_label=max(unused_label, int(levels.max(initial=-1)) + 1),
        _weights=finding.reading,
    )


def _places_in(previous: CommunityHierarchy, nodes: Sequence[Node]) -> Indices:
    """Each node's place in the previous result, or -1."""
    places = as_nodes(previous.nodes).numbers(list(nodes))
    if len(places) and previous.nodes and places.max() < 0:
        as_nodes(nodes).warn_of_unknown_keys("previous", previous.nodes[0])
    return places


def _communities_by_label(partition: Indices, labels: Indices) -> Indices:
    """The community of the tree behind each label of a level, in rising order of the labels."""
    community_of_label = np.full(labels.max(initial=-1) + 1, -1)
    community_of_label[labels] = partition
    return community_of_label[community_of_label >= 0]


def _dimensions(finding: Finding) -> Floats:
    """The estimate of Levina and Bickel (2004) for each community, or NaN."""
    is_known = finding.inverse_dimensions > 0
    known_counts = finding.communities.tree.member_sums(is_known)
    totals = finding.communities.tree.member_sums(np.where(is_known, finding.inverse_dimensions, 0))
    return np.divide(known_counts, totals, out=np.full(len(totals), np.nan), where=totals > 0)
