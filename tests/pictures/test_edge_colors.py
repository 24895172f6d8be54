"""The colours of edges, and edges of negative weight."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from drawn import CIRCLE, CLUB, draw_anew, draw_club, holds, legend, node_colors, pixels
from matplotlib import colormaps
from matplotlib.colors import to_rgb
from scipy import sparse

from nx_spmap import draw_map, draw_torus
from nx_spmap._pictures.palette import GREY, distinct_colors

ZIGZAG = np.array([(0, 0), (0.2, 0.2), (0.4, 0), (0.6, 0.2)])
KINDS = ["road", "rail", None]
PATH = nx.Graph([(0, 1, {"kind": "road"}), (1, 2, {"kind": "rail"}), (2, 3, {})])


def edge_colors(ax):
    return ax.collections[0].get_colors()[:, :3]


@pytest.mark.parametrize("draw", [draw_map, draw_torus])
@pytest.mark.parametrize(
    ("G", "kinds"),
    [
        (PATH, "kind"),
        (igraph.Graph.from_networkx(PATH), "kind"),
        (PATH, KINDS),
        (PATH, pd.Series(KINDS)),
        (PATH, PATH.edges(data="kind")),
        (PATH, {(1, 0): "road", (1, 2): "rail"}),
        (nx.to_scipy_sparse_array(PATH), {(1, 0): "road", (1, 2): "rail"}),
        (nx.MultiDiGraph([(0, 1), (3, 2), (1, 0, {"kind": "road"}), (2, 1, {"kind": "rail"}), (2, 1)]), "kind"),
    ],
)
def test_each_way_to_give_classes_colours_them_alike_and_a_gap_is_grey(draw, G, kinds):
    ax = draw(G, ZIGZAG, color="black", edge_color=kinds)
    assert edge_colors(ax) == pytest.approx(np.array([*distinct_colors()[[1, 0]], GREY])[:, :3])
    assert legend(ax) == ["rail", "road"]
    assert [to_rgb(line.get_color()) for line in ax.get_legend().legend_handles] == pytest.approx(
        edge_colors(ax)[1::-1]
    )


@pytest.mark.parametrize(
    ("given", "expected"),
    [("red", "rrr"), ((0, 0, 1, 0.5), "bbb"), (["red", "#0000ff", "k"], "rbk"), (np.eye(3)[[0, 2, 0]], "rbr")],
)
def test_colours_are_those_colours(given, expected):
    ax = draw_anew(PATH, ZIGZAG, color="green", edge_color=given)
    assert np.array_equal(edge_colors(ax), list(map(to_rgb, expected)))
    assert ax.get_legend() is None


def test_a_quantity_follows_the_colormap_and_stays_with_its_edges_when_nodes_are_left_out():
    G = nx.path_graph(5)
    pos = dict(enumerate(ZIGZAG, start=1))
    ax = draw_anew(G, pos, color="red", edge_color=pd.Series([99, 1.0, 2.0, 5.0], name="km"))
    assert edge_colors(ax) == pytest.approx(colormaps["viridis"]([0, 0.25, 1])[:, :3])
    assert legend(ax) == ["km: 1", "km: 3", "km: 5"]


@pytest.mark.parametrize("color", ["club", np.arange(34) / 2], ids=["classes", "a quantity"])
def test_all_keys_fit_beside_each_other(color):
    ax = draw_club(color=color, edge_color="weight", edge_width="weight", node_shape="club", node_size=CLUB.degree)
    pixels(ax)
    boxes = [key.get_tightbbox() for key in (ax.get_legend(), *ax.artists, *ax.figure.axes[1:])]
    for box in boxes:
        assert holds(ax.bbox, box)
        assert box.count_overlaps(boxes) == 1
        assert box.count_contains(ax.transData.transform(list(CIRCLE.values()))) == 0


@pytest.mark.parametrize("options", [{"edges": False}, {"noise": list(CLUB), "hide_noise": True}])
def test_there_may_be_no_edge_to_colour(options):
    assert draw_club(color="red", edge_color="weight", **options).get_legend() is None


@pytest.mark.parametrize(
    ("given", "message"),
    [("wieght", "the edges have 'weight'"), (["r", "b"], "each of the 78 edges"), (3, "each of the 78 edges")],
)
def test_a_bad_edge_color_is_named(given, message):
    with pytest.raises(ValueError, match=message):
        draw_club(edge_color=given)


@pytest.mark.parametrize("form", [nx.from_numpy_array, sparse.csr_array, igraph.Graph.Weighted_Adjacency])
def test_negative_edges_are_dashed_and_do_not_join_communities(form):
    camps = np.arange(12) // 6
    correlations = np.where(camps[:, None] == camps, 0.5, -0.9) * (1 - np.eye(12))
    points = np.array(list(nx.circular_layout(range(12)).values()))
    ax = draw_anew(form(correlations), points)
    heads, tails = np.triu_indices(12, 1)
    is_dashed = [dashes is not None for _, dashes in ax.collections[0].get_linestyles()]
    assert is_dashed == (camps[heads] != camps[tails]).tolist()
    assert np.array_equal(node_colors(ax, points), distinct_colors()[camps])


def test_a_signed_graph_may_have_only_negative_weights_but_none_that_is_no_number():
    G = nx.Graph([(0, 1, {"weight": "-1"}), (1, 2, {"weight": -2}), (2, 3, {"weight": -3})])
    assert len(edge_colors(draw_anew(G, ZIGZAG, group_labels=True, edge_color="weight"))) == 3
    with pytest.raises(ValueError, match=r"edge \(0, 1\)"):
        draw_anew(G, ZIGZAG, distance="weight")
    G[2][3]["weight"] = np.nan
    with pytest.raises(ValueError, match=r"edge \(2, 3\) has weight=nan"):
        draw_anew(G, ZIGZAG)
