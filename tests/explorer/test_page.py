import base64
import json
import re
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from drawn import CIRCLE, CLUB
from scipy import sparse
from scipy.spatial.distance import pdist

from nx_spmap import agent_layout, explore_map
from nx_spmap._pictures import scene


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


def test_the_default_map_is_agent_layouts_and_the_structure_is_found_once(told, monkeypatch):
    calls, find = [], scene.find_structure
    monkeypatch.setattr(scene, "find_structure", lambda *arguments: calls.append(1) or find(*arguments))
    data, pos = told(CLUB, seed=3), agent_layout(CLUB, seed=3)
    lengths, expected = pdist(np.c_[data["x"], data["y"]]), pdist([pos[int(name)] for name in data["texts"]["names"]])
    assert lengths / lengths.max() == pytest.approx(expected / expected.max(), abs=1e-5)
    assert calls == [1]


@pytest.mark.parametrize(
    ("hover", "expected"),
    [
        (["club"], {"club": "Officer"}),
        (True, {"club": "Officer"}),
        ({"friends": CLUB.degree, "side": "club"}, {"friends": "17", "side": "Officer"}),
        ({33: 1 / 3}, {"value": "0.333333"}),
        ([f"text {node}" for node in CLUB], {"value": "text 33"}),
        (pd.DataFrame({"id": np.arange(34) * 1e7, "gap": np.nan}), {"id": "330000000", "gap": None}),
    ],
)
def test_each_way_to_choose_facts(told, hover, expected):
    texts = told(CLUB, CIRCLE, hover=hover)["texts"]
    assert {title: values[texts["names"].index("33")] for title, values in texts["facts"]} == expected


def test_a_sphere_is_projected_and_an_edge_over_the_seam_is_not_drawn(told):
    turns = np.linspace(-3, 3, 20)
    points = np.c_[np.cos(turns), np.sin(turns), 0.3 * np.sin(3 * turns)]
    data = told(nx.cycle_graph(20), points / np.linalg.norm(points, axis=1, keepdims=True))
    hidden = data["edges"]["ends"].reshape(-1, 2)[data["edges"]["strengths"] == 0]
    assert sorted(data["texts"]["names"][node] for node in hidden.ravel()) == ["0", "19"]


def test_a_hundred_thousand_nodes_and_two_million_edges_fit_25_megabytes(told, monkeypatch, tmp_path):
    size, random = 100_000, np.random.default_rng(0)
    monkeypatch.setattr(scene, "find_structure", lambda *_: Structure(np.zeros(size), np.arange(size) // 500))
    matrix = sparse.coo_array((np.ones(20 * size), random.integers(size, size=(2, 20 * size))), shape=(size, size))
    data = told(matrix, random.random((size, 2)), hover=[f"a sentence about the node {node}" for node in range(size)])
    assert (tmp_path / "map.html").stat().st_size <= 25e6
    assert 5e5 < len(data["edges"]["strengths"]) < data["edges"]["total"]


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
