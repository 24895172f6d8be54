"""The words that set each group of texts apart from its siblings. No list of stop words is needed."""

from itertools import pairwise
from typing import Any

import numpy as np
import scipy

from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._summaries.nesting import GroupTree

_LEAST_SHARE = 0.12  # of a group's texts that hold a word, for it to speak for the group
_LEAST_EVIDENCE = 6.6  # the G statistic of group against siblings, which chance exceeds once in a hundred times
_LEAST_TOPICALITY = 0.6  # of that of the usual keyword; with less, banking77 has names such as "my" and "the"


def find_keywords(incidence: Any, tree: GroupTree) -> list[dict[int, float]]:
    """For each group, the score of each of its keywords, best first. `incidence` tells which text holds which word."""
    groups, words, scores = _score_words(incidence, tree)
    order = np.lexsort((-scores, groups))
    bounds = np.searchsorted(groups[order], np.arange(len(tree.parents) + 1))
    ranked = list(zip(words[order].tolist(), scores[order].tolist(), strict=True))
    return [dict(ranked[start:stop]) for start, stop in pairwise(bounds)]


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
