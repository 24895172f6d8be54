"""The table of communities."""

import datetime
import sys
import tracemalloc
from decimal import Decimal

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from drawn import TOPICS, draw_anew, nested_topics, planted_hierarchy, texts
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from sklearn.datasets import load_wine

from nx_spmap import community_hierarchy, coupling_graph, describe_communities

NOVEL = nx.les_miserables_graph()
HALVES = planted_hierarchy([[0, 0, 0, 1, 1, 1, -1]], level=0)


@pytest.fixture(scope="module")
def hierarchy():
    return community_hierarchy(NOVEL)


def marks(table, hierarchy=HALVES):
    return describe_communities(hierarchy, table=table)["columns"].tolist()


def sparse_frame(cells):
    return pd.DataFrame(cells).astype(pd.SparseDtype(float, 0))


def test_each_level_has_the_rows_of_the_tree(hierarchy):
    tree = hierarchy.to_networkx()
    for level, labels in enumerate(hierarchy.levels):
        described = describe_communities(hierarchy, level=level)
        assert list(described) == ["size", "parent", "support", "separation", "members"]
        assert described.index.tolist() == sorted(set(labels) - {-1})
        for label, row in described.iterrows():
            members = {node for node, own in zip(NOVEL, labels, strict=True) if own == label}
            assert row["size"] == len(members)
            assert row["support"] == tree.nodes[level, label]["support"]
            assert len(members & set(row["members"])) == min(len(members), 5)
            assert tree.has_edge((level - 1, row["parent"]), (level, label)) if level else pd.isna(row["parent"])


def test_the_graph_gives_the_conductance_and_the_best_connected_members(hierarchy):
    described = describe_communities(hierarchy, G=NOVEL)
    assert {"Valjean", "Myriel"} <= set(described["members"].sum())
    for label, row in described.iterrows():
        members = [node for node, own in zip(NOVEL, hierarchy.labels, strict=True) if own == label]
        assert row["conductance"] == pytest.approx(nx.conductance(NOVEL, members, weight="weight"))
        strengths = dict(NOVEL.subgraph(members).degree(weight="weight"))
        assert [strengths[node] for node in row["members"]] == sorted(strengths.values(), reverse=True)[:5]


def test_a_community_that_holds_most_edges_is_measured_against_the_rest():
    G = nx.lollipop_graph(6, 3)
    described = describe_communities(planted_hierarchy([[0] * 6 + [1] * 3], level=0), G=G)
    assert described["conductance"].tolist() == pytest.approx([1 / 5, 1 / 5])


def test_the_graph_may_be_in_another_order_or_library_but_not_another_graph(hierarchy):
    expected = describe_communities(hierarchy, G=NOVEL)
    backwards = nx.empty_graph(list(NOVEL)[::-1])
    backwards.update(NOVEL)
    for G in backwards, igraph.Graph.from_networkx(NOVEL):
        described = describe_communities(hierarchy, G=G)
        assert described["conductance"].tolist() == pytest.approx(expected["conductance"].tolist())
        assert {"Valjean", "Myriel"} <= set(described["members"].sum())
    with pytest.raises(ValueError, match="another graph: it has the node 'Napoleon'"):
        describe_communities(hierarchy, G=NOVEL.subgraph(set(NOVEL) - {"Napoleon"}))


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, sparse.coo_matrix, sparse_frame])
@given(seed=st.integers(0, 999))
def test_the_effects_are_those_of_comparing_all_pairs(form, seed):
    random = np.random.default_rng(seed)
    labels = random.choice([-1, 0, 3, 7], 40)
    cells = random.choice([-2, -1, 0, 0, 0, 1, 5, 1e308, np.nan], (40, 14))
    described = describe_communities(planted_hierarchy([labels], level=0), table=form(cells))
    for label, pairs in described["columns"].items():
        own = cells[labels == label][:, None]
        others = cells[(labels != label) & (labels >= 0)]
        pair_counts = (~np.isnan(own) & ~np.isnan(others)).sum(axis=(0, 1))
        effects = ((own > others).sum(axis=(0, 1)) - (own < others).sum(axis=(0, 1))) / np.maximum(pair_counts, 1)
        assert [effect for _, effect in pairs] == pytest.approx([effects[column] for column, _ in pairs], abs=0.0051)
        strongest = np.sort(np.abs(effects))[::-1][:10]
        assert [abs(effect) for _, effect in pairs] == pytest.approx(strongest[strongest >= 0.005], abs=0.0051)


@given(st.integers(0, 999))
def test_shifted_columns_come_first_with_their_signs(seed):
    labels = np.arange(300) % 3
    cells = np.random.default_rng(seed).normal(size=(300, 30))
    cells[np.arange(300), 5 * labels] += 2
    cells[np.arange(300), 5 * labels + 1] -= 2
    for label, pairs in enumerate(marks(cells * np.logspace(-9, 9, 30), planted_hierarchy([labels], level=0))):
        assert {(column, np.sign(effect)) for column, effect in pairs[:2]} == {(5 * label, 1), (5 * label + 1, -1)}


