"""The methods that the papers compare themselves with. Each takes a distance matrix and returns a position dict."""

import numpy as np
from scipy.optimize import minimize
from scipy.spatial.distance import cdist
from sklearn.manifold import smacof


def classical(D):
    squares = D**2 - (D**2).mean(axis=0)
    values, axes = np.linalg.eigh((squares.mean(axis=1, keepdims=True) - squares) / 2)
    return axes[:, :-3:-1] * np.sqrt(values[:-3:-1])


def mds(D):
    """Metric multidimensional scaling, from the classical solution."""
    return dict(enumerate(smacof(D, init=classical(D), n_init=1)[0]))


def sammon(D):
    """Sammon's mapping (1969): the least Σ (distance - length)² / distance."""
    D = D / D.max()
    weights = np.divide(1, D, out=np.zeros_like(D), where=D > 1e-9)

    def error_and_gradient(flat):
        points = flat.reshape(-1, 2)
        lengths = cdist(points, points) + 1e-12
        pulls = weights * (lengths - D) / lengths
        np.fill_diagonal(pulls, 0)
        return (weights * (lengths - D) ** 2).sum() / 4, (pulls.sum(axis=1)[:, None] * points - pulls @ points).ravel()

    start = classical(D) + np.random.default_rng(0).normal(scale=1e-3, size=(len(D), 2))
    result = minimize(error_and_gradient, start.ravel(), jac=True, method="L-BFGS-B", options={"maxiter": 200})
    return dict(enumerate(result.x.reshape(-1, 2)))


def cca(D, epochs=50):
    """Curvilinear component analysis (Demartines and Hérault, 1997), equation 6 of the RPM paper.

    Each point in turn stays put, while those within reach of it on the map move towards their distance from it.
    The reach λ shrinks from the longest distance to a twentieth of it, and the steps shrink with it.
    """
    D, random = D / D.max(), np.random.default_rng(0)
    points = classical(D) + random.normal(scale=1e-3, size=(len(D), 2))
    points = points[:, 0] + 1j * points[:, 1]
    for reach, rate in np.geomspace([1, 0.5], [0.05, 0.01], epochs):
        for still in random.permutation(len(D)):
            gaps = points - points[still]
            lengths = np.abs(gaps) + 1e-12
            points += rate * (lengths <= reach) * (D[still] / lengths - 1) * gaps
    return dict(enumerate(np.c_[points.real, points.imag]))
