"""The page of a hierarchy in the browser: levels, hover, search, the tree, the lasso and the saved file."""

import csv
import dataclasses
import io

import networkx as nx
import numpy as np
import pytest
from drawn import TOPICS, nested_topics, planted_hierarchy

from nx_spmap import explore_map

G, POINTS, HIERARCHY, TEXTS = nested_topics()
TAB_BLUE = [31, 119, 180]  # the first part of the first family


def row_of(seen, name):
    return seen.page.locator("#tree .row", has_text=name)


def test_a_zoom_opens_coarse_names_into_fine_ones_and_those_into_texts(seen):
    assert sorted(seen.labels()) == sorted(TOPICS)
    seen.drag((250, 500), np.add((250, 500), seen.page.evaluate("[map.clientWidth / 2, 280]")) - seen.spot(TAB_BLUE))
    seen.zoom_in()
    assert sorted(seen.labels()) == ["apple", "fruit", "pear"]
    seen.zoom_in()
    assert "apple" in seen.labels(".fine")
    assert len(seen.labels(".node")) > 3
    assert set(seen.labels(".node")) <= set(TEXTS)
    assert seen.overlapping_labels() == []


def test_a_group_is_named_where_it_is_seen_when_its_middle_is_out_of_view(visit):
    points = np.c_[np.arange(200.0), np.zeros(200)]
    sides = ["west"] * 100 + ["east"] * 100
    seen = visit(explore_map(nx.path_graph(200), points, color=sides, group_labels=True, labels=False, seed=0))
    seen.zoom_in()
    seen.zoom_in()
    assert sorted(seen.labels()) == ["east", "west"]


def test_a_part_does_not_repeat_the_heading_above_it(visit):
    named = nx.relabel_nodes(G, "node {}".format)  # a family has the same best-connected member as one of its parts
    hierarchy = dataclasses.replace(HIERARCHY, nodes=tuple(named))
    seen = visit(explore_map(named, POINTS, color=hierarchy, group_labels=True, labels=False))
    seen.drag((250, 500), np.add((250, 500), seen.page.evaluate("[map.clientWidth / 2, 280]")) - seen.spot(TAB_BLUE))
    seen.zoom_in()
    assert sorted(seen.labels()) == ["node 0", "node 30"]


def test_hover_tells_the_text_and_the_path_through_the_tree(seen):
    seen.search("#75")
    seen.page.mouse.move(*seen.free_middle())
    assert seen.page.inner_text("#tip").split("\n")[:3] == ["75", TEXTS[75], "communityboat › canoe"]


def test_search_finds_communities_and_texts_and_saves_either(seen):
    seen.search("FERRY")
    assert "level 1, label 3" in seen.page.inner_text("#details")
    rows = seen.saved_rows()
    assert sorted(int(row["node"]) for row in rows) == list(range(90, 120))
    assert all(row["text"] == TEXTS[int(row["node"])] for row in rows)
    assert {(row["community"], row["level 0"], row["level 1"]) for row in rows} == {("boat › ferry", "1", "3")}

    seen.page.fill("#search", "is my")
    seen.page.click("text=Select all")
    expected = {text for text in TEXTS if text and "is my" in text}
    assert {row["text"] for row in seen.saved_rows()} == expected


def test_the_legend_is_the_tree(seen):
    def entries():
        return [entry.split()[0] for entry in seen.page.locator("#tree label").all_inner_texts()]

    assert entries() == ["noise", "fruit", "boat", "tool"]
    row_of(seen, "fruit").locator(".expander").click()
    assert entries() == ["noise", "fruit", "apple", "pear", "boat", "tool"]
    row_of(seen, "apple").locator("label").click()
    assert len(seen.pixels_of(TAB_BLUE)) == 0
    assert row_of(seen, "fruit").locator("input").evaluate("box => box.indeterminate")
    row_of(seen, "fruit").locator("label").click()
    assert len(seen.pixels_of(TAB_BLUE)) > 0
    row_of(seen, "tool").locator("label").click()
    assert sorted(seen.labels()) == ["boat", "fruit"]

    row_of(seen, "tool").locator(".selector").click()
    assert "tool" in seen.labels()
    assert sorted(int(row["node"]) for row in seen.saved_rows()) == list(range(120, 180))


