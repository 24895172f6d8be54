"""Score and time the maps of real tables beside UMAP's and t-SNE's, and score warm starts on series of real graphs.

FOLDER holds tables/*.npz, each with `X`, `labels` and `metric`, and over_time/*.npz, each with `edges`, `weights` and
`times`. docs/benchmarks.md defines the scores.
"""

import argparse
import itertools
import time
import warnings
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
import placing
from graphs import HELD_OUT
from scipy.linalg import orthogonal_procrustes
from scipy.spatial.distance import pdist, squareform
from scipy.stats import gmean, mode, spearmanr
from scores import best_matches, enclosed, islands, sample
from sklearn.metrics import pairwise_distances
from sklearn.neighbors import NearestNeighbors

import nx_spmap


class Table(NamedTuple):
    name: str
    rows: np.ndarray
    classes: np.ndarray
    metric: str
    neighbors: np.ndarray  # each row's 10 nearest
    distances: np.ndarray  # between the pairs of a sample of 1,000 rows

    def graph(self):
        return nx_spmap.coupling_graph(self.rows, metric=self.metric, library="scipy")


def nearest(rows, metric="euclidean"):
    return NearestNeighbors(n_neighbors=10, metric=metric).fit(rows).kneighbors(return_distance=False)


def tables(folder):
    for path in sorted(Path(folder).glob("tables/*.npz")):
        file = np.load(path)
        metric = str(file["metric"])
        rows = file["X"].astype(bool if metric == "jaccard" else np.float32)
        distances = squareform(pairwise_distances(rows[sample(len(rows), 1000)], metric=metric), checks=False)
        yield Table(path.stem, rows, file["labels"].astype(int), metric, nearest(rows, metric), distances)


def map_scores(table, points):
    on_map = nearest(points)
    return {
        "islands": best_matches(islands(points), table.classes),
        "recall": (table.neighbors[:, :, None] == on_map[:, None]).any(axis=2).mean(),
        "accuracy": np.mean(mode(table.classes[on_map], axis=1).mode == table.classes),
        "rank": spearmanr(table.distances, pdist(points[sample(len(points), 1000)]))[0],
    }


def community_scores(points, labels):
    """Does the map show the communities that the product reports?"""
    return {"shown": best_matches(islands(points), labels), "enclosed": enclosed(points, labels)}


def agent(rows, metric):
    G = nx_spmap.coupling_graph(rows, metric=metric, library="scipy")
    return np.array(list(nx_spmap.agent_layout(G, seed=0).values())), None


METHODS = {"agent": agent, "estimator": placing.ours, "umap": placing.umap, "tsne": placing.tsne}


def judged(method, table):
    """The time is the better of two runs, since the first may compile. t-SNE compiles nothing, and is slow."""
    times = []
    for _ in range(1 if method == "tsne" else 2):
        start = time.perf_counter()
        points = METHODS[method](table.rows, table.metric)[0].astype(float)
        times.append(time.perf_counter() - start)
    row = map_scores(table, points) | {"seconds": min(times)}
    if method == "agent":
        row |= community_scores(points, nx_spmap.community_hierarchy(table.graph(), seed=0).labels)
    return row


def compare_maps(folder, methods):
    rows = {}
    for table, method in itertools.product(tables(folder), methods):
        part = "held out" if table.name in HELD_OUT else "tuning"
        rows[part, method, table.name] = judged(method, table)
    results = pd.DataFrame(rows).T.sort_index()
    parts = results.groupby(level=[0, 1])
    means = parts.mean().assign(seconds=parts.seconds.agg(gmean))
    print(results.round(3).to_string(), means.round(3).to_string(), sep="\n\n")


def mean_move(before, after, *, align):
    common = list(before.keys() & after.keys())
    old = np.array([before[node] for node in common])
    new = np.array([after[node] for node in common])
    if align:
        old -= old.mean(axis=0)
        new -= new.mean(axis=0)
        new = new @ orthogonal_procrustes(new, old)[0]
    return np.linalg.norm(new - old, axis=1).mean()


def follow_series(path):
    file = np.load(path)
    graphs = []
    for moment in np.unique(file["times"]):
        now = file["times"] == moment
        graphs.append(nx.Graph())
        graphs[-1].add_weighted_edges_from(zip(*file["edges"][now].T.tolist(), file["weights"][now], strict=True))

    fresh = [nx_spmap.agent_layout(G, seed=0) for G in graphs]
    warm = fresh[:1]
    for G in graphs[1:]:
        warm.append(nx_spmap.agent_layout(G, pos=warm[-1], seed=0))
    warm_recall = sum(map(nx_spmap.neighbor_recall, graphs[1:], warm[1:]))
    fresh_recall = sum(map(nx_spmap.neighbor_recall, graphs[1:], fresh[1:]))
    warm_move = sum(mean_move(*pair, align=False) for pair in itertools.pairwise(warm))
    fresh_move = sum(mean_move(*pair, align=True) for pair in itertools.pairwise(fresh))
    print(f"{path.stem}: faithful {warm_recall / fresh_recall:.2f}, moved {warm_move / fresh_move:.2f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", metavar="FOLDER")
    parser.add_argument("--methods", default=",".join(METHODS), help=",".join(METHODS))
    options = parser.parse_args()
    with warnings.catch_warnings(action="ignore"):
        compare_maps(options.folder, options.methods.split(","))
        for series in sorted(Path(options.folder).glob("over_time/*.npz")):
            follow_series(series)
