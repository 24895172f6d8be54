"""The graph of the communities."""

import igraph
import networkx as nx
import numpy as np
import pytest
from drawn import CLUB, draw_anew, planted_hierarchy, texts
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap import agent_layout, community_graph

CLUBS = [name for _, name in CLUB.nodes(data="club")]
SETS = [{node for node in CLUB if CLUBS[node] == name} for name in ("Mr. Hi", "Officer")]


@given(st.integers(0, 999), st.sampled_from([1e-300, 1, 1e300]))
def test_weights_are_cut_sizes_and_enrichment_is_over_the_null_model_of_modularity(seed, unit):
    random = np.random.default_rng(seed)
    G = nx.gnp_random_graph(30, 0.1, seed=seed)
    weights = random.uniform(0.1, 2, G.number_of_edges())
    nx.set_edge_attributes(G, dict(zip(G.edges, weights, strict=True)), "plain")
    nx.set_edge_attributes(G, dict(zip(G.edges, unit * weights, strict=True)), "weight")
    labels = random.choice([-1, 0, 2, 5, 6], 30)
    graph = community_graph(G, planted_hierarchy([labels], level=0))

    members = {label: np.flatnonzero(labels == label).tolist() for label in set(labels) - {-1}}
    assert dict(graph.nodes(data="size")) == {label: len(nodes) for label, nodes in members.items()}
    clean = G.subgraph(np.flatnonzero(labels >= 0).tolist())
    for one in members:
        for other in members:
            cut = nx.cut_size(clean, members[one], members[other], "plain")
            assert graph.has_edge(one, other) == (one != other and cut > 0)
            if graph.has_edge(one, other):
                volumes = nx.volume(clean, members[one], "plain") * nx.volume(clean, members[other], "plain")
                assert graph[one][other]["weight"] / unit == pytest.approx(cut)
                assert graph[one][other]["enrichment"] == pytest.approx(cut * 2 * clean.size("plain") / volumes)


@pytest.mark.parametrize(
    ("communities", "names"),
    [
        ("club", ["Mr. Hi", "Officer"]),
        (np.array(CLUBS), ["Mr. Hi", "Officer"]),
        (SETS, [0, 1]),
        ({"a": SETS[0], "b": SETS[1]}, ["a", "b"]),
        ([9 if node in SETS[0] else 4 for node in CLUB], [9, 4]),
        (igraph.Clustering([int(node in SETS[1]) for node in CLUB]), [0, 1]),
    ],
)
def test_a_callers_partition_keeps_its_names(communities, names):
    graph = community_graph(CLUB, communities, weight=None)
    assert list(graph.nodes(data="size")) == [(name, 17) for name in names]
    assert list(graph.edges(data="weight")) == [(*names, 11)]


def test_level_picks_a_level_of_a_hierarchy_and_of_nothing_else():
    hierarchy = planted_hierarchy([np.arange(20) // 10, np.arange(20) // 5], level=1)
    G = nx.ring_of_cliques(4, 5)
    assert nx.is_isomorphic(community_graph(G, hierarchy), nx.cycle_graph(4))
    assert list(community_graph(G, hierarchy, level=0).edges(data="weight")) == [(0, 1, 2)]
    with pytest.raises(ValueError, match="level of a hierarchy"):
        community_graph(CLUB, "club", level=0)
    with pytest.raises(ValueError, match="another graph: it lacks the node 20"):
        community_graph(CLUB, hierarchy)


def test_graphs_without_nodes_edges_or_communities():
    assert len(community_graph(nx.Graph(), [])) == len(community_graph(CLUB, [-1] * 34)) == 0
    assert nx.utils.graphs_equal(
        community_graph(nx.empty_graph(2), ["a", "a"]), community_graph(nx.path_graph(2), ["a", "a"])
    )


def test_it_can_be_laid_out_drawn_and_saved(tmp_path):
    graph = community_graph(nx.ring_of_cliques(6, 5), np.arange(30) // 5)
    ax = draw_anew(graph, agent_layout(graph), node_size="size", edge_width="enrichment", labels=True)
    assert texts(ax) == list("012345")
    nx.write_graphml(graph, tmp_path / "communities.graphml")
    saved = nx.read_graphml(tmp_path / "communities.graphml", node_type=int)
    assert (saved.nodes, saved.adj) == (graph.nodes, graph.adj)
