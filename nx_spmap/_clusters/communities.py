"""A partition of the graph into superparamagnetic clusters, with noise as singletons."""

import numpy as np

from nx_spmap._clusters.domains import find_domains
from nx_spmap._clusters.linking import link_clusters
from nx_spmap._clusters.shapes import find_shapes
from nx_spmap._graphs.network import Network
from nx_spmap._graphs.pieces import label_pieces
from nx_spmap._graphs.triangles import shared_neighbors
from nx_spmap._inputs.graphs import read_graph
from nx_spmap._noise.singletons import check_strictness, find_noise
from nx_spmap._runtime.checks import check_count, check_number, check_option
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import random_stream, read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array, GraphLike, Node, Seed
from nx_spmap._spins.couplings import COUPLINGS, coupled
from nx_spmap._spins.measuring import measure
from nx_spmap._spins.sampler import Sampler, check_states

_SEAMLESS = 0.23  # shared neighbours beyond chance, over the degree: about 0.3 across a sheet, under 0.2 at a true wall


def superparamagnetic_communities(
    G: GraphLike,
    *,
    temperature: float | None = None,
    strictness: float = 1.0,
    states: int = 10,
    sweeps: int = 200,
    couplings: str = "auto",
    weight: str | None = "weight",
    distance: str | None = None,
    seed: Seed = None,
) -> list[set[Node]]:
    """Partition the nodes into clusters of correlated spins. Each of the `noise_nodes` is a set of its own.

    Parameters
    ----------
    G, weight, distance, seed
        As in `pair_correlations`.
    temperature : float, optional
        Give the clusters at this temperature, on the scale of `temperature_scan`. By default, give
        those that are most stable across temperatures.
    strictness : float
        As in `noise_scores`.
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
    """
    if temperature is not None:
        temperature = check_number("temperature", temperature, least=0)
    strictness, states, sweeps = check_strictness(strictness), check_states(states), check_count("sweeps", sweeps)
    check_option("couplings", couplings, COUPLINGS)
    nodes, network = read_graph(G, weight, distance)
    seed = read_seed(seed)
    random, labels = random_stream(seed, "spins"), -1 - np.arange(len(nodes))
    with Workers() as workers, Progress("superparamagnetic_communities", 0) as progress:
        real = np.flatnonzero(~find_noise(network, strictness, seed, workers))
        if temperature is None:
            labels[real] = _stable_communities(network.induced(real), random, workers, progress)
        else:
            sampler = Sampler(coupled(network, couplings).induced(real), states, random)
            sampler.align()
            progress.expect(sweeps)
            labels[real] = link_clusters(sampler.network, measure(sampler, temperature, sweeps, progress).together)
    communities: dict[int, set[Node]] = {}
    for node, label in zip(nodes, labels.tolist(), strict=True):
        communities.setdefault(label, set()).add(node)
    return sorted(communities.values(), key=len, reverse=True)


def _stable_communities(network: Network, random: np.random.Generator, workers: Workers, progress: Progress) -> Array:
    """Domains find the communities of a small world, but chop up a ring or a sheet. Shapes keep those whole."""
    if not len(network.heads):
        return np.arange(network.size)
    shared = shared_neighbors(network, workers)
    domains = find_domains(network, shared, random, progress)
    shapes = find_shapes(network, random, progress)
    labels = np.where(_seamless(network, shared, shapes, domains)[shapes], -1 - shapes, domains)
    return label_pieces(network.with_edges(labels[network.heads] == labels[network.tails]))


def _seamless(network: Network, shared: Array, shapes: Array, domains: Array) -> Array:
    """The shapes in which ties across domain walls are as rich in triangles as those of a smooth sheet."""
    heads, tails, sizes, degrees = network.heads, network.tails, np.bincount(shapes), network.degrees().astype(float)
    walls = (domains[heads] != domains[tails]) & (shapes[heads] == shapes[tails])
    owners, degree = shapes[heads[walls]], np.sqrt(degrees[heads[walls]] * degrees[tails[walls]])
    richness = shared[walls] / degree - degree / sizes[owners]
    return np.bincount(owners, richness - _SEAMLESS, len(sizes)) > 0
