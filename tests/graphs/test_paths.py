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
    lengths = np.array([1, 2, 5])
    G = nx.Graph()
    G.add_weighted_edges_from(zip("xxx", "abc", 7 * np.exp(-(lengths**2) / 2), strict=True))
    _, network = read_graph(G, "weight", None)
    assert edge_lengths(network) == pytest.approx(lengths)


def test_a_dense_graph_is_searched_in_smaller_blocks_so_that_ctrl_c_is_noticed():
    def rows_in_first_block(matrix):
        _, network = read_graph(matrix, None, None)
        _, rows = next(row_blocks(PathDistances(network), np.arange(600)))
        return len(rows)

    assert rows_in_first_block(sparse.eye(600, k=1)) == 600
    assert rows_in_first_block(sparse.csr_array(np.ones((600, 600)))) < 100
