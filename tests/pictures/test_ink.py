import io

import igraph
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from drawn import CIRCLE, CLUB, colors_at, draw_club, pixels
from scipy import sparse

from nx_spmap import draw_map, draw_torus

WEIGHTS = nx.get_edge_attributes(CLUB, "weight")


@pytest.mark.parametrize("unit", [1e-9, 1, 1e300])
def test_sizes_follow_the_values_in_any_unit_and_small_nodes_lie_on_top(unit):
    nodes = draw_club(node_size={node: unit * degree for node, degree in CLUB.degree}).collections[1]
    by_degree = sorted(CLUB, key=lambda node: -CLUB.degree[node])
    assert np.array_equal(nodes.get_offsets(), [CIRCLE[node] for node in by_degree])
    assert np.corrcoef(nodes.get_sizes(), [CLUB.degree[node] for node in by_degree])[0, 1] == pytest.approx(1)
    assert 10 < nodes.get_sizes()[-1] < nodes.get_sizes()[0] / 4 < 200


def test_a_single_number_is_taken_as_it_is():
    edges, nodes = draw_club(node_size=50, edge_width=2).collections
    assert (set(nodes.get_sizes()), set(edges.get_linewidths())) == ({50}, {2})


@pytest.mark.parametrize(
    "widths",
    [
        WEIGHTS,
        {(v, u): weight for (u, v), weight in WEIGHTS.items()},
        list(WEIGHTS.values()),
        CLUB.edges(data="weight"),
    ],
)
def test_each_way_to_give_widths_draws_them_alike(widths):
    lines = draw_club(edge_width="weight").collections[0]
    assert np.array_equal(draw_club(edge_width=widths).collections[0].get_linewidths(), lines.get_linewidths())
    weights = [WEIGHTS[edge] for edge in sorted(WEIGHTS)]
    assert np.array_equal(np.argsort(lines.get_linewidths(), kind="stable"), np.argsort(weights, kind="stable"))


def test_widths_stay_with_their_edges_when_nodes_are_left_out_and_parallel_edges_add():
    G = nx.MultiGraph([(0, 1, {"w": 99}), (1, 2, {"w": 2}), (1, 2, {"w": 2}), (2, 3, {"w": 3}), (3, 3, {"w": 99})])
    ax = draw_torus(G, {1: (0.9, 0), 2: (-0.9, 0), 3: (-0.5, 0)}, edge_width="w", color="red")
    lines = ax.collections[0]
    lengths = [round(float(np.ptp(segment[:, 0])), 3) for segment in lines.get_segments()]
    widths = dict(zip(lengths, lines.get_linewidths(), strict=True))
    assert sorted(lengths) == [0.1, 0.1, 0.4]
    assert widths[0.1] > 3 * widths[0.4]


@pytest.mark.parametrize("draw", [draw_map, draw_torus])
@pytest.mark.parametrize("kind", [nx.DiGraph, igraph.Graph.from_networkx, nx.to_scipy_sparse_array])
@pytest.mark.parametrize(("edges", "targets"), [([(0, 1)], [1]), ([(1, 0)], [0]), ([(0, 1), (1, 0)], [0, 1])])
def test_an_arrowhead_stands_just_outside_the_target(draw, kind, edges, targets):
    G = nx.empty_graph(2, nx.DiGraph)
    points = np.array([(-0.4, 0), (0.4, 0)])
    G.add_edges_from(edges)
    axes = [draw(kind(G), points, color="red", arrows=arrows, ax=plt.figure().gca()) for arrows in (True, False)]
    changed = np.flatnonzero((pixels(axes[0]) != pixels(axes[1])).any(axis=(0, 2)))
    reaches = np.abs(changed[:, None] - axes[0].transData.transform(points)[:, 0])
    assert sorted(set(reaches.argmin(axis=1))) == targets
    assert 3 < reaches.min(axis=1).min() < reaches.min(axis=1).max() < 25


@pytest.mark.filterwarnings("error")
def test_thousands_of_arrowheads_are_an_image_in_a_vector_file():
    G = nx.gnm_random_graph(300, 6000, seed=1, directed=True)
    file = io.StringIO()
    draw_map(G, nx.random_layout(G, seed=0), color="red", arrows=True).figure.savefig(file, format="svg")
    assert file.getvalue().count("<path") < 1000


