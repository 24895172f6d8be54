"""The public function that finds the hierarchy of communities."""

from collections.abc import Sequence

import numpy as np

from nx_spmap._communities.finding import Finding, find_communities, finding_seed
from nx_spmap._communities.levels import ModularityCuts, choose_levels
from nx_spmap._communities.result import CommunityHierarchy
from nx_spmap._communities.tracking import continue_labels
from nx_spmap._inputs.graphs import read_graph_with_distances
from nx_spmap._inputs.nodes import as_nodes
from nx_spmap._noise.scores import check_strictness
from nx_spmap._runtime.progress import Progress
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

    Potts spins are sampled with the energy

        H = -Σ (J_ij - γ s_i s_j / Σ s) δ(σ_i, σ_j)

    while the resolution γ falls. J is the coupling of an edge, s the sum of a node's couplings, and σ its spin. The
    sets of nodes that several replicas keep together form a tree. A set stays in it only if it has more evidence
    than the best sets in data without groups, so a cloud, a surface or a random graph is one community at every level.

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
    The evidence for a community is the range of γ over which the replicas reproduce it, how few common neighbours the
    edges across its boundary have, and the valley of density along that boundary. The default level is the partition
    of highest modularity among those made of the tree's communities. The manual's page on communities has the steps.

    References
    ----------
    J. Reichardt and S. Bornholdt (2006), "Statistical mechanics of community detection".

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
        finding = find_communities(network, strictness, finding_seed(seed), workers, bar)
    return build_hierarchy(nodes, finding, previous)


def build_hierarchy(
    nodes: Sequence[Node], finding: Finding, previous: CommunityHierarchy | None = None
) -> CommunityHierarchy:
    tree = finding.tree
    partitions, default_level = choose_levels(tree, ModularityCuts(tree, finding.couplings))
    levels = np.array([finding.node_labels(partition) for partition in partitions])
    unused_label = 0
    if previous is not None:
        levels = continue_labels(levels, default_level, previous, _places_in(previous, nodes))
        unused_label = previous._unused_label

    community_supports = 1 - 0.5**finding.margins
    community_dimensions = _dimensions(finding)
    shown = [_communities_by_label(finding, *pair) for pair in zip(partitions, levels, strict=True)]
    return CommunityHierarchy(
        nodes=tuple(nodes),
        levels=levels,
        level=default_level,
        noise_scores=finding.noise_scores,
        _supports=tuple(community_supports[communities] for communities in shown),
        _dimensions=tuple(community_dimensions[communities] for communities in shown),
        _unused_label=max(unused_label, int(levels.max(initial=-1)) + 1),
        _weights=finding.reading,
    )


def _places_in(previous: CommunityHierarchy, nodes: Sequence[Node]) -> Indices:
    """Each node's place in the previous result, or -1."""
    places = as_nodes(previous.nodes).numbers(list(nodes))
    if len(places) and previous.nodes and places.max() < 0:
        as_nodes(nodes).warn_of_unknown_keys("previous", previous.nodes[0])
    return places


def _communities_by_label(finding: Finding, partition: Indices, labels: Indices) -> Indices:
    """The community of the tree behind each label of a level, in rising order of the labels."""
    is_member = labels >= 0
    first_nodes = np.unique(labels[is_member], return_index=True)[1]
    return partition[finding.member_of_node[is_member][first_nodes]]


def _dimensions(finding: Finding) -> Floats:
    """The estimate of Levina and Bickel (2004) for each community, or NaN."""
    is_known = finding.inverse_dimensions > 0
    known_counts = finding.tree.member_sums(is_known)
    totals = finding.tree.member_sums(np.where(is_known, finding.inverse_dimensions, 0))
    return np.divide(known_counts, totals, out=np.full(len(totals), np.nan), where=totals > 0)
