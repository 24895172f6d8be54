"""Contract sets of spins into block spins, so that the coarse end of a sweep runs on a small graph."""

from typing import Any

import numpy as np

from nx_spmap._graphs.network import stable_order
from nx_spmap._runtime.exact_kernels import exact_kernel
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._spins.swendsen_wang import SpinGraph

_LARGE_ODD_NUMBER = 0x9E3779B97F4A7C15


def numbered_from_zero(labels: Indices) -> Indices:
    """The same partition, with no label unused."""
    new_labels = np.cumsum(np.bincount(labels) > 0, dtype=np.uint32) - np.uint32(1)
    return new_labels.take(labels)


def common_refinement(partitions: list[Indices]) -> tuple[Indices, Indices]:
    """Label the sets of spins that lie together in all the partitions. Also give one spin of each set."""
    keys = partitions[0].astype(np.uint64)
    for labels in partitions[1:]:
        keys = keys * np.uint64(_LARGE_ODD_NUMBER) + labels  # a hash, which wraps round
    distinct_keys, blocks = np.unique(keys, return_inverse=True)
    representatives = np.empty(len(distinct_keys), dtype=np.intp)
    representatives[blocks] = np.arange(len(blocks))
    return blocks.astype(np.uint32), representatives


def contract(graph: SpinGraph, blocks: Indices) -> SpinGraph:
    """The graph with one spin for each block, whose energy is the same. `blocks` is numbered from zero, in uint32."""
    strengths = np.bincount(blocks, graph.strengths).astype(np.float64)
    members = stable_order(blocks, len(strengths))
    starts = np.zeros(len(strengths) + 1, dtype=np.uint32)
    neighbors = np.empty(len(graph.neighbors), dtype=np.uint32)
    couplings = np.zeros(len(graph.neighbors), dtype=np.float32)
    slot_ends = np.zeros(len(strengths), dtype=np.uint32)
    arguments: tuple[Any, ...] = (*graph[:3], blocks, members, slot_ends, starts, neighbors, couplings)
    _add_couplings(*arguments)
    return SpinGraph(starts, neighbors[: starts[-1]], couplings[: starts[-1]], strengths)


@exact_kernel
def _add_couplings(
    starts: Indices,
    neighbors: Indices,
    couplings: Floats,
    blocks: Indices,
    members: Indices,
    slot_ends: Indices,
    block_starts: Indices,
    block_neighbors: Indices,
    block_couplings: Floats,
) -> None:
    """`members` lists the spins block by block. `slot_ends` has, for each block, one more than its latest slot."""
    used = 0
    for member in members:
        source = blocks[member]
        for slot in range(starts[member], starts[member + 1]):
            target = blocks[neighbors[slot]]
            if target == source:
                continue
            if slot_ends[target] <= block_starts[source]:
                block_neighbors[used] = target
                used += 1
                slot_ends[target] = used
            block_couplings[slot_ends[target] - 1] += couplings[slot]
        block_starts[source + 1] = used
