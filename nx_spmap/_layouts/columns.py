"""The form in which the kernels of all pairs take points."""

import numpy as np

from nx_spmap._runtime.types import Array


def columns(points: Array) -> Array:
    """One row of coordinates for each of three axes, in float32. Unused axes are flat."""
    rows = np.zeros((3, len(points)), dtype=np.float32)
    rows[: points.shape[1]] = points.T
    return rows
