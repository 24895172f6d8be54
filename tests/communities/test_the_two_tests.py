"""Cohesion and separation: what each keeps out, what each lets in, and that no stage can be left out."""

import networkx as nx
import numpy as np
import pytest
from null_models import BODIES, RANDOM_GRAPHS, draw
from sklearn import datasets
from sklearn.metrics import adjusted_rand_score

from nx_spmap import community_hierarchy, coupling_graph
from nx_spmap._communities import search, separation
from nx_spmap._communities.bottlenecks import Boundaries
from nx_spmap._communities.tree import Tree
from nx_spmap._inputs.graphs import read_graph
from nx_spmap._runtime.threads import Workers
from nx_spmap._spins import replicas
from nx_spmap._spins.swendsen_wang import spin_graph

FRESH_SEEDS = range(20_000, 20_012)  # neither the calibration nor its check uses these


def is_split(G, seed=0):
    return community_hierarchy(G, seed=seed).levels[-1].max() > 0


def score(G, truth, seed=0):
    return adjusted_rand_score(truth, community_hierarchy(G, seed=seed).labels)


def block_model(count, size, inside, outside, seed):
    G = nx.planted_partition_graph(count, size, inside / (size - 1), outside / (size * (count - 1)), seed=seed)
    return G, np.arange(count * size) // size


def two_clouds(distance, dim, seed):
    truth = np.arange(800) // 400
    points = np.random.default_rng(seed).normal(size=(800, dim))
    points[:, 0] += distance * truth
    return coupling_graph(points), truth


def test_bodies_are_split_at_the_stated_rate():
    splits = [is_split(draw(kind, seed, largest=1500), seed) for kind in BODIES for seed in FRESH_SEEDS]
    deviation = np.sqrt(separation.ERROR_RATE / len(splits))
    assert 0 < np.mean(splits) < separation.ERROR_RATE + 2.5 * deviation


def test_random_graphs_are_hardly_ever_split():
    assert sum(is_split(draw(kind, seed, largest=1500), seed) for kind in RANDOM_GRAPHS for seed in FRESH_SEEDS) <= 1


@pytest.mark.parametrize(
    ("model", "least"), [((2, 500, 9, 1), 0.9), ((2, 500, 8, 2), 0.75), ((3, 1000, 5, 1), 0.8), ((20, 50, 6, 3), 0.9)]
)
def test_textbook_block_models_are_found(model, least):
    assert np.mean([score(*block_model(*model, seed), seed) for seed in range(4)]) > least


