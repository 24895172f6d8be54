"""Gaps where the data have them, and nowhere else."""

import networkx as nx
import numpy as np
import pytest
from benchmarks.scores import bodies, seen, visible
from map_scores import map_of, recall
from samples import groups_with_strays, stacked
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist, pdist
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA

import nx_spmap
from nx_spmap import agent_layout, coupling_graph
from nx_spmap._graphs.network import Network
from nx_spmap._layouts.agents import layout


PLANTED = nx.planted_partition_graph(12, 60, 0.2, 0.006, seed=0)
BLOCKS = np.arange(720) // 60


@pytest.fixture(scope="module")
def digits():
    rows, labels = load_digits(return_X_y=True)
    return coupling_graph(rows), labels, rows


def clearance(points, groups):
    """The least distance between groups, over the usual one between nearest nodes."""
    apart = cdist(points, points)[groups[:, None] != groups].min()
    return apart / np.median(KDTree(points).query(points, [2])[0])


@pytest.mark.parametrize(("draw", "columns", "least"), [("random", 2, 0.88), ("standard_normal", 8, 0.35)])
def test_a_sheet_or_a_cloud_is_one_even_body(draw, columns, least):
    G = coupling_graph(getattr(np.random.default_rng(0), draw)((1200, columns)))
    points = stacked(agent_layout(G, seed=0))
    assert np.bincount(bodies(points)).max() > 0.99 * len(G)
    assert visible(points) > 0.99
    assert recall(G, points) > least


def test_planted_groups_are_bodies_of_their_own_and_so_are_separate_pieces():
    for G in PLANTED, nx.planted_partition_graph(12, 60, 0.2, 0, seed=0):
        assert seen(stacked(agent_layout(G, seed=0)), BLOCKS) > 0.98


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("side", [10, 24])
def test_a_gap_opens_at_a_wall_even_where_the_ties_show_none(side, dim):
    G, halves = nx.grid_2d_graph(side, side), np.arange(side**2) // (side**2 // 2)
    assert clearance(map_of(G, halves, dim=dim), halves) > 1.3 * clearance(map_of(G, dim=dim), halves)


def test_repulsion_widens_the_gaps():
    widths = [clearance(map_of(PLANTED, BLOCKS, repulsion=beta), BLOCKS) for beta in (0.001, 0.01, 0.1)]
    assert 1.2 * widths[0] < widths[1] < widths[2] / 1.2


def test_the_bodies_are_the_communities(digits):
    G, labels = digits[0], np.zeros(len(digits[0]), dtype=int)
    for label, community in enumerate(nx_spmap.superparamagnetic_communities(G, seed=3)):
        labels[list(community)] = label
    assert seen(stacked(agent_layout(G, seed=3)), labels) > 0.97


def test_related_groups_lie_side_by_side():
    centres = map_of(nx.ring_of_cliques(15, 12), np.arange(180) // 12).reshape(15, 12, 2).mean(axis=1)
    assert set((KDTree(centres).query(centres, [2, 3])[1] - np.arange(15)[:, None]).ravel() % 15) == {1, 14}


def test_a_group_gathers_though_its_own_ties_do_not_hold_it():
    G, groups = nx.gnm_random_graph(900, 2700, seed=0), np.arange(900) % 2
    G.remove_edges_from([(u, v) for u, v in G.edges if (u + v) % 2 and (u + v) % 5])
    joined = sorted(max(nx.connected_components(G), key=len))
    assert seen(map_of(G, groups)[joined], groups[joined]) > 0.8


def test_noise_joins_the_group_it_is_most_tied_to_even_through_other_noise():
    heads, tails = np.int32([[0, 1, 2, 3, 5], [3, 3, 3, 4, 6]])
    network = Network(7, heads, tails, np.array([0.6, 0.6, 1, 1, 1]))
    assert with_noise_adopted(network, np.int32([1, 1, 0, -1, -1, -1, -1])).tolist() == [1, 1, 0, 1, 1, -1, -1]


def test_noise_lies_in_the_bodies_and_does_not_bridge_them():
    G, groups = groups_with_strays(30), np.r_[np.arange(200) // 25, np.full(30, -1)]
    found = bodies(map_of(G, groups[list(G)]))[np.argsort(list(G))]
    assert len({*zip(found[:200], groups, strict=False)}) == len({*found[:200]}) == 8
    assert np.isin(found[200:], found[:200]).mean() > 0.8


@pytest.mark.parametrize(("walls", "least"), [(True, 0.59), (False, 0.45)])
def test_three_random_edges_for_each_real_one_hardly_blur_the_map(digits, walls, least):
    G, noisy = digits[0], nx.empty_graph(digits[0])
    noisy.add_edges_from([*G.edges, *np.random.default_rng(0).integers(len(G), size=(3 * len(G.edges), 2)).tolist()])
    assert recall(G, map_of(noisy, digits[1] * walls)) > least


@pytest.mark.parametrize("size", [30, 300])
def test_a_complete_graph_shows_the_groups_in_its_weights(size):
    groups = np.arange(size) % 3
    G = nx.from_numpy_array(np.where(groups[:, None] == groups, 0.9, 0.5))
    assert clearance(map_of(G, groups), groups) > 2


@pytest.mark.parametrize("sizes", [(3, 3), (9, 9), (17, 17), (64, 64), (65, 65), (200, 200), (150, 4)])
@pytest.mark.parametrize("walls", [True, False])
def test_joined_cliques_hide_no_node(sizes, walls):
    G = nx.disjoint_union(*map(nx.complete_graph, sizes))
    G.add_edge(0, sizes[0])
    assert pdist(map_of(G, np.repeat([0, walls], sizes))).min() > 0.35 / np.sqrt(len(G))


def test_a_warm_start_leaves_the_gaps_where_they_were(digits):
    pos = agent_layout(digits[0], seed=0)
    again = stacked(agent_layout(digits[0], pos=pos, seed=0))
    assert seen(again, bodies(stacked(pos))) > 0.98
    assert np.linalg.norm(again - stacked(pos), axis=1).mean() < 0.01


@pytest.mark.parametrize("fused", [False, True])
def test_a_warm_start_keeps_the_gaps_though_other_groups_are_found(digits, monkeypatch, fused):
    pos, find = agent_layout(digits[0], seed=0), layout.find_structure

    def other_groups(*args):
        structure = find(*args)
        halves = 2 * structure.groups + (stacked(pos)[:, 0] * 5 % 1 > 0.5)
        return structure._replace(groups=structure.groups // 4 if fused else halves)

    monkeypatch.setattr(layout, "find_structure", other_groups)
    again = stacked(agent_layout(digits[0], pos=pos, seed=1))
    assert seen(again, bodies(stacked(pos))) > 0.97
    assert np.linalg.norm(again - stacked(pos), axis=1).mean() < 0.01


def test_no_iterations_leave_a_map_as_it_is(digits):
    pos = agent_layout(digits[0], seed=0)
    assert stacked(agent_layout(digits[0], pos=pos, iterations=0, scale=None)) == pytest.approx(stacked(pos), abs=1e-6)


def test_a_rough_start_gives_its_shape_to_a_good_map(digits):
    G, labels, rows = digits
    start = PCA(2).fit_transform(rows)
    points = map_of(G, labels, pos=start)
    assert recall(G, points) > 0.55
    assert min(np.corrcoef(start[:, axis], points[:, axis])[0, 1] for axis in (0, 1)) > 0.8
