"""The methods that the papers compare themselves with. Each takes a distance matrix D and returns a position dict."""

import numpy as np
from scipy.optimize import minimize
from scipy.spatial.distance import cdist
from sklearn.manifold import smacof


def mds(D):
    """Metric multidimensional scaling, started from the classical solution."""
    points, _ = smacof(D, init=_classical_scaling(D), n_init=1)
    return dict(enumerate(points))


def sammon(D):
    """Sammon's mapping (1969), which minimises Σ (distance - length)² / distance."""
    D = D / D.max()
    weights = np.divide(1, D, out=np.zeros_like(D), where=D > 1e-9)

    def error_and_gradient(coordinates):
        points = coordinates.reshape(-1, 2)
        lengths = cdist(points, points) + 1e-12
        error = (weights * (lengths - D) ** 2).sum() / 4
        tensions = weights * (lengths - D) / lengths
        np.fill_diagonal(tensions, 0)
        gradient = tensions.sum(axis=1)[:, None] * points - tensions @ points
        return error, gradient.ravel()

    start = _classical_scaling(D) + np.random.default_rng(0).normal(scale=1e-3, size=(len(D), 2))
    result = minimize(error_and_gradient, start.ravel(), jac=True, method="L-BFGS-B", options={"maxiter": 200})
    return dict(enumerate(result.x.reshape(-1, 2)))


def cca(D, epochs=50):
    """Curvilinear component analysis (Demartines and Hérault, 1997), equation 6 of the RPM paper.

    Each point in turn stays put, while those within a radius λ of it on the map move towards their distance from it.
    λ shrinks from the longest distance to a twentieth of it, and the steps shrink with it.
    """
    D = D / D.max()
    random = np.random.default_rng(0)
    start = _classical_scaling(D) + random.normal(scale=1e-3, size=(len(D), 2))
    points = start[:, 0] + 1j * start[:, 1]  # complex numbers make the inner loop quicker
    for radius, step_size in np.geomspace([1, 0.5], [0.05, 0.01], epochs):
        for center in random.permutation(len(D)):
            offsets = points - points[center]
            lengths = np.abs(offsets) + 1e-12
            points += step_size * (lengths <= radius) * (D[center] / lengths - 1) * offsets
    return dict(enumerate(np.c_[points.real, points.imag]))


def _classical_scaling(D):
    """The two leading eigenvectors of the doubly centred squared distances."""
    centered = D**2 - (D**2).mean(axis=0)
    inner_products = (centered.mean(axis=1, keepdims=True) - centered) / 2
    eigenvalues, eigenvectors = np.linalg.eigh(inner_products)
    return eigenvectors[:, :-3:-1] * np.sqrt(eigenvalues[:-3:-1])
