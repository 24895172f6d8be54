import io
import pickle
import re
from itertools import combinations
from xml.etree import ElementTree

import igraph
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from drawn import CIRCLE, CLUB, draw_club, holds, pixels, texts
from hypothesis import given, settings
from hypothesis import strategies as st
from public_data import data_path, public_graph

from nx_spmap import agent_layout, draw_map, draw_torus
from nx_spmap._pictures.cover import strikes

NOVEL = nx.les_miserables_graph()
HUDDLE = nx.spring_layout(NOVEL, seed=1)  # more crowded than a map of ours
PLAIN = {"color": [node[0] < "M" for node in NOVEL]}


def faults_when_saved(ax, **options):
    """Labels that are hidden, outside the axes, or on another or on the legend, as the file's own renderer has them."""
    faults = []

    def inspect(event):
        boxes = [text.get_window_extent(event.renderer) for text in ax.texts]
        keys = [ax.get_legend().get_window_extent(event.renderer)] if ax.get_legend() else []
        faults[:] = [text for text, box in zip(ax.texts, boxes, strict=True) if not holds(ax.bbox, box)]
        faults.extend(pair for pair in combinations(boxes + keys, 2) if pair[0].overlaps(pair[1]))
        faults.append("drawn")

    listener = ax.figure.canvas.mpl_connect("draw_event", inspect)
    ax.figure.savefig(io.BytesIO(), **options)
    ax.figure.canvas.mpl_disconnect(listener)
    assert faults.pop() == "drawn"
    return faults


@pytest.mark.filterwarnings("error")
def test_all_of_les_miserables_is_readable_in_any_file():
    ax = draw_map(NOVEL, HUDDLE, labels=True, **PLAIN)
    assert texts(ax) == list(NOVEL)
    for options in {"dpi": 50}, {"dpi": 200, "bbox_inches": "tight"}, {"format": "pdf"}, {"format": "svg"}:
        assert faults_when_saved(ax, **options) == []


@pytest.mark.filterwarnings("error")
def test_labels_move_again_when_the_figure_shrinks_or_their_type_grows():
    ax = draw_torus(NOVEL, HUDDLE, labels=25, **PLAIN)
    ax.figure.set_size_inches(4.5, 3.5)
    assert faults_when_saved(ax) == []
    ax.texts[0].remove()
    ax.texts[0].set_size(18)
    assert faults_when_saved(pickle.loads(pickle.dumps(ax))) == []


def test_a_zoom_hides_the_labels_of_nodes_out_of_view():
    ax = draw_club(labels=True, legend=False)
    ax.set(xlim=(0.7, 1.1), ylim=(-0.1, 0.1), aspect="auto")
    pixels(ax)
    assert [text.get_text() for text in ax.texts if text.get_visible()] == ["0"]


def test_the_least_important_are_left_out_and_counted():
    G = nx.relabel_nodes(nx.barabasi_albert_graph(400, 2, seed=0), "the node number {}".format)
    with pytest.warns(UserWarning, match="of the 400 labels") as caught:
        ax = draw_map(G, nx.random_layout(G, seed=0), labels=True, color="red", ax=plt.figure(figsize=(4, 3)).gca())
    assert int(str(caught[0].message).split()[0]) == 400 - len(ax.texts) < 380
    assert min(G.degree[node] for node in texts(ax)) >= max(G.degree[node] for node in set(G) - set(texts(ax)))
    assert faults_when_saved(ax) == []


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("figsize", [(6.4, 4.8), (2, 2)])
@pytest.mark.parametrize("text", ["wide " * 18, "wide " * 600, "W" * 500, "tall\n" * 200], ids=len)
def test_a_long_label_wraps_or_is_shortened(text, figsize):
    ax = draw_map(CLUB, CIRCLE, color="red", labels={33: text, 5: "five"}, ax=plt.figure(figsize=figsize).gca())
    short, long = texts(ax)
    assert short == "five"
    assert long.startswith(text[:4])
    assert long.endswith("…") or long.split() == text.split()
    assert faults_when_saved(ax) == []


def test_a_count_goes_by_size_if_given_and_else_by_strength():
    strongest = sorted(NOVEL, key=dict(NOVEL.degree(weight="weight")).get)[-4:]
    assert set(texts(draw_map(NOVEL, HUDDLE, labels=4, **PLAIN))) == set(strongest)
    assert texts(draw_club(labels=2, node_size=[-abs(node - 7.5) for node in CLUB])) == ["7", "8"]
    assert texts(draw_club(labels=0)) == []


@pytest.mark.filterwarnings("error")
def test_forty_characters_of_the_novels_are_named():
    G = nx.relabel_nodes(public_graph("asoiaf")[0], dict(enumerate(np.load(data_path("graphs/asoiaf.npz"))["names"])))
    ax = draw_map(G, agent_layout(G, seed=0), labels=40)
    assert (len(ax.texts), faults_when_saved(ax)) == (40, [])


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ([3, 1], ["1", "3"]),
        (np.arange(34) == 20, ["20"]),
        ({2: True, 3: False}, ["2"]),
        ((node for node in [4]), ["4"]),
        (CLUB.nodes, list(map(str, CLUB))),
        (list(CLUB)[::-1], list(map(str, CLUB))),
        (pd.Series({0: "teacher"}), ["teacher"]),
        (["a", "b", *[None] * 32], ["a", "b"]),
        ("club", [club for _, club in CLUB.nodes(data="club")]),
    ],
)
def test_labels_choose_nodes_or_give_texts(labels, expected):
    assert texts(draw_club(labels=labels)) == expected


