"""RPM paper, figure 6: two squares that cross, cut along their common line."""

import numpy as np
from common import draw_points, panels, read_options, save
from rivals import cca, sammon

import nx_spmap

side = np.linspace(-1, 1, 8 if read_options(__doc__).small else 22)
along, across = (axis.ravel() for axis in np.meshgrid(side, side))
flat_square = np.c_[along, across, 0 * along]
upright_square = np.c_[along, 0 * along, across]
points = np.r_[flat_square, upright_square]
halves = np.r_[across > 0, 2 + (across > 0)]  # the common line cuts each square in two
D = nx_spmap.distance_matrix(points)

axes = panels(4, solid=[0])
draw_points(next(axes), "the data", points, halves)
for name, rival in ("Sammon", sammon), ("CCA", cca):
    pos = rival(D)
    draw_points(next(axes), name, pos, halves)
    print(f"{name}: recall {nx_spmap.neighbor_recall(D, pos):.2f}")

on_torus = nx_spmap.rpm_layout(dist=D, seed=1)
draw_points(next(axes), "RPM, tiled", on_torus, halves, nx_spmap.draw_torus, tiles=2)
print(f"RPM on a torus: recall {nx_spmap.neighbor_recall(D, on_torus, period=2):.2f}")

on_sphere = nx_spmap.rpm_layout(dist=D, surface="sphere", seed=1)
print(f"RPM on a sphere: recall {nx_spmap.neighbor_recall(D, on_sphere, surface='sphere'):.2f}")
save()
