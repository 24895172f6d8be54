from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap import triplet_graph


@given(st.lists(st.permutations([1, "1", (2, 3), "x", 10**12]).map(lambda items: items[:3]), max_size=40))
def test_weight_is_times_chosen_over_times_offered(rows):
    chosen = Counter(frozenset(row[:2]) for row in rows)
    offered = chosen + Counter(frozenset(row[::2]) for row in rows)
    G = triplet_graph(rows)
    assert set(G) == {item for row in rows for item in row}
    weights = {frozenset(edge): weight for *edge, weight in G.edges(data="weight")}
    assert weights == {pair: chosen[pair] / offered[pair] for pair in chosen}


@pytest.mark.parametrize("form", [np.array, pd.DataFrame, pd.Series, iter])
def test_tables_are_read_by_row(form):
    assert list(triplet_graph(form([[5, 6, 7], [6, 7, 5]])).edges(data="weight")) == [(5, 6, 0.5), (6, 7, 1)]


@pytest.mark.parametrize("row", [(1, 2), (1, 2, None), (1, np.nan, 3), 7])
def test_a_bad_row_is_named(row):
    with pytest.raises(ValueError, match="row 1 "):
        triplet_graph([(1, 2, 3), row])
