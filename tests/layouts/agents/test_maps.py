import networkx as nx
import numpy as np
import pytest
from map_scores import map_of
from public_data import public_graph
from samples import stacked
from scipy.spatial import KDTree, procrustes
from scipy.spatial.distance import pdist
from scipy.stats import spearmanr

import nx_spmap
from nx_spmap import agent_layout, neighbor_recall


@pytest.mark.parametrize("size", [5, 12, 40, 200])
@pytest.mark.parametrize("seed", range(6))
def test_a_cycle_is_round_and_in_order(size, seed):
    points = stacked(agent_layout(nx.cycle_graph(size), seed=seed)) @ [1, 1j]
    turns = np.angle(np.roll(points, 1) / points)
    assert (turns > 0).all() or (turns < 0).all()
    assert np.abs(points).min() > 0.8 * np.abs(points).max()


@pytest.mark.parametrize("side", [4, 10, 30])
@pytest.mark.parametrize("seed", range(6))
def test_a_grid_is_flat_and_unfolded(side, seed):
    G = nx.grid_2d_graph(side, side)
    points = stacked(agent_layout(G, seed=seed))
    mesh = (points @ [1, 1j]).reshape(side, side)
    areas = (np.diff(mesh, axis=0)[:, 1:].conj() * np.diff(mesh, axis=1)[1:]).imag
    assert (areas > 0).all() or (areas < 0).all()
    assert procrustes(np.array(G), points)[2] < 0.02


def test_a_path_runs_straight():
    points = stacked(agent_layout(nx.path_graph(30), seed=0))
    assert np.linalg.norm(np.diff(points, axis=0), axis=1).sum() < 1.02 * np.linalg.norm(points[0] - points[-1])


def test_a_path_lies_on_the_diagonal_so_that_a_plot_does_not_magnify_its_wobble():
    extents = np.ptp(stacked(agent_layout(nx.path_graph(30), seed=0)), axis=0)
    assert extents.min() > 0.7 * extents.max()


def test_long_distances_follow_the_weights_where_the_rows_thin_out():
    rows = np.random.default_rng(0).lognormal(sigma=0.5, size=(1000, 3))
    points = map_of(nx_spmap.coupling_graph(rows))
    assert spearmanr(pdist(rows), pdist(points))[0] > 0.74


def test_a_cube_of_nodes_is_a_cube_in_three_dimensions():
    G = nx.grid_graph([6, 6, 6])
    assert procrustes(np.array(G), stacked(agent_layout(G, dim=3, seed=0)))[2] < 0.02


@pytest.mark.parametrize("dim", [2, 3])
def test_planted_groups_stay_together_and_agents_do_not_cover_each_other(dim):
    points = stacked(agent_layout(nx.planted_partition_graph(20, 50, 0.2, 0.003, seed=0), dim=dim, seed=0))
    lengths, nearest = KDTree(points).query(points, 6)
    assert (nearest // 50 == np.arange(1000)[:, None] // 50).mean() > 0.97
    assert np.quantile(lengths[:, 1], 0.01) > 0.3 / 1000 ** (1 / dim)


def test_detail_trades_long_distances_for_neighbours():
    G = nx.powerlaw_cluster_graph(600, 2, 0.5, seed=0)
    hops = nx.floyd_warshall_numpy(G)[:50].ravel()
    recalls, ranks = [], []
    for detail in 0, 0.8, 1:
        pos = agent_layout(G, detail=detail, seed=0)
        recalls.append(neighbor_recall(G, pos))
        ranks.append(spearmanr(hops, np.linalg.norm(stacked(pos)[:50, None] - stacked(pos), axis=2).ravel())[0])
    assert recalls[0] + 0.05 < recalls[1]
    assert ranks[0] > ranks[1] > ranks[2]


def test_the_default_beats_the_paper_and_spring_layout():
    G = nx_spmap.coupling_graph(np.random.default_rng(0).normal(size=(400, 4)))
    rivals = agent_layout(G, method="paper", seed=0), nx.spring_layout(G, seed=0)
    assert neighbor_recall(G, agent_layout(G, seed=0)) > 0.1 + max(neighbor_recall(G, pos) for pos in rivals)


@pytest.mark.parametrize(("name", "least"), [("cora", 0.66), ("wordnet", 0.45)])
def test_whole_public_graphs_keep_their_neighbours(name, least):
    G, _ = public_graph(name)
    assert neighbor_recall(G, agent_layout(G, seed=0)) > least


@pytest.mark.parametrize(
    "options",
    [
        {"method": "slow"},
        {"temperature": 0.1},
        {"temperature": (0.2, 0.1)},
        {"states": 1},
        {"detail": 2},
        {"attraction": 0.6, "method": "paper"},
        {"repulsion": -1},
        {"strictness": -1},
    ],
)
def test_bad_options_are_named(options):
    with pytest.raises((ValueError, TypeError), match=next(iter(options))):
        agent_layout(nx.path_graph(3), **options)
