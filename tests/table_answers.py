"""The true graph of nearest neighbours, and a graph's edges in the same form."""

import numpy as np


def lengths(G):
    return {frozenset(edge): length for *edge, length in G.edges(data="distance")}


def brute_force(D, k, mutual=False):
    chosen = np.zeros(D.shape, dtype=bool)
    to_others = D + np.diag([np.inf] * len(D))
    nearest = np.argsort(to_others)[:, :k]
    np.put_along_axis(chosen, nearest, True, axis=1)
    chosen = chosen & chosen.T if mutual else chosen | chosen.T
    return {frozenset(edge): D[tuple(edge)] for edge in np.argwhere(chosen).tolist()}
