"""Cut texts into words, in any script and without a dictionary."""

import re
import unicodedata
from collections import Counter
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import scipy

from nx_spmap._runtime.types import Indices

# The start of a text tells its topic.
_LETTERS_READ = 1_000
_UNSPACED_LETTERS_READ = 250  # in a script without spaces, where a letter says more and makes two tokens
_LONGEST_WORD = 30  # letters; a longer run is an address
_LONGEST_UNSPACED_WORD = 10  # letters; texts that share more share a sentence
_USUAL_SHARE = 0.75  # of the times that a piece of a word occurs, for the letter beside it to be part of that word

_JOINERS = "-'\u2019_."  # signs that may stand within a word
# The letters of scripts without spaces. A word keeps to one script, so Japanese nouns lose their particles.
_CHINESE = "[\u3005\u3400-\u9fff\U00020000-\U0003134f]"
_HIRAGANA = "[\u3040-\u309f]"
_KATAKANA = "[\u30a0-\u30ff\uff66-\uff9f]"
_SOUTHEAST_ASIAN = "[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]"  # Thai, Lao, Burmese and Khmer
_UNSPACED = (_CHINESE, _HIRAGANA, _KATAKANA, _SOUTHEAST_ASIAN)
_UNSPACED_RUN = re.compile("|".join(f"{script}+" for script in _UNSPACED))
_TOKEN = re.compile(r"[^\s+#]+[+#]{0,2}")  # the signs at the end are those of C++, C# and HER2+
_NEGATIVE_MARKER = re.compile(r"\w*[A-Z\d]-")  # such as HER2-, whose dash is no hyphen


class Corpus(NamedTuple):
    texts: list[str]  # without punctuation
    words: list[str]  # each in its most frequent spelling
    sequence: Indices  # the words of all texts, one after another; -1 for a token that is no word
    starts: Indices  # (texts + 1,): where each text starts in the sequence

    def words_of(self, text: int) -> list[int]:
        return self.sequence[self.starts[text] : self.starts[text + 1]].tolist()

    def incidence(self) -> Any:
        """A sparse (texts, words) matrix, with 1 where a text holds a word."""
        texts = np.repeat(np.arange(len(self.texts)), np.diff(self.starts))
        is_word = self.sequence >= 0
        entries = (np.ones(np.count_nonzero(is_word)), (texts[is_word], self.sequence[is_word]))
        return scipy.sparse.csr_array(entries, shape=(len(self.texts), len(self.words))).sign()

    def spell(self, word: int, texts: list[int]) -> str:
        """The word in full. In a script without spaces, it grows by the letters that these texts have beside it."""
        spelling = self.words[word]
        if not is_unspaced(spelling):
            return spelling
        text = " ".join(self.texts[number] for number in texts)
        letter = next(script for script in _UNSPACED if re.match(script, spelling))
        for after, before in (letter, ""), ("", letter):
            while len(spelling) < _LONGEST_UNSPACED_WORD:
                longer = Counter(re.findall(f"(?=({before}{spelling}{after}))", text))
                if longer.total() == 0 or max(longer.values()) < _USUAL_SHARE * text.count(spelling):
                    break
                spelling = max(longer, key=longer.__getitem__)
        return spelling


def is_unspaced(word: str) -> bool:
    return _UNSPACED_RUN.match(word) is not None


def read_corpus(texts: list[str]) -> Corpus:
    texts = _without_punctuation([text[:_LETTERS_READ] for text in texts])
    token_lists = [_TOKEN.findall(_with_spaces(text)) for text in texts]
    tokens = list(chain.from_iterable(token_lists))
    words: list[str] = []
    number_of_word: dict[str, int] = {}
    number_of_token = {}
    for token, _ in Counter(tokens).most_common():
        word = token if _NEGATIVE_MARKER.fullmatch(token) else token.strip(_JOINERS)
        is_lone_letter = len(word) == 1 and word.isascii()
        if is_lone_letter or len(word) > _LONGEST_WORD or not any(map(str.isalpha, word)):
            number_of_token[token] = -1
            continue
        number_of_token[token] = number_of_word.setdefault(word.casefold(), len(words))
        if number_of_token[token] == len(words):
            words.append(word)
    sequence = np.fromiter(map(number_of_token.__getitem__, tokens), np.int64, len(tokens))
    return Corpus(texts, words, sequence, np.cumsum([0, *map(len, token_lists)]))


def _without_punctuation(texts: list[str]) -> list[str]:
    """A pattern for word characters would not do: it cuts Hindi or Arabic words at their vowels."""
    letters = set().union(*texts) - set(_JOINERS + "+#")
    spaces = {ord(letter): " " for letter in letters if unicodedata.category(letter)[0] in "PS"}
    return [text.translate(spaces) for text in texts]


def _with_spaces(text: str) -> str:
    """Where a script has no spaces, each pair of letters counts as a word. So does each Chinese character."""

    def pieces(run: re.Match[str]) -> str:
        letters = run[0][: max(_UNSPACED_LETTERS_READ - run.start(), 0)]
        pairs = map(str.__add__, letters, letters[1:])
        return " ".join(["", *pairs, *re.findall(_CHINESE, letters), ""])

    return text if text.isascii() else _UNSPACED_RUN.sub(pieces, text)
