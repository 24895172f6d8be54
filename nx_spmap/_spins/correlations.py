"""The public function for the pair correlations of the Potts model."""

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
    """Estimate, for each edge, the probability that the Potts spins at its ends are in the same state.

    Each node i has a spin s_i in one of q states. At temperature T, a configuration of the spins has the probability::

        p(s) ∝ exp(-H(s) / T),   where H(s) = Σ J_ij · [s_i ≠ s_j], summed over the edges.

    The pair correlation G_ij is the probability that s_i = s_j. It stays near 1 inside a dense community at
    temperatures at which it has fallen to 1 / q between communities.

    Parameters
    ----------
    G : networkx graph, igraph.Graph or square sparse matrix
        The graph on whose nodes the spins sit.
    temperature : float
        T, at least 0, in the units of the couplings.
    states : int
        q, the number of states of a spin.
    sweeps : int
        Swendsen-Wang sweeps to average over, after a burn-in of a fifth as many.
    couplings : {"auto", "weights"}
        "weights" takes the edge weights as J. "auto" takes the couplings of `community_hierarchy`, scaled so that a
        node's add up to 1 on average.
    weight : str or None
        The edge attribute of similarities. None makes all edges equal.
    distance : str, optional
        An edge attribute of lengths, to use in place of `weight`.
    seed : int, RandomState or Generator, optional
        By default 0, so a call repeats its result.
    n_jobs, progress
        As in `noise_scores`. Threads help only to compute the couplings, since the sweeps form one chain.

    Returns
    -------
    dict
        ``{(u, v): G_uv}``, from 1 / `states` (independent) to 1 (locked together). The keys are the edges
        as networkx lists them; for igraph and matrices u < v. Self-loops and edges of weight 0 are left out.

    See Also
    --------
    temperature_scan : Follow the clusters over a range of temperatures.
    superparamagnetic_communities : Find communities without choosing a temperature.

    Notes
    -----
    A Swendsen-Wang sweep freezes each edge between equal spins with probability 1 - exp(-J / T), and gives each
    cluster of frozen edges a new random state. If i and j share such a cluster in a fraction C_ij of the sweeps, then
    G_ij = ((q - 1) · C_ij + 1) / q. This estimate has the same mean as a count of equal spins, and less variance.

    References
    ----------
    T. Ott, T. Eggel and M. Christen, "Generating low-dimensional denoised representations of nonlinear data with
    superparamagnetic agents", Nonlinear Theory and its Applications, 180-183, 2014. Equations 2 and 3.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> G = nx.barbell_graph(6, 0)
    >>> correlation = nx_spmap.pair_correlations(G, temperature=0.1, seed=1)
    >>> min(correlation, key=correlation.get)  # the bridge
    (5, 6)
    """
    temperature = check_number("temperature", temperature, least=0)
    states = check_states(states)
    sweeps = check_count("sweeps", sweeps)
    nodes, network = read_graph(G, weight, distance)
    with Workers(n_jobs) as workers:
        network = coupled(network, couplings, workers)

    sampler = Sampler(network, states, random_stream(read_seed(seed), "spins"))
    sampler.align()
    with Progress("pair_correlations", sweeps, progress) as bar:
        coassociation = measure(sampler, temperature, sweeps, bar).coassociation
    correlations = ((states - 1) * coassociation + 1) / states

    ends = zip(network.heads.tolist(), network.tails.tolist(), strict=True)
    edges = [(nodes[head], nodes[tail]) for head, tail in ends]
    by_edge = dict(zip(edges, correlations.tolist(), strict=True))
    if not isinstance(G, nx.Graph):
        return by_edge
    # networkx may list an edge in either direction, or in both.
    by_edge |= {(v, u): correlation for (u, v), correlation in by_edge.items()}
    return {edge: by_edge[edge] for edge in G.edges() if edge in by_edge}
