import igraph
import networkx as nx
import numpy as np
import polars as pl
import pytest

from nx_spmap._inputs.frame import read_frame
from nx_spmap._inputs.nodes import read_nodes
from nx_spmap._inputs.storing import store_positions


def test_positions_may_be_integers_of_128_bits():
    pos = pl.DataFrame({"x": [0, 1], "y": [2, 2**100]}, schema={"x": pl.Int128, "y": pl.Int128})
    assert read_frame(range(2), pos, None, 2, 1, None).given.tolist() == [[0, 2], [1, 2.0**100]]


@pytest.mark.filterwarnings("error")
def test_positions_on_a_line_may_serve_as_their_own_fixed_nodes():
    fixed = {0: 0.0, 1: 1.0, 2: 0.0}
    frame = read_frame(range(3), fixed, fixed, 1, 1, None)
    assert (frame.pinned.all(), frame.given.ravel().tolist()) == (True, [0, 1, 0])


def test_a_fixed_node_that_has_left_is_ignored():
    assert read_frame("ab", {"a": (0, 0), "z": (1, 1)}, ["z", "a"], 2, 1, None).pinned.tolist() == [True, False]


def test_without_its_positions_a_part_of_the_frame_is_rescaled_again():
    frame = read_frame("abc", {"a": (9, 9)}, None, 2, None, None).induced(np.array([1, 2]))
    assert frame.fitted(np.array([[0.0, 0], [50, 0]]))["c"].tolist() == [1, 0]


def test_a_node_that_gets_no_position_loses_its_old_one():
    G = nx.path_graph(2)
    g = igraph.Graph(2)
    for pos in {0: "old", 1: "old"}, {1: "new"}:
        store_positions(G, "xy", pos)
        store_positions(g, "xy", pos)
    assert (nx.get_node_attributes(G, "xy"), g.vs["xy"]) == ({1: "new"}, [None, "new"])


def test_a_node_may_lack_the_attribute_of_positions_but_a_masked_coordinate_is_refused():
    G = nx.path_graph(2)
    G.nodes[1]["xy"] = (3, 4)
    for pos in "xy", G.nodes(data="xy"):
        assert read_frame(read_nodes(G), pos, None, 2, 1, None).known.tolist() == [False, True]
    with pytest.raises(ValueError, match="position of node 1"):
        read_frame(range(2), np.ma.masked_equal([[0, 0], [9, 1]], 9), None, 2, 1, None)
