"""A map that starts from an earlier one follows what has changed in the graph, and nothing else."""

import networkx as nx
import numpy as np
import pytest
from benchmarks.scores import bodies, seen
from map_scores import map_of, recall
from samples import stacked
from scipy.spatial import KDTree
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA

from nx_spmap import agent_layout, coupling_graph

BLOCKS = np.arange(400) // 50


@pytest.fixture(scope="module")
def digits():
    rows, labels = load_digits(return_X_y=True)
    G = coupling_graph(rows)
    return G, labels, rows, agent_layout(G, seed=0)


def block_model(blocks, seed):
    """A node has about 14 edges within its block and one beyond. With one seed, unchanged blocks keep their edges."""
    is_inside = np.equal.outer(blocks, blocks)
    chances = np.where(is_inside, 14 / np.bincount(blocks)[blocks], 1 / len(blocks))
    is_edge = np.triu(np.random.default_rng(seed).random(chances.shape) < chances, 1)
    return nx.from_numpy_array(is_edge, edge_attr=None)


def before_and_after(old_blocks, new_blocks, seed):
    pos = agent_layout(block_model(old_blocks, seed), seed=seed)
    again = agent_layout(block_model(new_blocks, seed), pos=pos, scale=None, seed=seed)
    return stacked(pos), stacked(again)


def test_on_the_same_graph_the_nodes_and_the_gaps_stay(digits):
    G, _, _, pos = digits
    again = stacked(agent_layout(G, pos=pos, seed=0))
    assert seen(again, bodies(stacked(pos))) > 0.98
    assert np.linalg.norm(again - stacked(pos), axis=1).mean() < 0.01


def test_no_iterations_leave_a_map_as_it_is(digits):
    G, _, _, pos = digits
    assert stacked(agent_layout(G, pos=pos, iterations=0, scale=None)) == pytest.approx(stacked(pos), abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_nodes_that_change_their_community_go_to_it_and_the_rest_stay(seed):
    movers = np.random.default_rng(seed).permutation(400)[:20]
    blocks = BLOCKS.copy()
    blocks[movers] = (blocks[movers] + 3) % 8
    before, after = before_and_after(BLOCKS, blocks, seed)
    nearest = KDTree(after).query(after[movers], [2, 3, 4])[1]
    assert np.mean(blocks[nearest] == blocks[movers, None]) > 0.9
    assert np.median(np.linalg.norm(after - before, axis=1)) < 0.05


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("change", ["merge", "split"])
def test_communities_merge_and_split_on_the_map_and_the_rest_stay(change, seed):
    merged = np.maximum(BLOCKS, 1)
    old_blocks, new_blocks = (BLOCKS, merged) if change == "merge" else (merged, BLOCKS)
    before, after = before_and_after(old_blocks, new_blocks, seed)
    assert seen(after, new_blocks) > 0.95
    assert np.median(np.linalg.norm(after - before, axis=1)[BLOCKS > 1]) < 0.05


def test_a_rough_start_gives_its_shape_to_a_good_map(digits):
    G, labels, rows, _ = digits
    start = PCA(2).fit_transform(rows)
    points = map_of(G, labels, pos=start)
    assert recall(G, points) > 0.55
    assert min(np.corrcoef(start[:, axis], points[:, axis])[0, 1] for axis in (0, 1)) > 0.8
