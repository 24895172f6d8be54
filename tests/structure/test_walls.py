"""A case for each rule that judges a wall, in which the other rules alone go wrong."""

import networkx as nx
import numpy as np
import pytest
from public_data import data_path, public_graph
from samples import group_labels
from sklearn.metrics import adjusted_rand_score

from nx_spmap import coupling_graph
from nx_spmap._graphs.network import Network
from nx_spmap._structure.finding import _adopt_crumbs


def cloud(seed):
    return coupling_graph(np.random.default_rng(seed).normal(size=(200, 10)), library="scipy")


def thin_ring(seed):
    angles = 2 * np.pi * np.random.default_rng(seed).random(600)
    return coupling_graph(np.c_[np.cos(angles), np.sin(angles)] + np.random.default_rng(seed).normal(0, 0.03, (600, 2)))


WHOLE = {
    "a steady wall that leaks": lambda: [cloud(3), cloud(5)],
    "a cross-section of a lattice": lambda: [nx.grid_2d_graph(3, 8)],
    "sides with few cycles": lambda: [nx.barabasi_albert_graph(30, 2, seed=seed) for seed in range(3)],
    "chance gaps in a strand": lambda: [thin_ring(2), thin_ring(5)],
}


@pytest.mark.parametrize("name", WHOLE)
def test_these_make_no_wall(name):
    assert {group_labels(G).max() for G in WHOLE[name]()} == {0}


def test_a_wall_that_wanders_in_a_narrow_neck_stays():
    file = np.load(data_path("points/cell_lines.npz"))
    assert adjusted_rand_score(file["labels"], group_labels(coupling_graph(file["X"]))) > 0.7


def test_the_blurred_walls_of_a_loose_knit_network_stay():
    G, classes = public_graph("pubmed")
    assert min(adjusted_rand_score(classes, group_labels(G, seed=seed)) for seed in range(3)) > 0.2


def test_one_unlucky_rung_does_not_leave_groups_far_too_coarse():
    G = public_graph("asoiaf")[0]
    assert min(group_labels(G, seed=seed).max() for seed in range(12)) >= 7


def test_a_crumb_that_noise_cut_off_joins_the_nearest_group():
    """A path: a group of 10, noise, a crumb of 2, noise, a group of 10. Each half of the crumb has its own way out."""
    nodes = np.arange(24, dtype=np.int32)
    path = Network(24, nodes[:-1], nodes[1:], np.ones(23))
    real, labels = np.setdiff1d(nodes, [10, 13]), np.repeat([0, 1, 2], [10, 2, 10])
    assert _adopt_crumbs(path, real, labels, nodes // 12).tolist() == [0] * 11 + [2] * 11
