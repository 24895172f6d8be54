"""Meshes, trees and hubs look as a person expects, and long distances survive."""

import networkx as nx
import numpy as np
import pytest
from benchmarks.scores import crossings, uneven, visible
from map_scores import edge_ends, map_of, rank, recall
from scipy.spatial import ConvexHull


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("sides", [(5, 20), (10, 40)])
def test_a_tube_opens_into_rings(sides, seed):
    G = nx.grid_2d_graph(*sides, periodic=(False, True))
    assert crossings(*edge_ends(G, map_of(G, seed=seed))) == 0


@pytest.mark.parametrize(
    "G", [nx.hexagonal_lattice_graph(12, 20), nx.triangular_lattice_graph(20, 40), nx.grid_2d_graph(4, 4)]
)
def test_a_lattice_has_even_edges_and_no_crossing(G):
    ends = edge_ends(G, map_of(G))
    assert crossings(*ends) == 0
    assert uneven(*ends) < 0.2


@pytest.mark.parametrize("sides", [(2, 20), (2, 100), (3, 100), (7, 80), (10, 100)])
def test_a_long_strip_does_not_twist(sides):
    G = nx.grid_2d_graph(*sides)
    assert [crossings(*edge_ends(G, map_of(G, seed=seed))) for seed in range(4)] == [0] * 4


def test_a_tree_fans_out_with_few_crossings():
    G = nx.from_prufer_sequence(np.random.default_rng(0).integers(600, size=598).tolist())
    points = map_of(G)
    assert crossings(*edge_ends(G, points)) < 0.03
    assert uneven(*edge_ends(G, points)) < 0.7


def test_a_long_tree_is_not_squeezed_like_a_strip():
    G = nx.random_labeled_tree(3000, seed=0)
    assert recall(G, map_of(G)) > 0.85


def test_the_crowded_leaves_of_a_tree_with_hubs_stay_in_sight():
    assert visible(map_of(nx.powerlaw_cluster_graph(5000, 1, 0.6, seed=0))) > 0.95


def test_a_large_star_is_a_full_disc_about_its_hub():
    points = map_of(nx.star_graph(20_000))
    assert ConvexHull(points).volume > 2.6
    assert np.median(np.linalg.norm(points - points[0], axis=1)) > 0.5


def test_a_small_world_keeps_neighbours_long_distances_and_every_node_in_sight():
    G = nx.powerlaw_cluster_graph(2000, 2, 0.6, seed=0)
    points = map_of(G)
    assert recall(G, points) > 0.63
    assert rank(G, points) > 0.455
    assert visible(points) > 0.97
