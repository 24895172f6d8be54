from itertools import pairwise

import igraph
import networkx as nx
import numpy as np
import pytest
from public_data import public_graph
from samples import f1, group_labels, groups_with_strays, rings, same, stacked
from scipy.spatial.distance import pdist, squareform
from scipy.stats import spearmanr
from sklearn import datasets
from sklearn.metrics import adjusted_rand_score, roc_auc_score

from nx_spmap import agent_layout, community_hierarchy, coupling_graph, denoise, noise_nodes, noise_scores


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("options", [{}, {"mutual": True}, {"k": 20}])
def test_background_points_are_found(seed, options):
    G = coupling_graph(rings(seed=seed)[0], **options)
    assert f1(noise_nodes(G, seed=seed), set(range(500, 750))) >= (0.85 if options else 0.9)


@pytest.mark.parametrize("strays", [10, 60])
def test_nodes_wired_at_random_are_found(strays):
    assert f1(noise_nodes(groups_with_strays(strays), seed=0), set(range(200, 200 + strays))) >= 0.85


CLEAN = {
    "karate": nx.karate_club_graph,
    "les miserables": nx.les_miserables_graph,
    "grid": lambda: nx.grid_2d_graph(15, 15),
    "tree": lambda: nx.balanced_tree(3, 5),
    "random": lambda: nx.gnm_random_graph(300, 1500, seed=0),
    "sparse blocks": lambda: nx.planted_partition_graph(30, 60, 0.08, 0.004, seed=0),
    "groups": lambda: groups_with_strays(0),
    "rings": lambda: coupling_graph(rings(noise=0)[0]),
    "digits": lambda: coupling_graph(datasets.load_digits().data),
    "blobs": lambda: coupling_graph(datasets.make_blobs(1000, random_state=0)[0]),
    "a sparse cluster": lambda: coupling_graph(
        datasets.make_blobs(900, centers=40 * np.eye(3), cluster_std=[0.5, 0.5, 3], random_state=0)[0]
    ),
}


@pytest.mark.parametrize("name", CLEAN)
def test_clean_data_are_kept(name):
    G = CLEAN[name]()
    assert len(noise_nodes(G, seed=0)) <= 0.03 * len(G)


def test_in_a_clean_public_graph_only_isolated_nodes_need_go():
    G, _ = public_graph("polblogs")
    noise, isolated = noise_nodes(G, seed=0), set(nx.isolates(G))
    assert isolated <= noise
    assert len(noise - isolated) < 0.01 * len(G)


def test_the_four_ways_agree():
    G = coupling_graph(rings()[0])
    noise = noise_nodes(G, strictness=1.1, seed=4)
    assert noise == {node for node, score in noise_scores(G, strictness=1.1, seed=4).items() if score > 0.5}
    kept = [node for node in G if node not in noise]
    assert (
        kept == list(denoise(G, strictness=1.1, seed=4)) == list(agent_layout(G, denoise=True, strictness=1.1, seed=4))
    )


def test_removed_nodes_do_not_shape_the_map():
    G = nx.convert_node_labels_to_integers(groups_with_strays(), ordering="sorted")
    hierarchy = community_hierarchy(G, seed=0)
    noise = noise_nodes(G, seed=0)
    rewired = G.copy()
    rewired.add_edges_from((node, 0) for node in noise)
    maps = [agent_layout(graph, communities=hierarchy, denoise=True, seed=0) for graph in (G, rewired)]
    assert same(*maps)
    assert same(maps[0], agent_layout(G, denoise=True, seed=0))


