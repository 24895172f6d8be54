"""Time the package against a peer, or against itself, in one run. Name some cases, or none for all."""

import argparse
import multiprocessing
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
import timeit
from functools import partial

import networkx as nx
import numpy as np
from embeddings import fingerprints, surfaces
from graphs import load
from scipy import sparse
from sklearn.datasets import load_digits
from sklearn.manifold import smacof
from sklearn.metrics import adjusted_rand_score
from stages import seconds_by_stage

import nx_spmap


def seconds(call, *args, repeat=1, **options):
    return np.median(timeit.repeat(partial(call, *args, **options), number=1, repeat=repeat))


def compare(what, ours, peer, theirs):
    print(f"{what}: {ours:.3f} s; {peer}: {theirs:.3f} s; ratio {ours / theirs:.2f}", flush=True)


def table_to_map(table, metric="euclidean", library="scipy"):
    return nx_spmap.agent_layout(nx_spmap.coupling_graph(table, metric=metric, library=library))


def beside_umap(make_table, metric):
    """The best of two runs each, since the first compiles."""
    from umap import UMAP

    table = make_table()
    ours = min(seconds(table_to_map, table, metric) for _ in range(2))
    through_networkx = seconds(table_to_map, table, metric, "networkx")
    theirs = min(seconds(UMAP(metric=metric, compatibility_layout=False).fit, table) for _ in range(2))
    compare(f"{table.shape} by {metric} to a map ({through_networkx:.2f} s through networkx)", ours, "UMAP", theirs)


def stages():
    G = nx.from_scipy_sparse_array(load("planted100000")[0])
    nx_spmap.agent_layout(load("planted16000")[0])
    print("planted100000", seconds_by_stage(partial(nx_spmap.agent_layout, G)), flush=True)
    for rows, columns, metric in (100_000, 50, "euclidean"), (50_000, 384, "cosine"):
        table = surfaces(rows, columns)
        table_to_map(table[:16_000], metric)
        print(f"{rows:,} × {columns} by {metric}")
        for stage, spent in seconds_by_stage(partial(table_to_map, table, metric, "networkx")).items():
            print(f"  {stage}: {spent:.2f} s", flush=True)


def alone(function, *args):
    """Run in a new process: the function's result, and that process's peak memory in GB."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(with_peak, (function, *args))


def with_peak(function, *args):
    return function(*args), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def table_seconds(rows):
    table_to_map(surfaces(16_000, 50))
    return seconds(table_to_map, surfaces(rows, 50))


def planted_seconds(size):
    nx_spmap.agent_layout(load("planted16000")[0])
    return seconds(nx_spmap.agent_layout, load(f"planted{size}")[0])


def million(what, timer):
    (tenth, _), (whole, peak) = alone(timer, 100_000), alone(timer, 1_000_000)
    compare(f"1,000,000 {what}, in {peak:.1f} GB", whole, "100,000", tenth)


def communities():
    """Leiden's time includes making its graph from the same sparse matrix."""
    import igraph

    def leiden():
        random.seed(0)
        upper = sparse.triu(matrix).tocoo()
        graph = igraph.Graph(matrix.shape[0], zip(upper.row.tolist(), upper.col.tolist(), strict=True))
        return graph.community_leiden("modularity", weights=upper.data.tolist(), n_iterations=2)

    def scored(find):
        start = time.perf_counter()
        groups, spent, labels = find(), time.perf_counter() - start, np.full(len(truth), -1)
        for number, group in enumerate(groups):
            labels[list(group)] = number
        return spent, f"ARI {adjusted_rand_score(truth, labels):.3f}"

    nx_spmap.superparamagnetic_communities(load("planted16000")[0], seed=0)
    matrix, _, truth = load("planted100000")
    ours, theirs = scored(partial(nx_spmap.superparamagnetic_communities, matrix, seed=0)), scored(leiden)
    compare(f"communities of planted100000, {ours[1]}", ours[0], f"Leiden, {theirs[1]}", theirs[0])
    two, one = (seconds(nx_spmap.community_hierarchy, matrix, n_jobs=n_jobs, repeat=3) for n_jobs in (2, 1))
    compare("its hierarchy on two threads", two, "on one", one)


def small():
    G = nx.les_miserables_graph()
    ours, theirs = (seconds(layout, G, repeat=51) for layout in (nx_spmap.agent_layout, nx.spring_layout))
    compare("Les Misérables, warm", ours, "spring_layout", theirs)


def new_process():
    def run(layout, graph, cache):
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
        command = [sys.executable, "-c", f"import networkx as nx; {layout}(nx.{graph})"]
        subprocess.run(command, env=environment | {"NUMBA_CACHE_DIR": cache}, check=True)

    ours = "import nx_spmap; nx_spmap.agent_layout"
    for graph in "karate_club_graph()", "connected_caveman_graph(100, 20)":
        with tempfile.TemporaryDirectory() as cache:
            uncached = seconds(run, ours, graph, cache)
            cached = seconds(run, ours, graph, cache, repeat=9)
            compare(f"{graph}, nothing cached", uncached, "cached", cached)
            if graph.startswith("karate"):
                theirs = seconds(run, "nx.spring_layout", graph, cache, repeat=9)
                compare(f"{graph}, cached", cached, "spring_layout", theirs)


def large():
    warm_up, tenth = load("planted16000")[0], load("planted100000")[0]
    nx_spmap.agent_layout(warm_up, dim=3)
    flat = seconds(nx_spmap.agent_layout, tenth, repeat=3)
    compare("planted100000 in 3-D", seconds(nx_spmap.agent_layout, tenth, dim=3), "in 2-D", flat)
    compare("noise_nodes on planted100000", seconds(nx_spmap.noise_nodes, tenth), "its layout", flat)


def distances():
    """`smacof` is what `MDS(n_init=1)` runs, and its arguments have stayed the same across releases."""
    for layout in nx_spmap.intermolecular_layout, nx_spmap.rpm_layout:
        layout(nx.grid_2d_graph(14, 14))
    digits = nx_spmap.distance_matrix(load_digits().data)
    theirs = seconds(smacof, digits, n_init=1, random_state=0)
    many = nx_spmap.distance_matrix(np.random.default_rng(0).normal(size=(5000, 3)))
    for layout in nx_spmap.intermolecular_layout, nx_spmap.rpm_layout:
        compare(f"{layout.__name__} of the digits", seconds(layout, dist=digits, repeat=3), "MDS", theirs)
        print(f"{layout.__name__} of 5,000 points: {seconds(layout, dist=many):.1f} s")


CASES = {
    "table": partial(beside_umap, partial(surfaces, 100_000, 50), "euclidean"),
    "cosine": partial(beside_umap, partial(surfaces, 50_000, 384), "cosine"),
    "fingerprints": partial(beside_umap, partial(fingerprints, 8000), "jaccard"),
    "million_rows": partial(million, "rows of 50 columns to a map", table_seconds),
    "million_nodes": partial(million, "planted nodes", planted_seconds),
    **{case.__name__: case for case in (stages, communities, small, new_process, large, distances)},
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help=", ".join(CASES))
    names = parser.parse_args().cases or list(CASES)
    if unknown := set(names) - set(CASES):
        parser.error(f"no case is called {unknown.pop()}; choose from {', '.join(CASES)}")
    for name in names:
        CASES[name]()
