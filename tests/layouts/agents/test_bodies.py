"""Gaps where the data have them, and nowhere else."""

import dataclasses

import networkx as nx
import numpy as np
import pytest
from benchmarks.scores import bodies, enclosed, seen, visible
from map_scores import map_of, planted_hierarchy, recall
from samples import groups_with_strays, nested_network, nested_table, stacked
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.datasets import load_digits
from sklearn.metrics import completeness_score, homogeneity_score

import nx_spmap
from nx_spmap import agent_layout, coupling_graph
from nx_spmap._graphs.network import Network
from nx_spmap._layouts.agents import nesting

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
def test_a_surface_or_a_cloud_is_one_even_body(draw, columns, least):
    G = coupling_graph(getattr(np.random.default_rng(0), draw)((1200, columns)))
    points = stacked(agent_layout(G, seed=0))
    assert np.bincount(bodies(points)).max() > 0.99 * len(G)
    assert visible(points) > 0.99
    assert recall(G, points) > least


@pytest.mark.parametrize("seed", range(4))
def test_a_helix_is_one_body(seed):
    random = np.random.default_rng([5, 2 * seed + 1])
    turns = random.uniform(0, 12, 1500)
    rows = np.c_[np.cos(turns), np.sin(turns), turns / 3] + random.normal(0, 0.05, (1500, 3))
    points = map_of(coupling_graph(rows))
    assert longest_step(points) < 2


def longest_step(points):
    """The longest edge of the minimum spanning tree, over its median."""
    steps = minimum_spanning_tree(squareform(pdist(points))).data
    return steps.max() / np.median(steps)


def test_planted_groups_are_bodies_of_their_own_and_so_are_separate_components():
    for G in PLANTED, nx.planted_partition_graph(12, 60, 0.2, 0, seed=0):
        assert seen(stacked(agent_layout(G, seed=0)), BLOCKS) > 0.98


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("side", [10, 24])
def test_a_gap_opens_between_communities_even_where_the_edges_show_none(side, dim):
    G, halves = nx.grid_2d_graph(side, side), np.arange(side**2) // (side**2 // 2)
    assert clearance(map_of(G, halves, dim=dim), halves) > 1.3 * clearance(map_of(G, dim=dim), halves)


def test_repulsion_widens_the_gaps():
    """It sets their least width, so the communities here are halves of a grid, which press against each other."""
    G = nx.grid_2d_graph(24, 24)
    halves = np.arange(576) // 288
    widths = [clearance(map_of(G, halves, repulsion=beta), halves) for beta in (0.001, 0.01, 0.1)]
    assert 1.2 * widths[0] < widths[1] < widths[2] / 1.2


def test_the_bodies_are_the_communities_that_stand_apart(digits):
    """A body holds no two well separated communities, and no gap runs through one of the finest."""
    hierarchy = nx_spmap.community_hierarchy(digits[0], seed=3)
    found = bodies(stacked(agent_layout(digits[0], seed=3)))
    tree = hierarchy.to_networkx()
    clear = [label for level, label in tree if level == 0 and tree.nodes[0, label]["separation"] > 0.6]
    is_clear = np.isin(hierarchy.levels[0], clear)
    assert is_clear.mean() > 0.5
    assert homogeneity_score(hierarchy.levels[0, is_clear], found[is_clear]) > 0.97
    assert completeness_score(hierarchy.levels[-1], found) > 0.97


def map_with(G, labels, separation):
    separations = np.full(labels.max() + 1, separation)
    hierarchy = dataclasses.replace(planted_hierarchy(G, [labels]), _separations=(separations,))
    return stacked(agent_layout(G, communities=hierarchy, seed=0))


def test_a_gap_widens_with_the_separation():
    G, halves = nx.grid_2d_graph(24, 24), np.arange(576) // 288
    widths = [clearance(map_with(G, halves, separation), halves) for separation in (0.1, 0.48, 0.9)]
    assert 1.2 * widths[0] < widths[1] < widths[2] / 1.2


def test_slices_of_a_cloud_leave_its_map_whole():
    rows = np.random.default_rng(0).random((900, 2))
    slices = (3 * rows).astype(int) @ [1, 3]
    assert np.bincount(bodies(map_with(coupling_graph(rows), slices, 0.3))).max() > 0.99 * 900


def test_blocks_without_triangles_part_at_a_separation_that_slices_reach():
    G = nx.planted_partition_graph(4, 250, 7 / 250, 1.5 / 750, seed=0)
    blocks = np.arange(1000) // 250
    assert seen(map_with(G, blocks, 0.3), blocks) > 0.95


@pytest.mark.parametrize("seed", range(12))
def test_compact_communities_are_not_shattered_by_a_sudden_push(seed):
    G, (blocks,) = nested_network((8,), 50, (1, 14), seed)
    assert seen(map_of(G, blocks, seed=seed), blocks) > 0.95


