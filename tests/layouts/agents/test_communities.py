"""`agent_layout(communities=...)`: a hierarchy, or the caller's own partition."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from benchmarks.scores import bodies, seen
from samples import groups_with_strays, same, stacked
from scipy.spatial.distance import cdist

from nx_spmap import agent_layout, community_hierarchy
from nx_spmap._layouts.agents import layout

CLIQUES = nx.ring_of_cliques(4, 6)
LABELS = [node // 12 for node in CLIQUES]
SETS = [set(range(12)), set(range(12, 24))]


def with_attribute():
    G = CLIQUES.copy()
    nx.set_node_attributes(G, dict(enumerate(LABELS)), "team")
    return G


@pytest.mark.parametrize("denoise", [False, True])
def test_a_hierarchy_gives_the_same_map_and_is_not_found_again(denoise, monkeypatch):
    G = groups_with_strays()
    hierarchy = community_hierarchy(G, seed=4)
    expected = agent_layout(G, denoise=denoise, seed=4)
    monkeypatch.delattr(layout, "find_communities")
    assert same(agent_layout(G, communities=hierarchy, denoise=denoise, seed=4), expected)


def test_a_hierarchy_fits_the_same_graph_in_another_node_order():
    G = nx.planted_partition_graph(5, 50, 0.3, 0.006, seed=0)
    shuffled = nx.empty_graph(np.random.default_rng(0).permutation(250).tolist())
    shuffled.add_edges_from(G.edges)
    pos = agent_layout(shuffled, communities=community_hierarchy(G, seed=0), seed=0)
    assert seen(stacked(pos, G), np.arange(250) // 50) > 0.98


@pytest.mark.parametrize(
    "partition",
    [
        SETS,
        [sorted(members) for members in SETS],
        {"sales": SETS[0], "support": SETS[1]},
        dict(enumerate(LABELS)),
        np.array(LABELS),
        ["ab"[label] for label in LABELS],
        pd.Series(LABELS).iloc[::-1],
        pd.Categorical(LABELS),
        igraph.Clustering(LABELS),
        "team",
    ],
    ids=lambda partition: type(partition).__name__,
)
def test_every_usual_form_of_a_partition_gives_the_same_map(partition):
    G = with_attribute()
    assert same(agent_layout(G, communities=partition, seed=0), agent_layout(G, communities=LABELS, seed=0))


def test_a_generator_of_sets_is_a_partition():
    assert same(agent_layout(CLIQUES, communities=iter(SETS), seed=0), agent_layout(CLIQUES, communities=SETS, seed=0))


@pytest.mark.parametrize("seed", range(3))
def test_the_map_parts_classes_that_the_edges_ignore(seed):
    G = nx.gnm_random_graph(600, 3000, seed=seed)
    classes = np.random.default_rng(seed).integers(4, size=600)
    assert seen(stacked(agent_layout(G, communities=classes, seed=seed)), classes) > 0.95


def test_a_class_that_spans_components_lies_together():
    G = nx.caveman_graph(12, 8)
    classes = np.arange(96) // 8 % 3
    points = stacked(agent_layout(G, communities=classes, seed=0))
    centers = [points[classes == label].mean(axis=0) for label in range(3)]
    assert np.array_equal(cdist(points, centers).argmin(axis=1), classes)


@pytest.mark.parametrize("blank", [None, -1, float("nan"), "absent"])
def test_nodes_without_a_value_are_placed_by_their_edges(blank):
    G = nx.planted_partition_graph(4, 60, 0.27, 0.007, seed=1)
    classes = np.arange(240) // 60
    values = {node: blank if node % 4 == 0 else int(classes[node]) for node in G}
    values = {node: value for node, value in values.items() if value != "absent"}
    found = bodies(stacked(agent_layout(G, communities=values, seed=0)))
    assert len(set(zip(found, classes, strict=True))) == len(set(found)) == 4


@pytest.mark.parametrize(
    ("communities", "error", "words"),
    [
        ([{0, 1}, {2, "stranger"}], ValueError, "'stranger', which is no node"),
        ({0: "a", 99: "b"}, ValueError, "99, which is no node"),
        ([{0, 1}, {1, 2}], ValueError, "1 in two communities"),
        ([0, 1, 0], ValueError, "communities"),
        (3, TypeError, "communities must be"),
    ],
)
def test_a_partition_that_does_not_fit_is_refused_with_the_cause(communities, error, words):
    with pytest.raises(error, match=words):
        agent_layout(CLIQUES, communities=communities)


@pytest.mark.parametrize(("count", "words"), [(3, "lacks the node 18"), (5, "has the node 24")])
def test_the_hierarchy_of_another_graph_is_refused(count, words):
    hierarchy = community_hierarchy(nx.ring_of_cliques(count, 6), seed=0)
    with pytest.raises(ValueError, match=f"another graph: it {words}"):
        agent_layout(CLIQUES, communities=hierarchy)


def test_the_papers_method_refuses_communities():
    with pytest.raises(ValueError, match="cannot take communities"):
        agent_layout(CLIQUES, communities=SETS, method="paper")
