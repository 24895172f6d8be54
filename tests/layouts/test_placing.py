"""Warm starts, alignment with pins, and the packing of components, which the flat layouts share."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist, pdist
from scipy.stats import ortho_group

from nx_spmap._graphs.components import label_components
from nx_spmap._inputs.frame import read_frame
from nx_spmap._inputs.graphs import read_graph
from nx_spmap._layouts.componentwise import map_components
from nx_spmap._layouts.placing import place_components
from nx_spmap._layouts.warm_start import fill_from_neighbors, warm_components
from nx_spmap._layouts.watcher import Watcher

GRID = nx.grid_2d_graph(10, 10)
GRID_POINTS = np.array(GRID, dtype=float)


def read(G, pos, fixed=None):
    nodes, network = read_graph(G, "weight", None)
    return network, label_components(network), read_frame(nodes, pos, fixed, 2, 1, None)


@pytest.mark.parametrize(
    ("G", "pos", "is_warm"),
    [
        (GRID, GRID_POINTS, True),
        (GRID, {node: node for node in GRID if node[0] < 3}, True),
        (GRID, {node: node for node in GRID if node[0] < 1}, False),
        (GRID, np.random.default_rng(0).permutation(GRID_POINTS), False),
        (GRID, np.full((100, 2), 0.1), False),
        (nx.complete_graph(9), np.random.default_rng(0).random((9, 2)), True),
    ],
)
def test_positions_are_kept_if_they_are_enough_and_beat_chance(G, pos, is_warm):
    assert warm_components(*read(G, pos)).tolist() == [is_warm]


def test_random_positions_are_not_taken_for_a_map():
    for seed in range(100):
        pos = nx.random_layout(GRID, seed=seed)
        assert not warm_components(*read(GRID, pos)).any()


def test_new_nodes_rest_at_the_weighted_mean_of_their_neighbours():
    G = nx.path_graph(4)
    G.edges[2, 3]["weight"] = 2
    network, _, frame = read(G, {0: (0, 0), 3: (5, 0)})
    assert fill_from_neighbors(network, frame.given, frame.known)[:, 0] == pytest.approx([0, 2, 4, 5], abs=1e-3)


@given(st.integers(0, 99))
def test_a_fresh_map_is_turned_mirrored_and_scaled_onto_its_pins(seed):
    wanted = 7 * GRID_POINTS @ ortho_group.rvs(2, random_state=seed) + [100, -3]
    pins = {node: wanted[10 * node[0] + node[1]] for node in [(0, 0), (9, 2), (3, 8)]}
    _, components, frame = read(GRID, {**pins, (5, 5): (1e4, 1e4)}, pins)  # a mere start does not count beside pins
    assert place_components(GRID_POINTS, components, frame, np.array([False])).points == pytest.approx(wanted)


def test_pins_that_fall_together_in_the_fresh_map_do_not_blow_it_up():
    fresh = GRID_POINTS.copy()
    fresh[1] = fresh[0] + 1e-9
    _, components, frame = read(GRID, {(0, 0): (0, 0), (0, 1): (1, 0)}, [(0, 0), (0, 1)])
    assert np.abs(place_components(fresh, components, frame, np.array([False])).points).max() < 50


def test_components_with_one_pin_each_do_not_meet():
    pins = {0: (0, 0), 199: (-10, -10)}  # corners, with the components reaching towards each other
    _, components, frame = read(nx.disjoint_union(GRID, GRID), pins, pins)
    points = place_components(np.r_[-GRID_POINTS, -GRID_POINTS], components, frame, np.array([False, False])).points
    assert cdist(points[:100], points[100:]).min() > 1
    assert pdist(points[:100]).max() > 3


@pytest.mark.parametrize(("position", "stays"), [((30, 30), True), ((4.5, 4.5), False)])
def test_a_lone_node_keeps_its_place_unless_a_component_covers_it(position, stays):
    _, components, frame = read(nx.disjoint_union(GRID, nx.empty_graph(1)), np.r_[GRID_POINTS, [position]])
    placement = place_components(frame.given, components, frame, np.array([True, False]))
    points = placement.packed(components, 3)
    assert np.array_equal(points[:100], GRID_POINTS)
    assert np.array_equal(points[100], position) == stays
    assert cdist(points[:100], points[100:]).min() >= 3


def test_a_lone_pinned_node_keeps_a_pinned_component_from_growing_without_bound():
    pins = {0: (0, 0), 100: (1000, 0), 101: (1001, 0)}
    _, components, frame = read(nx.disjoint_union(GRID, nx.empty_graph(2)), pins, pins)
    fresh = np.r_[GRID_POINTS, GRID_POINTS[:2]]
    points = place_components(fresh, components, frame, np.zeros(3, bool)).points
    assert pdist(points[:100]).max() < 10


class Recorder:
    """Grows every component as a unit grid, and notes what it is asked to refine."""

    refined = None

    def __call__(self, batch, report):
        if batch.start is not None:
            self.refined = batch.members.tolist()
            return batch.start
        grids = []
        for size in np.diff(batch.bounds):
            rows, columns = np.divmod(np.arange(size), size**0.5)
            grids.append(np.c_[rows, columns])
        return np.concatenate(grids)


def test_components_are_drawn_at_one_density():
    G = nx.disjoint_union(GRID, nx.grid_2d_graph(4, 4))
    points = map_components(Recorder(), *read(G, None), Watcher(None, None, dict))
    assert pdist(points[:100]).min() == pytest.approx(pdist(points[100:]).min(), rel=0.01)


def test_only_a_component_with_several_pins_is_refined_between_them():
    mapper = Recorder()
    pins = {0: (0, 0), 100: (50, 0), 199: (90, 0)}
    map_components(mapper, *read(nx.disjoint_union(GRID, GRID), pins, pins), Watcher(None, None, dict))
    assert mapper.refined == list(range(100, 200))


def test_a_warm_component_keeps_the_very_positions_that_it_was_given():
    _, components, frame = read(GRID, GRID_POINTS**2)
    assert np.array_equal(place_components(GRID_POINTS, components, frame, np.array([True])).points, GRID_POINTS**2)