def test_a_giant_starts_open_and_has_no_name_on_the_map(visit):
    in_giant = np.where(HIERARCHY.labels < 0, -1, 0)
    hierarchy = planted_hierarchy([in_giant, *HIERARCHY.levels], level=2)
    seen = visit(explore_map(G, POINTS, color=hierarchy, texts=TEXTS, group_labels=True))
    assert sorted(seen.labels()) == sorted(TOPICS)
    assert seen.page.locator("#tree .parts label").count() == 3


def test_a_lasso_selects_the_shown_nodes_inside_it_and_does_not_pan(visit):
    grid = np.indices((11, 11)).reshape(2, -1).T
    noise = [0, 1]
    seen = visit(explore_map(nx.empty_graph(121), grid, color=["x"] * 121, noise=noise))
    seen.page.click("#legend label:has-text('noise')")
    before = seen.spot(TAB_BLUE)
    middle = np.array([seen.page.evaluate("map.clientWidth / 2"), 280])
    l_shape = np.array([(-0.5, -0.5), (6.5, -0.5), (6.5, 1.5), (2.5, 1.5), (2.5, 4.5), (-0.5, 4.5)])
    seen.lasso((middle + (l_shape - 5) * [1, -1] * 0.88 * 560 / 10).tolist())

    x, y = grid.T
    inside = np.flatnonzero((x <= 6) & (y <= 1) | (x <= 2) & (y <= 4))
    assert {int(row["node"]) for row in seen.saved_rows()} == set(inside) - set(noise)
    seen.page.keyboard.press("Escape")
    assert seen.spot(TAB_BLUE) == pytest.approx(before)
    assert seen.page.is_hidden("#details")


def test_no_saved_cell_can_act_as_a_formula_and_other_cells_are_as_typed(visit):
    formulas = ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=A1", "\r=A1", "  =A1", "\uff1dA1", "a;=A1", "a\n=A1", 'a;"=A1']
    plain = ['say "hi", twice', "two\nlines", "1 + 1 = 2", "-2.5", "naïve 日本", "a-b; c"]
    cells = formulas + plain
    graph = nx.path_graph(cells)
    pos = nx.circular_layout(graph)
    seen = visit(explore_map(graph, pos, color=["=class"] * len(cells), texts=cells, hover={"=title": cells}))
    seen.search("=class")
    saved = seen.saved_csv()

    rows = seen.saved_rows()
    assert len(rows) == len(cells)
    assert set(plain) <= {row["text"] for row in rows}
    for delimiter in ",;\t":
        as_read = [cell for row in csv.reader(io.StringIO(saved, newline=""), delimiter=delimiter) for cell in row]
        risky = {cell for cell in as_read if cell.lstrip().startswith(tuple("=+-@\uff1d"))}
        assert all(cell.startswith("-2.5") for cell in risky)


def test_the_key_to_sizes_matches_the_nodes_at_any_zoom(visit):
    pos = [(-1, 0), (0, 0), (1, 0)]
    seen = visit(explore_map(nx.empty_graph(3), pos, color=["blue", "red", "blue"], node_size=[1, 9, 2], noise=[]))
    assert seen.page.inner_text("#sizes").split() == ["node", "size", "1", "5", "9"]
    for _ in range(2):
        diameter = np.ptp(seen.pixels_of([255, 0, 0])[:, 0]) + 2  # its rim hides a pixel
        assert seen.page.locator(".disc").last.bounding_box()["width"] == pytest.approx(diameter, abs=2)
        seen.zoom_in()
