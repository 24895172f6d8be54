"""The public functions that score, list and remove noise nodes."""

from collections.abc import Sequence

import networkx as nx
import numpy as np

from nx_spmap._communities.finding import find_communities
from nx_spmap._inputs.graphs import read_graph_with_distances
from nx_spmap._inputs.kinds import is_igraph
from nx_spmap._noise.scores import NOISE_SCORE, check_strictness
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, GraphLike, Node, Seed


def noise_scores(
    G: GraphLike,
    *,
    strictness: float = 1.0,
    weight: str | None = "weight",
    distance: str | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> dict[Node, float]:
    """For each node, how much it looks like noise. Sort by it to read the worst first.

    Two kinds of node score high: background points and junk rows, all of whose edges are long, and nodes wired
    at random, whose neighbours are strangers to each other. Each is judged against the community that the spins give
    it, and clean data have next to none.

    Parameters
    ----------
    G : networkx graph, igraph.Graph or square sparse matrix
    strictness : float
        Above 1 more nodes are noise, and below 1 fewer; try 0.5 to 3. It moves the cut and keeps the order.
        0 calls nothing noise.
    weight : str or None
        The edge attribute of similarities. None makes all edges equal.
    distance : str, optional
        An edge attribute of lengths, to use in place of `weight`.
    seed : int, RandomState or Generator, optional
        Calls without one all take 0, so that they agree with each other.
    n_jobs : int, optional
        Threads; by default one for each core. The result does not depend on it.
    progress : bool, optional
        Show a progress bar. By default one appears after two seconds, in a terminal or notebook only.

    Returns
    -------
    dict
        ``{node: score}``, from 0 to 1: an order, and not a probability. Above 0.5 a node is noise.
        An isolated node scores 1.

    See Also
    --------
    community_hierarchy : The same scores, together with the communities.

    Notes
    -----
    Noise is a minority. If over 35% of the nodes look like it, some or all of them are kept, with a warning.

    The cut is made for junk, not for rare events. To look for anomalies, read the scores in order and ignore the cut.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> G = nx.complete_graph(3)
    >>> G.add_node("alone")
    >>> {node: score > 0.5 for node, score in nx_spmap.noise_scores(G).items()}
    {0: False, 1: False, 2: False, 'alone': True}
    """
    nodes, scores = _scores(G, strictness, weight, distance, seed, n_jobs, progress)
    return dict(zip(nodes, scores.tolist(), strict=True))


def noise_nodes(
    G: GraphLike,
    *,
    strictness: float = 1.0,
    weight: str | None = "weight",
    distance: str | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> set[Node]:
    """The nodes that are background: those whose `noise_scores` are above 0.5.

    Parameters
    ----------
    G, strictness, weight, distance, seed, n_jobs, progress
        As in `noise_scores`.

    Returns
    -------
    set

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> G = nx.ring_of_cliques(8, 8)
    >>> G.add_edges_from(("stray", 8 * clique + 4) for clique in range(8))
    >>> nx_spmap.noise_nodes(G, seed=1)
    {'stray'}
    """
    nodes, scores = _scores(G, strictness, weight, distance, seed, n_jobs, progress)
    return {nodes[number] for number in np.flatnonzero(scores > NOISE_SCORE).tolist()}


def denoise(
    G: GraphLike,
    *,
    strictness: float = 1.0,
    weight: str | None = "weight",
    distance: str | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> GraphLike:
    """A copy of `G` without its `noise_nodes`, with all attributes kept.

    Parameters
    ----------
    G, strictness, weight, distance, seed, n_jobs, progress
        As in `noise_scores`.

    Returns
    -------
    graph
        Of the same kind as `G`. igraph vertices and matrix rows keep their order but are numbered afresh;
        `noise_nodes` with the same seed tells which are gone.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> G = nx.karate_club_graph()
    >>> G.add_node("alone")
    >>> len(nx_spmap.denoise(G, seed=1))
    34
    """
    nodes, scores = _scores(G, strictness, weight, distance, seed, n_jobs, progress)
    noise = scores > NOISE_SCORE
    if isinstance(G, nx.Graph):
        clean = G.copy()
        clean.remove_nodes_from(nodes[number] for number in np.flatnonzero(noise).tolist())
    elif is_igraph(G):
        clean = G.copy()
        clean.delete_vertices(np.flatnonzero(noise).tolist())
    else:
        kept = np.flatnonzero(~noise)
        clean = G.tocsr()[kept][:, kept].asformat(G.format)
    return clean


def _scores(
    G: GraphLike,
    strictness: float,
    weight: str | None,
    distance: str | None,
    seed: Seed,
    n_jobs: int | None,
    show: bool | None,
) -> tuple[Sequence[Node], Floats]:
    strictness = check_strictness(strictness)
    nodes, network = read_graph_with_distances(G, weight, distance)
    with Workers(n_jobs) as workers, Progress("noise", 0, show) as progress:
        return nodes, find_communities(network, strictness, read_seed(seed), workers, progress).noise_scores
