import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from drawn import CIRCLE, CLUB, colors_at, draw_anew, draw_club, holds, legend, node_colors, pixels, texts
from scipy.spatial.distance import pdist

from nx_spmap import draw_map, draw_torus
from nx_spmap._pictures.palette import GREY

RED = [255, 0, 0]
BLUE = [0, 0, 255]


@pytest.mark.parametrize(
    "color",
    [
        ["red", "blue"] * 17,
        ["#f00", "b"] * 17,
        [[1, 0, 0], [0, 0, 1]] * 17,
        np.array([(1.0, 0, 0, 1), (0, 0, 1, 1)] * 17),
        dict(enumerate([np.array([1.0, 0, 0]), "blue"] * 17)),
        pd.Series(["red", "blue"] * 17, dtype="category"),
    ],
)
def test_colours_are_those_colours(color):
    ax = draw_club(color=color)
    assert colors_at(ax, CIRCLE.values()).tolist() == [RED, BLUE] * 17
    assert ax.get_legend() is None


@pytest.mark.parametrize("color", ["red", "#ff0000", (1, 0, 0), [1.0, 0, 0, 1]])
def test_one_colour_is_for_all(color):
    assert colors_at(draw_club(color=color), CIRCLE.values()).tolist() == [RED] * 34


@pytest.mark.parametrize("names", [["0", "1"], ["red", "wine"], ["C10", "C20"]])
def test_names_that_only_look_like_colours_are_classes(names):
    assert legend(draw_club(color=names * 17)) == names


def test_a_white_node_can_be_seen():
    assert pixels(draw_club(color="white", edges=False)).min() < 200


@pytest.mark.parametrize("name", [int, "class {}".format])
def test_a_hundred_classes_get_distinct_colours_and_none_is_grey(name):
    points = np.indices((20, 10)).reshape(2, -1).T
    ax = draw_map(nx.empty_graph(200), points, color=[name(node % 100) for node in range(200)])
    colors = colors_at(ax, points[:100])
    assert pdist(colors).min() > 12
    assert np.ptp(colors, axis=1).min() > 50
    assert legend(ax)[-1] == "76 more"


def test_a_categorical_column_keeps_its_order_and_others_are_sorted_naturally():
    stages = pd.Categorical(["late", "early"] * 17, categories=["late", "unused", "early"], ordered=True)
    assert legend(draw_club(color=pd.Series(stages, index=[f"cell{row}" for row in range(34)]))) == ["late", "early"]
    assert legend(draw_club(color=pd.Categorical([0.5, 1.5, 2.5] * 11 + [None], [2.5, 1.5, 0.5]))) == [
        "2.5",
        "1.5",
        "0.5",
    ]
    assert legend(draw_club(color=["T10", "T2"] * 17)) == ["T2", "T10"]


@pytest.mark.parametrize(
    ("options", "is_quantity"),
    [
        ({"color": CLUB.degree}, True),
        ({"color": np.arange(34) % 17 * 10}, False),
        ({"color": np.arange(34) % 3}, False),
        ({"color": np.arange(34) % 3, "cmap": "magma"}, True),
        ({"color": np.arange(34) % 3, "cmap": "Set2"}, False),
        ({"color": pd.Series([*np.linspace(0, 1, 33), None], dtype="Float64")}, True),
    ],
)
def test_a_quantity_gets_a_bar_and_classes_a_legend(options, is_quantity):
    ax = draw_club(**options)
    assert (len(ax.figure.axes) == 2, ax.get_legend() is None) == (is_quantity, is_quantity)


def test_cmap_colours_quantities_and_classes_and_a_gap_is_grey():
    ax = draw_club(color=[np.nan, np.inf, *range(32)], cmap="bwr")
    grey = [round(255 * GREY[0])] * 3
    assert colors_at(ax, [CIRCLE[node] for node in (0, 1, 2, 33)]).tolist() == [grey, grey, BLUE, RED]
    assert colors_at(draw_club(cmap="bwr"), [CIRCLE[0], CIRCLE[33]]).tolist() == [BLUE, RED]


def test_a_second_colour_bar_replaces_the_first():
    ax = draw_club(color=np.linspace(0, 1, 34))
    ax.clear()
    draw_map(CLUB, CIRCLE, color=np.linspace(0, 5, 34), ax=ax)
    assert [bar.get_ylim() for bar in ax.figure.axes[1:]] == [(0, 5)]


KEYS = [
    np.linspace(-1e4, 1e4, 34),
    ["CD4+/CD45RA+/CD25- naive T cells of the blood", "Dendritic cells"] * 17,
    [f"a kind of cell that has the number {node}" for node in CLUB],
    ["so long " * 40, "short"] * 17,
]


