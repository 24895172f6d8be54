"""A first, rough map from the distances to a few pivot nodes."""

import numpy as np

from nx_spmap._runtime.types import Floats

_SAMPLE = 10_000  # nodes; so many give the axes to within about a hundredth


def pivot_mds(lengths: Floats, dim: int) -> Floats:
    """Pivot MDS (Brandes and Pich, 2006) for a batch of components of equal size.

    `lengths` has the shape (components, nodes, pivots), and the result (components, nodes, dim). The maps are centred,
    and roughly in the units of the lengths. If every node is a pivot, this is classical multidimensional scaling.
    """
    components, nodes, pivots = lengths.shape
    # Double centring turns squared distances into inner products, up to a factor of -2.
    products = lengths.astype(np.float64)
    products *= products
    products -= products.mean(axis=1, keepdims=True)
    products -= products.mean(axis=2, keepdims=True)
    # einsum does not use BLAS's threads, whose number would change the rounding.
    sample = products[:, :: nodes // _SAMPLE + 1]
    gram = np.einsum("cni,cnj->cij", sample, sample) * (nodes / sample.shape[1])
    eigenvalues, eigenvectors = np.linalg.eigh(gram)
    leading = slice(None, -dim - 1, -1)  # eigh lists the largest last
    eigenvalues = eigenvalues[:, None, leading]
    eigenvectors = eigenvectors[:, :, leading]
    # An axis with no extent, such as the second one of a path, must not be divided by 0.
    eigenvalues = np.maximum(eigenvalues, 1e-9 * eigenvalues[..., :1] + 1e-300)
    axis_scales = (4 * eigenvalues * pivots / nodes) ** 0.25
    maps = np.zeros((components, nodes, dim))
    maps[..., : eigenvectors.shape[2]] = np.einsum("cni,cik->cnk", products, eigenvectors) / axis_scales
    return maps
