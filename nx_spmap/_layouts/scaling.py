"""The first rough map that distances to a few pivots give."""

import numpy as np

from nx_spmap._runtime.types import Array


def pivot_scaling(lengths: Array, dim: int) -> Array:
    """Pivot MDS (Brandes and Pich, 2006) of (pieces, nodes, pivots) lengths: (pieces, nodes, dim) points.

    The maps are centred, and roughly in the units of the lengths. With every node a pivot, this is classical scaling.
    """
    products = lengths.astype(np.float64)
    products *= products
    products -= products.mean(axis=1, keepdims=True)
    products -= products.mean(axis=2, keepdims=True)
    # einsum stays off the BLAS threads, whose number would change the rounding.
    values, axes = np.linalg.eigh(np.einsum("pni,pnj->pij", products, products))
    values, axes = values[:, None, : -dim - 1 : -1], axes[:, :, : -dim - 1 : -1]
    spreads = (4 * np.maximum(values, 1e-9 * values[..., :1] + 1e-300) * lengths.shape[2] / lengths.shape[1]) ** 0.25
    maps = np.zeros((*lengths.shape[:2], dim))
    maps[..., : axes.shape[2]] = np.einsum("pni,pik->pnk", products, axes) / spreads
    return maps
