"""The benchmarks' large generated tables."""

import numpy as np
import pandas as pd
from scipy import sparse


def surfaces(rows, columns, groups=40):
    """Like an embedding: each group is a bent, noisy surface of 12 dimensions."""
    random = np.random.default_rng(0)
    labels = random.integers(groups, size=rows)
    table = np.empty((rows, columns), np.float32)
    for group in range(groups):
        is_member = labels == group
        flat = random.normal(size=(is_member.sum(), 12)) @ random.normal(size=(12, columns))
        table[is_member] = 0.6 * random.normal(size=columns) + np.tanh(flat / 3)
    return table + random.normal(0, 0.2, table.shape).astype(np.float32)


def fingerprints(rows, bits=1024, family_size=80):
    """Like molecules: each row has 60% of the bits of its family, and about as many of its own."""
    random = np.random.default_rng(0)
    families = random.random((rows // family_size, bits)) < 0.04
    table = families[random.integers(len(families), size=rows)]
    for block in np.array_split(table, rows // 1000 + 1):
        block &= random.random(block.shape) < 0.6
        block |= random.random(block.shape) < 0.02
    return table


def documents(rows, vocabulary=50_000, topics=200, length=80):
    """tf-idf weights of texts in which 40% of the words come from one of two topics. All words follow Zipf's law."""
    random = np.random.default_rng(0)

    def zipf(word_count, size):
        frequencies = 1 / np.arange(1, word_count + 1)
        return random.choice(word_count, size, p=frequencies / frequencies.sum())

    row_of_word = np.repeat(np.arange(rows), random.poisson(length, rows))
    total = len(row_of_word)
    topic_words = random.integers(vocabulary, size=(topics, 500))
    row_topics = random.integers(topics, size=(rows, 2))
    chances = random.random(total)
    topic_of_word = np.where(chances < 0.12, row_topics[row_of_word, 1], row_topics[row_of_word, 0])
    words = np.where(chances < 0.4, topic_words[topic_of_word, zipf(500, total)], zipf(vocabulary, total))

    counts = sparse.csr_array((np.ones(total), (row_of_word, words)), shape=(rows, vocabulary))
    rows_with_word = np.bincount(counts.indices, minlength=vocabulary)
    counts.data *= 1 + np.log((1 + rows) / (1 + rows_with_word[counts.indices]))
    return counts


def customers(rows, seed=0, missing=0.1):
    """A frame with three planted groups, and the group of each row."""
    random = np.random.default_rng(seed)
    groups = np.arange(rows) % 3

    def mostly_by_group(values):
        return np.array(values)[np.where(random.random(rows) < 0.9, groups, random.integers(3, size=rows))]

    days = (400 * groups + random.normal(0, 100, rows)).round()
    columns = {
        "age": 30 + 15 * groups + random.normal(0, 4, rows),
        "income": 20_000 * ((groups + 1) % 3) + random.normal(30_000, 5_000, rows),
        "visits": pd.array(random.poisson(np.array([20, 3, 10])[groups])),
        "town": mostly_by_group(["Bern", "Chur", "Sion"]),
        "plan": pd.Categorical(mostly_by_group(["free", "plus", "team"])),
        "zone": pd.Categorical(mostly_by_group([10, 11, 99])),
        "active": pd.array(mostly_by_group([True, False, True])),
        "joined": pd.Timestamp("2020-01-01") + pd.to_timedelta(days, unit="D"),
    }
    frame = pd.DataFrame(columns)
    return frame.mask(random.random(frame.shape) < missing), groups
