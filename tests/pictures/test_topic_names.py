"""The names that communities get from their texts, in a picture."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from drawn import TOPICS, draw_anew, legend, nested_topics, pixels, planted_hierarchy, texts

G, POINTS, HIERARCHY, TEXTS = nested_topics()
SUBTOPICS = [word for words in TOPICS.values() for word in words]


@pytest.mark.filterwarnings("error")
def test_each_name_stands_at_its_community_coarse_ones_are_larger_and_none_covers_another():
    ax = draw_anew(G, POINTS, color=HIERARCHY, texts=TEXTS, group_labels=True)
    pixels(ax)
    labels = {text.get_text(): text for text in ax.texts}
    assert sorted(labels) == sorted([*TOPICS, *SUBTOPICS])
    assert min(labels[name].get_size() for name in TOPICS) > max(labels[name].get_size() for name in SUBTOPICS)
    boxes = {name: text.get_window_extent() for name, text in labels.items()}
    assert not any(one.overlaps(other) for one, other in combinations(boxes.values(), 2))
    for name, box in boxes.items():
        distances = np.linalg.norm(ax.transData.transform(POINTS) - box.get_points().mean(axis=0), axis=1)
        assert name in TEXTS[distances.argmin()]
    assert ax.get_legend() is None


@pytest.mark.parametrize(
    "options",
    [{"color": HIERARCHY, "level": 0}, {"color": HIERARCHY.communities(0)}, {"color": HIERARCHY.levels[0]}],
    ids=["a level", "sets", "cluster labels"],
)
def test_any_partition_is_named_on_the_map_or_in_the_legend(options):
    assert sorted(texts(draw_anew(G, POINTS, texts=TEXTS, group_labels=True, **options))) == sorted(TOPICS)
    assert {"0: fruit", "1: boat", "2: tool"} <= set(legend(draw_anew(G, POINTS, texts=TEXTS, **options)))


def test_classes_that_have_names_keep_them():
    kinds = ["one"] * 90 + ["other"] * 92
    assert sorted(texts(draw_anew(G, POINTS, color=kinds, texts=TEXTS, group_labels=True))) == ["one", "other"]


def test_without_shared_words_the_best_connected_member_with_a_text_speaks():
    stars = nx.disjoint_union(nx.star_graph(3), nx.wheel_graph(5))
    stars.add_edge(5, 7)
    said = ["x" * 100, "b", "c", "d", None, "e", "f", "g", "h"]
    ax = draw_anew(
        stars, nx.circular_layout(stars), color=[{0, 1, 2, 3}, {4, 5, 6, 7, 8}], texts=said, group_labels=True
    )
    assert sorted(texts(ax)) == ["e", "x" * 39 + "…"]


@pytest.mark.filterwarnings("error")
def test_of_hundreds_of_communities_the_largest_are_named_without_a_warning():
    labels = np.repeat(np.arange(400), [20] * 5 + [3] * 395)
    random = np.random.default_rng(0)
    points = random.random((400, 2))[labels] + random.normal(0, 0.005, (len(labels), 2))
    said = [f"topic{label}" for label in labels]
    hierarchy = planted_hierarchy([labels], level=0)
    ax = draw_anew(nx.empty_graph(len(labels)), points, color=hierarchy, texts=said, group_labels=True)
    assert {f"topic{label}" for label in range(5)} < set(texts(ax))
    assert 30 < len(ax.texts) < 200


def test_a_text_stands_in_for_a_number_but_not_for_a_name():
    graph = nx.path_graph([0, "Ann"])
    assert texts(draw_anew(graph, POINTS[:2], color="red", texts=["$x^$", "b"], labels=True)) == ["$x^$", "Ann"]
    with pytest.raises(ValueError, match="texts must be"):
        draw_anew(graph, POINTS[:2], texts=["only one"])
