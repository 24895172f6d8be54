import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import minimize_scalar
from scipy.spatial.distance import squareform

from nx_spmap import distance_matrix, map_aberration, neighbor_recall, stress

MEASURES = [map_aberration, neighbor_recall, stress]


@given(st.integers(0, 99), st.sampled_from([None, 1.0, (1.0, 0.4)]))
def test_the_measures_match_their_definitions(seed, period):
    random = np.random.default_rng(seed)
    D = distance_matrix(random.random((30, 4)))
    points = random.uniform(-1, 1, (30, 2))
    along_axes = np.abs(points[:, None] - points)
    if period is not None:
        along_axes = np.minimum(along_axes % period, period - along_axes % period)
    L = np.linalg.norm(along_axes, axis=2)
    pos = dict(enumerate(points))

    aberrations = np.abs(D / D.max() - L / L.max()).sum(axis=1)
    assert map_aberration(D, pos, period=period, per_node=True) == pytest.approx(dict(enumerate(aberrations)))
    assert map_aberration(D, pos, period=period) == pytest.approx(aberrations.mean())
    best = minimize_scalar(lambda scale: ((scale * L - D) ** 2).sum() / (D**2).sum())
    assert stress(D, pos, period=period) == pytest.approx(best.fun)
    true_neighbors = D.argsort()[:, 1:11]
    map_neighbors = L.argsort()[:, 1:11]
    hits = [len(set(true) & set(drawn)) for true, drawn in zip(true_neighbors, map_neighbors, strict=True)]
    assert neighbor_recall(D, pos, period=period) == pytest.approx(np.mean(hits) / 10)


@given(st.integers(0, 99))
def test_a_graphs_recall_counts_its_neighbours_among_as_many_on_the_map(seed):
    G = nx.gnm_random_graph(25, 30, seed=seed)
    pos = nx.random_layout(G, seed=seed)
    nearest = distance_matrix(list(pos.values())).argsort()
    expected = {u: len(set(G[u]) & set(nearest[u, 1 : len(G[u]) + 1])) / len(G[u]) for u in G if G[u]}
    assert neighbor_recall(G, pos, per_node=True) == pytest.approx(expected)


@pytest.mark.parametrize("unit", [1, 1e-200, 1e90])
def test_an_exact_map_is_perfect_despite_gaps_in_the_graph_and_the_map(unit):
    G = nx.disjoint_union(nx.path_graph(5), nx.path_graph(4))
    pos = {node: (unit * (node + 50 * (node > 4)), 0) for node in range(8)}
    assert (map_aberration(G, pos), stress(G, pos)) == pytest.approx((0, 0), abs=1e-12)
    assert neighbor_recall(G, pos) == neighbor_recall(G, pos, k=3) == 1


def test_a_sample_of_nodes_is_judged_by_paths_through_the_whole_graph():
    pos = {0: (0, 0), 2: (1, 0), 4: (4, 0)}
    assert map_aberration(nx.path_graph(5), pos, per_node=True) == {0: 0.25, 2: 0.5, 4: 0.25}


@pytest.mark.parametrize("measure", MEASURES)
def test_a_map_of_another_graph_and_a_wrong_period_are_refused(measure):
    with pytest.raises(ValueError, match="pos has none of the nodes"):
        measure(nx.path_graph(3), {"a": (0, 0)})
    with pytest.raises(ValueError, match="period"):
        measure(nx.path_graph(1), {0: (0, 0)}, period=(1, 2, 3))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("measure", MEASURES)
def test_every_form_of_distances_and_positions_gives_one_value(measure):
    random = np.random.default_rng(0)
    names = [f"item {number}" for number in range(30)]
    D = distance_matrix(random.random((30, 4)))
    points = random.random((30, 2))
    labelled = pd.DataFrame(D, names, names).sort_index()
    pos = dict(zip(names, points, strict=True))
    g = igraph.Graph(30, vertex_attrs={"name": names})
    found = [measure(pos=points, dist=dist) for dist in (D, squareform(D), sparse.csr_array(D))]
    found += [measure(G, pos, dist=labelled) for G in (None, nx.empty_graph(names), g)]
    found += [measure(labelled, pd.DataFrame(points, names)), measure(g, igraph.Layout(points.tolist()), dist=labelled)]
    assert found == pytest.approx([measure(D, dict(enumerate(points)))] * 8)


def test_items_at_an_infinite_distance_are_not_compared():
    D = nx.floyd_warshall_numpy(nx.disjoint_union(nx.path_graph(3), nx.path_graph(3)))
    line = np.array([[0], [1], [2], [50], [51], [52]])
    assert [measure(pos=line, dist=D) for measure in MEASURES] == pytest.approx([0, 1, 0], abs=1e-12)


def test_on_a_sphere_lengths_are_arcs():
    directions = np.random.default_rng(0).normal(size=(30, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    angles = np.arccos(np.clip(directions @ directions.T, -1, 1)).round(7)
    points = 5 * directions + [1, 2, 3]
    assert [measure(angles, points, surface="sphere") for measure in MEASURES] == pytest.approx([0, 1, 0], abs=1e-5)
    assert stress(angles, points) > 0.005
    with pytest.raises(ValueError, match="no period"):
        stress(angles, points, surface="sphere", period=2)


def test_the_torus_has_rpms_period_unless_told():
    assert stress(nx.cycle_graph(4), [[0], [0.5], [1], [1.5]], surface="torus") == pytest.approx(0, abs=1e-12)


@pytest.mark.filterwarnings("error")
def test_an_adjacency_matrix_is_told_from_distances_with_duplicates():
    points = np.array([[0], [0], [1], [3]])
    assert stress(distance_matrix(points), points) == pytest.approx(0, abs=1e-12)
    with pytest.warns(UserWarning, match="from_numpy_array"):
        stress(nx.to_numpy_array(nx.path_graph(4)), points)


def test_a_node_as_near_as_the_kth_neighbour_counts_despite_rounding():
    G = nx.Graph([(0, 1, {"km": 0.1}), (1, 2, {"km": 0.2}), (0, 3, {"km": 0.3}), (3, 4, {"km": 1})])
    assert neighbor_recall(G, [[0], [1], [2], [-5], [-9]], k=2, distance="km", per_node=True)[0] == 1
