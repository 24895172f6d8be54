"""The tree of groups, and the names that they get from their texts."""

from itertools import combinations

import numpy as np
import pytest
from drawn import TOPICS
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._summaries.naming import name_groups
from nx_spmap._summaries.nesting import nest

SUBTOPICS = [word for words in TOPICS.values() for word in words]


def named(texts, tree):
    return name_groups(tree, np.zeros_like, ["node"] * tree.levels.shape[1], texts)


def keyword_names(texts, tree):
    """The names, with "" for a group that has no keyword."""
    return [name if words else "" for name, words in zip(*named(texts, tree), strict=True)]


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
        ((["Why (C++)?"], ["why C#."], ["Why, Java"]), ["C++", "C#", "Java"]),
        ((["a HER2+ tumour"], ["a HER2- tumour"], ["a pre- tumour"]), ["HER2+", "HER2-", "pre"]),
        ((["CD4+CD8+ cells"], ["NK + cells #"]), ["CD4+ CD8+", "NK"]),
        ((["プリンターを直します"], ["パスワードを直します"]), ["プリンター", "パスワード"]),
        ((["猫がいます"], ["犬がいます"]), ["猫", "犬"]),
        ((["same 12 ..."], ["same 34 !!!"]), ["", ""]),
        (([""], [" "]), ["", ""]),
    ],
)
def test_words_keep_their_spelling_in_any_script(groups, expected):
    assert names_of(*groups) == expected


@pytest.mark.parametrize(
    ("topics", "common"),
    [
        (["足球", "信用卡", "人工智能", "猫", "iPhone"], "我们 今天 非常 这个 但是 已经 可以 因为 的 了"),
        (["クレジットカード", "天気", "サッカー", "東京大学"], "は を です ます について 今日 とても 私 の が"),
        (["ฟุตบอล", "โรงพยาบาล", "ธนาคาร"], "วันนี้ ผม ไป มาก ที่ และ ไม่ ได้ ของ เรา"),
    ],
    ids=["Chinese", "Japanese", "Thai"],
)
@given(seed=st.integers(0, 999))
def test_texts_without_spaces_are_named_by_whole_words(topics, common, seed):
    random = np.random.default_rng(seed)
    labels = np.repeat(np.arange(len(topics)), 50)
    corpus = ["".join(random.permutation([*random.choice(common.split(), 7), topics[n]])) + "。" for n in labels]
    assert keyword_names(corpus, nest(labels[None])) == topics


def test_a_whole_sentence_without_spaces_is_no_name():
    sentences = ["我的信用卡昨天晚上在地铁里丢了请帮忙挂失", "今天下午足球比赛几点开始有人知道吗告诉一声"]
    for repeats in 1, 10:  # a quote, and keywords
        names, _ = named(np.repeat(sentences, repeats).tolist(), nest(np.repeat([[0, 1]], repeats, axis=1)))
        assert max(map(len, names)) <= 14


def test_cousins_with_one_keyword_are_told_apart_by_their_families():
    corpus = np.repeat(["card pending", "card lost", "pending transfer", "failed transfer"], 20).tolist()
    names = keyword_names(corpus, nest(np.repeat([[0, 0, 1, 1], [0, 1, 2, 3]], 20, axis=1)))
    assert names == ["card", "transfer", "pending", "lost", "pending transfer", "failed"]


@given(st.integers(0, 999), st.sampled_from([None, [""], ["same"], ["red fox", "fox red", "Fox", "owl", "owl (2)"]]))
def test_no_two_communities_of_a_level_share_a_name(seed, sayings):
    random = np.random.default_rng(seed)
    rows = np.cumsum(random.integers(2, size=(3, 12)) * [[9], [3], [1]], axis=0)
    corpus = sayings and np.repeat(random.choice(sayings, 12), 10).tolist()
    tree = nest(np.repeat(rows, 10, axis=1))
    names, _ = named(corpus, tree)
    for groups in tree.levels:
        for one, other in combinations(set(groups), 2):
            assert sorted(names[one].lower().split()) != sorted(names[other].lower().split())
