"""RPM paper, equation 19: away from city-block lengths, the particles fall onto lines half a tile apart."""

import numpy as np
from common import digits, draw_points, panels, read_options, save

import nx_spmap


def share_on_lines(pos):
    """The share of the points in the 10 fullest of 200 strips, along the axis on which that share is greater."""
    shares = []
    for coordinates in np.transpose(list(pos.values())):
        counts, _ = np.histogram(coordinates, bins=200, range=(-1, 1))
        shares.append(np.sort(counts)[-10:].sum() / len(pos))
    return max(shares)


small = read_options(__doc__).small
count = 40 if small else 500
sweeps = 50 if small else 2000
exponents = [1, 2] if small else [0.7, 1, 1.25, 1.5, 2, 4]

sphere = np.random.default_rng(0).normal(size=(count, 3))
sphere /= np.linalg.norm(sphere, axis=1, keepdims=True)
images, labels = digits(small)

axes = panels(len(exponents), 2)
for name, points, color in ("sphere", sphere, sphere[:, 2]), ("digits", images[:count], labels[:count]):
    D = nx_spmap.distance_matrix(points)
    for r in exponents:
        pos = nx_spmap.rpm_layout(dist=D, optimizer="anneal", minkowski=r, iterations=sweeps, seed=1)
        draw_points(next(axes), f"{name}, r = {r}", pos, color, nx_spmap.draw_torus)
        recall = nx_spmap.neighbor_recall(D, pos, period=2)
        print(f"{name}, r = {r}: recall {recall:.2f}, in the 10 fullest of 200 strips {share_on_lines(pos):.0%}")
save()
