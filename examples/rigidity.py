"""RPM paper, figure 7: two interlaced rings lie whole on a torus, and break up as the rigidity rises."""

import numpy as np
from common import draw_points, panels, read_options, save
from rivals import cca, sammon

import nx_spmap

count = 40 if read_options(__doc__).small else 200
angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
flat_ring = np.c_[np.cos(angles), np.sin(angles), np.zeros(count)]
upright_ring = np.c_[1 + np.cos(angles), np.zeros(count), np.sin(angles)]
D = nx_spmap.distance_matrix(np.r_[flat_ring, upright_ring])
rings = np.repeat([0, 1], count)

axes = panels(5)
for name, rival in ("Sammon", sammon), ("CCA", cca):
    pos = rival(D)
    draw_points(next(axes), name, pos, rings)
    print(f"{name}: recall {nx_spmap.neighbor_recall(D, pos):.2f}")
for rigidity in 0, 0.5, 1:
    pos = nx_spmap.rpm_layout(dist=D, rigidity=rigidity, seed=1)
    draw_points(next(axes), f"rigidity {rigidity}", pos, rings, nx_spmap.draw_torus)
    print(f"rigidity {rigidity}: recall {nx_spmap.neighbor_recall(D, pos, period=2):.2f}")
save()
