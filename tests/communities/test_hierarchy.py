"""Planted hierarchies, and the result that holds them."""

import copy
import pickle
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import groups_with_strays, nested_network, nested_table
from sklearn.metrics import adjusted_rand_score

from nx_spmap import (
    CommunityHierarchy,
    community_hierarchy,
    coupling_graph,
    noise_scores,
    superparamagnetic_communities,
)
from nx_spmap._spins.swendsen_wang import Spins

SEEDS = range(6)
NESTED = {
    "network of two levels": (nested_network, (4, 4), 32, (1, 4, 12)),
    "network of three levels": (nested_network, (3, 2, 3), 30, (0.3, 1.2, 3.5, 12)),
    "table of two levels": (nested_table, (3, 4), 80, (12, 7)),
    "table of three levels": (nested_table, (2, 3, 3), 60, (15, 5, 6.5)),
}


def planted(name, seed):
    make, *arguments = NESTED[name]
    data, truths = make(*arguments, seed)
    return coupling_graph(data) if make is nested_table else data, truths


def best_matches(hierarchy, truth):
    """For each planted group, its Jaccard index with the community of any level that fits it best."""
    found = [labels == label for labels in hierarchy.levels for label in range(labels.max() + 1)]
    groups = [truth == label for label in range(truth.max() + 1)]
    return [max(np.sum(group & one) / np.sum(group | one) for one in found) for group in groups]


@pytest.mark.parametrize("name", NESTED)
def test_every_planted_level_is_found_and_none_below_them(name):
    matches = []
    finest_scores = []
    for seed in SEEDS:
        G, truths = planted(name, seed)
        hierarchy = community_hierarchy(G, seed=seed)
        matches.append([np.mean(best_matches(hierarchy, truth)) for truth in truths])
        finest_scores.append(adjusted_rand_score(truths[-1], hierarchy.levels[-1]))
    assert np.mean(matches, axis=0).min() > 0.85
    assert np.mean(finest_scores) > 0.85


@pytest.mark.parametrize("name", NESTED)
def test_without_the_spins_the_levels_are_not_found(name, monkeypatch):
    monkeypatch.setattr(Spins, "sweep", lambda *_, **__: 0.0)
    G, truths = planted(name, 0)
    assert np.mean(best_matches(community_hierarchy(G), truths[-1])) < 0.4


@pytest.mark.parametrize("count", [30, 50, 70])
def test_runs_of_cliques_in_a_ring_make_no_level(count):
    assert len(community_hierarchy(nx.ring_of_cliques(count, 8)).levels) == 1


@given(st.integers(0, 40), st.integers(0, 120), st.integers(0, 999), st.booleans())
def test_any_graph_gets_a_sound_hierarchy(size, edges, seed, is_weighted):
    G = nx.disjoint_union(nx.gnm_random_graph(size, edges, seed=seed), nx.relaxed_caveman_graph(seed % 4, 6, 0.1, seed))
    if is_weighted:
        weights = np.random.default_rng(seed).lognormal(0, 2, len(G.edges))
        nx.set_edge_attributes(G, dict(zip(G.edges, weights, strict=True)), "weight")
    hierarchy = community_hierarchy(G, seed=seed)

    assert hierarchy.nodes == tuple(G)
    assert 1 <= len(hierarchy.levels) <= 8
    for coarse, fine in pairwise(hierarchy.levels):
        assert len(set(coarse)) < len(set(fine)) == len(set(zip(coarse, fine, strict=True)))
    for level, labels in enumerate(hierarchy.levels):
        assert np.array_equal(labels < 0, hierarchy.noise_scores > 0.5)
        assert np.all(np.diff(np.bincount(labels[labels >= 0])) <= 0)
        assert nx.community.is_partition(G, hierarchy.communities(level))


def test_the_other_functions_read_the_same_finding():
    G = groups_with_strays()
    hierarchy = community_hierarchy(G, seed=5, strictness=1.2)
    assert hierarchy.communities() == superparamagnetic_communities(G, seed=5, strictness=1.2)
    assert hierarchy.noise_scores.tolist() == list(noise_scores(G, seed=5, strictness=1.2).values())


