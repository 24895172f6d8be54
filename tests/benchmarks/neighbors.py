"""Time, memory and recall of `coupling_graph`, and of the search libraries that it was weighed against.

Times are the processor's seconds on one thread. Memory is the peak that the call allocates, beyond the table itself.
"""

import argparse
import time
import tracemalloc
from pathlib import Path

import numpy as np
from embeddings import customers, documents, fingerprints, surfaces
from scipy import sparse
from sklearn.metrics import adjusted_rand_score, pairwise_distances

import nx_spmap

K = 10
SAMPLE = 500  # rows whose true neighbours are found


def recall(table, metric, neighbors_of):
    """The share of a sample's K nearest that were found. A row as near as the Kth is as good as that one."""
    rows = np.random.default_rng(1).permutation(table.shape[0])[:SAMPLE]
    if metric == "jaccard":
        bits = sparse.csr_array(table).astype(np.float64)
        shared = (bits[rows] @ bits.T).toarray()
        sizes = bits.sum(axis=1)
        distances = 1 - shared / (sizes[rows, None] + sizes - shared)
    else:
        table = table.astype(np.float64)
        distances = pairwise_distances(table[rows], table, metric=metric)
    distances[np.arange(len(rows)), rows] = np.inf
    radii = np.partition(distances, K - 1, axis=1)[:, K - 1] * (1 + 1e-9)

    hits = []
    for place, row in enumerate(rows):
        hits.append(min(np.sum(distances[place, neighbors_of(row)] <= radii[place]), K))
    return np.mean(hits) / K


def timed(search, table, metric, **options):
    """The result of a search, and the better of two times."""
    seconds = []
    for _ in range(2):
        start = time.process_time()
        neighbors_of = search(table, metric, **options)
        seconds.append(time.process_time() - start)
    return neighbors_of, min(seconds)


def ours(table, metric, exact=None):
    matrix = nx_spmap.coupling_graph(table, k=K, metric=metric, exact=exact, library="scipy", n_jobs=1)
    return lambda row: matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]


def faiss_index(table, metric, recipe, setting):
    import faiss

    faiss.omp_set_num_threads(1)
    index = faiss.index_factory(table.shape[1], recipe)
    index.train(table[: len(table) // 4])
    index.add(table)
    faiss.ParameterSpace().set_index_parameters(index, setting)
    return index.search(table, K + 1)[1].__getitem__


def usearch_index(table, metric):
    from usearch.index import Index

    index = Index(ndim=table.shape[1], metric="l2sq", dtype="f32", expansion_add=40, expansion_search=32)
    index.add(np.arange(len(table)), table, threads=1)
    return index.search(table, K + 1, threads=1).keys.__getitem__


def rinnd_graph(table, metric, threads=1):
    from rinnd import RINND

    index = RINND(table, metric=metric, n_neighbors=K + 1, graph_only=True, random_state=0, n_jobs=threads)
    return index.neighbor_graph[0].__getitem__


def tables(folder):
    for rows in 10_000, 100_000:
        yield "40 groups", surfaces(rows, 50), "euclidean"
        yield "fingerprints", fingerprints(rows), "jaccard"
        yield "tf-idf", documents(rows), "cosine"
    yield "fingerprints, families of 20", fingerprints(100_000, family_size=20), "jaccard"
    yield "40 groups", surfaces(50_000, 384), "cosine"
    yield "one surface", surfaces(100_000, 50, groups=1), "euclidean"
    yield "Gaussian cloud", np.random.default_rng(0).normal(size=(30_000, 50)), "euclidean"
    for name in ["banking77", "fashion_10k", "pendigits"] if folder else []:
        file = np.load(next(folder.rglob(f"{name}.npz")))
        yield name, file["X"].astype(np.float32), str(file.get("metric", "euclidean"))


def report_tables(folder):
    print("table", "shape", "metric", "seconds", "MB", "recall", sep="\t")
    for name, table, metric in tables(folder):
        neighbors_of, seconds = timed(ours, table, metric)
        tracemalloc.start()
        ours(table, metric)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        figures = f"{seconds:.2f}", f"{peak / 1e6:.0f}", f"{recall(table, metric, neighbors_of):.3f}"
        print(name, table.shape, metric, *figures, sep="\t", flush=True)


def report_crossover():
    print("shape", "metric", "exact seconds", "approximate seconds", sep="\t")
    for rows in 2_500, 5_000, 10_000:
        cases = [
            (surfaces(rows, 50), "euclidean"),
            (surfaces(rows, 384), "cosine"),
            (fingerprints(rows), "jaccard"),
            (documents(rows), "cosine"),
        ]
        for table, metric in cases:
            seconds = [f"{timed(ours, table, metric, exact=exact)[1]:.2f}" for exact in (True, False)]
            print(table.shape, metric, *seconds, sep="\t", flush=True)


def report_gower():
    print("rows", "missing", "seconds", "share of the exact search's edges", "ARI", "communities", sep="\t")
    for rows, missing in (1_500, 0.1), (6_000, 0.1), (20_000, 0.1), (100_000, 0), (100_000, 0.1):
        table, groups = customers(rows, seed=21, missing=missing)
        _, seconds = timed(ours, table, "gower")
        found, truth = (
            nx_spmap.coupling_graph(table, metric="gower", exact=exact, library="scipy") for exact in (None, True)
        )
        share = (found > 0).multiply(truth > 0).nnz / truth.nnz
        labels = nx_spmap.community_hierarchy(found).labels
        figures = f"{seconds:.2f}", f"{share:.3f}", f"{adjusted_rand_score(groups, labels):.3f}", labels.max() + 1
        print(rows, missing, *figures, sep="\t", flush=True)


def report_libraries():
    table = surfaces(100_000, 50)
    searches = [
        ("nx_spmap, the whole graph", ours, {}),
        ("faiss, inverted lists", faiss_index, {"recipe": "IVF600,Flat", "setting": "nprobe=7"}),
        ("faiss, HNSW", faiss_index, {"recipe": "HNSW16", "setting": "efSearch=32"}),
        ("usearch, HNSW", usearch_index, {}),
        ("rinnd", rinnd_graph, {}),
    ]
    print("library", "seconds", "recall", sep="\t")
    for name, search, options in searches:
        neighbors_of, seconds = timed(search, table, "euclidean", **options)
        print(name, f"{seconds:.2f}", f"{recall(table, 'euclidean', neighbors_of):.3f}", sep="\t", flush=True)
    on_one = rinnd_graph(table, "euclidean", threads=1)(slice(None))
    on_two = rinnd_graph(table, "euclidean", threads=2)(slice(None))
    differing_share = (on_one != on_two).any(axis=1).mean()
    print(f"rinnd's lists differ between one thread and two for {differing_share:.1%} of the rows")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a folder of .npz point sets")
    parser.add_argument("--crossover", action="store_true", help="time exact and approximate searches of small tables")
    parser.add_argument("--libraries", action="store_true", help="compare with faiss-cpu, usearch and rinnd")
    parser.add_argument("--gower", action="store_true", help="search frames of mixed types with three planted groups")
    arguments = parser.parse_args()
    if arguments.libraries:
        report_libraries()
    elif arguments.gower:
        report_gower()
    elif arguments.crossover:
        report_crossover()
    else:
        report_tables(arguments.data)
