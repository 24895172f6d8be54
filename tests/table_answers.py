"""The true graph of nearest neighbours, a graph's edges in the same form, and the arguments of the table stages."""

import numpy as np

from nx_spmap._inputs.points import read_points
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._tables.points import prepare_points
from nx_spmap._tables.running import SearchOptions


def lengths(G):
    return {frozenset(edge): length for *edge, length in G.edges(data="distance")}


def brute_force(D, k, mutual=False):
    without_diagonal = D + np.diag([np.inf] * len(D))
    is_nearest = np.zeros(D.shape, dtype=bool)
    np.put_along_axis(is_nearest, np.argsort(without_diagonal)[:, :k], True, axis=1)
    is_edge = is_nearest & is_nearest.T if mutual else is_nearest | is_nearest.T
    return {frozenset(edge): D[tuple(edge)] for edge in np.argwhere(is_edge).tolist()}


def prepared(table, metric="euclidean"):
    return prepare_points(read_points(table, metric, None))


def options(exact=None):
    return SearchOptions(exact, 0, Workers(1), Progress("test", 0, False))
