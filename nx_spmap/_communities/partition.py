"""The public function that gives one partition of the graph."""

import numpy as np

from nx_spmap._communities import regrouping
from nx_spmap._communities.finding import Finding, find_communities
from nx_spmap._communities.hierarchy import build_hierarchy
from nx_spmap._communities.result import CommunityHierarchy, as_sets
from nx_spmap._graphs.families import NO_FAMILIES
from nx_spmap._graphs.network import Network
from nx_spmap._inputs.graphs import read_families, read_graph_with_distances
from nx_spmap._noise.scores import check_strictness
from nx_spmap._runtime.checks import check_count, check_number, check_option, warn_of_unused
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import random_stream, read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import GraphLike, Indices, Node, Seed
from nx_spmap._spins.couplings import COUPLINGS, coupled
from nx_spmap._spins.linking import link_clusters
from nx_spmap._spins.measuring import measure
from nx_spmap._spins.sampler import Sampler, check_states


def superparamagnetic_communities(
    G: GraphLike,
    *,
    resolution: float = 1.0,
    n_communities: int | None = None,
    temperature: float | None = None,
    strictness: float = 1.0,
    states: int = 10,
    sweeps: int = 200,
    couplings: str = "auto",
    weight: str | None = "weight",
    distance: str | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> list[set[Node]]:
    """Partition the nodes into communities. Each of the `noise_nodes` is a set of its own.

    By default this is the default level of `community_hierarchy`: of the partitions that are made of tested
    communities, the one with the highest modularity

        Q = Σ_c [J_c / J - γ (s_c / 2J)²],

    where J_c is the sum of the couplings inside community c, s_c the sum of its nodes' couplings, and J the sum of
    all couplings. A cloud, a surface or a random graph is one community.

    Parameters
    ----------
    G, strictness, weight, distance, seed, n_jobs, progress
        As in `noise_scores`.
    resolution : float
        γ. A lower one moves up the tree of communities, and a higher one down. Once the tree has no finer level,
        its communities are cut, whether or not the new boundaries are real.
    n_communities : int, optional
        Give exactly so many, noise aside, as `CommunityHierarchy.cut` does. If the tree has fewer, its communities are
        cut as for a high `resolution`.
    temperature : float, optional
        Give the clusters of the plain Potts model at this temperature, on the scale of `temperature_scan`.
    states, sweeps, couplings
        As in `pair_correlations`. They apply only with a `temperature`.

    Returns
    -------
    list of sets
        Largest first. Every node is in exactly one, as `networkx.community.modularity` requires.

    See Also
    --------
    community_hierarchy : All levels at once, with the noise scores.
    temperature_scan : The clusters of the plain Potts model at every temperature.

    References
    ----------
    J. Reichardt and S. Bornholdt (2006), "Statistical mechanics of community detection".

    M. Blatt, S. Wiseman and E. Domany (1996), "Superparamagnetic clustering of data".

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> nx_spmap.superparamagnetic_communities(nx.ring_of_cliques(3, 5), seed=1)[0]
    {0, 1, 2, 3, 4}
    >>> len(nx_spmap.superparamagnetic_communities(nx.grid_2d_graph(20, 20)))
    1
    >>> len(nx_spmap.superparamagnetic_communities(nx.grid_2d_graph(20, 20), n_communities=4))
    4
    """
    resolution = check_number("resolution", resolution, least=0, most=1e9)
    count = None if n_communities is None else check_count("n_communities", n_communities)
    temperature = None if temperature is None else check_number("temperature", temperature, least=0)
    _check_one_of(resolution=resolution != 1, n_communities=count is not None, temperature=temperature is not None)
    strictness = check_strictness(strictness)
    states = check_states(states)
    sweeps = check_count("sweeps", sweeps)
    check_option("couplings", couplings, COUPLINGS)
    if temperature is None:
        changed = {"states": states != 10, "sweeps": sweeps != 200, "couplings": couplings != "auto"}
        warn_of_unused("a call without a temperature", **changed)
    nodes, network = read_graph_with_distances(G, weight, distance)
    seed = read_seed(seed)

    with Workers(n_jobs) as workers, Progress("superparamagnetic_communities", 0, progress) as bar:
        finding = find_communities(network, strictness, seed, workers, bar)
        if temperature is not None:
            kept = np.flatnonzero(finding.member_of_node >= 0)
            clean = coupled(network, couplings, workers).induced(kept)
            labels: Indices = np.full(len(nodes), -1)
            labels[kept] = _potts_clusters(clean, temperature, states, sweeps, seed, bar)
        elif count is not None:
            hierarchy = build_hierarchy(nodes, finding, read_families(G))
            labels = with_count(count, finding, hierarchy, seed, "n_communities")
        else:
            random = random_stream(seed, "regrouping")
            member_labels = regrouping.at_resolution(finding.communities, finding.couplings, resolution, random)
            labels = finding.node_labels(member_labels)
    return as_sets(nodes, labels)


def with_count(count: int, finding: Finding, hierarchy: CommunityHierarchy, seed: int, argument: str) -> Indices:
    """Follow the tree as far as it goes, and only then cut its leaves. `argument` names the count, for messages."""
    network = finding.couplings
    if count > network.size:
        raise ValueError(
            f"{argument}={count} is more than the {network.size} nodes that are neither noise nor duplicates of "
            "another; ask for fewer, or lower the strictness"
        )
    if count <= hierarchy.levels[-1].max() + 1:
        return hierarchy.cut(count)
    tree = finding.communities.tree
    labels = regrouping.cut_into_at_least(count, tree, network, random_stream(seed, "regrouping"))
    links = regrouping.link_communities(network, labels, np.arange(network.size), NO_FAMILIES)
    return finding.node_labels(regrouping.merge_down_to(count, labels, tree.homes, links))


def _potts_clusters(
    network: Network, temperature: float, states: int, sweeps: int, seed: int, progress: Progress
) -> Indices:
    sampler = Sampler(network, states, random_stream(seed, "spins"))
    sampler.align()
    progress.expect(sweeps)
    return link_clusters(network, measure(sampler, temperature, sweeps, progress).coassociation)


def _check_one_of(**given: bool) -> None:
    names = [name for name, is_given in given.items() if is_given]
    if len(names) > 1:
        raise ValueError(f"{names[0]} and {names[1]} each decide how fine the communities are; give only one of them")
