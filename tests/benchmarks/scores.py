"""Scores of a map, from the graph and the positions alone. docs/benchmarks.md defines them."""

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import ConvexHull, Delaunay, KDTree
from scipy.spatial.distance import cdist
from scipy.stats import spearmanr
from sklearn.metrics.cluster import pair_confusion_matrix

NAMES = ["recall", "accuracy", "rank", "visible"]


def sample(count, size):
    return np.random.default_rng(0).permutation(count)[:size]


def score(truth, points, labels):
    return [*near_scores(truth, points, labels), rank(truth, points), visible(points)]


def near_scores(truth, points, labels):
    """Recall and accuracy."""
    recalls, votes, tree = [], [], KDTree(points)
    for probe in sample(len(points), 4000):
        linked = truth.indices[truth.indptr[probe] : truth.indptr[probe + 1]]
        nearest = tree.query(points[probe], min(max(len(linked), 10) + 1, len(points)))[1]
        nearest = nearest[nearest != probe]
        if len(linked):
            recalls.append(np.isin(nearest[: len(linked)], linked).mean())
        if labels is not None and labels[probe] >= 0:
            votes.append(np.bincount(labels[nearest[:10]] + 1).argmax() == labels[probe] + 1)
    return np.mean(recalls), np.mean(votes) if votes else np.nan


def narrowed(matrix):
    """Older releases of scipy search only graphs with 32-bit indices."""
    indices = matrix.indices.astype(np.int32, copy=False)
    return csr_array((matrix.data, indices, matrix.indptr.astype(np.int32, copy=False)), matrix.shape)


def rank(truth, points):
    probes = sample(len(points), 2000)
    hops = np.array([dijkstra(narrowed(truth), indices=source, unweighted=True)[probes] for source in probes[:100]])
    return spearmanr(hops[hops > 0], cdist(points[probes[:100]], points[probes])[hops > 0])[0]


def visible(points):
    cells = np.floor((points - points.min(axis=0)) / np.ptp(points, axis=0).max() * 4 * np.sqrt(len(points)))
    return np.count_nonzero(np.unique(cells, axis=0, return_counts=True)[1] == 1) / len(points)


def spacing(points):
    """The side of a node's share of the convex hull, less the furthest 2% of the nodes."""
    radii = np.linalg.norm(points - np.median(points, axis=0), axis=1)
    area = ConvexHull(points[radii <= np.quantile(radii, 0.98)], qhull_options="QJ").volume
    return np.sqrt(area / len(points))


def chained(pairs, size):
    return connected_components(coo_array((np.ones(len(pairs)), pairs.T), (size, size)), directed=False)[1]


def bodies(points):
    """Nodes within 1.5 spacings of each other are one body."""
    return chained(KDTree(points).query_pairs(1.5 * spacing(points), output_type="ndarray"), len(points))


def islands(points):
    """The bodies at five scales. Their links are all among the edges of the Delaunay triangulation."""
    points = points + np.random.default_rng(0).normal(0, 1e-7 * np.ptp(points), points.shape)
    corners = Delaunay(points, qhull_options="QJ").simplices
    pairs = np.vstack([corners[:, :2], corners[:, 1:], corners[:, ::2]])
    lengths = np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1) / spacing(points)
    return [chained(pairs[lengths < reach], len(points)) for reach in (1, 1.5, 2, 3, 4.5)]


def best_matches(partitions, classes):
    """The mean, over the classes of 10 or more, of the F1 score of the part that matches a class best."""
    is_known = classes >= 0
    _, codes, sizes = np.unique(classes[is_known], return_inverse=True, return_counts=True)
    best = np.zeros(len(sizes))
    for labels in partitions:
        parts = labels[is_known]
        overlaps = coo_array((np.ones(len(parts)), (codes, parts)))
        overlaps.sum_duplicates()
        f1 = 2 * overlaps.data / (sizes[overlaps.row] + np.bincount(parts)[overlaps.col])
        np.maximum.at(best, overlaps.row, f1)
    return best[sizes >= 10].mean()


def seen(points, labels):
    """The F1 score of pairs in one body against pairs in one class."""
    (_, joined), (parted, right) = pair_confusion_matrix(labels, bodies(points))
    return right / (right + (joined + parted) / 2)


def enclosed(points, labels):
    """The share of nodes, in communities of 30 or more, whose 10 nearest on the map are mostly of other communities."""
    is_counted = (labels >= 0) & (np.bincount(labels + 1)[labels + 1] >= 30)
    around = labels[KDTree(points).query(points, range(2, 12))[1]]
    is_foreign = (around != labels[:, None]) & (around >= 0)
    return np.mean(is_foreign.mean(axis=1)[is_counted] > 0.5)


def scale_free_stress(truth, points):
    sources = sample(len(points), 200)
    hops = dijkstra(narrowed(truth), indices=sources, unweighted=True)
    reached = np.isfinite(hops) & (hops > 0)
    ratios = cdist(points[sources], points)[reached] / hops[reached]
    return ratios.var() / np.mean(ratios**2)


def crossings(heads, tails):
    """For each edge, from a sample of 1,000."""

    def parts(start, end, one, other):
        (x, y), (x1, y1), (x2, y2) = (end - start).T, (one - start).T, (other - start).T
        return (x * y1 - y * x1) * (x * y2 - y * x2) < 0

    edges = [(heads[edge], tails[edge]) for edge in sample(len(heads), 1000)]
    return np.mean([np.sum(parts(*edge, heads, tails) & parts(heads, tails, *edge)) for edge in edges])


def uneven(heads, tails):
    lengths = np.linalg.norm(heads - tails, axis=1)
    return lengths.std() / lengths.mean()
