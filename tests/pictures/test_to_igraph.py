import igraph
import networkx as nx
import numpy as np
import pytest

from nx_spmap import igraph_clustering, igraph_layout

POINTS = [[0, 0], [1, 0], [2, 1], [3, 5]]


@pytest.mark.parametrize("names", [list("dcab"), [3, 0, 2, 1], [10, 1, 2, 3]])
def test_rows_follow_the_vertices_by_index_or_by_name(names):
    for g in igraph.Graph.from_networkx(nx.path_graph(names)), igraph.Graph(4, vertex_attrs={"name": names}):
        for pos in dict(zip(names, POINTS, strict=True)), dict(enumerate(POINTS)), np.array(POINTS):
            assert igraph_layout(pos, g).coords == POINTS


def test_without_a_graph_indices_are_sorted_and_other_keys_keep_their_order():
    for pos in dict(reversed(list(enumerate(POINTS)))), dict(zip("dcab", POINTS, strict=True)), POINTS:
        assert igraph_layout(pos).coords == POINTS


def test_a_vertex_without_a_position_is_named():
    with pytest.raises(ValueError, match=r"vertex 'b' has no position.*induced_subgraph"):
        igraph_layout({"a": (0, 0)}, igraph.Graph.TupleList([("a", "b")]))


def test_communities_may_name_their_vertices():
    g = igraph.Graph.TupleList([("a", "b"), ("b", "c")])
    assert igraph_clustering(g, [{"b"}, {"c", "a"}]).membership == igraph_clustering(g, [[1], [0, 2]]).membership
    assert igraph_clustering(g, [{"b"}, {"c", "a"}]).membership == [1, 0, 1]
    for communities, message in [(["ab", "bc"], "'b' is in two"), (["ab"], "'c' is in no"), (["abcd"], "'d' is no")]:
        with pytest.raises(ValueError, match=message):
            igraph_clustering(g, communities)
