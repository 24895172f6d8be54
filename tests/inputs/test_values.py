import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

from nx_spmap._inputs.nodes import read_nodes
from nx_spmap._inputs.values import read_node_set, read_node_values

pytestmark = pytest.mark.filterwarnings("error")

G = nx.Graph([(7, 0), (0, 1), (0, 4)])
nx.set_node_attributes(G, {7: 1, 0: 3, 1: 1, 4: 1}, "degree")
nx.set_node_attributes(G, {7: True, 0: False, 4: True}, "marked")
NODES = read_nodes(G)
DEGREES = [1, 3, 1, 1]
MARKS = [True, False, False, True]


@pytest.mark.parametrize(
    "values",
    [
        "degree",
        DEGREES,
        iter(DEGREES),
        np.array(DEGREES),
        np.array(DEGREES)[:, None],
        dict(G.degree).values(),
        {**dict(sorted(G.degree)), "gone": 9},
        G.degree,
        G.nodes(data="degree"),
        pd.Series(dict(G.degree)).sort_index(),
        pd.Series(DEGREES, index=list("abca")),
        pd.Categorical(DEGREES),
        pd.Index(DEGREES),
        pl.Series(DEGREES),
    ],
)
def test_every_form_of_values_reads_alike(values):
    assert read_node_values(NODES, values, "color") == DEGREES


@pytest.mark.parametrize(
    "values",
    [
        {7: 1, 1: 1},
        [1, np.nan, 1, np.float32("nan")],
        np.ma.array([1, 5, 1, 5], mask=[0, 1, 0, 1]),
        pd.Series([1, None, 1, None], dtype="Int64", index=list(G)),
        pd.array([1, pd.NaT, 1, pd.NA], dtype=object),
        pl.Series([1, None, 1, None]),
    ],
)
def test_every_mark_of_a_missing_value_is_none(values):
    assert read_node_values(NODES, values, "color") == [1, None, 1, None]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ("degre", "names no node attribute; the nodes have 'degree', 'marked'"),
        ([1, 2], "each of the 4 nodes"),
        (set(G), "each of the 4 nodes"),
        (3, "each of the 4 nodes"),
        (pd.Series([1, 2], index=[7, 7]), "repeats 7"),
    ],
)
def test_values_that_fit_no_rule_are_refused(values, message):
    with pytest.raises(ValueError, match=message):
        read_node_values(NODES, values, "color")


@pytest.mark.parametrize(
    "chosen",
    [
        [4, 7, "gone"],
        {4, 7},
        np.array([7, 4]),
        iter([7, 4]),
        {7: (0, 0), 4: (1, 1)},
        G.subgraph([4, 7]),
        G.subgraph([4, 7]).nodes,
        pd.Series([4, 7]),
        "marked",
        G.nodes(data="marked"),
        MARKS,
        np.array(MARKS),
        np.array(MARKS, dtype=np.int8),
        dict(zip(G, MARKS, strict=True)),
        pd.Series(MARKS, index=list(G)).sort_index(),
        pl.Series(MARKS),
    ],
)
def test_every_form_of_a_set_reads_alike(chosen):
    assert read_node_set(NODES, chosen, "noise").tolist() == MARKS


def test_igraphs_vertices_are_a_set():
    g = igraph.Graph(4, vertex_attrs={"name": list("abcd"), "marked": MARKS})
    for chosen in g.vs.select(marked=True), [g.vs[0], g.vs[3]], ["d", "a"], "marked":
        assert read_node_set(read_nodes(g), chosen, "noise").tolist() == MARKS


def test_nodes_that_look_like_marks_are_nodes():
    assert read_node_set(read_nodes(nx.path_graph(2)), [0, 1], "noise").tolist() == [True, True]
    assert read_node_set(read_nodes(nx.path_graph([True, False])), [False], "noise").tolist() == [False, True]


@pytest.mark.parametrize(
    ("chosen", "message"), [([True, False], "each of the 4 nodes"), ("degree", "true or false"), (7, r"such as \[7\]")]
)
def test_sets_that_fit_no_rule_are_refused(chosen, message):
    with pytest.raises((ValueError, TypeError), match=message):
        read_node_set(NODES, chosen, "noise")


@pytest.mark.parametrize(
    ("read", "value", "message"),
    [
        (read_node_values, {"7": 1}, "'7'.* 7"),
        (read_node_set, ["7"], "'7'.* 7"),
        (read_node_values, pd.Series(DEGREES), "only counts its rows"),
        (read_node_set, dict.fromkeys(G, 0.3), "all are chosen"),
    ],
)
def test_likely_mistakes_are_warned_of(read, value, message):
    with pytest.warns(UserWarning, match=message):
        read(NODES, value, "it")
