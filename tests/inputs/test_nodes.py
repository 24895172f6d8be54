import igraph
import networkx as nx
import pytest

from nx_spmap._inputs.nodes import read_nodes


def named(*names):
    return read_nodes(igraph.Graph(len(names), vertex_attrs={"name": list(names)}))


def test_a_vertex_is_keyed_by_index_and_answers_to_its_name():
    nodes = named("a", None, "c")
    assert (list(nodes), nodes.labels) == ([0, 1, 2], ["a", 1, "c"])
    assert nodes.numbers(["c", 1, "a", "z", None, [0]]).tolist() == [2, 1, 0, -1, -1, -1]


def test_the_names_that_came_from_networkx_count_too():
    nodes = read_nodes(igraph.Graph.from_networkx(nx.grid_2d_graph(1, 3)))
    assert nodes.numbers([(0, 2), (0, 0)]).tolist() == [2, 0]


def test_a_name_that_two_vertices_share_is_refused_only_when_used():
    assert named("a", "a", "b").numbers(["b", 1]).tolist() == [2, 1]
    with pytest.raises(ValueError, match="2 vertices have the name 'a'"):
        named("a", "a", "b").numbers(["a"])


@pytest.mark.parametrize(
    ("names", "keys", "numbers"),
    [
        ((1, 2, 3), [3, 2, 1], [2, 1, 0]),  # 3 is no index
        ((1, 2, 3), [0, 1, 2], [0, 1, 2]),  # 0 is no name
        ((2, 0, 1), [0, 1, 2], [0, 1, 2]),  # as this package keys its results
        ((2, 0, 1), [2, 0, 1], [0, 1, 2]),  # the names in their order
        ((3, 0, 2, 1), [3, 2, 1], [0, 2, 3]),  # and with one left out
    ],
)
def test_whole_numbers_are_names_only_on_evidence(names, keys, numbers):
    assert named(*names).numbers(keys, ordered=True).tolist() == numbers


def test_a_number_that_could_be_either_is_an_index_with_a_warning():
    with pytest.warns(UserWarning, match="2 in fixed is the index of one vertex and the name of another"):
        assert named(2, 0, 1).numbers([2], warn_about="fixed").tolist() == [2]
