"""Name groups of texts by the words that set each apart from its siblings.

No list of stop words is needed, so this works in any language that parts its words by spaces.
"""

import unicodedata
from collections import Counter
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np
import scipy

from nx_spmap._pictures.nesting import GroupTree
from nx_spmap._runtime.types import Floats, Indices

_LETTERS_READ = 1_000  # of each text; its start tells its topic
_LONGEST_WORD = 30  # letters; a longer run is an address, or a sentence of a script without spaces
_JOINERS = "-'\u2019_."  # signs that may stand within a word
_LEAST_SHARE = 0.12  # of a group's texts that hold a word, for it to speak for the group
_LEAST_EVIDENCE = 6.6  # the G statistic of group against siblings, which chance exceeds once in a hundred times
_LEAST_TOPICALITY = 0.6  # of that of the usual keyword; with less, banking77 has names such as "my" and "the"
_MOST_WORDS = 3
_LONGEST_NAME = 24  # letters, beyond which no word is added
_LEAST_SCORE = 0.45  # of the best word's score, for another to be added; with less, groups repeat their parts' words
_SAME_STEM = 4  # letters at the start that two forms of one word share
_PHRASE_SAMPLE = 60  # texts, in which the order of a name's words is looked up


class _Corpus(NamedTuple):
    words: list[str]  # each in its most frequent spelling
    sequence: Indices  # the words of all texts, one after another; -1 for a token that is no word
    starts: Indices  # (texts + 1,): where each text starts in the sequence

    def text(self, number: int) -> list[int]:
        return self.sequence[self.starts[number] : self.starts[number + 1]].tolist()

    def incidence(self) -> Any:
        """A sparse (texts, words) matrix, with 1 where a text holds a word."""
        text_count = len(self.starts) - 1
        texts = np.repeat(np.arange(text_count), np.diff(self.starts))
        is_word = self.sequence >= 0
        entries = (np.ones(np.count_nonzero(is_word)), (texts[is_word], self.sequence[is_word]))
        return scipy.sparse.csr_array(entries, shape=(text_count, len(self.words))).sign()


def keyword_names(texts: list[str], tree: GroupTree) -> list[str]:
    """For each group a name of up to three words, or "" if no word sets it apart."""
    corpus = _read_corpus(texts)
    groups, words, scores = _score_words(corpus.incidence(), tree)
    order = np.lexsort((-scores, groups))
    bounds = np.searchsorted(groups[order], np.arange(len(tree.parents) + 1))
    names = []
    for group, (start, stop) in enumerate(pairwise(bounds)):
        best_first = order[start:stop]
        chosen = _choose_words(corpus, words[best_first], scores[best_first])
        names.append(_as_phrase(corpus, chosen, tree.members(group)))
    return names


def _read_corpus(texts: list[str]) -> _Corpus:
    texts = [text[:_LETTERS_READ] for text in texts]
    separators = _separators(texts)
    token_lists = [text.translate(separators).split() for text in texts]
    tokens = list(chain.from_iterable(token_lists))
    words: list[str] = []
    number_of_word: dict[str, int] = {}
    number_of_token = {}
    for token, _ in Counter(tokens).most_common():
        word = token.strip(_JOINERS)
        is_lone_letter = len(word) == 1 and word.isascii()
        if is_lone_letter or len(word) > _LONGEST_WORD or not any(map(str.isalpha, word)):
            number_of_token[token] = -1
            continue
        number_of_token[token] = number_of_word.setdefault(word.casefold(), len(words))
        if number_of_token[token] == len(words):
            words.append(word)
    sequence = np.fromiter(map(number_of_token.__getitem__, tokens), np.int64, len(tokens))
    return _Corpus(words, sequence, np.cumsum([0, *map(len, token_lists)]))


def _separators(texts: list[str]) -> dict[int, str]:
    """A table that turns punctuation and symbols into spaces.

    A pattern for word characters would not do: it cuts Hindi or Arabic words at their vowels.
    """
    letters = set().union(*texts) - set(_JOINERS)
    return {ord(letter): " " for letter in letters if unicodedata.category(letter)[0] in "PS"}


