"""Find identical rows by hashing them."""

from typing import Any

import numpy as np

from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._runtime.types import Array, Indices
from nx_spmap._tables.duplicates import first_with_same_label, list_duplicates

_BLOCK_CELLS = 60_000  # hashed at a time
_FIRST_COLUMNS = 8  # hashed for every row; in most tables they tell nearly all rows apart


def identical_rows(rows: Any) -> Indices:
    """For each row of floats or of packed bits, the first row that equals it."""
    if is_sparse(rows):
        # Equal rows add the same terms in the same order, and so have equal projections.
        rows = rows @ np.random.default_rng(0).normal(size=(rows.shape[1], 2))
    originals = np.arange(len(rows), dtype=np.int64)

    short_hashes = _hashes(rows[:, :_FIRST_COLUMNS], originals)
    _, hash_numbers, hash_counts = np.unique(short_hashes, return_inverse=True, return_counts=True)
    suspects = np.flatnonzero(hash_counts[hash_numbers] > 1)
    originals[suspects] = suspects[first_with_same_label(_hashes(rows, suspects))]

    for block in _blocks(list_duplicates(originals), rows):
        collisions = block[(rows[block] != rows[originals[block]]).any(axis=1)]
        originals[collisions] = collisions
    return originals


def _hashes(rows: Array, items: Indices) -> Indices:
    halves = np.random.default_rng(0).integers(2**63, size=rows.shape[1], dtype=np.uint64)
    odd_factors = halves * np.uint64(2) + np.uint64(1)
    hash_blocks = []
    for block in _blocks(items, rows):
        bits = (rows[block] + rows.dtype.type(0)).view(np.uint64)  # the sum turns -0.0 into 0.0
        # Multiplying carries bits only upwards, so the upper ones are first folded down.
        bits ^= bits >> np.uint64(32)
        bits *= odd_factors
        bits ^= bits >> np.uint64(29)
        hash_blocks.append(bits @ odd_factors)
    return np.concatenate(hash_blocks)


def _blocks(items: Indices, rows: Array) -> list[Indices]:
    return np.array_split(items, 1 + len(items) * rows.shape[1] // _BLOCK_CELLS)
