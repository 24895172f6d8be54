"""The recall and single-core time of the approximate search, and of the libraries that it was chosen from."""

import argparse
import time
from pathlib import Path

import numpy as np
from embeddings import sheets
from sklearn.neighbors import NearestNeighbors

import nx_spmap

SAMPLE = 1000  # rows whose true neighbours are found


def recall(table, metric, found):
    """`found` gives a row's neighbours."""
    rows = np.random.default_rng(1).permutation(len(table))[:SAMPLE]
    truth = NearestNeighbors(n_neighbors=11, metric=metric, algorithm="brute").fit(table).kneighbors(table[rows])[1]
    return np.mean([np.isin(nearest[1:], found(row)) for row, nearest in zip(rows, truth, strict=True)])


def report(name, search, table, metric="euclidean"):
    start = time.process_time()
    found = search(table, metric)
    seconds = time.process_time() - start
    print(name, table.shape, f"recall {recall(table, metric, found):.3f}", f"{seconds:.1f} s", sep="\t", flush=True)


def ours(table, metric):
    matrix = nx_spmap.coupling_graph(table, metric=metric, exact=False, library="scipy", n_jobs=1)
    return lambda row: matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]


def faiss_index(recipe, setting):
    def search(table, _):
        import faiss

        faiss.omp_set_num_threads(1)
        index = faiss.index_factory(table.shape[1], recipe)
        index.train(table[: len(table) // 4])
        index.add(table)
        faiss.ParameterSpace().set_index_parameters(index, setting)
        return index.search(table, 11)[1].__getitem__

    return search


def usearch_index(table, _):
    from usearch.index import Index

    index = Index(ndim=table.shape[1], metric="l2sq", dtype="f32", expansion_add=40, expansion_search=32)
    index.add(np.arange(len(table)), table, threads=1)
    return index.search(table, 11, threads=1).keys.__getitem__


def tables(folder):
    yield "40 groups", sheets(100_000, 50), "euclidean"
    yield "40 groups, cosine", sheets(50_000, 384), "cosine"
    yield "one sheet", sheets(100_000, 50, groups=1), "euclidean"
    yield "Gaussian cloud", np.random.default_rng(0).normal(size=(30_000, 50)), "euclidean"
    for name in ["cell_lines", "clinc20_oos", "moignard2015", "pendigits", "stackoverflow_wiki"] if folder else []:
        file = np.load(next(folder.rglob(f"{name}.npz")))
        yield name, file["X"].astype(float), str(file.get("metric", "euclidean"))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a folder of .npz point sets")
    parser.add_argument("--libraries", action="store_true", help="compare faiss's indexes and usearch instead")
    options = parser.parse_args()
    ours(sheets(3000, 20), "euclidean")
    if options.libraries:
        table = sheets(100_000, 50)
        report("faiss, inverted lists", faiss_index("IVF600,Flat", "nprobe=7"), table)
        report("faiss, HNSW", faiss_index("HNSW16", "efSearch=32"), table)
        report("usearch, HNSW", usearch_index, table)
    else:
        for name, table, metric in tables(options.data):
            report(name, ours, table, metric)
