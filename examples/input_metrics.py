"""RPM paper, an open question: the handwritten digits under other metrics than the Euclidean."""

import numpy as np
from common import digits, draw_points, panels, read_options, save
from rivals import cca
from scipy.sparse.csgraph import shortest_path
from scipy.spatial import KDTree
from sklearn.neighbors import kneighbors_graph

import nx_spmap

small = read_options(__doc__).small
points, labels = digits(small)
metrics = ["euclidean", "cityblock", "chebyshev", "sqeuclidean", "cosine"]
if small:
    points = points[:50]
    labels = labels[:50]
    metrics = ["cosine"]
matrices = {metric: nx_spmap.distance_matrix(points, metric=metric) for metric in metrics}
matrices["geodesic"] = shortest_path(kneighbors_graph(points, 10, mode="distance"), directed=False)


def same_digit(pos, period):
    """The share of a point's 10 nearest on the map that show its digit."""
    coordinates = np.array(list(pos.values()))
    if period is not None:
        coordinates %= period
    _, nearest = KDTree(coordinates, boxsize=period).query(coordinates, 11)
    return (labels[nearest[:, 1:]] == labels[:, None]).mean()


axes = panels(2, 1) if small else panels(3, 2)
for metric, D in matrices.items():
    on_torus = nx_spmap.rpm_layout(dist=D, seed=1)
    draw_points(next(axes), metric, on_torus, labels, nx_spmap.draw_torus)
    for name, pos, period in ("RPM", on_torus, 2), ("CCA", cca(D), None):
        recall = nx_spmap.neighbor_recall(D, pos, period=period)
        print(f"{metric}, {name}: recall {recall:.2f}, same digit {same_digit(pos, period):.2f}")
save()