def test_only_a_directed_graph_gets_arrows_unasked():
    G = nx.DiGraph([(0, 1)])
    points = [(0, 0), (1, 1)]
    images = [
        pixels(draw_map(graph, points, color="red", arrows=arrows, ax=plt.figure().gca()))
        for graph, arrows in [(G, None), (G, True), (nx.to_scipy_sparse_array(G), None), (nx.Graph(G), None)]
    ]
    assert [np.array_equal(image, images[0]) for image in images] == [True, True, False, False]
    with pytest.warns(UserWarning, match="not directed"):
        draw_club(arrows=True)


def test_edges_between_groups_are_fainter_and_those_within_are_tinted():
    ax = draw_map(nx.cycle_graph(4), [(0, 0), (1, 0), (1, 1), (0, 1)], color=list("xxyy"), edge_width=4)
    within, between = colors_at(ax, [(0.5, 0), (1, 0.5)]).astype(int)
    assert between.mean() > within.mean() + 30
    assert np.ptp(between) == 0 < np.ptp(within)


def test_edges_and_labels_show_on_a_dark_background():
    with plt.style.context("dark_background"):
        ax = draw_map(nx.path_graph(["a name", "b"]), [(0, 0), (1, 1)], color="red", edge_width=4, labels=True)
        assert colors_at(ax, [(0.5, 0.5)]).min() > 128
        x0, y0, x1, y1 = ax.texts[0].get_window_extent().extents.astype(int)
        assert np.median(pixels(ax)[-y1:-y0, x0:x1]) < 50 < 200 < pixels(ax)[-y1:-y0, x0:x1].max()


def test_a_complete_graph_shows_its_strong_edges_and_is_no_blot():
    points = np.random.default_rng(0).random((500, 2))
    weights = 2 - np.linalg.norm(points[:, None] - points, axis=2)
    ax = draw_map(sparse.csr_array(weights), points, color="red", node_size=0)
    assert 200 < np.median(colors_at(ax, points / 2 + 0.25)) < 254
    lines = ax.collections[0]
    lengths = np.linalg.norm(np.diff(lines.get_segments(), axis=1), axis=2).ravel()
    assert np.average(lengths, weights=lines.get_colors()[:, 3]) < 0.2  # the mean of all is 0.52


def test_large_layers_are_images_in_a_vector_file():
    G = nx.path_graph(6_000)
    file = io.StringIO()
    draw_map(G, nx.spiral_layout(G), color="red", labels=[7]).figure.savefig(file, format="svg")
    assert "<image" in file.getvalue()
    assert len(file.getvalue().split("<")) < 200
    assert not any(layer.get_rasterized() for layer in draw_club().collections)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("draw", [draw_map, draw_torus])
@pytest.mark.parametrize("G", [nx.empty_graph(0), nx.empty_graph(1), nx.path_graph(2, nx.DiGraph)], ids=len)
def test_tiny_graphs_on_one_spot_take_every_option(draw, G):
    ax = draw(G, dict.fromkeys(G, (0, 0)), labels=True, group_labels=True, node_size=G.degree, edge_width="weight")
    assert (pixels(ax).min() < 255) == (len(G) > 0 or draw is draw_torus)
    assert len(ax.texts) >= len(G)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"node_size": "club"}, "node 0 has 'Mr. Hi'"),
        ({"node_size": -1}, "at least 0"),
        ({"edge_width": "wieght"}, "the edges have 'weight'"),
        ({"edge_width": [1, 2]}, "each of the 78 edges"),
        ({"edge_width": {0: 1}}, "keyed by edges"),
        ({"edge_width": {(0, 1): np.inf}}, r"edge \(0, 1\) has inf"),
        ({"cmap": "virdis"}, "cmap must be"),
        ({"labels": -1}, "at least 0"),
        ({"labels": 2.5}, "labels must be"),
        ({"group_labels": 3}, "group_labels must be"),
        ({"group_labels": list("abc")}, "3 names for 2 groups"),
    ],
)
def test_a_bad_style_is_named(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        draw_club(**options)
