"""RPM paper, equation 19: away from city-block lengths, the particles fall onto lines half a tile apart."""

import numpy as np
from common import digits, draw_points, panels, read_options, save

import nx_spmap

small = read_options(__doc__).small
count, sweeps, exponents = (40, 50, [1, 2]) if small else (500, 2000, [0.7, 1, 1.25, 1.5, 2, 4])
sphere = np.random.default_rng(0).normal(size=(count, 3))
sphere /= np.linalg.norm(sphere, axis=1, keepdims=True)
images, labels = digits(small)

axes = panels(len(exponents), 2)
for name, points, color in ("sphere", sphere, sphere[:, 2]), ("digits", images[:count], labels[:count]):
    D = nx_spmap.distance_matrix(points)
    for r in exponents:
        pos = nx_spmap.rpm_layout(dist=D, optimizer="anneal", minkowski=r, iterations=sweeps, seed=1)
        draw_points(next(axes), f"{name}, r = {r}", pos, color, nx_spmap.draw_torus)
        strips = [np.histogram(axis, 200, (-1, 1))[0] for axis in np.transpose(list(pos.values()))]
        on_lines = np.sort(strips)[:, -10:].sum(axis=1).max() / count
        recall = nx_spmap.neighbor_recall(D, pos, period=2)
        print(f"{name}, r = {r}: recall {recall:.2f}, in the 10 fullest of 200 strips {on_lines:.0%}")
save()
