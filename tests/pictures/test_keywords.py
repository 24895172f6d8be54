"""The names that communities get from their texts."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from drawn import TOPICS, draw_anew, legend, nested_topics, pixels, planted_hierarchy, texts
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._pictures.keywords import keyword_names
from nx_spmap._pictures.nesting import nest

G, POINTS, HIERARCHY, TEXTS = nested_topics()
SUBTOPICS = [word for words in TOPICS.values() for word in words]


def names_of(*groups, repeats=10):
    labels = np.repeat(np.arange(len(groups)), [repeats * len(group) for group in groups])
    return keyword_names([text for group in groups for text in group * repeats], nest(labels[None]))


@given(st.integers(0, 999))
def test_the_tree_has_each_distinct_community_once_under_its_smallest_superset(seed):
    random = np.random.default_rng(seed)
    rows = np.cumsum(random.integers(2, size=(4, 14)) * [[27], [9], [3], [1]], axis=0)
    rows[:, :2] = -1
    tree = nest(rows)
    groups = [frozenset(tree.members(group).tolist()) for group in range(len(tree.parents))]
    expected = {frozenset(np.flatnonzero(row == label).tolist()) for row in rows for label in set(row) - {-1}}
    assert sorted(groups, key=sorted) == sorted(expected, key=sorted)
    for group, parent in zip(groups, tree.parents, strict=True):
        smallest = min((other for other in groups if other > group), key=len, default=None)
        assert smallest == (groups[parent] if parent >= 0 else None)


@given(st.integers(0, 999))
def test_planted_words_are_found_among_common_ones_at_each_level(seed):
    random = np.random.default_rng(seed)
    fine = np.repeat(np.arange(6), 40)
    common = ["the", "my", "is", "how", "why", "not", "can", "it"]
    corpus = []
    for part in fine:
        planted = [word for word in (list(TOPICS)[part // 2], SUBTOPICS[part]) if random.random() < 0.8]
        corpus.append(" ".join(random.permutation([*planted, *random.choice(common, 5)])))
    names = keyword_names(corpus, nest(np.array([fine // 2, fine])))
    assert all(topic in name for topic, name in zip(TOPICS, names[:3], strict=True))
    assert names[3:] == SUBTOPICS


def test_a_word_that_every_group_uses_names_none_even_if_one_uses_it_more():
    corpus = []
    for topic, count_with_the in [("fruit", 20), ("boat", 20), ("tool", 36), ("tool", 8)]:
        corpus += [f"the {topic}"] * count_with_the + [topic] * (40 - count_with_the)
    levels = np.repeat([[0, 1, 2, 2], [0, 1, 2, 3]], 40, axis=1)
    assert keyword_names(corpus, nest(levels)) == ["fruit", "boat", "tool", "", ""]


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        ((["The exchange rate?", "an exchange rate"], ["The PIN!", "an PIN", "“pin”"]), ["exchange rate", "PIN"]),
        ((["a transfer, transfers", "a transfer"], ["a top-up, top up", "a top-up"]), ["transfer", "top-up"]),
        ((["my (card)/the rest"], ["my e-mail,the rest"]), ["card", "e-mail"]),
        ((["Где моя карта?"], ["Где моя посылка?"]), ["карта", "посылка"]),
        ((["मेरा खाता कहाँ है।"], ["मेरा पैसा कहाँ है।"]), ["खाता", "पैसा"]),
        ((["same 12 ..."], ["same 34 !!!"]), ["", ""]),
        (([""], [" "]), ["", ""]),
    ],
)
def test_words_keep_their_spelling_in_any_script(groups, expected):
    assert names_of(*groups) == expected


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
