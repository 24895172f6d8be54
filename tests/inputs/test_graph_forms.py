import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from forms import forms, weighted_graphs
from hypothesis import given
from scipy import sparse

from nx_spmap._inputs.graphs import read_graph


def edges(G, weight="weight", distance=None):
    network = read_graph(G, weight, distance)[1]
    assert network.heads.dtype == network.tails.dtype == np.int32
    values = network.weights if distance is None else network.lengths
    return list(zip(network.heads.tolist(), network.tails.tolist(), values.tolist(), strict=True))


@given(weighted_graphs())
def test_every_form_of_a_graph_has_the_same_edges(G):
    expected = sorted((min(u, v), max(u, v), weight) for u, v, weight in G.edges(data="weight"))
    assert [name for name, form in forms(G).items() if edges(form) != expected] == []


@pytest.mark.parametrize("kind", ["coo", "csr"])
def test_repeated_entries_add_before_they_are_judged_and_stay_as_they_were(kind):
    values = np.array([4.0, -1.0, 5.0])
    columns = np.array([1, 1, 2])
    layout = (values, ([0, 0, 1], columns)) if kind == "coo" else (values, columns, [0, 2, 3, 3])
    matrix = getattr(sparse, f"{kind}_array")(layout, shape=(3, 3))
    assert edges(matrix) == edges(matrix, distance="distance") == [(0, 1, 3), (1, 2, 5)]
    assert matrix.data.tolist() == [4, -1, 5]


def test_a_stored_zero_is_a_length_but_the_padding_of_a_block_is_not():
    matrix = sparse.csr_array(([0.0, 2.0], ([0, 1], [1, 2])), shape=(4, 4))
    assert edges(matrix, distance="distance") == [(0, 1, 0), (1, 2, 2)]
    matrix.data[0] = 1
    assert edges(matrix.tobsr((2, 2)), distance="distance") == [(0, 1, 1), (1, 2, 2)]


def test_of_lengths_the_shortest_counts():
    G = nx.MultiDiGraph([(0, 1, {"km": 5}), (0, 1, {"km": 3}), (1, 0, {"km": 4})])
    assert edges(G, distance="km") == [(0, 1, 3)]


@pytest.mark.parametrize("weight", [2.0, "2"])
def test_a_weight_that_a_file_leaves_out_is_1_in_igraph_too(tmp_path, weight):
    nx.write_graphml(nx.Graph([(0, 1, {"weight": weight}), (1, 2, {})]), tmp_path / "g.graphml")
    assert edges(igraph.read(str(tmp_path / "g.graphml"))) == [(0, 1, 2), (1, 2, 1)]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["Weight", "WEIGHT", "value"])
@pytest.mark.parametrize("convert", [nx.Graph, igraph.Graph.from_networkx])
def test_a_weight_under_another_name_is_pointed_out(name, convert):
    G = convert(nx.Graph([(0, 1, {name: 20}), (1, 2, {name: 1})]))
    with pytest.warns(UserWarning, match=f"weight='{name}'"):
        assert edges(G) == edges(G, weight=None)
    assert edges(convert(nx.Graph([(0, 1, {name: 20, "weight": 1})]))) == [(0, 1, 1)]


@pytest.mark.parametrize(
    ("data", "call"),
    [
        (np.eye(3), "from_numpy_array"),
        (pd.DataFrame(np.eye(3)), "from_pandas_adjacency"),
        (pd.DataFrame({"source": list("abc"), "target": list("bca")}), "from_pandas_edgelist"),
        (sparse.eye(3, 2), "coupling_graph"),
    ],
)
def test_a_table_is_refused_with_the_call_to_make(data, call):
    with pytest.raises((TypeError, ValueError), match=call):
        edges(data)


def test_parallel_weights_add_up_to_the_largest_float_at_most():
    assert edges(nx.MultiGraph([(0, 1, {"weight": 1e308})] * 2)) == [(0, 1, np.finfo(np.float64).max)]


def test_an_igraph_attribute_without_any_value_is_one_that_no_edge_has():
    with pytest.raises(ValueError, match="distance='km' names no edge attribute; the edges have 'mile'"):
        edges(igraph.Graph([(0, 1)], edge_attrs={"km": [None], "mile": [3]}), distance="km")
