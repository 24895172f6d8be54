import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from drawn import CLUB, draw_club, legend, pixels, planted_hierarchy, texts

from nx_spmap import draw_map, draw_torus
from nx_spmap._pictures.subject import Subject

BLOBS = np.random.default_rng(0).normal(0, 0.08, (300, 2)) + np.repeat([(-0.6, 0), (0.6, 0), (0, 0.6)], 100, axis=0)
KINDS = ["west"] * 100 + ["east"] * 100 + ["north"] * 100


def nearest_kinds(ax, kinds):
    pixels(ax)
    page = ax.transData.transform(BLOBS)
    middles = {text.get_text(): text.get_window_extent().get_points().mean(axis=0) for text in ax.texts}
    return {name: kinds[np.argmin(np.linalg.norm(page - middle, axis=1))] for name, middle in middles.items()}


@pytest.mark.parametrize("draw", [draw_map, draw_torus])
@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"group_labels": True}, {"west": "west", "east": "east", "north": "north"}),
        ({"group_labels": {"west": "W", "east": "E"}}, {"W": "west", "E": "east"}),
        ({"group_labels": ["E", "N", "W"]}, {"W": "west", "E": "east", "N": "north"}),
        ({"group_labels": KINDS, "color": BLOBS[:, 0]}, {"west": "west", "east": "east", "north": "north"}),
        ({"group_labels": dict.fromkeys(range(100), "W"), "color": "red"}, {"W": "west"}),
    ],
)
def test_each_name_stands_on_its_group(draw, options, expected):
    assert nearest_kinds(draw(nx.empty_graph(300), BLOBS, **{"color": KINDS, **options}), KINDS) == expected


def test_a_class_in_two_places_is_named_on_the_larger():
    kinds = ["split"] * 100 + ["split"] * 70 + [None] * 30 + ["north"] * 100
    assert nearest_kinds(draw_map(nx.empty_graph(300), BLOBS, color=kinds, group_labels=True), KINDS)["split"] == "west"


def test_a_class_strewn_among_others_is_named_at_one_of_its_members():
    points = np.indices((20, 20)).reshape(2, -1).T
    strewn = (points % 6 == 0).all(axis=1)
    ax = draw_map(nx.empty_graph(400), points + 0.0, color=strewn, group_labels={True: "rare"})
    pixels(ax)
    box = ax.texts[0].get_window_extent()
    members = ax.transData.transform(points[strewn])
    assert 0 < np.linalg.norm(members - np.clip(members, box.min, box.max), axis=1).min() < 20


def test_names_replace_the_legend_only_if_they_tell_the_colours():
    assert draw_club(group_labels=True).get_legend() is None
    assert legend(draw_club(group_labels=["low"] * 17 + ["high"] * 17)) == ["Mr. Hi", "Officer"]


@pytest.mark.parametrize("color", [None, np.linspace(0, 1, 30)])
def test_a_community_is_named_for_its_best_connected_member(color, monkeypatch):
    G = nx.ring_of_cliques(3, 10)
    monkeypatch.setattr(Subject, "hierarchy", planted_hierarchy([np.arange(30) // 10], level=0))
    for hub in 4, 15, 26:
        G.add_weighted_edges_from((hub, other, 1.3) for other in list(G[hub]))
    ax = draw_map(G, nx.circular_layout(G), color=color, group_labels=True, ax=plt.figure().gca())
    assert texts(ax) == ["4", "15", "26"]


def test_communities_take_the_callers_names_by_number():
    assert texts(draw_club(color=[set(range(20)), set(CLUB) - set(range(20))], group_labels={1: "few"})) == ["few"]


def test_names_of_no_group_are_warned_of():
    with pytest.warns(UserWarning, match="none of the groups"):
        assert texts(draw_club(group_labels={"Mr Hi": "teacher"})) == []