def test_proline_marks_one_kind_of_wine():
    wines = load_wine(as_frame=True).data
    found = marks(wines, community_hierarchy(coupling_graph(wines, standardize=True)))
    assert [pairs[0][1] > 0.9 for pairs in found if pairs[0][0] == "proline"] == [True]


@pytest.mark.parametrize(
    "frame", [pd.DataFrame, pl.DataFrame, pa.table, lambda cells: pd.DataFrame(cells).convert_dtypes()]
)
def test_a_mixed_frame_with_gaps_is_read_in_any_library(frame):
    days = [datetime.date(2020, 1, day) for day in range(1, 7)]
    cells = {
        "plan": ["pro", "pro", None, "free", "team", "free", "pro"],
        "paid": [True, True, None, False, False, False, True],
        "joined": [*days[:5], None, days[0]],
        "called": [None, *(datetime.datetime(2020, 1, 1, hour) for hour in range(6))],
        "price": [Decimal(number) for number in (1, 2, 3, 4, 5)] + [None, None],
        "visits": [9, None, 8, 0, 0, 8, 100],
        "constant": ["x"] * 7,
        "empty": [None] * 7,
    }
    first, second = map(dict, marks(frame(cells)))
    assert first == {"plan=pro": 1, "paid": 1, "joined": -1, "called": -1, "price": -1, "visits": 0.83}
    assert second == {"plan=free": 0.67, "paid": -1, "joined": 1, "called": 1, "price": 1, "visits": -0.83}


def test_a_frames_index_names_the_nodes_and_the_table_is_not_changed():
    ages = pd.DataFrame({"age": [60, 50, 20, 30, 0]}, index=[4, 3, 0, 1, "no node"])
    assert marks(ages) == marks(ages["age"]) == [[("age", -1)], [("age", 1)]]
    repeated = sparse.coo_array(([1.0, -1, 2], ([0, 0, 3], [0, 0, 0])), shape=(7, 1))
    assert marks(repeated) == [[(0, -0.33)], [(0, 0.33)]]
    assert repeated.data.tolist() == [1, -1, 2]


def test_a_sparse_table_stays_sparse():
    labels = np.arange(20_000) % 4
    cells = sparse.csr_array((np.ones(20_000), (np.arange(20_000), 100 * labels)), shape=(20_000, 1_000))
    hierarchy = planted_hierarchy([labels], level=0)
    tracemalloc.start()
    found = marks(cells, hierarchy)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert [pairs[0] for pairs in found] == [(0, 1), (100, 1), (200, 1), (300, 1)]
    assert peak < 10e6


def test_texts_give_the_names_of_a_map_of_that_level():
    G, points, hierarchy, said = nested_topics()
    assert describe_communities(hierarchy, texts=said, level=0)["name"].tolist() == list(TOPICS)
    described = describe_communities(hierarchy, G=G, texts=said)
    assert described["words"].tolist() == [[word, topic] for topic, words in TOPICS.items() for word in words]
    ax = draw_anew(G, points, color=hierarchy, level=1, texts=said, group_labels=True)
    assert sorted(described["name"]) == sorted(texts(ax))


@pytest.mark.parametrize(
    "G", [nx.empty_graph(0), nx.empty_graph(3), nx.complete_graph(5)], ids=["none", "apart", "one"]
)
def test_no_community_or_one_has_nothing_to_be_set_apart_from(G):
    table = pd.DataFrame({"number": range(len(G)), "word": ["a"] * len(G)})
    described = describe_communities(community_hierarchy(G), G=G, table=table, texts=["a text"] * len(G))
    assert list(described) == [
        "name",
        "size",
        "parent",
        "support",
        "separation",
        "conductance",
        "members",
        "columns",
        "words",
    ]
    assert all(pairs == [] for pairs in described["columns"])
    assert not described["conductance"].any()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"hierarchy": [{0}, {1}]}, "result of community_hierarchy"),
        ({"level": 4}, "level must be"),
        ({"table": np.ones((6, 2))}, "6 rows for 7 nodes"),
        ({"table": pd.DataFrame({"a": [1]}, index=["x"])}, "1 rows for 7 nodes"),
        ({"table": np.ones((7, 2, 2))}, "one row for each item"),
        ({"table": "age"}, "not str"),
        ({"table": pd.DataFrame({"tags": [{"a"}] * 7})}, "'tags' holds neither"),
        ({"texts": ["one"]}, "texts must be"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        describe_communities(**{"hierarchy": HALVES, **options})


def test_without_pandas_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install"):
        describe_communities(HALVES)
