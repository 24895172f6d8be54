from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from public_data import public_graph
from samples import group_labels, groups_with_strays, rings
from scipy import sparse
from sklearn import datasets
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import kneighbors_graph

from nx_spmap import community_hierarchy, coupling_graph, noise_nodes, superparamagnetic_communities
from nx_spmap._spins.swendsen_wang import Spins


def normal(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def cosines(X):
    X = X / np.linalg.norm(X, axis=1, keepdims=True)
    return sparse.csr_array(np.maximum(X @ X.T, 0))


def with_weights(G, weigh):
    random = np.random.default_rng(0)
    nx.set_edge_attributes(G, {(u, v): weigh(u, v, random) for u, v in G.edges}, "weight")
    return G


def lognormal(u, v, random):
    return random.lognormal()


BLANK = {
    "random, weighted": lambda: with_weights(nx.gnm_random_graph(500, 2500, seed=0), lognormal),
    "preferential, weighted": lambda: with_weights(nx.barabasi_albert_graph(500, 3, seed=0), lognormal),
    **{
        f"cloud {shape}": lambda shape=shape: coupling_graph(normal(*shape))
        for shape in [(1500, 2), (800, 5), (900, 30)]
    },
    "long cloud": lambda: coupling_graph(normal(1000, 20) * np.r_[4, np.ones(19)]),
    "square": lambda: coupling_graph(np.random.default_rng(0).random((1500, 2))),
    "square, 30 neighbours": lambda: coupling_graph(np.random.default_rng(0).random((1000, 2)), k=30),
    "square, unweighted": lambda: kneighbors_graph(np.random.default_rng(0).random((1500, 2)), 10),
    "swiss roll": lambda: coupling_graph(datasets.make_swiss_roll(2000, random_state=0)[0]),
    "ring": lambda: coupling_graph(rings(noise=0, points=1000)[0][:1000]),
    "cosines of a cloud": lambda: cosines(normal(400, 10) + 1),
    "random": lambda: nx.gnm_random_graph(1000, 5000, seed=0),
    "regular": lambda: nx.random_regular_graph(6, 1000, seed=0),
    "preferential": lambda: nx.barabasi_albert_graph(1000, 4, seed=0),
    "grid": lambda: nx.grid_2d_graph(25, 25),
    **{f"grid {sides}": lambda sides=sides: nx.grid_2d_graph(*sides) for sides in [(4, 4), (8, 8), (6, 12), (3, 30)]},
    "honeycomb": lambda: nx.hexagonal_lattice_graph(3, 8),
    "triangles": lambda: nx.triangular_lattice_graph(15, 30),
    "clique": lambda: nx.complete_graph(40),
}


@pytest.mark.parametrize("name", BLANK)
def test_data_without_groups_are_one_community(name):
    labels = group_labels(BLANK[name](), seed=0)
    assert labels.max() == 0
    assert (labels < 0).mean() < 0.01


def test_the_communities_of_a_tree_are_its_branches():
    G = nx.balanced_tree(3, 5)
    assert all(nx.is_connected(G.subgraph(community)) for community in superparamagnetic_communities(G))


def test_at_most_one_small_cloud_in_twenty_is_split():
    """A small cloud has so few good cuts that replicas agree on one by chance."""
    clouds = [normal(rows, dim, seed=seed) for rows in (50, 100) for dim in (3, 5, 6, 8) for seed in range(8)]
    assert np.mean([group_labels(coupling_graph(X)).max() > 0 for X in clouds]) <= 0.05


def two_clouds(dim, apart):
    labels = np.arange(800) // 400
    return coupling_graph(normal(800, dim) + apart * np.outer(labels, np.eye(dim)[0])), labels


def blocks(groups, size, inside, outside):
    G = nx.planted_partition_graph(groups, size, inside / size, outside / size / (groups - 1), seed=1)
    return G, np.arange(groups * size) // size


def complete(groups, size):
    labels = np.arange(groups * size) // size
    return nx.from_numpy_array(np.where(labels[:, None] == labels, 0.9, 0.5) * (1 - np.eye(len(labels)))), labels


def with_random_weights(case, distribution):
    return with_weights(case[0], lambda u, v, random: getattr(random, distribution)()), case[1]


def blobs(count, dim, **options):
    return datasets.make_blobs([100] * count, dim, shuffle=False, random_state=1, **options)


def touching_blobs():
    centres = 5.5 * np.array(list(np.ndindex(4, 4)))
    return coupling_graph((found := blobs(16, 2, centers=centres))[0]), found[1]


# Each with the least adjusted Rand index: where groups overlap, even the best boundary misplaces some nodes.
PLANTED = {
    "far blobs": (lambda: (coupling_graph((found := blobs(3, 5))[0]), found[1]), 1),
    "touching blobs in a plane": (touching_blobs, 0.85),
    "two moons": (
        lambda: (coupling_graph((found := datasets.make_moons(800, noise=0.08, random_state=0))[0]), found[1]),
        0.98,
    ),
    "two clouds in 2-D": (lambda: two_clouds(2, 4.5), 0.9),
    "two clouds in 10-D": (lambda: two_clouds(10, 4.5), 0.9),
    "four blocks": (lambda: blocks(4, 32, 11, 4), 0.95),
    "two sparse blocks": (lambda: blocks(2, 500, 8, 2), 0.8),
    "blocks with half their edges outside": (lambda: blocks(20, 50, 10, 9), 0.95),
    "two cliques": (lambda: (nx.barbell_graph(5, 0), np.arange(10) // 5), 1),
    "a long ring of cliques": (lambda: (nx.ring_of_cliques(300, 5), np.arange(1500) // 5), 1),
    "small complete graph": (lambda: complete(2, 10), 1),
    "complete graph of small groups": (lambda: complete(3, 10), 1),
    "a ring of the smallest cliques": (lambda: (nx.ring_of_cliques(100, 4), np.arange(400) // 4), 1),
    "blocks under heavy-tailed weights": (lambda: with_random_weights(blocks(10, 100, 9, 4), "lognormal"), 0.85),
    "blocks under even weights": (lambda: with_random_weights(blocks(4, 32, 11, 4), "uniform"), 0.85),
    "complete graph": (lambda: complete(3, 30), 1),
    "all cosines": (lambda: (cosines((found := blobs(5, 20, cluster_std=4))[0] + 9), found[1]), 0.95),
}


@pytest.mark.parametrize("name", PLANTED)
def test_planted_groups_are_found(name):
    make, least = PLANTED[name]
    G, truth = make()
    assert adjusted_rand_score(truth, group_labels(G, seed=0)) >= least


@pytest.mark.parametrize("name", ["four blocks", "two sparse blocks", "blocks with half their edges outside"])
def test_without_the_spins_they_are_not(name, monkeypatch):
    monkeypatch.setattr(Spins, "sweep", lambda *_, **__: 0.0)
    G, truth = PLANTED[name][0]()
    assert adjusted_rand_score(truth, group_labels(G, seed=0)) < 0.1


def test_a_knot_in_the_neck_between_two_clouds_does_not_join_them():
    X = np.r_[normal(500, 10), normal(500, 10, seed=1) + 4, 0.6 * normal(7, 10, seed=2) + 2]
    assert adjusted_rand_score(np.arange(1000) // 500, group_labels(coupling_graph(X))[:1000]) > 0.99


@pytest.mark.parametrize("seed", range(3))
def test_the_two_rings_in_noise_are_the_only_communities(seed):
    X, truth = rings(seed=seed)
    labels = group_labels(coupling_graph(X), seed=seed)
    assert labels.max() == 1
    assert adjusted_rand_score(truth[:500], labels[:500]) > 0.95


def test_strays_do_not_blur_the_groups():
    G = nx.convert_node_labels_to_integers(groups_with_strays(), ordering="sorted")
    labels = dict(zip(G, group_labels(G), strict=True))
    assert adjusted_rand_score(np.arange(200) // 25, [labels[node] for node in range(200)]) > 0.97


def test_another_piece_changes_nothing():
    G, truth = PLANTED["blocks with half their edges outside"][0]()
    labels = group_labels(nx.disjoint_union(G, BLANK["cloud (800, 5)"]()), weight=None)
    assert adjusted_rand_score(np.r_[truth, np.full(800, 99)], labels) > 0.95


def test_another_seed_and_order_give_nearly_the_same_groups():
    X = datasets.load_digits().data
    order = np.random.default_rng(0).permutation(len(X))
    one, other = group_labels(coupling_graph(X), seed=0), group_labels(coupling_graph(X[order]), seed=1)
    assert adjusted_rand_score(one[order], other) > 0.92


def test_unseeded_calls_agree_and_threads_change_nothing():
    G = nx.powerlaw_cluster_graph(3000, 2, 0.9, seed=0)
    assert superparamagnetic_communities(G, n_jobs=1) == superparamagnetic_communities(G, n_jobs=3, seed=0)


@pytest.mark.parametrize(("name", "least"), [("news_3cl", 0.6), ("football", 0.85), ("email_eu_core", 0.45)])
def test_public_networks_give_their_classes(name, least):
    G, truth = public_graph(name)
    assert adjusted_rand_score(truth, group_labels(G)) > least


def test_noise_is_alone_and_comes_last():
    G = groups_with_strays()
    communities, noise = superparamagnetic_communities(G, seed=3), noise_nodes(G, seed=3)
    assert set().union(*communities[-len(noise) :]) == noise
    assert sorted(map(len, communities), reverse=True) == list(map(len, communities))


def test_a_small_long_cloud_is_sliced_no_more_often_than_other_bodies():
    clouds = [coupling_graph(normal(300, 20, seed=seed) * np.r_[4, np.ones(19)]) for seed in range(40)]
    assert sum(group_labels(G).max() > 0 for G in clouds) <= 4


def test_two_clouds_in_a_row_stay_apart():
    sides = np.arange(1000) % 2
    labels = group_labels(coupling_graph(normal(1000, 20) + np.outer(sides, np.r_[4.5, np.zeros(19)])))
    assert adjusted_rand_score(sides, labels) > 0.85


def test_groups_that_only_the_weights_mark_are_found():
    G = nx.gnm_random_graph(400, 6000, seed=1)
    with_weights(G, lambda u, v, random: (0.5 + random.random()) * (5 if u % 4 == v % 4 else 1))
    assert adjusted_rand_score(np.arange(400) % 4, group_labels(G)) > 0.9


@pytest.mark.parametrize(("count", "size"), [(2, 15), (3, 20), (4, 30)])
def test_all_cosines_of_a_small_table_show_its_groups(count, size):
    rows = np.repeat(normal(count, 50), size, axis=0) + 0.7 * normal(count * size, 50, seed=1)
    assert adjusted_rand_score(np.repeat(range(count), size), group_labels(cosines(rows))) == 1


@pytest.mark.parametrize("size", range(4, 7))
def test_small_cliques_on_a_weak_bridge_are_not_taken_for_copies(size):
    G = nx.barbell_graph(size, 0)
    G.edges[size - 1, size]["weight"] = 0.1
    assert sorted(map(sorted, superparamagnetic_communities(G))) == [list(range(size)), list(range(size, 2 * size))]


def test_a_branch_of_equal_ties_is_not_taken_for_copies():
    G = nx.balanced_tree(2, 6)
    G.edges[0, 1]["weight"] = 0.9
    assert len(superparamagnetic_communities(G, n_communities=8)) == 8


@pytest.mark.parametrize("weight", [1e4, 1e200, 1e300])
def test_one_towering_weight_changes_no_group(weight):
    G = with_weights(nx.ring_of_cliques(5, 8), lambda u, v, random: int(random.integers(1, 6)))
    G.edges[2, 3]["weight"] = weight
    assert adjusted_rand_score([node // 8 for node in G], group_labels(G)) == 1


FORMULAS = {
    "1/d": lambda lengths: 1 / lengths,
    "1/(1+d)": lambda lengths: 1 / (1 + lengths),
    "exponential": lambda lengths: np.exp(-lengths / lengths.mean()),
    "gaussian": lambda lengths: np.exp(-((lengths / lengths.mean()) ** 2) / 2),
}


LIKE_A_CURVE = pytest.mark.xfail(reason="in about one draw in five, the moons' gaps look like those of a curve")


@pytest.mark.parametrize("formula", FORMULAS)
@pytest.mark.parametrize("seed", [pytest.param(0, marks=LIKE_A_CURVE), 1, 2])
def test_the_formula_behind_the_weights_does_not_decide_the_groups(formula, seed):
    X, truth = datasets.make_moons(1000, noise=0.08, random_state=seed)
    matrix = kneighbors_graph(X, 10, mode="distance")
    matrix = matrix.maximum(matrix.T)
    matrix.data = FORMULAS[formula](matrix.data)
    assert adjusted_rand_score(truth, group_labels(matrix)) > 0.9


def far_groups(sizes, dim, seed, spreads=1.0):
    truth = np.repeat(np.arange(len(sizes)), sizes)
    centers = 20 * normal(len(sizes), dim, seed=seed) / np.sqrt(dim)
    spreads = np.broadcast_to(spreads, len(sizes))[truth, None]
    return centers[truth] + spreads * normal(len(truth), dim, seed=seed + 100), truth


@pytest.mark.parametrize("k", [5, 10, 25])
@pytest.mark.parametrize("size", [4, 6, 10])
def test_a_rare_group_is_a_community_whatever_k_is(size, k):
    X, _ = far_groups([200, 200, size], 20, seed=size + k)
    assert set(range(400, 400 + size)) in superparamagnetic_communities(coupling_graph(X, k=k))


@pytest.mark.parametrize(("count", "size"), [(3, 8), (40, 8), (30, 4), (20, 15)])
def test_a_table_of_small_groups_keeps_them_all(count, size):
    X, truth = far_groups([size] * count, 40, seed=count)
    assert adjusted_rand_score(truth, community_hierarchy(coupling_graph(X)).levels[-1]) > 0.95


@pytest.mark.parametrize("spread", [0.1, 0.01, 0])
def test_a_tight_quarter_of_a_table_is_a_community(spread):
    X, truth = far_groups([150] * 4, 10, seed=0, spreads=[1, 1, 1, spread])
    assert adjusted_rand_score(truth, group_labels(coupling_graph(X))) > 0.98


@pytest.mark.parametrize("seed", range(3))
def test_the_slices_of_a_cloud_beside_many_small_groups_have_a_low_separation(seed):
    truth = np.repeat(np.arange(41), [600] + [15] * 40)
    centers = np.r_[np.zeros((1, 20)), 1.2 * normal(40, 20, seed=seed)]
    X = centers[truth] + normal(1200, 20, seed=seed + 100) * np.where(truth, 0.8, 1)[:, None]
    hierarchy = community_hierarchy(coupling_graph(X), strictness=0)
    finest = hierarchy.levels[-1]
    tree = hierarchy.to_networkx()
    separations = np.array([tree.nodes[len(hierarchy.levels) - 1, label]["separation"] for label in finest])
    is_slice = np.bincount(finest)[finest[:600]] < 400
    assert np.mean(is_slice & (separations[:600] > 0.4)) < 0.05
    assert np.median(separations[600:]) > 0.5


@pytest.mark.parametrize(("hubs", "followers"), [(3, 100), (6, 50), (15, 20)])
def test_each_hub_and_its_followers_are_a_community(hubs, followers):
    G = nx.cycle_graph(hubs)
    truth = np.arange(hubs * (followers + 1)) % hubs
    G.add_edges_from(list(enumerate(truth.tolist()))[hubs:])
    G.add_edges_from((node, (node + 1) % hubs) for node in range(hubs, len(G), 7))
    assert adjusted_rand_score(truth, group_labels(G)) > 0.8


@pytest.mark.parametrize("size", [60, 150, 300])
def test_one_large_clique_leaves_the_teams_apart(size):
    G, truth = blocks(5, 40, 8, 0.5)
    G.add_edges_from(combinations([*range(0, 200, 40), *range(200, 200 + size)], 2))
    assert adjusted_rand_score(truth, group_labels(G)[:200]) > 0.85


def test_weak_communities_are_found_where_many_others_are_real():
    """Without their distances, the digits that touch each other fail the test alone, and the mean is then 0.71."""
    rows, digits = datasets.load_digits(return_X_y=True)
    G = kneighbors_graph(rows, 10)
    scores = [adjusted_rand_score(digits, community_hierarchy(G, seed=seed).labels) for seed in range(8)]
    assert np.mean(scores) > 0.78
