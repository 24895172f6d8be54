"""Intermolecular paper, figures 5 to 8, 10 and 11: tables with and without squashing, in 3-D, and beside Sammon."""

from pathlib import Path

import numpy as np
from common import draw_points, panels, read_options, save
from rivals import sammon
from sklearn.datasets import load_iris, load_wine
from sklearn.metrics import silhouette_score

import nx_spmap

options = read_options(__doc__, data="a .npz file with `X` and `labels`, such as Ecoli; by default the wine data")
tables = {"iris": load_iris(return_X_y=True)}
if options.data:
    arrays = np.load(options.data)
    tables[Path(options.data).stem] = arrays["X"], arrays["labels"]
else:
    tables["wine"] = load_wine(return_X_y=True)

axes = panels(4, 2, solid=[2, 6])
for table, (points, labels) in tables.items():
    D = nx_spmap.distance_matrix(points, standardize=True)
    median_distance = np.median(D) / D.max()
    maps = {
        "B": nx_spmap.intermolecular_layout(dist=D, seed=1),
        "B, squashed": nx_spmap.intermolecular_layout(dist=D, squash=(10, median_distance), seed=1),
        "A in 3-D": nx_spmap.intermolecular_layout(dist=D, potential="A", dim=3, seed=1),
        "Sammon": sammon(D),
    }
    for name, pos in maps.items():
        draw_points(next(axes), f"{table}: {name}", pos, labels)
    maps["B, squashed as in the paper"] = nx_spmap.intermolecular_layout(dist=D, squash=(2, 0.5), seed=1)
    for name, pos in maps.items():
        recall = nx_spmap.neighbor_recall(D, pos)
        silhouette = silhouette_score(list(pos.values()), labels)
        print(f"{table}, {name}: recall {recall:.2f}, silhouette of the classes {silhouette:.2f}")
save()
