import copy
from functools import partial

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import LAYOUTS, length, same, stacked
from scipy.spatial.distance import pdist

import nx_spmap

CLUB = nx.karate_club_graph()
STARTS = {
    "partial": {0: (0.5, 0.5), 7: (0, 1)},
    "empty": {},
    "extra keys": {**nx.circular_layout(CLUB), "gone": (9, 9)},
    "integers": {node: (node % 6, node // 6) for node in CLUB},
    "one point": dict.fromkeys(CLUB, (1, 1)),
    "one line": {node: (node, 0) for node in CLUB},
}


@pytest.mark.parametrize("start", STARTS)
def test_any_start_gives_a_sound_map_and_is_left_alone(layout, start):
    before = copy.deepcopy(STARTS[start])
    pos = layout(CLUB, pos=STARTS[start], seed=0)
    assert list(pos) == list(CLUB)
    assert pdist(stacked(pos)).min() > 0
    assert np.abs(stacked(pos)).max() <= 1 + 1e-12
    assert stacked(pos).std(axis=0).min() > 0.01
    assert same(STARTS[start], before)


def test_positions_are_matched_by_key(layout):
    start = nx.spring_layout(CLUB, seed=0)
    assert same(layout(CLUB, pos=start, seed=0), layout(CLUB, pos=dict(reversed(start.items())), seed=0))


@pytest.mark.filterwarnings("error")
def test_every_form_of_positions_and_pins_gives_one_map(layout):
    names = [f"member {node}" for node in CLUB]
    points = stacked(nx.spring_layout(CLUB, seed=0))
    g = igraph.Graph(list(CLUB.edges), vertex_attrs={"name": names, "xy": list(points)})
    expected = layout(g, pos=dict(enumerate(points)), fixed=[0, 5], iterations=5, seed=0)
    for pos, fixed in [
        (points, np.isin(CLUB, [0, 5])),
        (igraph.Layout(points.tolist()), g.vs[0, 5]),
        (dict(zip(names, points, strict=True)), [names[5], names[0]]),
        (pd.DataFrame(points, names).sort_index(), pd.Series({names[5]: True, names[1]: False, names[0]: True})),
        ("xy", nx.empty_graph([0, 5]).nodes),
    ]:
        assert same(layout(g, pos=pos, fixed=fixed, iterations=5, seed=0), expected)


@pytest.mark.parametrize("options", [{}, {"fixed": ["0"]}])
def test_keys_that_name_no_node_are_shown_beside_a_node(layout, options):
    with pytest.warns(UserWarning, match="'0'.* such as 0"):
        pos = layout(CLUB, pos={"0": (0, 0), "2": (5, 0)}, iterations=5, seed=0, **options)
    assert same(pos, layout(CLUB, iterations=5, seed=0))


@pytest.mark.parametrize("fixed", [[0], [], list(CLUB), [0, 16, 33]])
@pytest.mark.parametrize(("unit", "offset"), [(1, 0), (1, 1e6), (1e6, 0)])
def test_pins_return_exactly_and_set_the_scale(layout, fixed, unit, offset):
    start = {node: point * unit + offset for node, point in nx.spring_layout(CLUB, seed=0).items()}
    pos = layout(CLUB, pos=start, fixed=fixed, seed=0)
    assert all(np.array_equal(pos[node], start[node]) for node in fixed)
    if fixed:
        assert np.abs(stacked(pos) - offset).max() < 10 * unit
    if len(fixed) > 1:
        assert stacked(pos).std(axis=0).max() > 0.1 * unit


def test_free_nodes_gather_round_pins_in_several_components(flat_layout):
    G = nx.disjoint_union_all([nx.cycle_graph(6)] * 3)
    pins = {0: (0, 0), 6: (1000, 0)}
    pos = flat_layout(G, pos=pins, fixed=pins, seed=0)
    assert [pos[0].tolist(), pos[6].tolist()] == [[0, 0], [1000, 0]]
    assert all(0.1 < length(pos, node, node // 6 * 6) < 500 for node in range(12) if node % 6)
    assert np.abs(stacked(pos)).max() < 3000


@pytest.mark.parametrize("name", ["agent", "intermolecular"])
@pytest.mark.parametrize("options", [{"fixed": []}, {"scale": None}])
def test_random_positions_still_set_the_units(name, options):
    G = nx.grid_2d_graph(15, 15)
    points = stacked(LAYOUTS[name](G, pos=nx.random_layout(G, center=(50, 50), seed=0), seed=0, **options))
    assert 0.4 < np.abs(points - 50.5).max() < 1


def test_random_positions_are_not_taken_for_a_map_of_a_dense_graph():
    blocks = np.arange(60) % 2
    G = nx.from_numpy_array(np.where(blocks[:, None] == blocks, 1, 0.5))
    start = stacked(nx.random_layout(G, seed=0))
    points = stacked(nx_spmap.agent_layout(G, pos=dict(enumerate(start)), seed=0))
    assert np.corrcoef(pdist(start), pdist(points))[0, 1] < 0.2


@pytest.mark.parametrize("name", ["intermolecular", "rpm"])
def test_a_pin_acts_on_the_map_even_if_it_was_not_named_a_landmark(name):
    pins = [0, 16, 33]
    start = LAYOUTS[name](CLUB, seed=0)
    layout = partial(LAYOUTS[name], CLUB, pos=start, fixed=pins, seed=0)
    pinned = layout(landmarks=[1, 2, 3, 4])
    named = layout(landmarks=[1, 2, 3, 4, *pins])
    assert same(pinned, named)


@pytest.mark.parametrize("name", ["agent", "intermolecular", "rpm"])
@pytest.mark.parametrize("options", [{"fixed": [0, 1]}, {"fixed": [0, 1], "scale": 1e-313}, {"scale": 1e-313}])
def test_a_tiny_frame_beside_a_far_position_does_not_overflow(name, options):
    start = {0: (5, 0), 1: (5, 1e-313), 2: (1e100, 1e100)}
    pos = LAYOUTS[name](nx.cycle_graph(6), pos=start, iterations=2, seed=0, **options)
    assert np.isfinite(stacked(pos)).all()
    assert all(tuple(pos[node]) == start[node] for node in options.get("fixed", []))


def test_a_grid_stretches_between_its_pinned_corners():
    G = nx.grid_2d_graph(7, 7)
    corners = {(x, y): (10 * x, 10 * y) for x in (0, 6) for y in (0, 6)}
    for name in "agent", "intermolecular":
        pos = LAYOUTS[name](G, pos=corners, fixed=corners, seed=0)
        assert np.abs(stacked(pos) - 10 * np.array(G)).max() < 6


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fixed": [3]}, "node 3 is fixed but has no position"),
        ({"fixed": [3], "pos": {4: (0, 0)}}, "node 3 is fixed but has no position"),
        ({"fixed": ["3"], "pos": {3: (0, 0)}}, "node '3' is fixed but has no position"),
        ({"pos": {4: (0, np.nan)}}, "node 4"),
        ({"pos": {4: (0, 1, 2)}}, "node 4 must be 2"),
        ({"pos": [(0, 0)]}, "pos must be a dict"),
        ({"center": (0, 0, 0)}, "center must be 2"),
        ({"dim": 4}, "dim must be at most 3"),
        ({"scale": np.inf}, "scale"),
        ({"iterations": -1}, "iterations"),
        ({"seed": "one"}, "seed"),
        ({"n_jobs": 0}, "n_jobs"),
        ({"callback": 3}, "callback"),
        ({"colour": "red"}, "colour"),
    ],
)
@pytest.mark.filterwarnings("ignore:fixed has none of the nodes")
def test_bad_arguments_are_named(layout, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        layout(CLUB, **options)


@pytest.mark.parametrize("name", ["agent", "intermolecular", "rpm"])
@pytest.mark.parametrize("G", [nx.grid_2d_graph(10, 10), nx.les_miserables_graph(), nx.ring_of_cliques(20, 12)])
def test_yesterdays_map_takes_a_new_node(name, G):
    old = LAYOUTS[name](G, seed=0)
    grown = G.copy()
    neighbor = list(G)[25]
    heaviest = max(weight for *_, weight in G.edges(data="weight", default=1))
    second_neighbor = next(iter(G[neighbor]))
    grown.add_edges_from([("new", neighbor), ("new", second_neighbor)], weight=heaviest)
    new = LAYOUTS[name](grown, pos=old, seed=1)
    moves = stacked(new, [*G, "new"]) - stacked(old, [*G, neighbor])
    moves = np.linalg.norm((moves + 1) % 2 - 1 if name == "rpm" else moves, axis=1)
    assert moves[:-1].mean() < 0.05
    assert moves[-1] < 0.35


@pytest.mark.parametrize("name", ["agent", "intermolecular"])
@pytest.mark.parametrize("options", [{}, {"scale": None}, {"fixed": [0]}, {"fixed": [0, 50, 101]}], ids=str)
def test_its_own_map_given_back_many_times_keeps_the_size_of_every_component(name, options):
    parts = [nx.connected_caveman_graph(10, 10), nx.cycle_graph(20), *map(nx.complete_graph, (2, 3)), nx.path_graph(5)]
    G = nx.disjoint_union_all(parts)
    first = pos = LAYOUTS[name](G, seed=0)
    for seed in range(10):
        pos = LAYOUTS[name](G, pos=pos, seed=seed, **options)
    for component in nx.connected_components(G):
        assert 0.7 < pdist(stacked(pos, component)).mean() / pdist(stacked(first, component)).mean() < 1.4


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_the_map_fills_center_plus_or_minus_scale(layout, dim):
    center = np.arange(dim) + 5.0
    offsets = stacked(layout(CLUB, dim=dim, scale=3, center=center, seed=0)) - center
    assert offsets.shape == (34, dim)
    assert 2.3 < np.abs(offsets).max() <= 3 + 1e-12


def test_positions_are_stored_on_request(layout):
    G = CLUB.copy()
    graph = igraph.Graph.Famous("Zachary")
    assert same(layout(G, store_pos_as="xy", seed=0), nx.get_node_attributes(G, "xy"))
    assert same(layout(graph, store_pos_as="xy", seed=0), dict(enumerate(graph.vs["xy"])))


def test_a_callback_sees_each_step_and_changes_nothing(layout):
    seen = []
    pos = layout(CLUB, iterations=8, seed=0, callback=lambda step, pos: seen.append((step, pos)))
    assert [step for step, _ in seen] == list(range(8))
    assert same(seen[-1][1], pos)
    assert not same(seen[0][1], pos)
    assert same(layout(CLUB, iterations=8, seed=0), pos)


@st.composite
def calls(draw):
    count = draw(st.integers(2, 14))
    dim = draw(st.integers(1, 3))
    node = st.integers(0, count - 1)
    G = draw(st.sampled_from([nx.Graph, nx.MultiDiGraph]))()
    G.add_nodes_from(draw(st.permutations(range(count))))
    G.add_weighted_edges_from(draw(st.lists(st.tuples(node, node, st.floats(0, 1e30)), max_size=30)))
    pos = draw(st.dictionaries(node, st.tuples(*[st.floats(-1e9, 1e9)] * dim)))
    # No pin repeats, since a list such as [0, 1, 1] is a mask.
    fixed = draw(st.none() | st.lists(st.sampled_from(list(pos)), unique=True)) if pos else None
    options = {"pos": pos, "fixed": fixed, "dim": dim, "iterations": draw(st.sampled_from([0, 1, 2, 12]))}
    return G, options | draw(st.sampled_from([{}, {"weight": None}, {"distance": "weight"}, {"scale": None}]))


@settings(max_examples=50)
@given(calls(), st.integers(0, 2**70))
def test_any_call_gives_finite_repeatable_positions_with_pins_kept(layout, call, seed):
    G, options = call
    before = copy.deepcopy(G)
    pos = layout(G, seed=seed, **options)
    assert list(pos) == list(G)
    assert np.isfinite(stacked(pos)).all()
    assert all(tuple(pos[node]) == options["pos"][node] for node in options["fixed"] or [])
    assert same(pos, layout(G, seed=seed, **options))
    assert nx.utils.graphs_equal(G, before)


@given(calls(), st.integers(0, 99))
def test_any_graph_gives_a_partition_with_the_noise_alone(call, seed):
    G, _ = call
    communities = nx_spmap.superparamagnetic_communities(G, seed=seed)
    assert nx.community.is_partition(G, communities)
    assert all({node} in communities for node in nx_spmap.noise_nodes(G, seed=seed))
