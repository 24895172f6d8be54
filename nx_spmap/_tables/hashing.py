"""Find identical rows by hashing them."""

from typing import Any

import numpy as np

from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._runtime.types import Indices
from nx_spmap._tables.duplicates import first_with_same_label, list_duplicates

_BLOCK_CELLS = 200_000  # hashed at a time


def identical_rows(rows: Any) -> Indices:
    """For each row, the first row that equals it."""
    random = np.random.default_rng(0)
    if is_sparse(rows):
        # Equal rows add the same terms in the same order, and so have equal projections.
        rows = rows.sorted_indices() @ random.normal(size=(rows.shape[1], 2))
    odd_factors = random.integers(2**63, size=rows.shape[1], dtype=np.uint64) * np.uint64(2) + np.uint64(1)
    block_rows = max(_BLOCK_CELLS // max(rows.shape[1], 1), 1)

    hashes = np.empty(len(rows), dtype=np.uint64)
    for start in range(0, len(rows), block_rows):
        block = slice(start, start + block_rows)
        bits = (rows[block] + 0.0).view(np.uint64)  # the sum turns -0.0 into 0.0
        hashes[block] = (bits ^ (bits >> np.uint64(32))) @ odd_factors
    originals = first_with_same_label(hashes)

    duplicates = list_duplicates(originals)
    for start in range(0, len(duplicates), block_rows):
        suspects = duplicates[start : start + block_rows]
        collisions = suspects[(rows[suspects] != rows[originals[suspects]]).any(axis=1)]
        originals[collisions] = collisions
    return originals
