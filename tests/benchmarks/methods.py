"""Ours and the peers. Each builds its own input from a matrix, untimed, and returns the call to be timed."""

import random
import subprocess
import time
from functools import partial

import networkx as nx
import numpy as np
from scipy import sparse

import nx_spmap


def on_networkx(layout, matrix, seed):
    return partial(layout, nx.from_scipy_sparse_array(matrix), seed=seed)


def on_igraph(algorithm, matrix, seed):
    import igraph

    random.seed(seed)
    graph = igraph.Graph.Weighted_Adjacency(sparse.csr_matrix(sparse.triu(matrix)), mode="max")
    return lambda: graph.layout(algorithm, weights="weight").coords


def force_atlas(matrix, seed):
    from fa2 import ForceAtlas2

    start = np.random.default_rng(seed).random((matrix.shape[0], 2))
    return partial(ForceAtlas2(verbose=False).forceatlas2, sparse.csr_matrix(matrix), pos=start, iterations=500)


def sfdp(matrix, seed):
    nodes = "".join(f"{node};" for node in range(matrix.shape[0]))
    edges = "".join(f"{u}--{v};" for u, v in zip(*sparse.triu(matrix).nonzero(), strict=True))
    source = f"graph{{start={seed + 1};overlap=true;splines=none;node[shape=point];{nodes}{edges}}}"

    def call():
        lines = subprocess.run(["sfdp", "-Tplain"], input=source, capture_output=True, text=True).stdout.splitlines()
        return [list(map(float, line.split()[2:4])) for line in lines if line.startswith("node")]

    return call


def stress_descent(matrix, seed):
    import s_gd2

    ends = [end.astype(np.int32) for end in sparse.triu(matrix).nonzero()]
    if matrix.shape[0] > 5000:
        return partial(s_gd2.layout_sparse, *ends, 200, random_seed=seed)
    return partial(s_gd2.layout, *ends, random_seed=seed)


def graph_tsne(matrix, seed):
    """t-SNE whose affinities are the adjacency matrix, normalised by row and then symmetrised."""
    from openTSNE import TSNE
    from openTSNE.affinity import PrecomputedAffinities

    def call():
        rows = sparse.csr_matrix(matrix.multiply(1 / matrix.sum(axis=1)[:, None]))
        affinities = PrecomputedAffinities((rows + rows.T) / (2 * rows.sum()))
        return TSNE(initialization="spectral", n_jobs=-1, random_state=seed).fit(affinities=affinities)

    return call


def graph_umap(matrix, seed):
    """UMAP's current layout stage, on all cores and with its own choice of epochs, on the graph as given.

    Its default start needs a table, so it takes the spectral one.
    """
    from umap.umap_ import find_ab_params, simplicial_set_embedding

    a, b = find_ab_params(spread=1, min_dist=0.1)
    usual = {"initial_alpha": 1.0, "gamma": 1.0, "negative_sample_rate": 5, "n_epochs": None, "init": "spectral"}
    current = {"compatibility_layout": False, "parallel": True}
    unused = {"metric": "euclidean", "metric_kwds": {}, "densmap": False, "densmap_kwds": {}, "output_dens": False}
    settings = {"a": a, "b": b, "random_state": np.random.RandomState(seed), **usual, **current, **unused}
    rows = np.zeros((matrix.shape[0], 2), dtype=np.float32)
    graph = sparse.coo_matrix(matrix / matrix.max(), dtype=np.float32)
    return lambda: simplicial_set_embedding(rows, graph, 2, **settings)[0]


METHODS = {
    "agent": partial(on_networkx, nx_spmap.agent_layout),
    "paper": partial(on_networkx, partial(nx_spmap.agent_layout, method="paper")),
    "tsne": graph_tsne,
    "umap": graph_umap,
    "sfdp": sfdp,
    "igraph-fr": partial(on_igraph, "fr"),
    "igraph-drl": partial(on_igraph, "drl"),
    "stress": stress_descent,
    "fa2": force_atlas,
    "spring": partial(on_networkx, nx.spring_layout),
}
SLOW = {"paper", "fa2", "spring"}  # left out on graphs above `--slow-limit`


def timed(call):
    """The points in node order, and the seconds."""
    start = time.perf_counter()
    result = call()
    seconds = time.perf_counter() - start
    return np.array(list(result.values()) if isinstance(result, dict) else result, dtype=float), seconds
