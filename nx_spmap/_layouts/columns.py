"""The memory layout in which kernels that visit all pairs take their points."""

import numpy as np

from nx_spmap._runtime.types import Floats


def columns(points: Floats) -> Floats:
    """Turn (n, dim) points into a (3, n) float32 array, with a column for each point. Unused axes hold 0."""
    coordinates = np.zeros((3, len(points)), dtype=np.float32)
    coordinates[: points.shape[1]] = points.T
    return coordinates
