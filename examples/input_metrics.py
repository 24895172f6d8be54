"""RPM paper, an open question: the handwritten digits under other metrics than the Euclidean."""

import numpy as np
from common import digits, draw_points, panels, read_options, save
from rivals import cca
from scipy.sparse.csgraph import shortest_path
from scipy.spatial import KDTree
from sklearn.neighbors import kneighbors_graph

import nx_spmap

small = read_options(__doc__).small
points, labels = (array[:50] if small else array for array in digits(small))
metrics = ["cosine"] if small else ["euclidean", "cityblock", "chebyshev", "sqeuclidean", "cosine"]
matrices = {metric: nx_spmap.distance_matrix(points, metric=metric) for metric in metrics}
matrices["geodesic"] = shortest_path(kneighbors_graph(points, 10, mode="distance"), directed=False)


def same_digit(pos, period=None):
    """The share of a point's 10 nearest on the map that show its digit."""
    places = np.array(list(pos.values()))
    tree = KDTree(places if period is None else places % period, boxsize=period)
    return (labels[tree.query(tree.data, 11)[1][:, 1:]] == labels[:, None]).mean()


axes = panels(2, 1) if small else panels(3, 2)
for metric, D in matrices.items():
    torus, flat = nx_spmap.rpm_layout(dist=D, seed=1), cca(D)
    draw_points(next(axes), metric, torus, labels, nx_spmap.draw_torus)
    for name, pos, period in ("RPM", torus, 2), ("CCA", flat, None):
        recall = nx_spmap.neighbor_recall(D, pos, period=period)
        print(f"{metric}, {name}: recall {recall:.2f}, same digit {same_digit(pos, period):.2f}")
save()
