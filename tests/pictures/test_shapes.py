"""The shapes of nodes."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from drawn import CIRCLE, CLUB, draw_anew, draw_club, legend, pixels
from matplotlib.markers import MarkerStyle

from nx_spmap import draw_map, draw_torus

pytestmark = pytest.mark.filterwarnings("error")
POINTS = np.c_[np.arange(4) / 4, np.zeros(4)]


def markers(ax):
    """The marker of each node, from left to right."""
    outlines = {}
    for name in "os^Dx.":
        style = MarkerStyle(name)
        outlines[style.get_path().transformed(style.get_transform()).vertices.tobytes()] = name
    placed = [(x, layer.get_paths()[0]) for layer in ax.collections for x, _ in layer.get_offsets()]
    return "".join(outlines[path.vertices.tobytes()] for _, path in sorted(placed))


@pytest.mark.parametrize("draw", [draw_map, draw_torus])
@pytest.mark.parametrize(
    ("shape", "expected", "key"),
    [
        ("s", "ssss", None),
        (["^", "x", "o", None], "^xo.", None),
        (["cat", "dog", None, "ant"], "s^.o", ["ant", "cat", "dog"]),
        ({1: "2", 3: "1", 0: "2"}, "ss.o", ["1", "2"]),
        (pd.Series([True, False, True, True], name="paid"), "soss", ["paid: False", "paid: True"]),
        (pd.Categorical(["low", "high"] * 2, ["low", "none", "high"]), "osos", ["low", "high"]),
    ],
)
def test_markers_are_those_markers_and_classes_get_a_key(draw, shape, expected, key):
    ax = draw(nx.empty_graph(4), POINTS, color="red", node_shape=shape)
    assert markers(ax) == expected
    assert key is None or legend(ax) == key


def test_a_class_keeps_its_shape_when_others_are_hidden():
    kinds = ["ant", "bee", "cat", "dog"]
    ax = draw_anew(nx.empty_graph(4), POINTS, color="red", node_shape=kinds, noise=[0, 2], hide_noise=True)
    assert markers(ax) == "sD"
    assert legend(ax) == ["bee", "dog"]
    assert [symbol.get_marker() for symbol in ax.get_legend().legend_handles] == ["s", "D"]


def test_shapes_keep_their_colours_and_a_cross_shows():
    ax = draw_club(color=["red", "blue"] * 17, node_shape=["x", "s"] * 17, edges=False)
    image = pixels(ax)
    columns, rows = ax.transData.transform(list(CIRCLE.values())).astype(int).T
    assert image[len(image) - 1 - rows, columns].argmax(axis=1).tolist() == [0, 2] * 17


def test_a_globe_takes_shapes():
    directions = np.random.default_rng(0).normal(size=(34, 3))
    ax = draw_map(CLUB, directions / np.linalg.norm(directions, axis=1)[:, None], color="red", node_shape="club")
    pixels(ax)
    assert [len(layer.get_offsets()) for layer in ax.collections[1:]] == [17, 17]


@pytest.mark.parametrize(("shape", "message"), [("clbu", "names no node attribute"), (range(34), "34 classes")])
def test_a_bad_shape_is_named(shape, message):
    with pytest.raises(ValueError, match=message):
        draw_club(node_shape=shape)
