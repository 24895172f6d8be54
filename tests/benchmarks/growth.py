"""Time and peak memory of every public function at a usual size and at ten times that, each in a new process."""

import argparse
import multiprocessing
import resource
import time

import igraph
import matplotlib.pyplot as plt
import numpy as np
from embeddings import surfaces
from graphs import planted

import nx_spmap


def graph(size):
    return {"G": planted(size)[0]}


def table(size):
    return {"data": np.random.default_rng(0).normal(size=(size, 5))}


def answers(size):
    return {"triplets": np.random.default_rng(0).integers(size // 100, size=(size, 3))}


def mapped(size):
    return graph(size) | {"pos": dict(enumerate(np.random.default_rng(0).uniform(-1, 1, (size, 2))))}


def embedding(size):
    return {"data": surfaces(size, 50)}


def positions(size):
    return {"pos": mapped(size)["pos"]}


def grouped(size):
    return {
        "g": igraph.Graph.Ring(size),
        "communities": [set(range(start, start + 200)) for start in range(0, size, 200)],
    }


def scanned(size):
    return {"scan": nx_spmap.temperature_scan(graph(size)["G"], seed=0)}


JOBS = {
    "coupling_graph": (embedding, 10_000),
    "distance_matrix": (table, 1_000),
    "triplet_graph": (answers, 100_000),
    **dict.fromkeys(["agent_layout", "intermolecular_layout", "rpm_layout"], (graph, 10_000)),
    **dict.fromkeys(["noise_scores", "noise_nodes", "denoise"], (graph, 10_000)),
    **dict.fromkeys(["community_hierarchy", "superparamagnetic_communities"], (graph, 10_000)),
    **dict.fromkeys(["pair_correlations", "temperature_scan"], (graph, 10_000)),
    **dict.fromkeys(["neighbor_recall", "draw_map", "draw_torus", "explore_map"], (mapped, 10_000)),
    **dict.fromkeys(["map_aberration", "stress"], (mapped, 1_000)),
    "draw_scan": (scanned, 1_000),
    "igraph_layout": (positions, 10_000),
    "igraph_clustering": (grouped, 10_000),
}
FUNCTIONS = [name for name in nx_spmap.__all__ if name.islower()]


def measure(name, size):
    plt.switch_backend("Agg")
    function, make = getattr(nx_spmap, name), JOBS[name][0]
    function(**make(min(JOBS[name][1] // 2, 2000)))  # large enough to load the kernels
    plt.close("all")
    arguments, start = make(size), time.perf_counter()
    function(**arguments)
    seconds, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return f"{size:,}\t{seconds:.2f} s\t{peak / 1e6:.2f} GB"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("functions", nargs="*", help="by default all")
    parser.add_argument("--factor", type=int, default=10, help="the larger size over the usual one")
    options = parser.parse_args()
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for name in options.functions or FUNCTIONS:
            rows = (pool.apply(measure, (name, factor * JOBS[name][1])) for factor in (1, options.factor))
            print(name, *rows, sep="\t", flush=True)