def test_left_in_they_do_not_blur_the_groups():
    points = stacked(agent_layout(groups_with_strays(), seed=0), range(200))
    nearest = np.argsort(np.linalg.norm(points[:, None] - points, axis=2))[:, 1:11]
    assert (nearest // 25 == np.arange(200)[:, None] // 25).mean() > 0.97


def test_a_fixed_node_stays_and_a_removed_one_loses_its_stored_position():
    G = nx.disjoint_union(nx.complete_graph(4), nx.empty_graph(2))
    agent_layout(G, store_pos_as="xy")
    pos = agent_layout(G, denoise=True, pos={4: (7, 7)}, fixed=[4], store_pos_as="xy")
    assert list(pos) == list(nx.get_node_attributes(G, "xy")) == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("name", ["rings in noise", "blobs", "groups", "random"])
def test_strictness_moves_the_cut_smoothly_and_the_sets_nest(name):
    G = coupling_graph(rings()[0]) if name == "rings in noise" else CLEAN[name]()
    sets = [noise_nodes(G, strictness=strictness) for strictness in [0, *np.geomspace(0.3, 30, 41)]]
    assert sets[0] == set()
    assert all(milder <= stricter for milder, stricter in pairwise(sets))
    assert np.diff(list(map(len, sets))).max() < 0.15 * len(G)
    assert len(sets[-1]) > 0.7 * len(G)


def test_strictness_0_keeps_even_an_isolated_node():
    G = nx.disjoint_union(nx.complete_graph(4), nx.empty_graph(1))
    assert noise_nodes(G, strictness=1e-6) == {4}
    assert noise_nodes(G, strictness=0) == set()
    assert list(agent_layout(G, denoise=True, strictness=0)) == list(G)


def test_junk_rows_among_digits_are_found_and_rank_worst():
    X = datasets.load_digits().data
    X = np.r_[X, np.random.default_rng(0).permuted(X, axis=0)[:300]]
    scores = np.array(list(noise_scores(coupling_graph(X)).values()))
    assert f1(set(np.flatnonzero(scores > 0.5)), set(range(1797, 2097))) > 0.9
    assert roc_auc_score(np.arange(2097) >= 1797, scores) > 0.99


def test_the_order_holds_well_below_the_cut():
    X = np.random.default_rng(0).normal(size=(600, 6))
    scores = list(noise_scores(coupling_graph(X)).values())
    assert max(scores) < 0.5
    assert spearmanr(scores, np.sort(squareform(pdist(X)))[:, 1:11].mean(axis=1))[0] > 0.98


def topics_with_junk(seed):
    """Twelve topics of varied spread on a sphere, and junk as sparse as their fringes: a shoulder and no hill."""
    random = np.random.default_rng(seed)
    centres, widths = random.normal(size=(12, 60)), random.uniform(0.3, 1.5, (1200, 1))
    return np.r_[centres[np.arange(1200) % 12] + widths * random.normal(size=(1200, 60)), random.normal(size=(40, 60))]


def test_junk_that_has_no_hill_is_found():
    G = coupling_graph(topics_with_junk(0), metric="cosine")
    assert f1(noise_nodes(G), set(range(1200, 1240))) > 0.8


def test_a_formless_loose_group_melts():
    random = np.random.default_rng(0)
    surfaces = [random.normal(size=(300, 3)) @ random.normal(size=(3, 40)) / 3 + 9 * axis for axis in np.eye(40)[:4]]
    X = np.r_[*surfaces, random.normal(size=(120, 40)) - 9]
    assert f1(noise_nodes(coupling_graph(X)), set(range(1200, 1320))) > 0.9


def test_a_sparse_cluster_is_kept_but_goes_first():
    G = CLEAN["a sparse cluster"]()
    sparse = set(np.flatnonzero(datasets.make_blobs(900, centers=40 * np.eye(3), random_state=0)[1] == 2))
    worst = sorted(G, key=noise_scores(G).get)[-250:]
    assert len(sparse.intersection(worst)) > 220


def test_a_sparse_curve_is_no_background():
    random = np.random.default_rng(0)
    turns = np.linspace(0, 6, 110)
    X = np.r_[random.normal(size=(220, 2)), 4 * np.c_[np.cos(turns), np.sin(turns)] + random.normal(0, 0.05, (110, 2))]
    noise = noise_nodes(coupling_graph(X))
    assert len(noise & set(range(220, 330))) < 10
    assert len(noise) < 0.1 * len(X)


def blobs_and_junk():
    blobs = datasets.make_blobs([100] * 3, 5, shuffle=False, random_state=1)[0]
    return np.r_[blobs, np.random.default_rng(0).uniform(-14, 14, (60, 5))]


@pytest.mark.parametrize("jitter", [0, 1e-6, 1e-2])
@pytest.mark.parametrize("options", [{}, {"distance": "distance"}])
def test_repeated_rows_change_nothing_for_the_others_and_follow_their_original(jitter, options):
    X, originals = blobs_and_junk(), np.repeat(np.arange(0, 360, 20), 12)
    copies = X[originals] + np.random.default_rng(0).normal(0, jitter, (len(originals), 5))
    before, after = (group_labels(coupling_graph(rows), **options) for rows in (X, np.r_[X, copies]))
    assert adjusted_rand_score(before, after[:360]) > 0.99
    assert np.array_equal(after[360:], after[originals])


@pytest.mark.parametrize("cell", [9999, 1e30])
def test_a_far_cell_is_noise_and_changes_nothing_for_the_others(cell):
    X = blobs_and_junk()
    before, after = (noise_nodes(coupling_graph(rows)) for rows in (X, np.r_[X, [[cell, 0, 0, 0, 0]]]))
    assert f1(before, set(range(300, 360))) > 0.95
    assert after == before | {360}


def test_a_node_that_hangs_on_noise_alone_goes_with_it():
    G = groups_with_strays(10)
    G.add_edges_from(("follower", 200 + stray) for stray in range(2))
    scores = noise_scores(G)
    assert scores["follower"] >= min(scores[200], scores[201])


def test_a_node_whose_ties_all_but_vanish_is_noise_among_counts_too():
    G = nx.les_miserables_graph()
    G.add_weighted_edges_from(("ghost", name, 1e-30) for name in ["Valjean", "Marius", "Cosette"])
    assert noise_nodes(G) == {"ghost"}


def test_denoise_keeps_the_kind_of_graph_and_its_attributes():
    G = nx.MultiDiGraph([("a", "b", {"since": 1}), ("a", "b", {"since": 2})], title="pair")
    G.add_nodes_from([("a", {"age": 3}), "alone"])
    clean = denoise(nx.freeze(G))
    assert type(clean) is nx.MultiDiGraph
    assert nx.utils.graphs_equal(clean, G.subgraph("ab"))
    assert denoise(igraph.Graph(3, [(0, 2)], vertex_attrs={"name": list("xyz")})).vs["name"] == ["x", "z"]
    assert denoise(nx.to_scipy_sparse_array(G, format="coo")).toarray().tolist() == [[0, 2], [0, 0]]


@pytest.mark.parametrize("topics", [1, 4])
def test_junk_beyond_an_empty_valley_is_found_among_all_cosines_and_among_neighbours(topics):
    random = np.random.default_rng(0)
    rows = np.repeat(random.normal(size=(topics, 50)), 400 // topics, axis=0) + 0.7 * random.normal(size=(400, 50))
    rows = np.r_[rows, 1.2 * random.normal(size=(40, 50))]
    all_cosines = nx.from_numpy_array(np.maximum(1 - squareform(pdist(rows, "cosine")), 0))
    for G in all_cosines, coupling_graph(rows, metric="cosine"):
        assert f1(noise_nodes(G), set(range(400, 440))) > 0.95


def test_real_nodes_that_many_strays_hang_on_are_kept():
    scores = [f1(noise_nodes(groups_with_strays(100, seed)), set(range(200, 300))) for seed in range(4)]
    assert np.mean(scores) > 0.97


def test_a_small_loose_cluster_is_judged_by_its_own_level():
    rows = np.r_[np.random.default_rng(0).normal(size=(500, 10)), np.random.default_rng(9).normal(60, 3, (40, 10))]
    assert noise_nodes(coupling_graph(rows)) == set()


def test_a_second_hill_made_of_whole_groups_is_no_background():
    spreads = enumerate([1, 1, 1, 3, 3])
    rows = np.vstack([np.random.default_rng(9 + at).normal(60 * at, spread, (800, 2)) for at, spread in spreads])
    assert len(noise_nodes(coupling_graph(rows))) < 40
