"""One cloud should stay whole, and real communities should stand apart. UMAP is shown too, if it is installed."""

from importlib.util import find_spec

import networkx as nx
import numpy as np
from common import digits, draw_points, panels, read_options, save

import nx_spmap


def umap(points, G):
    from umap import UMAP

    return UMAP(random_state=1, n_jobs=1).fit_transform(points)


small = read_options(__doc__).small
layouts = {"agent_layout": lambda points, G: nx_spmap.agent_layout(G, seed=1)}
if find_spec("umap") and not small:
    layouts["UMAP"] = umap
layouts["spring_layout"] = lambda points, G: nx.spring_layout(G, seed=1)
square = np.random.default_rng(0).random((150 if small else 2000, 2))
tables = {"uniform square": (square, square[:, 0]), "ten digits": digits(small)}

axes = panels(len(layouts), len(tables))
for table, (points, color) in tables.items():
    G = nx_spmap.coupling_graph(points)
    for name, layout in layouts.items():
        pos = layout(points, G)
        draw_points(next(axes), f"{table}: {name}", pos, color)
        print(f"{table}, {name}: {nx_spmap.neighbor_recall(G, pos):.0%} of neighbours kept")
save()
