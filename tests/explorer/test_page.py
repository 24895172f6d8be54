import base64
import json
import re
import sys
from unittest import mock

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from drawn import CIRCLE, CLUB, planted_hierarchy
from scipy import sparse
from scipy.spatial.distance import pdist

from nx_spmap import agent_layout, community_hierarchy, explore_map
from nx_spmap._pictures import subject


@pytest.fixture
def told(tmp_path):
    """What a page's script is told."""
    pytest.importorskip("bokeh", reason="the extra 'explore' is not installed")

    def unpack(value):
        return np.frombuffer(base64.b64decode(value["bytes"]), value["packed"]) if "packed" in value else value

    def read(*arguments, **options):
        explore_map(*arguments, **options).save(tmp_path / "map.html")
        source = (tmp_path / "map.html").read_text(encoding="utf-8")
        return json.loads(re.search(r'<script id="data"[^>]*>(.*?)</script>', source)[1], object_hook=unpack)

    return read


def test_without_the_extra_the_error_gives_the_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "bokeh", None)
    with pytest.raises(ImportError, match=r'pip install "\.\[explore\]"'):
        explore_map(CLUB)


def assert_same_map(data, pos):
    lengths = pdist(np.c_[data["x"], data["y"]])
    expected = pdist([pos[int(name)] for name in data["words"]["names"]])
    assert lengths / lengths.max() == pytest.approx(expected / expected.max(), abs=1e-5)


def test_the_default_map_is_agent_layouts_and_the_communities_are_found_once(told):
    with mock.patch.object(subject, "find_communities", wraps=subject.find_communities) as find:
        data = told(CLUB, seed=3)
    assert find.call_count == 1
    assert_same_map(data, agent_layout(CLUB, seed=3))


def test_a_given_hierarchy_is_never_found_again(told):
    hierarchy = community_hierarchy(CLUB, seed=3)
    with mock.patch.object(subject, "find_communities", side_effect=AssertionError):
        assert_same_map(told(CLUB, color=hierarchy, group_labels=True, seed=3), agent_layout(CLUB, seed=3))
        part = told(nx.path_graph([33, 0, 5, "new"]), color=hierarchy)
    scores = dict(zip(part["words"]["names"], dict(part["scores"])["noise score"], strict=True))
    assert np.isnan(scores.pop("new"))
    assert scores == {str(node): hierarchy.noise_scores[node] for node in (33, 0, 5)}


def test_each_node_tells_its_confidence(told):
    hierarchy = planted_hierarchy([np.arange(34) // 17], level=0)
    vars(hierarchy)["confidence"] = np.arange(34) / 34
    data = told(CLUB, CIRCLE, color=hierarchy)
    assert dict(data["scores"])["confidence"].tolist() == [int(name) / 34 for name in data["words"]["names"]]


def test_the_legend_takes_the_callers_names_and_one_level(told):
    hierarchy = planted_hierarchy([np.arange(34) // 17, np.arange(34) // 17 * 2 + np.arange(34) % 2], level=1)
    tree = told(CLUB, CIRCLE, color=hierarchy, group_labels={3: "last"})["tree"]
    assert tree["names"] == ["0", "1", "0", "1", "2", "last"]
    assert tree["parents"].tolist() == [-1, -1, 0, 0, 1, 1]
    assert told(CLUB, CIRCLE, color=hierarchy, level=0)["tree"]["parents"].tolist() == [-1, -1]


def test_a_bar_of_dates_tells_dates(told):
    days = pd.Series(pd.date_range("2021-01-01", periods=34))
    assert told(CLUB, CIRCLE, color=days, vmax="2021-03-01")["key"]["range"] == ["2021-01-01", "2021-03-01"]


@pytest.mark.parametrize(
    ("hover", "expected"),
    [
        (["club"], {"club": "Officer"}),
        (True, {"club": "Officer"}),
        ({"friends": CLUB.degree, "side": "club"}, {"friends": "17", "side": "Officer"}),
        ({33: 1 / 3}, {"value": "0.3333333333333333"}),
        ([f"text {node}" for node in CLUB], {"value": "text 33"}),
        (pl.DataFrame({"tags": [["a", "b"]] * 34}), {"tags": "['a', 'b']"}),
        ({"day": np.full(34, "2024-03-01", dtype="datetime64[ns]")}, {"day": "2024-03-01"}),
        (pd.DataFrame({"id": np.arange(34) * 1e7, "gap": np.nan}), {"id": "330000000", "gap": None}),
    ],
)
def test_each_way_to_choose_facts(told, hover, expected):
    words = told(CLUB, CIRCLE, hover=hover)["words"]
    assert {title: values[words["names"].index("33")] for title, values in words["facts"]} == expected


def test_a_sphere_is_projected_and_an_edge_over_the_seam_is_not_drawn(told):
    turns = np.linspace(-3, 3, 20)
    points = np.c_[np.cos(turns), np.sin(turns), 0.3 * np.sin(3 * turns)]
    data = told(nx.cycle_graph(20), points / np.linalg.norm(points, axis=1, keepdims=True))
    hidden = data["edges"]["ends"].reshape(-1, 2)[data["edges"]["opacities"] == 0]
    assert sorted(data["words"]["names"][node] for node in hidden.ravel()) == ["0", "19"]


def test_a_hundred_thousand_nodes_and_two_million_edges_fit_25_megabytes(told, tmp_path):
    size = 100_000
    random = np.random.default_rng(0)
    hierarchy = planted_hierarchy([np.arange(size) // members for members in (5000, 500, 50)], level=1)
    matrix = sparse.coo_array((np.ones(20 * size), random.integers(size, size=(2, 20 * size))), shape=(size, size))
    facts = [f"a sentence about the node {node}" for node in range(size)]
    data = told(matrix, random.random((size, 2)), color=hierarchy, group_labels=True, hover=facts)
    assert (tmp_path / "map.html").stat().st_size <= 25e6
    assert 5e5 < len(data["edges"]["opacities"]) < data["edges"]["total"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"period": 2}, "rpm_layout"),
        ({"pos": CIRCLE, "period": 1}, "span more than period"),
        ({"pos": nx.random_layout(CLUB, dim=3, seed=0)}, "dim=2"),
        ({"hover": ["clubs"]}, "the nodes have 'club'"),
    ],
)
def test_bad_arguments_are_named(told, options, message):
    with pytest.raises(ValueError, match=message):
        told(CLUB, **options)
