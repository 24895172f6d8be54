"""The benchmarks' large generated tables."""

import numpy as np


def sheets(rows, columns, groups=40):
    """Like an embedding: each group is a bent, noisy sheet of 12 dimensions."""
    random = np.random.default_rng(0)
    labels, table = random.integers(groups, size=rows), np.empty((rows, columns), np.float32)
    for group in range(groups):
        sheet = random.normal(size=((labels == group).sum(), 12)) @ random.normal(size=(12, columns))
        table[labels == group] = 0.6 * random.normal(size=columns) + np.tanh(sheet / 3)
    return table + random.normal(0, 0.2, table.shape).astype(np.float32)
