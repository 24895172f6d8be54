"""Score whether maps tell the truth: one body where the data have no groups, a body for each group, and even edges.

whole: clouds, surfaces and meshes. groups: data with classes. drawn: graphs of the t-FDP paper (Zhong et al., 2023),
where the method `tfdp` is the layout that its authors published. Points reach agent_layout as `coupling_graph(X)`,
UMAP as they are, and the other peers as a graph of 10 neighbours.
"""

import argparse
import warnings
from functools import partial
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
from graphs import load, of_points, symmetric
from methods import METHODS, timed
from scipy import sparse
from scores import crossings, near_scores, scale_free_stress, seen, uneven, visible
from sklearn import datasets
from sklearn.preprocessing import normalize

import nx_spmap


class Case(NamedTuple):
    name: str
    data: object  # rows of points, or a sparse matrix of edges
    labels: np.ndarray | None = None
    metric: str = "euclidean"
    published: np.ndarray | None = None


def files(folder, pattern):
    return [(path.stem, np.load(path)) for path in sorted(Path(folder).rglob(pattern))] if folder else []


def drawn(folder, seed):
    for name, file in files(folder, "drawn/*.npz"):
        yield Case(name, symmetric(int(file["n"]), file["edges"]), published=file["tfdp"])


def whole(folder, seed):
    random = np.random.default_rng(seed)
    shapes = [(3000, 2), (500, 5), (3000, 10), (2000, 50)]
    cases = [Case(f"gaussian{shape[1]}", random.normal(size=shape)) for shape in shapes]
    cases += [Case("square", random.random((3000, 2)))]
    cases += [Case("swiss roll", datasets.make_swiss_roll(3000, random_state=seed)[0])]
    cases += [case for case in drawn(folder, seed) if case.name in ("3elt", "commanche", "dwt_1005")]
    return [case._replace(labels=np.zeros(case.data.shape[0], dtype=int)) for case in cases]


def groups(folder, seed):
    for rows, dim, count in (3000, 4, 5), (4000, 30, 12):
        box = (-4 - 24 / dim, 4 + 24 / dim)
        yield Case(f"blobs{dim}", *datasets.make_blobs(rows, dim, centers=count, center_box=box, random_state=1 + seed))
    yield Case("digits", *datasets.load_digits(return_X_y=True))
    sizes = {"average_degree": 16, "max_degree": 60, "min_community": 25, "max_community": 200}
    G = nx.LFR_benchmark_graph(3000, 2.5, 1.5, 0.2, seed=3 + seed, **sizes)
    G.remove_edges_from(list(nx.selfloop_edges(G)))
    yield Case("lfr0.2", nx.to_scipy_sparse_array(G), np.array([min(G.nodes[node]["community"]) for node in G]))
    for wanted in "cell_lines", "clinc20_oos", "pendigits":
        for name, file in files(folder, f"points/{wanted}.npz"):
            real = file["labels"] >= 0
            yield Case(name, file["X"][real].astype(float), file["labels"][real], str(file.get("metric", "euclidean")))
    for name, _ in files(folder, "graphs/school_day1.npz"):
        yield Case(name, *load(name, folder)[1:])


def edges_of(case):
    if not sparse.issparse(case.data):
        return edges_of(case._replace(data=of_points(normalize(case.data) if case.metric == "cosine" else case.data)))
    matrix = sparse.csr_array(case.data, dtype=float)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return matrix


def mapped(method, case, matrix):
    if method == "tfdp":
        return case.published.astype(float)
    if method == "agent" and not sparse.issparse(case.data):
        return timed(partial(nx_spmap.agent_layout, nx_spmap.coupling_graph(case.data, metric=case.metric), seed=0))[0]
    if method == "umap" and not sparse.issparse(case.data):
        from umap import UMAP

        return (
            UMAP(metric=case.metric, random_state=0, compatibility_layout=False).fit_transform(case.data).astype(float)
        )
    return timed(METHODS[method](matrix, 0))[0]


def judged(method, case):
    matrix = edges_of(case)
    with warnings.catch_warnings(action="ignore"):
        points = mapped(method, case, matrix)
    row = {"recall": near_scores(matrix, points, None)[0], "visible": visible(points)}
    if case.labels is not None:
        return {"seen": seen(points, case.labels)} | row
    return edge_scores(matrix, points) | row


def edge_scores(matrix, points):
    ends = points[np.array(sparse.triu(matrix).nonzero())]
    return {"stress": scale_free_stress(matrix, points), "crossings": crossings(*ends), "uneven": uneven(*ends)}


def family_means(table):
    """The mean of crossings is geometric, after adding 0.1."""
    means = table.mean()
    if "crossings" in table:
        means["crossings"] = np.exp(np.log(table.crossings + 0.1).mean())
    return means


FAMILIES = {family.__name__: family for family in (whole, groups, drawn)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("families", nargs="*", default=list(FAMILIES))
    parser.add_argument("--data", help="a folder of .npz files; without it, generated and package-shipped data only")
    parser.add_argument("--methods", default="agent,umap,sfdp,tsne,tfdp", help=",".join([*METHODS, "tfdp"]))
    parser.add_argument("--seed", type=int, default=0, help="of the generated data")
    options = parser.parse_args()
    for family in options.families:
        cases = list(FAMILIES[family](options.data, options.seed))
        for method in options.methods.split(","):
            if cases and (method != "tfdp" or family == "drawn"):
                table = pd.DataFrame({case.name: judged(method, case) for case in cases}).T
                table.loc["MEAN"] = family_means(table)
                print(f"\n{family}, {method}", table.round(3), sep="\n", flush=True)
