"""Agents paper, figure 2: two flat Gaussians, one above the other, which PCA merges."""

import numpy as np
from common import draw_points, panels, read_options, save
from sklearn.decomposition import PCA
from sklearn.neighbors import NearestNeighbors

import nx_spmap

labels = np.repeat([0, 1], 60 if read_options(__doc__).small else 200)
points = np.random.default_rng(0).normal(size=(len(labels), 3)) * [4.5, 1.5, 0.05]
points[labels == 1, 2] += 2
G = nx_spmap.coupling_graph(points)

maps = {"PCA": PCA(2).fit_transform(points)}
for method in "paper", "fast":
    maps[method] = list(nx_spmap.agent_layout(G, method=method, seed=1).values())

for (name, coordinates), ax in zip(maps.items(), panels(3), strict=True):
    draw_points(ax, name, coordinates, labels)
    _, nearest = NearestNeighbors(n_neighbors=10).fit(coordinates).kneighbors()
    purity = (labels[nearest] == labels[:, None]).mean()
    print(f"{name}: {purity:.0%} of map neighbours are from the same cluster")
save()
