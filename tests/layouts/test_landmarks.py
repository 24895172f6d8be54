"""What both layouts of distances do with the nodes that are not landmarks."""

import tracemalloc
from functools import partial

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes import python
from samples import same, stacked
from scipy.spatial.distance import pdist

from nx_spmap import intermolecular_layout, rpm_layout
from nx_spmap._geometry.surfaces import Plane, Torus
from nx_spmap._layouts.landmarks import bytes_needed
from nx_spmap._layouts.overlap_removal import remove_overlaps

TREE = nx.barabasi_albert_graph(1500, 1, seed=0)  # most nodes are leaves with a twin
both = pytest.mark.parametrize("layout", [intermolecular_layout, rpm_layout])


def visible(points):
    """The share of nodes that keep a cell to themselves, on a square grid of 16 cells for each."""
    in_unit_square = (points - points.min(axis=0)) / np.ptp(points, axis=0).max()
    cells = np.floor(in_unit_square * 4 * len(points) ** 0.5)
    _, nodes_per_cell = np.unique(cells, axis=0, return_counts=True)
    return (nodes_per_cell == 1).sum() / len(points)


@given(st.integers(1, 60), st.integers(1, 3), st.integers(1, 60), st.booleans())
def test_movable_nodes_end_a_width_from_all_and_no_other_moves(count, dim, distinct, closed):
    random = np.random.default_rng(count)
    surface = Torus(np.ones(dim)) if closed else Plane()
    points = random.random((distinct, dim))[random.integers(distinct, size=count)]
    movable = random.random(count) < 0.8
    spread = remove_overlaps(points, movable, 0.005, surface, random)
    before = surface.lengths(points, points) + np.eye(count)
    after = surface.lengths(spread, spread) + np.eye(count)
    assert (after[movable] >= 0.005).all()
    staying = ~movable | (before.min(axis=1) >= 0.005)
    assert np.array_equal(spread[staying], points[staying])


@both
def test_twins_get_points_of_their_own_and_pins_keep_theirs(layout):
    pos = layout(TREE, landmarks=100, iterations=100, seed=0)
    assert visible(stacked(pos)) > 0.9
    pins = dict.fromkeys(range(1200, 1500), pos[0])
    again = layout(TREE, landmarks=20, pos=pos | pins, fixed=pins, iterations=5, seed=0)
    assert same({node: again[node] for node in pins}, pins)


@both
def test_items_that_are_truly_near_are_not_moved_apart(layout):
    points = np.repeat(np.random.default_rng(0).random((100, 2)), 2, axis=0) + [[0], [1e-5]] * 100
    pos = stacked(layout(dist=pdist(points), landmarks=range(0, 100, 2), iterations=100, seed=0))
    assert np.median(np.linalg.norm(pos[100::2] - pos[101::2], axis=1)) < 0.01  # a marker is 0.03 wide


@both
def test_nodes_without_edges_get_distinct_points(layout):
    assert pdist(stacked(layout(nx.empty_graph(9), landmarks=3, seed=0))).min() > 0.1


@both
def test_a_callback_sees_the_finished_map_last(layout):
    seen = []
    pos = layout(TREE.subgraph(range(99)), landmarks=9, iterations=3, seed=0, callback=lambda _, pos: seen.append(pos))
    assert same(seen[-1], pos)


@pytest.mark.parametrize("layout", [partial(intermolecular_layout, optimizer="quasi-newton"), rpm_layout])
@pytest.mark.parametrize(("count", "landmarks"), [(3000, 3000), (30_000, 64)])
def test_the_memory_that_is_checked_is_what_is_used(layout, count, landmarks):
    graph = nx.to_scipy_sparse_array(nx.cycle_graph(count))
    layout(graph[:30, :30], landmarks=9)
    tracemalloc.start()
    layout(graph, landmarks=landmarks, iterations=1, seed=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 0.4 < peak / bytes_needed(count, landmarks) < 1  # with few landmarks, RPM needs half of the other's


def test_the_number_of_blas_threads_changes_nothing():
    code = """
import networkx as nx, nx_spmap
G = nx.grid_2d_graph(80, 80)
for optimizer in "cg", "quasi-newton":
    pos = nx_spmap.intermolecular_layout(G, optimizer=optimizer, landmarks=99, iterations=5, seed=0)
    print(hash(tuple(map(tuple, pos.values()))))
"""
    assert python(code, OPENBLAS_NUM_THREADS="1") == python(code, OPENBLAS_NUM_THREADS="4")


def test_both_give_the_same_maps_without_the_compiler():
    code = """
import networkx as nx, nx_spmap
G = nx.cycle_graph(8)
maps = [nx_spmap.intermolecular_layout(G, potential=potential, iterations=2, seed=0) for potential in "AB"]
for surface in "torus", "sphere":
    for optimizer in "newton", "anneal":
        options = {"surface": surface, "optimizer": optimizer, "dim": 3, "rigidity": 1, "iterations": 3, "seed": 0}
        maps.append(nx_spmap.rpm_layout(G, pos=nx.circular_layout(G, dim=3, scale=0.5), **options))
print(*(x for pos in maps for point in pos.values() for x in point))
"""
    interpreted = np.array(python(code, NUMBA_DISABLE_JIT="1").split(), dtype=float)
    compiled = np.array(python(code, NUMBA_DISABLE_JIT="0").split(), dtype=float)
    assert interpreted == pytest.approx(compiled, abs=1e-3)