def test_related_groups_lie_side_by_side():
    centres = map_of(nx.ring_of_cliques(15, 12), np.arange(180) // 12).reshape(15, 12, 2).mean(axis=1)
    assert set((KDTree(centres).query(centres, [2, 3])[1] - np.arange(15)[:, None]).ravel() % 15) == {1, 14}


def test_a_group_gathers_though_its_own_edges_do_not_hold_it():
    G, groups = nx.gnm_random_graph(900, 2700, seed=0), np.arange(900) % 2
    G.remove_edges_from([(u, v) for u, v in G.edges if (u + v) % 2 and (u + v) % 5])
    joined = sorted(max(nx.connected_components(G), key=len))
    assert seen(map_of(G, groups)[joined], groups[joined]) > 0.8


def test_noise_joins_the_group_it_is_most_linked_to_even_through_other_noise():
    heads, tails = np.int32([[0, 1, 2, 3, 5], [3, 3, 3, 4, 6]])
    network = Network(7, heads, tails, np.array([0.6, 0.6, 1, 1, 1]))
    levels = nesting.Levels(np.int32([[1, 1, 0, -1, -1, -1, -1]]), np.ones((1, 7)), default=0)
    assert nesting.with_all_nodes_assigned(network, levels).labels.tolist() == [[1, 1, 0, 1, 1, -1, -1]]


def test_noise_lies_in_the_bodies_and_does_not_bridge_them():
    G, groups = groups_with_strays(30), np.r_[np.arange(200) // 25, np.full(30, -1)]
    found = bodies(map_of(G, groups[list(G)]))[np.argsort(list(G))]
    assert len({*zip(found[:200], groups, strict=False)}) == len({*found[:200]}) == 8
    assert np.isin(found[200:], found[:200]).mean() > 0.8


@pytest.mark.parametrize(("has_communities", "least"), [(True, 0.59), (False, 0.45)])
def test_three_random_edges_for_each_real_one_hardly_blur_the_map(digits, has_communities, least):
    G, noisy = digits[0], nx.empty_graph(digits[0])
    noisy.add_edges_from([*G.edges, *np.random.default_rng(0).integers(len(G), size=(3 * len(G.edges), 2)).tolist()])
    assert recall(G, map_of(noisy, digits[1] * has_communities)) > least


@pytest.mark.parametrize("size", [30, 300])
def test_a_complete_graph_shows_the_groups_in_its_weights(size):
    groups = np.arange(size) % 3
    G = nx.from_numpy_array(np.where(groups[:, None] == groups, 0.9, 0.5))
    assert clearance(map_of(G, groups), groups) > 2


@pytest.mark.parametrize("sizes", [(3, 3), (9, 9), (17, 17), (64, 64), (65, 65), (200, 200), (150, 4)])
@pytest.mark.parametrize("has_communities", [True, False])
def test_joined_cliques_hide_no_node(sizes, has_communities):
    G = nx.disjoint_union(*map(nx.complete_graph, sizes))
    G.add_edge(0, sizes[0])
    for seed in range(3):
        points = map_of(G, np.repeat([0, has_communities], sizes), seed=seed)
        assert pdist(points).min() > 0.35 / np.sqrt(len(G))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ["network", "table"])
def test_each_level_has_narrower_gaps_than_the_one_above_and_siblings_lie_side_by_side(kind, seed):
    if kind == "network":
        G, levels = nested_network((3, 2, 3), 30, (0.3, 1.2, 3.5, 12), seed)
    else:
        table, levels = nested_table((2, 3, 3), 60, (15, 5, 6.5), seed)
        G = coupling_graph(table)
    points = stacked(agent_layout(G, communities=planted_hierarchy(G, levels, default=1), seed=seed))
    shared_levels = sum(np.equal.outer(labels, labels) for labels in levels)
    distances = squareform(pdist(points))
    np.fill_diagonal(distances, np.nan)
    gaps = [np.quantile(np.where(shared_levels == count, distances, np.inf).min(axis=1), 0.02) for count in range(3)]
    spacing = np.median(np.nanmin(distances, axis=1))
    assert gaps[0] > gaps[1] > gaps[2] > 1.4 * spacing
    assert np.all(np.diff([np.nanmean(distances[shared_levels == count]) for count in range(4)]) < 0)


@pytest.mark.parametrize("seed", range(3))
def test_a_node_with_many_edges_elsewhere_lies_with_its_community_and_faces_them(seed):
    G = nx.planted_partition_graph(6, 80, 0.15, 0.002, seed=seed)
    blocks = np.arange(480) // 80
    torn = np.arange(0, 480, 40)
    others = (blocks[torn] + 1 + torn // 40 % 2) % 6
    random = np.random.default_rng(seed)
    for node, other in zip(torn.tolist(), others, strict=True):
        G.add_edges_from((node, int(partner)) for partner in 80 * other + random.permutation(80)[:10])
    points = map_of(G, blocks, seed=seed)
    assert enclosed(points, blocks) == 0

    centers = points.reshape(6, 80, 2).mean(axis=1)
    outward = points[torn] - centers[blocks[torn]]
    toward_other = centers[others] - centers[blocks[torn]]
    assert np.all(np.sum(outward * toward_other, axis=1) > 0)
