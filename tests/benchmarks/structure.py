"""Score communities and noise, with default arguments, beside Leiden and HDBSCAN.

networks have known classes; shapes are low-dimensional point sets; embeddings are cells, texts, digits and stocks;
junk is such data with junk rows; blank data have no groups; strays are networks with nodes wired at random.
"""

import argparse
import random
import warnings
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
from graphs import load, symmetric
from maps import Case, files
from scipy import sparse
from sklearn import datasets
from sklearn.cluster import HDBSCAN
from sklearn.metrics import adjusted_rand_score, f1_score, roc_auc_score
from sklearn.neighbors import kneighbors_graph
from sklearn.preprocessing import normalize

import nx_spmap


def of_file(name, file):
    """`labels` may hold several labellings, one to a row."""
    labels = np.vstack([file["labels"], *file.get("other_labels", [])])
    return Case(name, file["X"].astype(float), labels, str(file.get("metric", "euclidean")))


def networks(folder, seed):
    for name, file in files(folder, "graphs/*.npz"):
        if "labels" in file:
            yield Case(name, *load(name, folder)[1:])
    sizes = {"average_degree": 16, "max_degree": 60, "min_community": 25, "max_community": 200}
    for mixing in 0.2, 0.35, 0.45:
        G = nx.LFR_benchmark_graph(3000, 2.5, 1.5, mixing, seed=3 + seed, **sizes)
        yield Case(f"lfr{mixing}", nx.to_scipy_sparse_array(G), np.array([min(G.nodes[v]["community"]) for v in G]))


def shapes(folder, seed):
    if not folder:
        yield Case("moons", *datasets.make_moons(1000, noise=0.08, random_state=seed))
    yield from (of_file(*found) for found in files(folder, "shapes/*.npz"))


def embeddings(folder, seed):
    for case in (of_file(*found) for found in files(folder, "points/*.npz")):
        if case.data.shape[1] > 10 and case.name not in ("sp500", "moignard2015"):  # these two have no distinct groups
            real = case.labels[0] >= 0
            yield case._replace(data=case.data[real], labels=case.labels[:, real])
    yield Case("digits", *datasets.load_digits(return_X_y=True))
    yield Case("blobs", *datasets.make_blobs(1500, 5, centers=3, random_state=1 + seed))


