import networkx as nx
import numpy as np
import pytest
from forms import weighted_graphs
from hypothesis import given
from scipy import sparse

from nx_spmap._graphs.paths import PathDistances, edge_lengths, row_blocks
from nx_spmap._inputs.graphs import read_graph


@given(weighted_graphs())
def test_paths_are_networkxs_in_units_of_the_longest_edge(G):
    for edge in G.edges.values():
        edge["weight"] -= 1  # a length of 0 is still an edge
    longest = max((length for *_, length in G.edges(data="weight")), default=0) or 1
    rows = PathDistances(read_graph(G, None, "weight")[1]).rows(np.arange(len(G)))
    assert rows == pytest.approx(nx.floyd_warshall_numpy(G) / longest)


def test_lengths_from_weights_undo_the_gaussian():
    G = nx.Graph([(0, node + 1, {"weight": 7 * np.exp(-(length**2) / 2)}) for node, length in enumerate([1, 2, 5])])
    assert edge_lengths(read_graph(G, "weight", None)[1]) == pytest.approx([1, 2, 5])


def test_a_dense_graph_is_searched_in_smaller_blocks_so_that_ctrl_c_is_heard():
    def first_block(matrix):
        return next(row_blocks(PathDistances(read_graph(matrix, None, None)[1]), np.arange(600)))[0].stop

    assert first_block(sparse.eye(600, k=1)) == 600
    assert first_block(sparse.csr_array(np.ones((600, 600)))) < 100