@pytest.fixture(scope="module")
def hierarchy():
    return community_hierarchy(planted("network of two levels", 0)[0])


def test_the_tree_joins_each_community_to_its_parts(hierarchy):
    tree = hierarchy.to_networkx()
    assert nx.is_branching(tree)
    assert len(tree) == sum(labels.max() + 1 for labels in hierarchy.levels)
    for (level, label), attributes in tree.nodes(data=True):
        is_member = hierarchy.levels[level] == label
        assert attributes["size"] == is_member.sum()
        assert 0 < attributes["support"] <= 1
        assert 0 < attributes["separation"] <= 1
        assert np.isnan(attributes["dimension"])
        if level + 1 < len(hierarchy.levels):
            assert set(tree[level, label]) == {(level + 1, part) for part in hierarchy.levels[level + 1, is_member]}


def test_a_wider_gap_has_more_support():
    def support(distance, seed):
        X = np.random.default_rng(seed).normal(size=(600, 2))
        X[:300, 0] += distance
        tree = community_hierarchy(coupling_graph(X)).to_networkx()
        return tree.nodes[0, 1]["support"] if (0, 1) in tree else 0

    narrow, wide = (np.mean([support(distance, seed) for seed in SEEDS]) for distance in (4.5, 7))
    assert 0 < narrow < wide


@pytest.mark.parametrize("seed", range(3))
def test_flat_patches_have_their_dimensions(seed):
    random = np.random.default_rng(seed)
    patches = [random.random((800, dim)) @ np.linalg.qr(random.normal(size=(20, dim)))[0].T for dim in (2, 6)]
    hierarchy = community_hierarchy(coupling_graph(np.r_[patches[0], patches[1] + 5]))
    tree = hierarchy.to_networkx()
    dimensions = [tree.nodes[0, np.median(labels)]["dimension"] for labels in np.split(hierarchy.levels[0], 2)]
    assert dimensions == pytest.approx([2, 6], rel=0.25)


def test_the_repr_lists_the_levels_and_how_the_edges_were_read(hierarchy):
    _, _, *rows, reading = repr(hierarchy).splitlines()
    assert [int(row.split()[1]) for row in rows] == [labels.max() + 1 for labels in hierarchy.levels]
    assert [level for level, row in enumerate(rows) if "default" in row] == [hierarchy.level]
    assert "all alike" in reading
    assert "counts" in repr(community_hierarchy(nx.les_miserables_graph()))
    assert "distances" in repr(community_hierarchy(planted("table of two levels", 0)[0]))


@pytest.mark.parametrize("restore", [lambda x: x, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_the_result_and_its_copies_are_equal_and_cannot_be_changed(hierarchy, restore):
    restored = restore(hierarchy)
    assert repr(restored) == repr(hierarchy)
    assert restored.communities(-1) == hierarchy.communities(-1)
    assert dict(restored.to_networkx().nodes(data="support")) == dict(hierarchy.to_networkx().nodes(data="support"))
    assert np.array_equal(restored.cut(3), hierarchy.cut(3))
    with pytest.raises(AttributeError):
        restored.level = 0
    for array in restored.levels, restored.labels, restored.noise_scores, restored.confidence:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_a_pickle_names_no_private_module_and_one_from_a_later_version_is_refused(hierarchy):
    assert b"nx_spmap._" not in pickle.dumps(hierarchy)
    with pytest.raises(ValueError, match="later version"):
        CommunityHierarchy.__new__(CommunityHierarchy).__setstate__(hierarchy.__getstate__() | {"format_version": 99})


@pytest.mark.parametrize(("level", "error"), [(8, ValueError), (-9, ValueError), (0.5, TypeError), (True, TypeError)])
def test_a_level_that_does_not_exist_is_named(hierarchy, level, error):
    with pytest.raises(error, match="level must be"):
        hierarchy.communities(level)
