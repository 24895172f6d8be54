"""The public function that removes the edges that look random."""

from typing import Any

import networkx as nx
import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._inputs.graphs import read_graph_with_distances
from nx_spmap._inputs.kinds import is_igraph
from nx_spmap._noise.random_edges import edge_scores, spanning_forest
from nx_spmap._noise.scores import check_strictness
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import random_stream, read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, GraphLike, Seed


def backbone(
    G: GraphLike,
    *,
    strictness: float = 1.0,
    weight: str | None = "weight",
    distance: str | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> GraphLike:
    """A copy of `G` with every node, and without the edges that look random.

    An edge looks random if its ends are no more alike than two nodes drawn at random: the spins join them no sooner,
    and they share no more neighbours. The share of such edges comes from the graph, so a grid loses none. No
    component is cut in two, and so a tree loses none either.

    Parameters
    ----------
    G : networkx graph, igraph.Graph or square sparse matrix
    strictness : float
        Above 1 more edges go, and below 1 fewer. At 0 all stay.
    weight, distance, seed, n_jobs, progress
        As in `noise_scores`.

    Returns
    -------
    graph
        Of the same kind as `G`, with all attributes. Except in a matrix, each edge also gets a ``score`` from 0 to 1,
        which is above 0.5 if it does not look random. An edge with less has stayed to keep its component connected.
        Edges between the same two nodes stay or go together. Self-loops stay, and edges of weight 0 go.

    See Also
    --------
    denoise : Remove the nodes that are noise.

    Notes
    -----
    A real tie between two far communities looks just as a false one does, and goes too.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> G = nx.caveman_graph(10, 10)
    >>> G.add_edges_from(nx.gnm_random_graph(100, 200, seed=1).edges)
    >>> kept = nx_spmap.backbone(G)
    >>> sum(u // 10 != v // 10 for u, v in kept.edges) < 30 < sum(u // 10 != v // 10 for u, v in G.edges)
    True
    """
    strictness = check_strictness(strictness)
    random = random_stream(read_seed(seed), "backbone")
    nodes, network = read_graph_with_distances(G, weight, distance)
    scores: Floats = np.empty(0)
    with Workers(n_jobs) as workers, Progress("backbone", 0, progress) as bar:
        if len(network.weights):
            scores = edge_scores(network.induced(np.flatnonzero(network.degrees())), strictness, random, workers, bar)
            is_kept = (scores >= 0.5) | spanning_forest(network, scores)
            network = network.with_edges(is_kept)
            scores = scores[is_kept]

    if isinstance(G, nx.Graph):
        clean = G.copy()
        edges = list(clean.edges(keys=True, data=True) if clean.is_multigraph() else clean.edges(data=True))
        ends = nodes.numbers([node for edge in edges for node in edge[:2]]).reshape(-1, 2)
        for edge, score in zip(edges, _look_up(ends, network, scores).tolist(), strict=True):
            if score < 0:
                clean.remove_edge(*edge[:-1])
            else:
                edge[-1]["score"] = score
        return clean
    if is_igraph(G):
        clean = G.copy()
        own_scores = _look_up(np.reshape(G.get_edgelist(), (-1, 2)), network, scores)
        clean.es["score"] = own_scores.tolist()
        clean.delete_edges(np.flatnonzero(own_scores < 0).tolist())
        return clean
    entries = G.tocoo()
    is_kept = _look_up(np.column_stack([entries.row, entries.col]), network, scores) >= 0
    return type(entries)((entries.data[is_kept], (entries.row[is_kept], entries.col[is_kept])), G.shape).asformat(
        G.format
    )


def _look_up(ends: Any, network: Network, scores: Floats) -> Floats:
    """The score of each pair of nodes: 1 for a self-loop, and -1 if the network, whose edges are sorted, lacks it."""
    wanted = ends.min(axis=1).astype(np.int64) * network.size + ends.max(axis=1)
    keys = np.append(network.heads.astype(np.int64) * network.size + network.tails, network.size**2)
    places = np.searchsorted(keys, wanted)
    found = np.where(keys[places] == wanted, np.append(scores, -1)[places], -1)
    return np.where(ends[:, 0] == ends[:, 1], 1.0, found)
