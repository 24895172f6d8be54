"""The benchmark's graphs: generated, shipped with a package, or read from a folder of .npz files."""

from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from sklearn.datasets import load_digits
from sklearn.neighbors import kneighbors_graph

# The real tables and networks on which no default was tuned.
HELD_OUT = {"battig_words", "fashion_10k", "molecules_dud", "pbmc_sorted", "internet_as", "yeast_ppi"}
BUILT_IN = ["karate", "lesmis", "digits", "digits+3", "grid30", "planted5000"]
SUITE = [
    *["football", "school_day1", "netscience", "news_3cl", "email_eu_core", "dwt_1005", "polblogs"],
    *["digits", "cora", "3elt", "power", "lastfm_asia", "pubmed", "facebook_pages"],
]


def symmetric(size, edges, weights=None):
    weights = np.ones(len(edges)) if weights is None else weights
    matrix = sparse.csr_array((weights, tuple(edges.T)), shape=(size, size), dtype=float)
    return matrix.maximum(matrix.T)


def without_repeats(edges):
    return np.unique(edges[edges[:, 0] != edges[:, 1]], axis=0)


def planted(size):
    """Groups of 200. A node has about eight edges within its group and two to anywhere."""
    random, groups = np.random.default_rng(0), np.arange(size) // 200
    members = random.integers(size, size=4 * size)
    mates = np.minimum(200 * groups[members] + random.integers(200, size=len(members)), size - 1)
    return symmetric(size, without_repeats(np.r_[np.c_[members, mates], random.integers(size, size=(size, 2))])), groups


def of_points(points):
    matrix = sparse.csr_array(kneighbors_graph(points, 10))
    return matrix.maximum(matrix.T)


def whole(name, folder):
    if name == "digits":
        return of_points(load_digits().data), load_digits().target
    if name.startswith("planted"):
        return planted(int(name.removeprefix("planted")))
    if name.startswith("grid"):
        return nx.to_scipy_sparse_array(nx.grid_2d_graph(int(name[4:]), int(name[4:]))), None
    if name in ("karate", "lesmis"):
        return nx.to_scipy_sparse_array(nx.karate_club_graph() if name == "karate" else nx.les_miserables_graph()), None
    paths = list(Path(folder).rglob(f"{name}.npz")) if folder else []
    if not paths:
        raise SystemExit(f"{name} is not built in; give --data a folder that holds {name}.npz")
    file = np.load(paths[0])
    matrix = of_points(file["X"]) if "X" in file else symmetric(int(file["n"]), file["edges"], file.get("weights"))
    return matrix, file.get("labels")


def load(name, folder=None):
    """What a layout is shown, what it is scored against, and the classes or None: the largest component, shuffled.

    NAME+3 shows three random edges for each real one.
    """
    name, _, ratio = name.partition("+")
    matrix, labels = whole(name, folder)
    components = connected_components(matrix)[1]
    kept = np.random.default_rng(0).permutation(np.flatnonzero(components == np.bincount(components).argmax()))
    truth = shown = sparse.csr_array(matrix, dtype=float)[kept][:, kept]
    if ratio:
        edges = np.random.default_rng(0).integers(len(kept), size=(int(float(ratio) * truth.nnz / 2), 2))
        shown = truth.maximum(symmetric(len(kept), without_repeats(edges)))
    shown = sparse.csr_array(shown)
    shown.indices, shown.indptr = shown.indices.astype(np.int32), shown.indptr.astype(np.int32)  # as some peers insist
    return shown, truth, None if labels is None else labels[kept]