def junk(folder, seed):
    draw = np.random.default_rng(seed)
    for case in (of_file(*found) for found in files(folder, "points/*.npz")):
        for share in (5, 20) if case.metric == "cosine" else ():  # a file's junk rows come last
            rows = round(np.sum(case.labels[0] >= 0) / (1 - share / 100))
            yield Case(f"{case.name} {share}%", case.data[:rows], case.labels[:, :rows], case.metric)
    digits, classes = datasets.load_digits(return_X_y=True)
    s, t = draw.uniform(0, 2 * np.pi, (2, 250))
    rings = np.r_[np.c_[np.cos(s), np.sin(s), 0 * s], np.c_[1 + np.cos(t), 0 * t, np.sin(t)]]
    rings += draw.normal(scale=0.05, size=rings.shape)
    for name, real, labels, added in [
        ("digits", digits, classes, draw.permuted(digits, axis=0)[:599]),
        ("rings", rings, np.repeat([0, 1], 250), draw.uniform(rings.min(axis=0), rings.max(axis=0), (250, 3))),
    ]:
        X, labels = np.r_[real, added], np.r_[labels, np.full(len(added), -1)]
        rows = np.r_[np.arange(len(X)), np.repeat(draw.choice(len(real), len(X) // 25), 12)]
        yield Case(name, X, labels)
        yield Case(f"{name}, repeats", X[rows], labels[rows])
        yield Case(f"{name}, far cell", np.r_[X, [[99999, *X[0, 1:]]]], np.r_[labels, -1])


def blank(folder, seed):
    draw = np.random.default_rng(seed)
    data = {f"gaussian{shape[1]}": draw.normal(size=shape) for shape in [(3000, 2), (500, 5), (3000, 10), (2000, 50)]}
    data |= {"square": draw.random((3000, 2)), "swiss roll": datasets.make_swiss_roll(3000, random_state=seed)[0]}
    data["random graph"] = nx.to_scipy_sparse_array(nx.gnm_random_graph(2000, 10000, seed=seed))
    data["random regular"] = nx.to_scipy_sparse_array(nx.random_regular_graph(6, 2000, seed=seed))
    data["preferential"] = nx.to_scipy_sparse_array(nx.barabasi_albert_graph(2000, 4, seed=seed))
    return [Case(name, rows, np.zeros(rows.shape[0], dtype=int)) for name, rows in data.items()]


def strays(folder, seed):
    """A third as many nodes again, of ordinary degree, tied at random to the real nodes, to all, or to hubs."""
    draw = np.random.default_rng(seed)
    for name in ["digits", *(["football", "email_eu_core", "cora", "polblogs"] if folder else [])]:
        _, matrix, labels = load(name, folder)
        size, extra = len(labels), len(labels) // 3
        ends = np.repeat(size + np.arange(extra), draw.choice(np.diff(matrix.indptr), extra))
        for kind, targets in ("", size), (", meeting", size + extra), (", to hubs", matrix.indices):
            edges = np.r_[np.transpose(matrix.nonzero()), np.c_[ends, draw.choice(targets, len(ends))]]
            graph = symmetric(size + extra, np.unique(edges[edges[:, 0] != edges[:, 1]], axis=0))
            yield Case(name + kind, graph, np.r_[labels, np.full(extra, -1)])


def ours(data, metric, seed):
    """Each method gives labels, with -1 for noise, and noise scores or None."""
    G = data if sparse.issparse(data) else nx_spmap.coupling_graph(data, metric=metric, library="scipy")
    labels, scores = np.empty(G.shape[0], dtype=int), np.array(list(nx_spmap.noise_scores(G, seed=seed).values()))
    for number, community in enumerate(nx_spmap.superparamagnetic_communities(G, seed=seed)):
        labels[list(community)] = number
    return np.where(scores > 0.5, -1, labels), scores


def leiden(data, metric, seed):
    matrix = data if sparse.issparse(data) else kneighbors_graph(data, 10, metric=metric)
    upper = sparse.triu(matrix.maximum(matrix.T), 1).tocoo()
    random.seed(seed)
    graph = igraph.Graph(matrix.shape[0], np.c_[upper.row, upper.col].tolist())
    return np.array(graph.community_leiden("modularity", weights=upper.data.tolist(), n_iterations=2).membership), None


def hdbscan(data, metric, seed):
    rows = data - data.mean(axis=1, keepdims=True) if metric == "correlation" else data
    return HDBSCAN(min_cluster_size=15, copy=True).fit_predict(rows if metric == "euclidean" else normalize(rows)), None


def shuffled(method, case, seed):
    order = np.random.default_rng(seed).permutation(case.data.shape[0])
    data = case.data[order][:, order] if sparse.issparse(case.data) else case.data[order]
    with warnings.catch_warnings(action="ignore"):
        return [None if found is None else found[np.argsort(order)] for found in method(data, case.metric, seed)]


def judge(method, case):
    truths, (labels, scores) = np.atleast_2d(case.labels), shuffled(method, case, 0)
    noise = truths[0] < 0
    row = {"f1": f1_score(noise, labels < 0)} if noise.any() else {"lost": np.mean(labels < 0)}
    if noise.any() and scores is not None:
        row["auc"] = roc_auc_score(noise, scores)
    if len(np.unique(truths)) == 1:
        return row | {"whole": np.bincount(labels[labels >= 0], minlength=1).max() / len(labels)}
    ari = max(adjusted_rand_score(truth, labels) for truth in truths)
    return row | {"ari": ari, "agree": adjusted_rand_score(labels, shuffled(method, case, 1)[0])}


FAMILIES = {family.__name__: family for family in (networks, shapes, embeddings, junk, blank, strays)}
METHODS = {method.__name__: method for method in (ours, leiden, hdbscan)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=list(FAMILIES))
    parser.add_argument("--methods", default=",".join(METHODS))
    parser.add_argument("--data", type=Path, help="a folder of .npz files; without it, built-in data only")
    parser.add_argument("--seed", type=int, default=0, help="of the generated cases")
    options = parser.parse_args()
    for family in options.families:
        rows = {
            (name, case.name): judge(METHODS[name], case)
            for case in FAMILIES[family](options.data, options.seed)
            for name in options.methods.split(",")
            if name != "hdbscan" or not sparse.issparse(case.data)
        }
        table = pd.DataFrame(rows).T.sort_index(level=0, sort_remaining=False)
        print(
            family, table.round(3).to_string(), table.groupby(level=0).mean().round(3).to_string(), sep="\n", flush=True
        )
