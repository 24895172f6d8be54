"""The picture makes good use of its space."""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from drawn import CIRCLE, CLUB, draw_club, pixels, texts

from nx_spmap import draw_map


def test_a_new_figure_is_filled():
    rows = np.flatnonzero((pixels(draw_map(CLUB, CIRCLE, color="club")) < 255).any(axis=(1, 2)))
    assert np.ptp(rows) > 0.83 * 480


@pytest.mark.parametrize(("stretch", "is_below"), [((1, 2), False), ((3, 1), True)])
def test_the_legend_stands_where_it_takes_least_from_the_map(stretch, is_below):
    ax = draw_map(CLUB, {node: point * stretch for node, point in CIRCLE.items()}, color="club")
    assert (ax.get_legend().get_window_extent().y1 < 100) == is_below


def test_nodes_are_smaller_where_they_crowd_are_noise_or_have_long_names():
    grid = np.indices((10, 10)).reshape(2, -1).T

    def area(points=grid, **options):
        ax = draw_map(nx.empty_graph(100), points, color="red", ax=plt.figure().gca(), **options)
        return ax.collections[0].get_sizes().min()

    huddle = np.r_[grid[[0, -1]], grid[2:] / 5]
    assert max(area(huddle), area(noise=[0]), area(labels=["abc"] * 100)) < 0.8 * area()


def test_a_ring_marks_a_named_node_unless_most_are_named():
    def rim(labels):
        ax = draw_club(color="yellow", edges=False, labels=labels, node_size=400)
        column, row = ax.transData.transform(CIRCLE[0]).astype(int)
        return pixels(ax)[-row, column + 11 : column + 18, 0].min()

    assert rim([0]) < 200 < rim(True)


@pytest.mark.filterwarnings("error")
def test_type_shrinks_before_a_label_is_left_out():
    def type_size(text):
        ax = draw_map(CLUB, CIRCLE, color="red", labels={0: text}, ax=plt.figure(figsize=(6, 1.2)).gca())
        return ax.texts[0].get_size()

    eight_lines = "\n".join("W" * 8)  # at 9 points, a quarter taller than the axes
    assert 5.5 <= type_size(eight_lines) < type_size("W")


@pytest.mark.filterwarnings("error")
def test_labels_are_fitted_to_the_space_that_a_layout_engine_will_give():
    figure = plt.figure(figsize=(3, 3), layout="constrained")
    text = "wide " * 7 + "end"  # on one line, which the axes of a plain figure are too narrow for
    assert texts(draw_map(CLUB, CIRCLE, color="red", labels={0: text}, ax=figure.gca())) == [text]


def test_a_small_group_is_named_beside_it_and_a_large_one_on_it():
    random = np.random.default_rng(0)
    points = np.r_[random.normal(0, 1, (400, 2)), random.normal(4, 0.05, (20, 2))]
    ax = draw_map(nx.empty_graph(420), points, color=["large"] * 400 + ["small"] * 20, group_labels=True)
    pixels(ax)
    middles = ax.transData.transform([(0, 0), (4, 4)])
    boxes = {text.get_text(): text.get_window_extent().padded(3) for text in ax.texts}
    assert boxes["large"].padded(10).contains(*middles[0])
    assert not boxes["small"].contains(*middles[1])