def test_igraphs_names_are_the_labels():
    g = igraph.Graph.TupleList([("a", "b"), ("b", "c")])
    assert texts(draw_map(g, g.layout("circle"), labels=["c", "a"], color="red")) == ["a", "c"]


def test_a_far_label_has_a_leader_and_a_near_one_covers_no_node():
    G = nx.empty_graph([f"node {number}" for number in range(14)])
    pos = dict.fromkeys(G, (0, 0)) | {"node 0": (-1, -1), "node 1": (1, 1)}
    ax = draw_map(G, pos, labels=True, color="yellow", node_size=30)
    image = pixels(ax)
    reaches = []
    for text in ax.texts:
        box = text.get_window_extent()
        node = ax.transData.transform(pos[text.get_text()])
        nearest = np.clip(node, box.min, box.max)
        reaches.append(np.linalg.norm(nearest - node))
        if reaches[-1] > 20:
            column, row = ((nearest + node) / 2).astype(int)
            assert image[-row - 2 : -row + 1, column - 1 : column + 2].min() < 220
    assert 3 < min(reaches) <= max(reaches[:2]) < 8
    assert max(reaches) > 20


def test_a_label_keeps_off_an_edge():
    for end in (1, 0), (-1, 0):
        G = nx.path_graph(["long name", "b"])
        pos = {"long name": (0, 0), "b": end}
        G.add_nodes_from("cd")
        ax = draw_map(G, pos | {"c": (-1, -1), "d": (1, 1)}, labels=["long name"], color="red", ax=plt.figure().gca())
        pixels(ax)
        assert not strikes(
            ax.transData.transform(list(pos.values()))[None], ax.texts[0].get_window_extent().extents[None]
        )


def test_a_halo_clears_the_edges_around_the_letters():
    G = nx.complete_graph(40)
    ax = draw_map(G, {**nx.circular_layout(G), 0: (0, 0)}, labels={0: "a wide label"}, color="red", edge_width=3)
    image = pixels(ax)
    (x0, y0, x1, y1) = ax.texts[0].get_window_extent().extents.astype(int)
    ax.texts[0].set_path_effects([])
    assert image[-y1:-y0, x0:x1].mean() > pixels(ax)[-y1:-y0, x0:x1].mean() + 5


def test_a_short_label_lies_on_its_node_in_a_colour_that_shows():
    ax = draw_club(labels=[1, 2], color=["navy", "navy", "yellow", *["red"] * 31], node_size=400)
    pixels(ax)
    for text, node, ink in zip(ax.texts, [1, 2], ["white", "black"], strict=True):
        assert text.get_window_extent().contains(*ax.transData.transform(CIRCLE[node]))
        assert text.get_color() == ink


def test_text_stays_text_in_a_vector_file():
    file = io.StringIO()
    with plt.rc_context({"svg.fonttype": "none"}):
        draw_club(labels={0: "the teacher"}).figure.savefig(file, format="svg")
    assert len(re.findall(r"<text[^>]*>the teacher<", file.getvalue())) == 1


@settings(max_examples=10)
@given(st.integers(0, 999), st.integers(1, 25), st.sampled_from([0, 0.05, 1]))
def test_no_label_covers_another_however_the_nodes_crowd(seed, count, spread):
    random = np.random.default_rng(seed)
    G = nx.empty_graph(["W" * random.integers(1, 8) + str(node) for node in range(count)])
    points = random.normal(size=(count, 2)) * np.where(np.arange(count) < 2, 1, spread)[:, None]
    ax = draw_map(G, points, labels=True, color=np.arange(count) % 3, ax=plt.figure().gca())
    assert (len(ax.texts), faults_when_saved(ax)) == (count, [])
    plt.close()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("odd", "shown"), [("\udce9", "\ufffd"), ("\x07\x00\x9f\uffff", "\ufffd" * 4), ("\t", " ")])
@pytest.mark.parametrize(
    "options",
    [
        {"labels": True},
        {"labels": "word"},
        {"color": "word"},
        {"color": "word", "group_labels": True},
        {"color": [{"b", "c"}, {"a", "d"}], "group_labels": ["{}", "other"]},
        {"group_labels": True},
        {"group_labels": True, "texts": "word"},
        {"color": "{}"},
        {"node_size": "{}"},
        {"node_shape": "word"},
        {"edge_color": "word"},
        {"edge_width": "{}"},
    ],
    ids=lambda options: ", ".join(options),
)
def test_what_no_font_can_draw_gets_a_stand_in_and_the_file_is_valid(options, odd, shown):
    word = f"caf{odd}e"
    G = nx.star_graph([word, "a", "b", "c", "d"])
    for number, attributes in enumerate([*G.nodes.values(), *G.edges.values()]):
        attributes.update({"word": "plain" if number % 2 else word, word: number / 2})
    options = {name: word if value == "{}" else value for name, value in options.items()}
    if options.get("group_labels") == ["{}", "other"]:
        options["group_labels"] = [word, "other"]

    file = io.BytesIO()
    with plt.rc_context({"svg.fonttype": "none"}):
        draw_map(G, nx.circular_layout(G), **options).figure.savefig(file, format="svg")
    assert f"caf{shown}e" in "".join(ElementTree.fromstring(file.getvalue()).itertext())