@pytest.mark.parametrize("seed", range(3))
def test_the_shelves_of_a_sparse_bipartite_graph_are_found(seed):
    random = np.random.default_rng(seed)
    users = np.repeat(np.arange(400), 7)
    shelves = np.where(random.random(len(users)) < 0.85, users // 100, random.integers(4, size=len(users)))
    G = nx.empty_graph(800)
    G.add_edges_from(
        zip(users.tolist(), (400 + 100 * shelves + random.integers(100, size=len(users))).tolist(), strict=True)
    )
    assert score(G, np.arange(800) % 400 // 100) > 0.9


@pytest.mark.parametrize("seed", range(3))
def test_unequal_hubs_with_directed_and_weighted_followers_are_found(seed):
    random = np.random.default_rng(seed)
    truth = np.r_[np.arange(6), np.repeat(range(6), [20, 30, 50, 80, 120, 200])]
    G = nx.empty_graph(len(truth), nx.DiGraph)
    G.add_weighted_edges_from((node, int(truth[node]), int(random.integers(1, 9))) for node in range(6, len(truth)))
    G.add_weighted_edges_from((node, int(random.integers(6)), 1) for node in range(6, len(truth), 8))
    assert score(G, truth) > 0.85


def test_ever_further_clouds_are_found_ever_more_surely_and_separated_ever_more():
    scores = []
    separations = []
    for distance in 0, 3, 4, 5, 6, 8:
        cases = [two_clouds(distance, 5, seed) for seed in range(5)]
        found = [community_hierarchy(G) for G, _ in cases]
        scores.append(np.mean([adjusted_rand_score(cases[0][1], one.labels) for one in found]))
        separations.append(np.mean([one.to_networkx().nodes[one.level, 0]["separation"] for one in found]))
    assert scores[0] < 0.05 and scores[3] > 0.9
    assert np.diff(scores).min() > -0.05
    assert separations[3] < separations[4] < separations[5]


def cuts_of_first(G, count):
    """Those of the first so many nodes."""
    network = read_graph(G, "weight", None)[1]
    tree = Tree(np.array([-1, 0]), (np.arange(len(G)) < count).astype(int))
    boundaries = Boundaries(spin_graph(network, np.ones(len(G)))[0], np.zeros(len(G)))
    return [values[1] for values in boundaries.cuts(tree, np.array([False, True]), Workers(1))]


def test_the_cut_of_a_path_is_the_same_wherever_it_is_moved():
    assert cuts_of_first(nx.path_graph(200), 60) == pytest.approx([1, 1])


@pytest.mark.parametrize("size", [40, 100])
def test_a_moved_boundary_cuts_through_a_clique(size):
    """With a share x of a clique across, x (1 - x) n² edges are cut. From 1/4 to 3/4 the mean is 11 n² / 48."""
    narrowest, moved = cuts_of_first(nx.barbell_graph(size, 0), size)
    assert narrowest == pytest.approx(1)
    assert moved == pytest.approx(11 * size**2 / 48, rel=0.01)


def test_without_cohesion_a_random_graph_is_split(monkeypatch):
    G = nx.gnm_random_graph(500, 2500, seed=0)
    assert not is_split(G)
    monkeypatch.setattr(search, "is_cohesive", lambda tree, _: tree.parents >= 0)
    assert is_split(G)


def test_the_parts_of_a_block_are_not_cohesive_within_it():
    G, truth = block_model(10, 200, 12, 1, seed=0)
    assert adjusted_rand_score(truth, community_hierarchy(G).levels[-1]) > 0.97


def test_without_separation_a_cloud_is_split(monkeypatch):
    G, _ = two_clouds(0, 5, seed=0)
    assert not is_split(G)
    monkeypatch.setattr(separation, "without_slices_of_bodies", lambda tree, surprises, *_: surprises >= 0)
    assert is_split(G)


def test_without_the_bonds_long_communities_do_not_form(monkeypatch):
    rows, truth = datasets.make_moons(1500, noise=0.06, random_state=1)
    G = coupling_graph(np.r_[rows, [[0.5, 0.25]]], k=15)
    assert score(G, np.r_[truth, 0]) > 0.95
    monkeypatch.setattr(replicas, "_BOND_SHARE", 0)
    monkeypatch.setattr(replicas, "_SLIGHT_BOND_SHARE", 0)
    assert community_hierarchy(G).to_networkx().nodes[0, 0]["support"] < 0.8 or score(G, np.r_[truth, 0]) < 0.8


def test_without_the_warm_sweeps_sparse_blocks_are_missed(monkeypatch):
    monkeypatch.setattr(replicas, "_MOST_SWEEPS", 0)
    assert np.mean([score(*block_model(2, 500, 8, 2, seed), seed) for seed in range(4)]) < 0.5


def test_without_the_density_touching_blobs_in_a_plane_are_missed(monkeypatch):
    centres = 4.5 * np.array(list(np.ndindex(4, 4)))
    tables = [datasets.make_blobs([100] * 16, 2, centers=centres, random_state=seed) for seed in range(4)]
    assert np.mean([score(coupling_graph(rows), truth) for rows, truth in tables]) > 0.8
    monkeypatch.setattr(search, "Boundaries", lambda graph, log_radii: Boundaries(graph, 0 * log_radii))
    assert np.mean([score(coupling_graph(rows), truth) for rows, truth in tables]) < 0.6
