"""Draw graphs beside `networkx.draw`, to be judged by eye, and time the still picture and the page."""

import argparse
import time
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from graphs import whole

import nx_spmap

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("graphs", nargs="*", default=["karate", "lesmis", "digits", "planted100000"])
parser.add_argument("--data", help="a folder of .npz files, for graphs that are not built in")
parser.add_argument("--out", type=Path, default=Path("."), help="where the pictures and pages go")
options = parser.parse_args()


def seconds(draw, path):
    """Processor time from the call to the saved file."""
    plt.close("all")
    start = time.process_time()
    draw()
    plt.savefig(path, dpi=150)
    return time.process_time() - start


def measure(name):
    G = nx.from_scipy_sparse_array(whole(name, options.data)[0])
    pos, groups = nx_spmap.agent_layout(G, seed=0), nx_spmap.superparamagnetic_communities(G, seed=0)
    numbers = np.zeros(len(G))
    for number, group in enumerate(groups):
        numbers[list(group)] = number % 10
    ours = seconds(lambda: nx_spmap.draw_map(G, pos, color=groups, labels=20), options.out / f"{name}.png")
    plain = seconds(lambda: nx.draw(G, pos, node_color=numbers, cmap="tab10"), options.out / f"{name}_networkx.png")
    nx_spmap.explore_map(G, pos, seed=0).save(page := options.out / f"{name}.html")
    print(f"| {name} | {len(G):,} | {len(G.edges):,} | {ours:.1f} | {plain:.1f} | {page.stat().st_size / 1e6:.1f} |")


print("| Graph | Nodes | Edges | `draw_map`, s | `nx.draw`, s | Page, MB |\n|---|---|---|---|---|---|")
for name in options.graphs:
    measure(name)
