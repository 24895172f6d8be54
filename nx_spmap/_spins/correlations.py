"""The pair correlations of equation 3 of the agents paper."""

import networkx as nx

from nx_spmap._inputs.graphs import read_graph
from nx_spmap._runtime.checks import check_count, check_number
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import random_stream, read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import GraphLike, Node, Seed
from nx_spmap._spins.couplings import coupled
from nx_spmap._spins.measuring import measure
from nx_spmap._spins.sampler import Sampler, check_states


def pair_correlations(
    G: GraphLike,
    *,
    temperature: float = 0.05,
    states: int = 10,
    sweeps: int = 500,
    couplings: str = "auto",
    weight: str | None = "weight",
    distance: str | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> dict[tuple[Node, Node], float]:
    """For each edge, the probability that the Potts spins at its ends are in the same state.

    Parameters
    ----------
    G : networkx graph, igraph.Graph or square sparse matrix
    temperature : float
        T, at least 0, in the units of the couplings.
    states : int
        q, the number of states of a spin.
    sweeps : int
        Swendsen-Wang sweeps to average over, after a fifth as many to settle.
    couplings : {"auto", "weights"}
        "weights" takes the edge weights as J. "auto" favours edges with shared neighbours and fixes the scale.
    weight : str or None
        The edge attribute of similarities. None makes all edges equal.
    distance : str, optional
        An edge attribute of lengths, to use in place of `weight`.
    seed : int, RandomState or Generator, optional
    n_jobs, progress
        As in `noise_scores`. Threads help only to weigh the couplings: the sweeps are one chain.

    Returns
    -------
    dict
        ``{(u, v): G_uv}``, from 1 / `states` (independent) to 1 (locked together). The keys are the edges
        as networkx lists them; for igraph and matrices u < v. Loops and edges of weight 0 are left out.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> G = nx.barbell_graph(6, 0)
    >>> correlation = nx_spmap.pair_correlations(G, temperature=0.1, seed=1)
    >>> min(correlation, key=correlation.get)  # the bridge
    (5, 6)
    """
    temperature = check_number("temperature", temperature, least=0)
    states, sweeps = check_states(states), check_count("sweeps", sweeps)
    nodes, network = read_graph(G, weight, distance)
    with Workers(n_jobs) as workers:
        sampler = Sampler(coupled(network, couplings, workers), states, random_stream(read_seed(seed), "spins"))
    sampler.align()
    with Progress("pair_correlations", sweeps, progress) as bar:
        together = measure(sampler, temperature, sweeps, bar).together
    # Equation 3, from how often a pair shares a cluster: the same mean as from equal spins, with less variance.
    values = ((states - 1) * together + 1) / states
    pairs = [(nodes[u], nodes[v]) for u, v in zip(network.heads.tolist(), network.tails.tolist(), strict=True)]
    found = dict(zip(pairs, values.tolist(), strict=True))
    if not isinstance(G, nx.Graph):
        return found
    found.update({(v, u): value for (u, v), value in found.items()})
    return {edge: found[edge] for edge in G.edges() if edge in found}
