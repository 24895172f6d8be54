"""The tree of candidate communities on which the replicas agree."""

from typing import NamedTuple

import numpy as np

from nx_spmap._communities.tree import MIN_SIZE, Tree
from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Indices
from nx_spmap._spins.blocks import Configuration
from nx_spmap._spins.replicas import Samples, spin_graph

_NULL_MODEL_SHARE = 0.3  # of the resolution; without it runs agree less, and at 1 the sizes count for too much


class Candidates(NamedTuple):
    """A tree, and an order of the nodes in which every community of the tree is one run."""

    tree: Tree
    order: Indices
    run_starts: Indices  # for each community


def consensus_tree(network: Network, samples: Samples, random: np.random.Generator) -> Candidates:
    """Merge nodes by their co-association, and keep the sets that meet another sizeable one.

    The network's weights are the couplings. The roots of the tree are its connected components.
    """
    merges = _merge_by_coassociation(network, samples, random)
    block_sizes = [np.ones(network.size, dtype=np.int64)]
    for merged_into in merges:
        block_sizes.append(np.bincount(merged_into, block_sizes[-1]).astype(np.int64))

    # Undo the merges from the last to the first. A block that only sheds a few nodes remains the same candidate.
    sizes = block_sizes.pop()
    candidate_of_block = np.arange(len(sizes))
    block_starts = np.cumsum(sizes) - sizes
    parents = [np.full(len(sizes), -1)]
    run_starts = [block_starts]
    candidate_count = len(sizes)
    for merged_into in reversed(merges):
        sizes = block_sizes.pop()
        order = np.argsort(block_starts[merged_into], kind="stable")
        block_starts = np.empty_like(sizes)
        block_starts[order] = np.cumsum(sizes[order]) - sizes[order]

        is_sizeable = sizes >= MIN_SIZE
        has_sizeable_sibling = np.bincount(merged_into, is_sizeable)[merged_into] > 1
        new_blocks = np.flatnonzero(is_sizeable & has_sizeable_sibling)
        candidate_of_block = candidate_of_block[merged_into]
        parents.append(candidate_of_block[new_blocks])
        run_starts.append(block_starts[new_blocks])
        candidate_of_block[new_blocks] = candidate_count + np.arange(len(new_blocks))
        candidate_count += len(new_blocks)

    # By now each block is a single node.
    tree = Tree(np.concatenate(parents), candidate_of_block)
    return Candidates(tree, np.argsort(block_starts), np.concatenate(run_starts))


def _merge_by_coassociation(network: Network, samples: Samples, random: np.random.Generator) -> list[Indices]:
    """Rounds of merges, each of which says into which new block every block of the round before has gone.

    After t octaves of the sweep, an edge attracts its ends by the number of octaves for which the replicas have had
    them together, t - octaves_cut. It repels them while that is negative. This is average linkage, but for a weak
    null model, without which one block would swallow its neighbours in turn wherever the boundaries are diffuse.
    """
    total, edge_of_slot = spin_graph(network)
    cut = total._replace(couplings=total.couplings * samples.octaves_cut.astype(np.float32)[edge_of_slot])
    blocks = np.arange(network.size)
    merges = []
    for octave in np.arange(0.5, samples.octaves_cut.max() + 2, 0.5).tolist():
        resolution = _NULL_MODEL_SHARE * samples.highest_resolution / 2**octave
        while len(total.neighbors):
            attractions = total._replace(couplings=octave * total.couplings - cut.couplings)
            spins = Configuration(attractions, random.permutation(total.size))
            if not spins.relax(resolution, temperature=0, passes=2, key=0):
                break
            total = spins.freeze(couplings=total.couplings)
            cut = spins.freeze(couplings=cut.couplings)
            merges.append(spins.states.astype(np.int64))
            blocks = merges[-1][blocks]

    # Whatever the replicas never joined meets in its connected component.
    component_of_block = np.empty(total.size, dtype=np.int64)
    component_of_block[blocks] = label_components(network)
    return [*merges, component_of_block]
