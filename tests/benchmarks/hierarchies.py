"""Score the hierarchies of real tables and networks against their known classes, beside Leiden.

FOLDER holds tables/*.npz, each with `X`, `labels` and `metric`, and networks/*.npz, each with `n`, `edges`, `labels`
and perhaps `weights`. docs/communities.md defines the scores.
"""

import argparse
import random
import warnings
from pathlib import Path

import igraph
import numpy as np
import pandas as pd
from graphs import HELD_OUT, symmetric
from maps import Case
from scipy import sparse
from scores import best_matches
from sklearn.metrics import adjusted_rand_score, pairwise_distances
from sklearn.neighbors import kneighbors_graph

import nx_spmap

RESOLUTIONS = 1, 0.05, 0.1, 0.2, 0.5, 2, 4, 8  # Leiden's levels, the default first


def read_case(path):
    file = np.load(path)
    labels = np.vstack([file["labels"], *file.get("other_labels", [])]).astype(int)
    if "edges" in file:
        return Case(path.stem, symmetric(int(file["n"]), file["edges"], file.get("weights")), labels)
    metric = str(file["metric"])
    return Case(path.stem, file["X"].astype(bool if metric == "jaccard" else np.float32), labels, metric)


def ours(data, metric, seed):
    """Each method gives its default labels, with -1 for noise, and all its levels."""
    G = data if sparse.issparse(data) else nx_spmap.coupling_graph(data, metric=metric, library="scipy")
    hierarchy = nx_spmap.community_hierarchy(G, seed=seed)
    return hierarchy.labels, hierarchy.levels


def leiden(data, metric, seed):
    if metric == "jaccard":
        data = kneighbors_graph(pairwise_distances(data, metric=metric), 15, metric="precomputed")
    elif not sparse.issparse(data):
        data = kneighbors_graph(data, 15, metric=metric)
    upper = sparse.triu(data.maximum(data.T), 1).tocoo()
    graph = igraph.Graph(data.shape[0], np.c_[upper.row, upper.col].tolist())
    random.seed(seed)
    runs = [graph.community_leiden("modularity", upper.data.tolist(), resolution=value) for value in RESOLUTIONS]
    levels = np.array([run.membership for run in runs])
    return levels[0], levels


def with_noise_alone(levels):
    """Give each noise node a label of its own, so that noise matches no class."""
    return np.where(levels < 0, levels.max() + 1 + np.arange(levels.shape[-1]), levels)


def judge(method, case):
    labels, levels = method(case.data, case.metric, 0)
    order = np.random.default_rng(1).permutation(len(labels))
    shuffled = case.data[order][:, order] if sparse.issparse(case.data) else case.data[order]
    return {
        "ari": max(adjusted_rand_score(truth[truth >= 0], labels[truth >= 0]) for truth in case.labels),
        "found": best_matches([with_noise_alone(labels)], case.labels[0]),
        "levels": best_matches(with_noise_alone(levels), case.labels[0]),
        "agree": adjusted_rand_score(labels[order], method(shuffled, case.metric, 1)[0]),
        "lost": np.mean(labels < 0),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    warnings.simplefilter("ignore")
    for family in "tables", "networks":
        rows = {}
        for case in map(read_case, sorted(folder.glob(f"{family}/*.npz"))):
            part = "held out" if case.name in HELD_OUT else "tuning"
            for method in ours, leiden:
                rows[part, method.__name__, case.name] = judge(method, case)
        table = pd.DataFrame(rows).T.sort_index()
        for shown in table, table.groupby(level=[0, 1]).mean(), table.groupby(level=1).mean():
            print(family, shown.round(3).to_string(), sep="\n", flush=True)
