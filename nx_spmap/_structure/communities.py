"""The public face of the groups: a partition of the graph, with noise as singletons."""

import numpy as np

from nx_spmap._inputs.graphs import read_graph
from nx_spmap._runtime.checks import check_count, check_number, check_option
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import random_stream
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import GraphLike, Node, Seed
from nx_spmap._spins.couplings import COUPLINGS, coupled
from nx_spmap._spins.linking import link_clusters
from nx_spmap._spins.measuring import measure
from nx_spmap._spins.sampler import Sampler, check_states
from nx_spmap._structure.finding import Survey, structure_seed
from nx_spmap._structure.scores import NOISE_SCORE, check_strictness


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
    """Partition the nodes into groups with real walls between them. Each of the `noise_nodes` is a set of its own.

    A cloud, a sheet or a random graph is one community. For one seed, these are the groups that `agent_layout`
    sets apart and that `draw_map` colours.

    Parameters
    ----------
    G, strictness, weight, distance, seed, n_jobs, progress
        As in `noise_scores`.
    resolution : float
        Above 1, the groups are cut finer, whether or not the new walls are real. Below 1, related groups fuse.
    n_communities : int, optional
        Give exactly so many, noise aside, by cutting or fusing the groups. If the graph has more separate
        pieces than that, the smallest share one community.
    temperature : float, optional
        Give the clusters of the plain Potts model at this temperature, on the scale of `temperature_scan`.
    states, sweeps, couplings
        As in `pair_correlations`. They apply only with a `temperature`.

    Returns
    -------
    list of sets
        Largest first. Every node is in exactly one, as `networkx.community.modularity` requires.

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
    strictness, states, sweeps = check_strictness(strictness), check_states(states), check_count("sweeps", sweeps)
    check_option("couplings", couplings, COUPLINGS)
    nodes, network = read_graph(G, weight, distance)
    seed = structure_seed(seed)
    with Workers(n_jobs) as workers, Progress("superparamagnetic_communities", 0, progress) as bar:
        survey = Survey(network, seed, workers, bar, strictness)
        if temperature is None:
            labels = survey.structure(resolution, count).groups
        else:
            real, labels = np.flatnonzero(survey.scores() <= NOISE_SCORE), np.full(len(nodes), -1)
            sampler = Sampler(coupled(network, couplings, workers).induced(real), states, random_stream(seed, "spins"))
            sampler.align()
            bar.expect(sweeps)
            labels[real] = link_clusters(sampler.network, measure(sampler, temperature, sweeps, bar).coassociation)
    communities: dict[int, set[Node]] = {}
    for node, label in zip(nodes, np.where(labels < 0, -1 - np.arange(len(nodes)), labels).tolist(), strict=True):
        communities.setdefault(label, set()).add(node)
    return [communities[label] for label in sorted(communities, key=lambda label: (label < 0, abs(label)))]


def _check_one_of(**given: bool) -> None:
    names = [name for name, is_given in given.items() if is_given]
    if len(names) > 1:
        raise ValueError(f"{names[0]} and {names[1]} each decide how fine the communities are; give only one of them")
