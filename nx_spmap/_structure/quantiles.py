"""Quantiles within groups, all at once."""

import numpy as np

from nx_spmap._runtime.types import Array


def quantile_of_each(values: Array, labels: Array, share: float) -> Array:
    """For each label, a quantile of its values."""
    sizes = np.bincount(labels)
    return values[np.lexsort((values, labels))][np.cumsum(sizes) - sizes + (share * sizes).astype(np.int64)]
