"""RPM paper, figures 3 and 5: a sphere, which Sammon's mapping squashes, CCA opens, and the torus cuts in two."""

import numpy as np
from common import draw_points, panels, read_options, save
from rivals import cca, sammon

import nx_spmap

count = 100 if read_options(__doc__).small else 800
points = np.random.default_rng(0).normal(size=(count, 3))
points /= np.linalg.norm(points, axis=1, keepdims=True)
heights = points[:, 2]
D = nx_spmap.distance_matrix(points)

axes = panels(3, 2, solid=[0, 5])
draw_points(next(axes), "the data", points, heights)
for name, rival in ("Sammon", sammon), ("CCA", cca):
    pos = rival(D)
    draw_points(next(axes), name, pos, heights)
    print(f"{name}: recall {nx_spmap.neighbor_recall(D, pos):.2f}")

on_torus = nx_spmap.rpm_layout(dist=D, seed=1)
draw_points(next(axes), "RPM", on_torus, heights, nx_spmap.draw_torus)
draw_points(next(axes), "RPM, tiled", on_torus, heights, nx_spmap.draw_torus, tiles=2)
print(f"RPM on a torus: recall {nx_spmap.neighbor_recall(D, on_torus, period=2):.2f}")

on_sphere = nx_spmap.rpm_layout(dist=D, surface="sphere", seed=1)
draw_points(next(axes), "RPM on a sphere", on_sphere, heights)
print(f"RPM on a sphere: recall {nx_spmap.neighbor_recall(D, on_sphere, surface='sphere'):.3f}")
save()
