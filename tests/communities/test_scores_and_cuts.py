"""`support`, `confidence` and `cut`, the default level, and components that leave each other alone."""

import networkx as nx
import numpy as np
import pytest
from samples import group_labels, groups_with_strays, nested_network
from scipy.stats import spearmanr
from sklearn import datasets
from sklearn.metrics import adjusted_rand_score, roc_auc_score

from nx_spmap import SuperparamagneticMap, community_hierarchy, coupling_graph


def centres(random, count, columns, distance):
    """Points that are all `distance` apart."""
    return np.linalg.qr(random.normal(size=(columns, columns)))[0][:count] * distance / 2**0.5


def test_support_and_confidence_foretell_what_recurs_in_another_sample():
    rows = datasets.load_digits().data + np.random.default_rng(0).normal(0, 4, (1797, 64))
    found = community_hierarchy(coupling_graph(rows))
    finest = found.levels[-1]
    recurrence = np.zeros(finest.max() + 1)
    stays = np.ones(len(rows), dtype=bool)
    for seed in range(4):
        kept = np.flatnonzero((np.random.default_rng(seed).random(len(rows)) < 0.85) & (finest >= 0))
        again = community_hierarchy(coupling_graph(rows[kept]), seed=seed)
        sets = np.array([labels == label for labels in again.levels for label in range(labels.max() + 1)])
        for label in range(len(recurrence)):
            own = finest[kept] == label
            recurrence[label] += ((sets & own).sum(axis=1) / (sets | own).sum(axis=1)).max() / 4
        for label in set(again.labels) - {-1}:
            members = kept[again.labels == label]
            stays[members] &= np.bincount(found.labels[members])[found.labels[members]] > len(members) / 5

    tree = found.to_networkx()
    supports = [tree.nodes[len(found.levels) - 1, label]["support"] for label in range(len(recurrence))]
    assert spearmanr(supports, recurrence)[0] > 0.6
    assert np.mean(supports) == pytest.approx(recurrence.mean(), abs=0.15)
    assert roc_auc_score(stays, found.confidence) > 0.8


def test_confidence_is_the_chance_that_a_walk_stays():
    G = nx.barbell_graph(6, 0)
    G.add_node("alone")
    confidence = community_hierarchy(G).confidence
    strengths = dict.fromkeys(range(5), 4 + np.sqrt(6 / np.sqrt(6 * 7)))
    to_gate = np.sqrt(6 / np.sqrt(6 * 7))
    bridge = np.sqrt(2 / 7)
    leaves_at_gate = bridge / (5 * to_gate + bridge)
    assert confidence[5] == pytest.approx(1 - leaves_at_gate)
    assert confidence[0] == pytest.approx(1 - to_gate / strengths[0] * leaves_at_gate)
    assert confidence[-1] == 0


def test_a_cut_has_exactly_so_many_nested_communities():
    G, (coarse, fine) = nested_network((4, 4), 32, (1, 4, 12), seed=0)
    hierarchy = community_hierarchy(G)
    cuts = [hierarchy.cut(count) for count in range(1, hierarchy.levels[-1].max() + 2)]
    for count, labels in enumerate(cuts, start=1):
        assert set(labels) - {-1} == set(range(count))
        assert len(set(zip(labels, cuts[-1], strict=True))) == len(set(cuts[-1]))
    assert adjusted_rand_score(coarse, hierarchy.cut(4)) > 0.95
    assert adjusted_rand_score(fine, hierarchy.cut(16)) > 0.95
    assert adjusted_rand_score(group_labels(G, n_communities=7), hierarchy.cut(7)) == 1
    with pytest.raises(ValueError, match=f"more than the {len(cuts)} communities"):
        hierarchy.cut(len(cuts) + 1)


def test_a_cut_keeps_the_noise_and_works_on_continued_labels():
    G = groups_with_strays()
    hierarchy = community_hierarchy(G, previous=community_hierarchy(G.subgraph(range(100, 260))))
    assert np.array_equal(hierarchy.cut(3) < 0, hierarchy.labels < 0)
    assert np.array_equal(hierarchy.cut(3), community_hierarchy(G).cut(3))


