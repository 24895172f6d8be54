"""Name groups by the keywords of their texts, or else by a typical member."""

import textwrap
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain, count, pairwise
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._inputs.labels import printable
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._summaries.keywords import find_keywords
from nx_spmap._summaries.members import leading_members
from nx_spmap._summaries.nesting import GroupTree
from nx_spmap._summaries.words import Corpus, is_unspaced, read_corpus

_MOST_KEYWORDS = 10
_MOST_WORDS = 3  # of a name
_WIDEST_NAME = 24  # Latin letters, beyond which no word is added
_LEAST_SCORE = 0.45  # of the best word's score, for another to be added; with less, groups repeat their parts' words
_SAME_STEM = 4  # letters at the start that two forms of one word share
_SAMPLE = 60  # texts of a group, in which the spelling and the order of its words are looked up
_LONGEST_QUOTE = 40  # letters of a member's text that stand for its group
_LONGEST_UNSPACED_QUOTE = 14  # in a script without spaces, whose letters are wider and say more


class _Keyword(NamedTuple):
    word: int
    spelling: str
    score: float


def name_groups(
    tree: GroupTree, merits: Callable[[Indices], Floats], node_names: Sequence[Any], texts: list[str] | None
) -> tuple[list[str], list[list[str]]]:
    """A name for each group, and its keywords. Only a group's own ancestors may share its name.

    `merits` tells, for a partition, how typical each node is of its group.
    """
    has_text = np.array([bool(text.strip()) for text in texts]) if texts else True
    typical: dict[int, list[int]] = {}
    for groups in tree.levels:
        typical |= leading_members(groups, np.where(has_text, merits(groups), -1), 1)
    members = [typical[group][0] for group in range(len(tree.parents))]
    if texts is None:
        return _distinct_names(tree, [[printable(node_names[member])] for member in members]), [[] for _ in members]

    corpus = read_corpus(texts)
    samples = [tree.sample(group, _SAMPLE).tolist() for group in range(len(members))]
    scores = find_keywords(corpus.incidence(), tree)
    keywords = [_distinct_words(corpus, *pair) for pair in zip(scores, samples, strict=True)]
    choices = []
    for group, member in enumerate(members):
        chosen = _choose_words(keywords[group])
        # If its name is taken, a group adds the best word of an ancestor, or one more of its own.
        spare = [keywords[above][0] for above in tree.ancestors(group) if keywords[above]] + keywords[group]
        longer = [[*chosen, word] for word in spare if chosen and not _repeats(word.spelling, chosen)]
        phrases = [_as_phrase(corpus, words, samples[group]) for words in [chosen, *longer[:_MOST_WORDS]] if words]
        choices.append([*phrases, _quote(texts[member]) or printable(node_names[member])])
    return _distinct_names(tree, choices), [[keyword.spelling for keyword in words] for words in keywords]


def _distinct_names(tree: GroupTree, choices: list[list[str]]) -> list[str]:
    """Each group takes the first of its choices that is free, or else the last with a number."""
    names = []
    holders: dict[frozenset[str], int] = {}
    numbers: dict[str, count[int]] = {}
    for group, own_choices in enumerate(choices):
        last = own_choices[-1]
        numbered = (f"{last} ({number})" for number in numbers.setdefault(last, count(2)))
        for name in chain(own_choices, numbered):
            words = frozenset(name.casefold().replace(",", " ").split())  # in any order, they read as one name
            if words not in holders or holders[words] in tree.ancestors(group):
                break
        holders[words] = group
        names.append(name)
    return names


def _quote(text: str) -> str:
    """The start of a text, on one line. It is cut between words if it has any."""
    start = " ".join(text[: 10 * _LONGEST_QUOTE].split())
    most = _LONGEST_UNSPACED_QUOTE if is_unspaced(start) else _LONGEST_QUOTE
    return start if len(start) <= most else textwrap.wrap(start, most - 1)[0] + "…"


def _distinct_words(corpus: Corpus, scores: dict[int, float], sample: list[int]) -> list[_Keyword]:
    """The best keywords, without a second form of any."""
    keywords: list[_Keyword] = []
    for word, score in scores.items():
        if len(keywords) == _MOST_KEYWORDS:
            break
        spelling = corpus.spell(word, sample)
        if not _repeats(spelling, keywords):
            keywords.append(_Keyword(word, spelling, score))
    return keywords


def _repeats(word: str, keywords: list[_Keyword]) -> bool:
    return any(_share_stem(word.casefold(), keyword.spelling.casefold()) for keyword in keywords)


def _share_stem(word: str, other: str) -> bool:
    """Whether two words differ only in their endings, as "verify" and "verified" do, or one is part of the other."""
    if is_unspaced(word):
        return other in word or word[:2] in other or word[-2:] in other
    if word in other.split("-") or other in word.split("-"):
        return True
    shortest = min(len(word), len(other))
    stem_length = max(shortest - 2, min(shortest, _SAME_STEM), 3)
    return word[:stem_length] == other[:stem_length]


def _choose_words(keywords: list[_Keyword]) -> list[_Keyword]:
    """The best word, and those that score nearly as well, while the name stays short."""
    chosen = keywords[:1]
    for keyword in keywords[1:_MOST_WORDS]:
        name = ", ".join(word.spelling for word in [*chosen, keyword])
        width = len(name) + sum(unicodedata.east_asian_width(letter) == "W" for letter in name)
        if width > _WIDEST_NAME or keyword.score < _LEAST_SCORE * keywords[0].score:
            break
        chosen.append(keyword)
    return chosen


def _as_phrase(corpus: Corpus, keywords: list[_Keyword], sample: list[int]) -> str:
    """Words that mostly follow each other in the sample's texts form a phrase. Commas part the rest."""
    spelling_of = {keyword.word: keyword.spelling for keyword in keywords}
    word_counts: Counter[int] = Counter()
    pair_counts: Counter[tuple[int, int]] = Counter()
    if len(keywords) > 1:
        for text in map(corpus.words_of, sample):
            word_counts.update(word for word in text if word in spelling_of)
            pair_counts.update(pair for pair in pairwise(text) if pair[0] in spelling_of and pair[1] in spelling_of)

    phrases = [[word] for word in spelling_of]
    for (first, second), pair_count in pair_counts.most_common():
        before = next((phrase for phrase in phrases if phrase[-1] == first), None)
        after = next((phrase for phrase in phrases if phrase[0] == second), None)
        is_usual = 2 * pair_count > min(word_counts[first], word_counts[second])
        if is_usual and before and after and before is not after:
            phrases.remove(after)
            before.extend(after)
    phrases.sort(key=lambda phrase: min(map(list(spelling_of).index, phrase)))
    return ", ".join(" ".join(map(spelling_of.__getitem__, phrase)) for phrase in phrases)
