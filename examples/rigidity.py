"""RPM paper, figure 7: two interlaced rings lie whole on a torus, and break up as the rigidity rises."""

import numpy as np
from common import draw_points, panels, read_options, save
from rivals import cca, sammon

import nx_spmap

t = np.linspace(0, 2 * np.pi, 40 if read_options(__doc__).small else 200, endpoint=False)
points = np.r_[np.c_[np.cos(t), np.sin(t), 0 * t], np.c_[1 + np.cos(t), 0 * t, np.sin(t)]]
D, rings, axes = nx_spmap.distance_matrix(points), np.repeat([0, 1], len(t)), panels(5)

for name, rival in ("Sammon", sammon), ("CCA", cca):
    draw_points(next(axes), name, flat := rival(D), rings)
    print(f"{name}: recall {nx_spmap.neighbor_recall(D, flat):.2f}")
for rigidity in 0, 0.5, 1:
    pos = nx_spmap.rpm_layout(dist=D, rigidity=rigidity, seed=1)
    draw_points(next(axes), f"rigidity {rigidity}", pos, rings, nx_spmap.draw_torus)
    print(f"rigidity {rigidity}: recall {nx_spmap.neighbor_recall(D, pos, period=2):.2f}")
save()
