import copy
import itertools

import networkx as nx
import numpy as np
import pytest
from answers import numbers
from forms import forms, weighted_graphs
from hypothesis import given, settings
from public_data import public_graph
from samples import LAYOUTS, length, stacked
from scipy.spatial.distance import pdist

import nx_spmap

ODD_NODES = [10**12, "1", (1, 2), 1, frozenset("ab")]
WITHOUT_TRIANGLES = [nx.star_graph(30), nx.balanced_tree(2, 5), nx.complete_bipartite_graph(4, 9), nx.complete_graph(9)]


def test_no_nodes_and_one_node(layout):
    assert layout(nx.Graph()) == {}
    assert layout(nx.empty_graph(["only"]), center=(3, 4))["only"].tolist() == [3, 4]


@pytest.mark.parametrize("G", [nx.path_graph(2), nx.empty_graph(2), nx.empty_graph(9)])
@pytest.mark.parametrize("dim", [1, 2, 3])
def test_tiny_and_edgeless_graphs_get_distinct_points(layout, G, dim):
    assert pdist(stacked(layout(G, dim=dim, seed=0))).min() > 0.01


@pytest.mark.parametrize(
    "G", [nx.Graph(), nx.empty_graph(1), nx.empty_graph(3), nx.path_graph(2), nx.Graph([(0, 0)]), *WITHOUT_TRIANGLES]
)
def test_every_function_answers_on_degenerate_graphs(reader, G):
    assert np.isfinite(numbers(reader(G, seed=0))).all()


def boxes_overlap(one, other):
    return (one.min(axis=0) < other.max(axis=0)).all() and (other.min(axis=0) < one.max(axis=0)).all()


@pytest.mark.parametrize("iterations", [5, 1000])
def test_two_cycles_stand_side_by_side(flat_layout, iterations):
    points = stacked(
        flat_layout(nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(5)), iterations=iterations, seed=0)
    )
    assert not boxes_overlap(points[:5], points[5:])
    assert min(pdist(points[:5]).max(), pdist(points[5:]).max()) > 0.3


def test_two_cycles_keep_to_themselves_on_the_torus():
    G = nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(5))
    assert nx_spmap.neighbor_recall(G, nx_spmap.rpm_layout(G, seed=0), period=2) >= 0.95


@pytest.mark.parametrize("name", ["agent", "intermolecular"])
def test_the_components_of_netscience_are_packed_at_like_density(name):
    G, _ = public_graph("netscience")
    pos = LAYOUTS[name](G, seed=0)
    components = [stacked(pos, component) for component in nx.connected_components(G) if len(component) > 2]
    assert not any(itertools.starmap(boxes_overlap, itertools.combinations(components, 2)))
    areas_per_node = [points.var(axis=0).sum() / len(points) for points in components]
    assert max(areas_per_node) < 2 * min(areas_per_node)


def test_isolated_nodes_leave_the_frame_to_the_main_component(layout):
    G = nx.connected_watts_strogatz_graph(30, 4, 0.2, seed=0)
    G.add_nodes_from([30, 31])
    points = stacked(layout(G, seed=0))
    assert np.ptp(points[:30], axis=0).max() > 0.7 * np.ptp(points, axis=0).max()


def test_keys_are_the_nodes_in_graph_order(layout):
    pos = layout(nx.cycle_graph(ODD_NODES), seed=0)
    assert list(pos) == ODD_NODES
    assert {(point.dtype, point.shape) for point in pos.values()} == {(np.dtype("float64"), (2,))}


@settings(max_examples=2)
@given(weighted_graphs().filter(lambda G: len(G.edges) > 5))
def test_every_form_of_one_graph_gives_one_result(reader, G):
    """That all forms become the same arrays is tested with the reader, on many more graphs."""
    variants = forms(G)
    expected = numbers(reader(G, seed=0))
    for name in "labels", "filtered and directed", "igraph", "blocks":
        assert np.array_equal(np.sort(numbers(reader(variants[name], seed=0))), np.sort(expected)), name


def test_the_graph_is_not_changed(reader):
    G = nx.karate_club_graph()
    G.add_node("alone")
    before = copy.deepcopy(G)
    reader(G, seed=0)
    assert nx.utils.graphs_equal(G, before)


def test_a_matrix_is_not_changed(reader):
    matrix = nx.to_scipy_sparse_array(nx.karate_club_graph(), dtype=float)
    for array in (matrix.data, matrix.indices, matrix.indptr):
        array.flags.writeable = False
    assert np.isfinite(numbers(reader(matrix, seed=0))).all()


def test_what_is_no_graph_is_refused(reader):
    with pytest.raises(TypeError, match=r"graph|matrix"):
        reader(3.5)


@pytest.mark.parametrize("name", ["agent", "intermolecular", "rpm"])
@pytest.mark.parametrize("G", WITHOUT_TRIANGLES)
def test_graphs_without_triangles_or_full_of_them_get_sound_maps(name, G):
    assert pdist(stacked(LAYOUTS[name](G, seed=0))).min() > 0.01


def test_a_hub_of_100000_leaves_fills_a_disc():
    pos = nx_spmap.agent_layout(nx.star_graph(100_000), iterations=40, seed=0)
    assert np.median([length(pos, 0, leaf) for leaf in range(1, 1000)]) > 0.3
    assert nx_spmap.noise_nodes(nx.star_graph(100_000), seed=0) == set()
