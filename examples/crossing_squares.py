"""RPM paper, figure 6: two squares that cross, cut along their common line."""

import numpy as np
from common import draw_points, panels, read_options, save
from rivals import cca, sammon

import nx_spmap

side = np.linspace(-1, 1, 8 if read_options(__doc__).small else 22)
along, across = (axis.ravel() for axis in np.meshgrid(side, side))
points = np.r_[np.c_[along, across, 0 * along], np.c_[along, 0 * along, across]]
halves = np.r_[across > 0, 2 + (across > 0)]
D, axes = nx_spmap.distance_matrix(points), panels(4, solid=[0])

draw_points(next(axes), "the data", points, halves)
for name, rival in ("Sammon", sammon), ("CCA", cca):
    draw_points(next(axes), name, flat := rival(D), halves)
    print(f"{name}: recall {nx_spmap.neighbor_recall(D, flat):.2f}")

torus = nx_spmap.rpm_layout(dist=D, seed=1)
draw_points(next(axes), "RPM, tiled", torus, halves, nx_spmap.draw_torus, tiles=2)
print(f"RPM on a torus: recall {nx_spmap.neighbor_recall(D, torus, period=2):.2f}")
globe = nx_spmap.rpm_layout(dist=D, surface="sphere", seed=1)
print(f"RPM on a sphere: recall {nx_spmap.neighbor_recall(D, globe, surface='sphere'):.2f}")
save()