def far_families(seed):
    random = np.random.default_rng(seed)
    groups = np.repeat(range(12), random.integers(30, 90, 12))
    rows = centres(random, 3, 20, 60)[groups // 4] + centres(random, 12, 20, 14)[groups]
    return rows + random.normal(size=rows.shape), groups // 4


@pytest.mark.parametrize("seed", range(3))
def test_far_groups_merge_into_their_families(seed, tmp_path):
    rows, families = far_families(seed)
    nx.write_graphml(coupling_graph(rows), tmp_path / "graph.graphml")
    for G in coupling_graph(rows), coupling_graph(rows, library="igraph"), nx.read_graphml(tmp_path / "graph.graphml"):
        assert adjusted_rand_score(families, community_hierarchy(G).cut(3)) > 0.98
    assert adjusted_rand_score(families, SuperparamagneticMap(n_clusters=3).fit_predict(rows)) > 0.98


@pytest.mark.parametrize("note", ["", "a b", "3 0 1", "100000 0 1", 7])
def test_a_note_of_families_that_no_longer_fits_is_ignored(note):
    G = coupling_graph(far_families(0)[0])
    G.graph["coupling_families"] = note
    assert community_hierarchy(G).cut(3).max() == 2


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("others", [[nx.complete_graph(2 + i % 12) for i in range(300)], [nx.grid_2d_graph(40, 40)]])
def test_other_components_change_nothing(others, seed):
    G = nx.convert_node_labels_to_integers(nx.relaxed_caveman_graph(24, 8, 0.3, seed=seed))
    alone = community_hierarchy(G, strictness=0).labels
    among = community_hierarchy(nx.disjoint_union_all([G, *others]), strictness=0).labels[: len(G)]
    assert adjusted_rand_score(alone, among) == 1


@pytest.mark.parametrize("seed", range(6))
def test_other_components_do_not_change_which_nodes_are_noise(seed):
    G = nx.convert_node_labels_to_integers(nx.relaxed_caveman_graph(24, 8, 0.3, seed=seed))
    cliques = [nx.complete_graph(2 + i % 6) for i in range(400)]
    alone = community_hierarchy(G).labels
    among = community_hierarchy(nx.disjoint_union_all([G, *cliques])).labels[: len(G)]
    assert np.array_equal(alone == -1, among == -1)


def test_each_of_many_components_is_split_on_its_own_scale():
    G = nx.disjoint_union_all([nx.ring_of_cliques(3 + i % 4, 6) for i in range(30)])
    assert adjusted_rand_score(np.arange(len(G)) // 6, community_hierarchy(G).labels) == 1


def test_setosa_is_one_community():
    labels = community_hierarchy(coupling_graph(datasets.load_iris().data)).labels
    assert len(set(labels[:50])) == 1
    assert labels[0] not in labels[50:]


@pytest.mark.parametrize("copies", [4, 5, 6])
def test_near_copies_are_not_the_default_communities(copies):
    random = np.random.default_rng(copies)
    classes = np.arange(240) % 4
    rows = np.repeat(centres(random, 4, 30, 14)[classes] + random.normal(size=(240, 30)), copies, axis=0)
    labels = community_hierarchy(coupling_graph(rows + 0.2 * random.normal(size=rows.shape))).labels
    assert adjusted_rand_score(np.repeat(classes, copies), labels) > 0.9


@pytest.mark.parametrize("seed", range(3))
def test_a_core_is_not_parted_from_its_halo(seed):
    random = np.random.default_rng(seed)
    classes = np.arange(1200) % 4
    rows = centres(random, 4, 30, 25)[classes] + random.lognormal(0, 0.4, (1200, 1)) * random.normal(size=(1200, 30))
    assert adjusted_rand_score(classes, community_hierarchy(coupling_graph(rows), strictness=0).labels) > 0.9