def _score_words(incidence: Any, tree: GroupTree) -> tuple[Indices, Indices, Floats]:
    """Each pair of a group and a word that may name it, and the pair's score.

    With p the share of the group's texts that hold the word, and q that of its siblings' texts, the score is
    p log(p / q), times the word's topicality.
    """
    counts = scipy.sparse.csr_array(tree.membership @ incidence)
    sizes = tree.sizes
    pairs = counts.tocoo()
    is_frequent = (pairs.data >= 2) & (pairs.data >= _LEAST_SHARE * sizes[pairs.row])
    groups = pairs.row[is_frequent]
    words = pairs.col[is_frequent]
    own_counts = pairs.data[is_frequent]
    if not len(groups):
        return groups, words, own_counts

    # The groups without a parent are each other's siblings.
    is_top = tree.parents < 0
    parents = tree.parents[groups]
    parent_counts = np.where(parents < 0, (is_top @ counts)[words], counts[parents, words])
    parent_sizes = np.where(parents < 0, sizes[is_top].sum(), sizes[parents])
    own_sizes = sizes[groups]
    sibling_counts = parent_counts - own_counts
    sibling_sizes = parent_sizes - own_sizes

    entropy_apart = _total_entropy(own_counts, own_sizes) + _total_entropy(sibling_counts, sibling_sizes)
    evidence = 2 * (_total_entropy(parent_counts, parent_sizes) - entropy_apart)
    own_shares = own_counts / own_sizes
    sibling_shares = (sibling_counts + 0.5) / (sibling_sizes + 1)
    topicality = _topicality(counts, tree)[words]
    scores = own_shares * np.log(own_shares / sibling_shares) * topicality
    sets_apart = (scores > 0) & (evidence >= _LEAST_EVIDENCE)
    if sets_apart.any():
        usual_topicality = np.average(topicality[sets_apart], weights=scores[sets_apart])
        sets_apart &= topicality >= _LEAST_TOPICALITY * usual_topicality
    return groups[sets_apart], words[sets_apart], scores[sets_apart]


def _topicality(counts: Any, tree: GroupTree) -> Floats:
    """For each word, the share of the entropy of its presence that the finest groups explain (Theil's U).

    It is low for words such as "the" and "my", which turn up in every group.
    """
    finest = np.setdiff1d(np.arange(len(tree.parents)), tree.parents)
    sizes = tree.sizes[finest]
    pairs = counts[finest].tocoo()
    word_count = counts.shape[1]
    within_groups = np.bincount(pairs.col, _total_entropy(pairs.data, sizes[pairs.row]), word_count)
    overall = _total_entropy(np.bincount(pairs.col, pairs.data, word_count), sizes.sum())
    return 1 - within_groups / np.maximum(overall, 1e-9)


def _total_entropy(counts: Any, sizes: Any) -> Floats:
    """The entropy of a word's presence, summed over so many texts, of which `counts` hold it."""
    shares = counts / np.maximum(sizes, 1)
    return sizes * (scipy.special.entr(shares) + scipy.special.entr(1 - shares))


def _choose_words(corpus: _Corpus, words: Indices, scores: Floats) -> list[int]:
    """The first few words, without a second form of any."""
    chosen: list[int] = []
    for word, score in zip(words.tolist(), scores, strict=True):
        spellings = [corpus.words[other] for other in chosen]
        spelling = corpus.words[word]
        if any(_share_stem(spelling, other) for other in spellings):
            continue
        is_too_long = len(", ".join([*spellings, spelling])) > _LONGEST_NAME
        if chosen and (is_too_long or len(chosen) == _MOST_WORDS or score < _LEAST_SCORE * scores[0]):
            break
        chosen.append(word)
    return chosen


def _share_stem(word: str, other: str) -> bool:
    """Whether two words differ only in their endings, as "verify" and "verified" do, or one is part of the other."""
    word = word.casefold()
    other = other.casefold()
    if word in other.split("-") or other in word.split("-"):
        return True
    shortest = min(len(word), len(other))
    stem_length = max(shortest - 2, min(shortest, _SAME_STEM), 3)
    return word[:stem_length] == other[:stem_length]


def _as_phrase(corpus: _Corpus, words: list[int], members: Indices) -> str:
    """Words that mostly follow each other in the members' texts form a phrase. Commas part the rest."""
    word_counts: Counter[int] = Counter()
    pair_counts: Counter[tuple[int, int]] = Counter()
    if len(words) > 1:
        for member in members[:: len(members) // _PHRASE_SAMPLE + 1].tolist():
            text = corpus.text(member)
            word_counts.update(word for word in text if word in words)
            pair_counts.update(pair for pair in pairwise(text) if pair[0] in words and pair[1] in words)

    phrases = [[word] for word in words]
    for (first, second), count in pair_counts.most_common():
        before = next((phrase for phrase in phrases if phrase[-1] == first), None)
        after = next((phrase for phrase in phrases if phrase[0] == second), None)
        is_usual = 2 * count > min(word_counts[first], word_counts[second])
        if is_usual and before and after and before is not after:
            phrases.remove(after)
            before.extend(after)
    phrases.sort(key=lambda phrase: min(map(words.index, phrase)))
    return ", ".join(" ".join(corpus.words[word] for word in phrase) for phrase in phrases)
