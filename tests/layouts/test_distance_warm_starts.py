from functools import partial

import networkx as nx
import numpy as np
import pytest
from samples import stacked

from nx_spmap import intermolecular_layout, neighbor_recall, rpm_layout

LAYOUTS = {
    "intermolecular": intermolecular_layout,
    "torus": rpm_layout,
    "annealed": partial(rpm_layout, optimizer="anneal", iterations=200),
    "sphere": partial(rpm_layout, surface="sphere"),
}


@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.parametrize(
    ("G", "neighbors", "landmarks"),
    [
        (nx.ring_of_cliques(3, 6), [2, 3], None),
        (nx.star_graph(24), [5], None),  # its edges are no shorter than chance, and its leaves may trade places
        (nx.path_graph(12), [11], None),  # the new node sticks out of the frame
        (nx.cycle_graph(30), [0, 15], None),  # a short cut changes most distances
        (nx.barabasi_albert_graph(300, 1, seed=0), [7], 40),
    ],
)
def test_one_new_node_leaves_the_others_in_place(name, G, neighbors, landmarks):
    layout = partial(LAYOUTS[name], landmarks=landmarks)
    grown = nx.Graph(G.edges)
    grown.add_edges_from(("new", neighbor) for neighbor in neighbors)
    old = layout(G, seed=0)
    new = layout(grown, pos=old, seed=1)
    moves = stacked(new, G) - stacked(old)
    round_the_torus = (moves + 1) % 2 - 1
    assert np.linalg.norm(round_the_torus, axis=1).max() < 0.11
    assert np.abs(stacked(new)).max() <= 1


@pytest.mark.parametrize("name", ["intermolecular", "sphere"])
def test_a_map_that_has_doubled_makes_space(name):
    G = nx.grid_2d_graph(10, 10)
    old = LAYOUTS[name](G.subgraph(node for node in G if node[0] < 5), seed=0)
    grown = LAYOUTS[name](G, pos=old, seed=0)
    fresh = LAYOUTS[name](G, seed=0)
    assert neighbor_recall(G, grown) > 0.85 * neighbor_recall(G, fresh)  # on the sphere, 0.88 to 0.95 by seed


def test_new_rows_of_a_grid_sort_themselves():
    G = nx.grid_2d_graph(10, 10)
    old = LAYOUTS["sphere"](G.subgraph(node for node in G if node[0] < 7), seed=0)
    assert neighbor_recall(G, LAYOUTS["sphere"](G, pos=old, seed=0)) > 0.87  # a fresh map has 0.91
