"""The tree of candidate communities on which the replicas agree."""

import numpy as np

from nx_spmap._communities.tree import Tree
from nx_spmap._graphs.closeness import MIN_SIZE
from nx_spmap._runtime.types import Array, Indices
from nx_spmap._spins.contraction import contract, numbered_from_zero
from nx_spmap._spins.replicas import Samples
from nx_spmap._spins.swendsen_wang import Spins, single_couplings

_NULL_MODEL_SHARE = 0.3  # of the resolution; without it runs agree less, and at 1 the sizes count for too much
# These two save half the time, and change the tree little.
_WORTH_A_ROUND = 0.5  # attracting edges for each node; with fewer, the first round waits for the next step
_SHRINKAGE = 0.7  # a round that leaves a smaller share of the blocks is repeated


def consensus_tree(samples: Samples, components: Indices, random: np.random.Generator) -> Tree:
    """Merge nodes by their co-association, and keep the sets that meet another sizeable one.

    The roots of the tree are the connected components.
    """
    merges = _merge_by_coassociation(samples, components, random)
    block_sizes: list[Array] = [np.ones(len(components))]
    for merged_into in merges:
        block_sizes.append(np.bincount(merged_into, block_sizes[-1]))

    # Undo the merges from the last to the first. A block that only sheds a few nodes remains the same candidate.
    candidate_count = len(block_sizes.pop())
    candidate_of_block = np.arange(candidate_count)
    parents = [np.full(candidate_count, -1)]
    for merged_into in reversed(merges):
        is_sizeable = block_sizes.pop() >= MIN_SIZE
        has_sizeable_sibling = np.bincount(merged_into, is_sizeable)[merged_into] > 1
        new_blocks = np.flatnonzero(is_sizeable & has_sizeable_sibling)
        candidate_of_block = candidate_of_block[merged_into]
        parents.append(candidate_of_block[new_blocks])
        candidate_of_block[new_blocks] = candidate_count + np.arange(len(new_blocks))
        candidate_count += len(new_blocks)
    return Tree(np.concatenate(parents), candidate_of_block)  # by now each block is a single node


def _merge_by_coassociation(samples: Samples, components: Indices, random: np.random.Generator) -> list[Indices]:
    """Rounds of merges, each of which says into which new block every block of the round before has gone.

    At step t, an edge attracts its ends by the number of steps for which the replicas have kept them together, which
    is t less its joining step. It repels them while that is negative. This is average linkage, but for a weak null
    model, without which one block would swallow its neighbours in turn wherever the boundaries are diffuse.
    """
    total = samples.graph
    steps = samples.joining_steps.astype(np.float32)[samples.edge_of_slot]
    delays = total._replace(couplings=single_couplings(total.couplings * steps))
    merges = []
    for step in np.arange(0.5, samples.joining_steps.max() + 2, 0.5).tolist():
        resolution = _NULL_MODEL_SHARE * samples.highest_resolution / 2**step
        while len(total.neighbors):
            attractions = total._replace(couplings=step * total.couplings - delays.couplings)
            if np.count_nonzero(attractions.couplings > 0) <= (0 if merges else _WORTH_A_ROUND * total.size):
                break
            spins = Spins(attractions, np.arange(total.size), random)
            for _ in range(2):
                spins.sweep(resolution, temperature=0, bond_share=0)
            merged_into = numbered_from_zero(spins.states)
            is_last_round = merged_into.max() > _SHRINKAGE * total.size - 1
            total = contract(total, merged_into)
            delays = contract(delays, merged_into)
            merges.append(merged_into)
            if is_last_round:
                break
    block_components = components
    for merged_into in merges:
        merged_components = np.empty(merged_into.max() + 1, dtype=np.int64)
        merged_components[merged_into] = block_components
        block_components = merged_components
    return [*merges, block_components]  # whatever the replicas never joined meets in its component
