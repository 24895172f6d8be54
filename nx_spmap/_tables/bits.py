"""Compare rows of 0 and 1, packed 64 to a word, by counting bits."""

from functools import cached_property
from typing import Any

import numpy as np

from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._runtime.jit import inlined, kernel
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._tables.candidates import TILE, Candidates, empty_tile, fill_tile, offer_tile

BIT_METRICS = ("jaccard", "dice", "hamming")
_BLOCK_CELLS = 1_000_000  # packed at a time
_SAMPLE_ROWS = 2_000  # for the share of the rows that have each bit


def pack_bits(cells: Any) -> Indices:
    """A dense or sparse table of 0 and 1 as uint64 words, with the last word padded by zeros."""
    row_count, column_count = cells.shape
    byte_count = -(-column_count // 8)
    word_count = -(-column_count // 64)
    packed = np.zeros((row_count, 8 * word_count), dtype=np.uint8)
    block_rows = _BLOCK_CELLS // column_count + 1
    for start in range(0, row_count, block_rows):
        block = cells[start : start + block_rows].astype(bool)
        block = block.toarray() if is_sparse(block) else block
        packed[start : start + block_rows, :byte_count] = np.packbits(block, axis=1)
    return packed.view(np.uint64)


def unpack_bits(words: Indices) -> Indices:
    """The rows as bytes that are 0 or 1, with their padding."""
    return np.unpackbits(words.view(np.uint8), axis=1)


class BitRows:
    """Packed rows under "jaccard", or under "hamming", whose distance here is the number of bits that differ."""

    # Comparing with a centre is cheap, and a centre of bits can stand for only a few families of rows.
    cells_per_root = 4.0

    def __init__(self, words: Indices, metric: Any) -> None:
        self.words = words
        self.arrays = (words, np.bitwise_count(words).sum(axis=1, dtype=np.int64))  # as the kernels take them
        self._metric = metric
        self._is_jaccard = metric == "jaccard"
        self.pair_nanoseconds = 3.0 + words.shape[1] / 3

    def like(self, rows: Indices) -> "BitRows":
        return BitRows(rows, self._metric)

    def centers(self, groups: list[Indices]) -> "BitRows":
        shares = [unpack_bits(self.words[group]).sum(axis=0, dtype=np.int32) / len(group) for group in groups]
        return self.like(pack_bits(np.array(shares) > self._center_thresholds))

    def compare(
        self, targets: Indices, queries: "BitRows", items: Indices, slots: Indices, found: Candidates, exact: bool
    ) -> None:
        tile = empty_tile(self.words.shape[1], np.uint64)
        scratch = (tile, *empty_tile(2, np.int64), np.empty(TILE))
        _compare(queries.arrays, self.arrays, self._is_jaccard, items, slots, targets, scratch, *found)

    def distances(self, queries: "BitRows", items: Indices, neighbors: Indices) -> Floats:
        distances = np.empty(neighbors.shape)
        _measure_lists(queries.arrays, self.arrays, self._is_jaccard, items, neighbors, distances)
        return distances

    @cached_property
    def _center_thresholds(self) -> Floats:
        """A centre has each bit that most rows of its group have, and each rare bit that is far commoner in it.

        By majority alone, the centre of a mixed group of sparse rows would be empty.
        """
        sample = self.words[:: len(self.words) // _SAMPLE_ROWS + 1]
        shares = unpack_bits(sample).mean(axis=0)
        return np.minimum(np.sqrt(shares), 0.5)


@inlined
def count_bits(word: Any) -> Any:
    """Add the bits in twos, fours and eights. The compiler knows this pattern, and uses the processor's popcount."""
    word = word - ((word >> np.uint64(1)) & np.uint64(0x5555555555555555))
    word = (word & np.uint64(0x3333333333333333)) + ((word >> np.uint64(2)) & np.uint64(0x3333333333333333))
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return np.int64((word * np.uint64(0x0101010101010101)) >> np.uint64(56))


@inlined
def _distance(shared: int, total_bits: int, is_jaccard: bool) -> float:
    """From the number of bits that two rows share, and the sum of their numbers of bits."""
    in_either = total_bits - shared
    return (in_either - shared) / (max(in_either, 1) if is_jaccard else 1)


@kernel
def _measure_lists(
    queries: tuple[Indices, Indices],
    table: tuple[Indices, Indices],
    is_jaccard: bool,
    items: Indices,
    neighbors: Indices,
    distances: Floats,
) -> None:
    query_words, query_counts = queries
    words, counts = table
    for query in range(len(items)):
        item = items[query]
        for place in range(neighbors.shape[1]):
            target = neighbors[query, place]
            shared = 0
            for word in range(words.shape[1]):
                shared += count_bits(query_words[item, word] & words[target, word])
            distances[query, place] = _distance(shared, query_counts[item] + counts[target], is_jaccard)


@kernel
def _compare(
    queries: tuple[Indices, Indices],
    table: tuple[Indices, Indices],
    is_jaccard: bool,
    items: Indices,
    slots: Indices,
    targets: Indices,
    scratch: tuple[Any, ...],
    neighbors: Indices,
    distances: Floats,
) -> None:
    query_words, query_counts = queries
    words, counts = table
    tile, tile_counts, shared, tile_distances = scratch
    for tile_start in range(0, len(targets), TILE):
        tile_targets = targets[tile_start : tile_start + TILE]
        fill_tile(tile, words, tile_targets)
        for place in range(len(tile_targets)):
            tile_counts[place] = counts[tile_targets[place]]

        for query in range(len(items)):
            item = items[query]
            shared[:] = 0
            for word in range(words.shape[1]):
                query_word = query_words[item, word]
                for place in range(TILE):
                    shared[place] += count_bits(query_word & tile[word, place])
            for place in range(TILE):
                tile_distances[place] = _distance(shared[place], query_counts[item] + tile_counts[place], is_jaccard)
            offer_tile(neighbors, distances, slots[query], tile_targets, tile_distances)
