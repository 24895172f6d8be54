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
SPOTS = np.array(GRID, dtype=float)


def read(G, pos, fixed=None):
    nodes, network = read_graph(G, "weight", None)
    return network, label_components(network), read_frame(nodes, pos, fixed, 2, 1, None)


@pytest.mark.parametrize(
    ("G", "pos", "settled"),
    [
        (GRID, SPOTS, True),
        (GRID, {node: node for node in GRID if node[0] < 3}, True),
        (GRID, {node: node for node in GRID if node[0] < 1}, False),
        (GRID, np.random.default_rng(0).permutation(SPOTS), False),
        (GRID, np.full((100, 2), 0.1), False),
        (nx.complete_graph(9), np.random.default_rng(0).random((9, 2)), True),
    ],
)
def test_positions_are_kept_if_they_are_enough_and_beat_chance(G, pos, settled):
    assert warm_components(*read(G, pos)).tolist() == [settled]


def test_scatter_is_not_taken_for_a_map():
    assert not any(warm_components(*read(GRID, nx.random_layout(GRID, seed=seed)))[0] for seed in range(100))


def test_new_nodes_rest_at_the_weighted_mean_of_their_neighbours():
    G = nx.path_graph(4)
    G.edges[2, 3]["weight"] = 2
    network, _, frame = read(G, {0: (0, 0), 3: (5, 0)})
    assert fill_from_neighbors(network, frame.given, frame.known)[:, 0] == pytest.approx([0, 2, 4, 5], abs=1e-3)


@given(st.integers(0, 99))
def test_a_fresh_map_is_turned_mirrored_and_scaled_onto_its_pins(seed):
    wanted = 7 * SPOTS @ ortho_group.rvs(2, random_state=seed) + [100, -3]
    pins = {node: wanted[10 * node[0] + node[1]] for node in [(0, 0), (9, 2), (3, 8)]}
    _, pieces, frame = read(GRID, {**pins, (5, 5): (1e4, 1e4)}, pins)  # a mere start does not count beside pins
    assert place_components(SPOTS, pieces, frame, np.array([False])).points == pytest.approx(wanted)


def test_pins_that_fall_together_in_the_fresh_map_do_not_blow_it_up():
    fresh = SPOTS.copy()
    fresh[1] = fresh[0] + 1e-9
    _, pieces, frame = read(GRID, {(0, 0): (0, 0), (0, 1): (1, 0)}, [(0, 0), (0, 1)])
    assert np.abs(place_components(fresh, pieces, frame, np.array([False])).points).max() < 50


def test_pieces_with_one_pin_each_do_not_meet():
    pins = {0: (0, 0), 199: (-10, -10)}  # corners, with the pieces reaching towards each other
    _, pieces, frame = read(nx.disjoint_union(GRID, GRID), pins, pins)
    points = place_components(np.r_[-SPOTS, -SPOTS], pieces, frame, np.array([False, False])).points
    assert cdist(points[:100], points[100:]).min() > 1
    assert pdist(points[:100]).max() > 3


@pytest.mark.parametrize(("spot", "stays"), [((30, 30), True), ((4.5, 4.5), False)])
def test_a_lone_node_keeps_its_place_unless_a_piece_covers_it(spot, stays):
    _, pieces, frame = read(nx.disjoint_union(GRID, nx.empty_graph(1)), np.r_[SPOTS, [spot]])
    placement = place_components(frame.given, pieces, frame, np.array([True, False]))
    points = placement.packed(pieces, 3)
    assert np.array_equal(points[:100], SPOTS)
    assert np.array_equal(points[100], spot) == stays
    assert cdist(points[:100], points[100:]).min() >= 3


def test_a_lone_pinned_node_keeps_a_pinned_piece_from_growing_without_bound():
    pins = {0: (0, 0), 100: (1000, 0), 101: (1001, 0)}
    _, pieces, frame = read(nx.disjoint_union(GRID, nx.empty_graph(2)), pins, pins)
    assert pdist(place_components(np.r_[SPOTS, SPOTS[:2]], pieces, frame, np.zeros(3, bool)).points[:100]).max() < 10


class Recorder:
    """Grows every piece as a unit grid, and notes what it is asked to refine."""

    refined = None

    def grow(self, members, bounds, report):
        sizes = np.diff(bounds)
        return np.concatenate([np.column_stack(np.divmod(np.arange(size), size**0.5)) for size in sizes])

    def refine(self, members, bounds, start, pinned, report):
        self.refined = members.tolist()
        return start


def test_pieces_are_drawn_at_one_density():
    G = nx.disjoint_union(GRID, nx.grid_2d_graph(4, 4))
    points = map_components(Recorder(), *read(G, None), Watcher("", False, None, dict))
    assert pdist(points[:100]).min() == pytest.approx(pdist(points[100:]).min(), rel=0.01)


def test_only_a_piece_with_several_pins_is_refined_between_them():
    mapper, pins = Recorder(), {0: (0, 0), 100: (50, 0), 199: (90, 0)}
    map_components(mapper, *read(nx.disjoint_union(GRID, GRID), pins, pins), Watcher("", False, None, dict))
    assert mapper.refined == list(range(100, 200))


def test_a_settled_piece_keeps_the_very_positions_that_it_was_given():
    _, pieces, frame = read(GRID, SPOTS**2)
    assert np.array_equal(place_components(SPOTS, pieces, frame, np.array([True])).points, SPOTS**2)