def key_box(ax):
    pixels(ax)
    return (ax.get_legend() or ax.figure.axes[-1]).get_tightbbox()


@pytest.mark.parametrize("color", KEYS)
@pytest.mark.parametrize(("draw", "dim"), [(draw_map, 2), (draw_torus, 2), (draw_map, 3)])
def test_the_key_is_inside_a_default_figure_and_covers_no_node(color, draw, dim):
    ax = draw(CLUB, nx.random_layout(CLUB, dim=dim, seed=0), color=color)
    box = key_box(ax)
    assert holds(ax.figure.bbox, box)
    assert box.count_contains(ax.transData.transform(ax.collections[1].get_offsets())) == 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("color", KEYS[:3])
def test_a_callers_axes_stay_where_they_were_and_the_key_follows_them(color):
    figure, (left, right) = plt.subplots(1, 2, figsize=(8, 4))
    before = [ax.get_position().bounds for ax in (left, right)]
    draw_map(CLUB, CIRCLE, color=color, ax=left)
    assert holds(left.bbox, key_box(left))
    assert [ax.get_position().bounds for ax in (left, right)] == before
    assert (plt.gca(), figure.get_layout_engine()) == (right, None)
    figure.tight_layout(rect=(0.1, 0, 1, 1))
    assert holds(left.bbox, key_box(left))


TREES = np.repeat(["ash", "beech", "oak", "pine"], [4, 10, 10, 10])
FOREST = nx.empty_graph(34)
nx.set_node_attributes(FOREST, dict(enumerate(TREES)), "tree")
LATER = list(range(14, 34))  # the oaks and the pines


@pytest.mark.parametrize("cmap", [None, "Set2", {"pine": "black"}], ids=str)
@pytest.mark.parametrize(
    "color", ["tree", dict(enumerate(TREES)), pd.Series(TREES), pd.Series(TREES, dtype="category")], ids=type
)
def test_a_class_keeps_its_colour_in_any_subset(color, cmap):
    points = [CIRCLE[node] for node in LATER]
    whole = node_colors(draw_anew(FOREST, CIRCLE, color=color, cmap=cmap), points)
    subsets = [
        draw_anew(FOREST.subgraph(LATER), CIRCLE, color=color, cmap=cmap),
        draw_anew(FOREST, {node: CIRCLE[node] for node in LATER}, color=color, cmap=cmap),
        draw_anew(FOREST, CIRCLE, color=color, cmap=cmap, noise=range(14), hide_noise=True),
    ]
    for ax in subsets:
        assert np.array_equal(node_colors(ax, points), whole)
        assert legend(ax) == ["oak", "pine"]


@pytest.mark.parametrize("column", [np.arange(34) // 10, np.arange(34) > 5, pd.Categorical(TREES)], ids=type)
def test_codes_and_categories_keep_their_colours_even_in_a_slice(column):
    points = [CIRCLE[node] for node in LATER]
    part = draw_anew(nx.empty_graph(LATER), CIRCLE, color=column[14:])
    assert np.array_equal(node_colors(part, points), node_colors(draw_club(color=column), points))


def test_a_dict_gives_classes_their_colours_and_the_rest_get_others():
    colors = colors_at(draw_club(color=["red", "white"] * 17, cmap={"red": "blue", "white": "red"}), CIRCLE.values())
    assert colors.tolist() == [BLUE, RED] * 17
    assert legend(draw_club(color=np.arange(34) % 3 / 2, cmap={0.5: "red"})) == ["0.0", "0.5", "1.0"]
    teacher, officer = colors_at(draw_club(cmap={"Officer": "tab:blue"}), [CIRCLE[0], CIRCLE[33]])
    assert np.abs(teacher.astype(int) - officer).max() > 100
    with pytest.warns(UserWarning, match="cmap names none of the classes"):
        draw_club(cmap={"officer": "red"})
    with pytest.raises(ValueError, match="'reed' for 'Officer'"):
        draw_club(cmap={"Officer": "reed"})


@pytest.mark.parametrize("cmap", [None, "Set2"])
@pytest.mark.parametrize("form", [np.array, pd.Categorical, lambda labels: labels.astype(str)])
def test_the_cluster_label_minus_one_is_grey_and_takes_no_colour_from_the_others(form, cmap):
    labels = np.arange(34) % 4 - 1
    colors = node_colors(draw_club(color=form(labels), cmap=cmap), CIRCLE.values())
    without = node_colors(draw_club(color=np.maximum(labels, 0), cmap=cmap), CIRCLE.values())
    assert np.array_equal(colors, np.where(labels[:, None] < 0, GREY, without))
    assert sorted(texts(draw_club(color=form(labels), group_labels=True))) == ["0", "1", "2"]
