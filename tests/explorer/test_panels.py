"""What the panel tells and the map marks, as the reader searches, selects and opens one thing after another."""

import igraph
import networkx as nx
import numpy as np
import pytest
from drawn import nested_topics, planted_hierarchy

from nx_spmap import community_hierarchy, describe_communities, explore_map

G, POINTS, HIERARCHY, TEXTS = nested_topics()
RED = [255, 0, 0]
TAB_BLUE = [31, 119, 180]  # the apples
AROUND_THE_MAP = [(1, 50), (550, 50), (550, 555), (1, 555)]


def scroll_of(seen):
    return seen.page.evaluate("panel.scrollTop")


def test_numbers_keep_every_digit_in_the_card_the_key_and_the_file(visit):
    ids = np.array([1234567890123456, 1234567890123457, 1234567890123459], dtype=float)
    hover = {"ratio": [1 / 3, 0.1 + 0.2, 1e-300 / 3], "long": [2**64 + 1, 2**64 + 2, 2**64 + 3]}
    seen = visit(explore_map(nx.path_graph(3), [(0, 0), (1, 1), (2, 0)], color=ids, cmap="viridis", hover=hover))
    assert seen.page.inner_text("#colors").split() == ["1234567890123456", "1234567890123459"]
    seen.page.press("#lasso", "Enter")
    rows = sorted(seen.saved_rows(), key=lambda row: row["node"])
    assert [int(row["colour"]) for row in rows] == ids.tolist()
    assert [float(row["ratio"]) for row in rows] == hover["ratio"]
    assert [int(row["long"]) for row in rows] == hover["long"]
    assert [float(row["noise score"]) for row in rows] == community_hierarchy(nx.path_graph(3)).noise_scores.tolist()
    seen.search("1")
    assert {"ratio0.30000000000000004", "long18446744073709551618", "colour1234567890123457"} <= set(seen.details())


@pytest.mark.parametrize("way", ["search", "lasso"])
def test_back_returns_to_the_list_as_it_was_left(seen, way):
    seen.page.fill("#search", "the") if way == "search" else seen.lasso(AROUND_THE_MAP)
    assert seen.page.is_hidden("#back")
    seen.page.click("#details .more")
    row = seen.page.locator("#details .item").nth(70)
    row.scroll_into_view_if_needed()
    listed, scroll, picture = seen.rows(), scroll_of(seen), seen.picture()
    row.click()
    assert seen.details()[1] == listed[70]
    seen.page.locator("#details .item").first.click()
    seen.page.click("#back")
    assert seen.details()[1] == listed[70]
    seen.page.click("#back")
    assert (seen.rows(), scroll_of(seen)) == (listed, scroll)
    assert np.array_equal(seen.picture(), picture)


def test_typing_marks_the_matches_whatever_the_spaces(seen):
    seen.page.fill("#search", "pear a")
    assert len(seen.pixels_of(TAB_BLUE)) == 0
    seen.page.fill("#search", "apple a")
    assert len(seen.pixels_of(TAB_BLUE)) > 0
    assert sorted(seen.rows()) == sorted(TEXTS[:30])
    seen.page.fill("#search", " APPLE \u00a0 a")
    assert sorted(seen.rows()) == sorted(TEXTS[:30])
    seen.page.fill("#search", "")
    assert seen.page.is_hidden("#panel")


def test_equal_rows_are_told_apart(visit):
    graph = igraph.Graph([(0, 1), (2, 3), (4, 5)])
    graph.vs["name"] = ["Ann  Lee", "a", "b", "c", "d", "e"]
    labels = ["x", "Ann", "Ann", "Ann\nLee", "Zoe\u0308", "y"]
    classes = ["other", "other", 1, 1, "1", "1"]
    seen = visit(explore_map(graph, np.arange(12).reshape(6, 2), labels=labels, color=classes, noise=[]))
    seen.page.fill("#search", "ann")
    assert seen.rows()[:2] == ["Ann\na", "Ann\nb"]
    seen.page.fill("#search", "1")
    assert seen.rows() == ["1 2\n1 of 2", "1 2\n2 of 2"]
    seen.page.fill("#search", "ann lee")
    assert seen.rows() == ["x", "Ann\nLee"]
    seen.page.fill("#search", "zoë")
    assert len(seen.rows()) == 1


def test_a_long_list_and_a_long_text_can_be_read_to_the_end(visit):
    texts = [f"{'word ' * 200}end of {node}" for node in range(231)]
    star = nx.star_graph(230)
    seen = visit(explore_map(star, nx.circular_layout(star), texts=texts, hover={"fact": texts}, labels=False))
    seen.search("0")
    assert {texts[0], f"fact{texts[0]}"} <= set(seen.details())
    for _ in range(3):
        seen.page.click("#details .more")
    assert sorted(map(int, seen.rows())) == list(range(1, 231))
    assert seen.page.locator("#details .more").count() == 0

    # The next node starts at the top, though its panel is long enough to stay scrolled.
    assert scroll_of(seen) > 0
    seen.page.locator("#details .item").last.click()
    assert seen.page.evaluate("panel.scrollHeight > panel.clientHeight")
    assert scroll_of(seen) == 0


def test_a_double_click_leaves_open_what_its_first_click_opened(visit):
    star = nx.star_graph(30)
    pos = {node: (1, node / 30) for node in star} | {0: (0, 0.6)}
    seen = visit(explore_map(star, pos, color=["red"] + ["blue"] * 30, noise=[], legend=False))
    seen.page.mouse.dblclick(*seen.spot(RED))  # the panel opens under the pointer
    assert seen.title() == "0"
    assert seen.box("#panel")[2] > seen.spot(RED)[0]
    row = seen.page.locator("#details .item").first
    name = row.inner_text()
    row.dblclick()
    assert seen.title() == name


def test_a_click_on_a_name_opens_its_topic_and_not_the_node_under_it(seen):
    seen.page.mouse.click(*seen.middle("#labels span:text-is('boat')"))
    assert (seen.title(), seen.saved_nodes()) == ("boat", list(range(60, 120)))
    assert "level 0, label 1" in seen.details()


def test_a_click_on_the_name_of_ones_own_group_selects_it(visit):
    own = ["few" if 20 <= node < 30 else None for node in G]
    seen = visit(explore_map(G, POINTS, color=HIERARCHY, group_labels=own, labels=False))
    seen.page.mouse.click(*seen.middle("#labels span"))
    assert (seen.title(), seen.saved_nodes()) == ("few", list(range(20, 30)))


def test_a_hidden_topic_leaves_the_selection_and_the_file(seen):
    seen.page.click("[aria-label='Select fruit']")
    seen.page.click("[aria-label='Parts of fruit']")
    seen.page.click("#tree label:has-text('apple')")
    assert (seen.details()[1], seen.saved_nodes()) == ("30 nodes, without 30 hidden", list(range(30, 60)))
    assert sorted(seen.rows()) == sorted(TEXTS[30:60])
    seen.page.click("#tree label:has-text('pear')")
    assert seen.page.is_hidden("#panel")

    seen.search("#75")
    seen.page.click("#tree label:has-text('boat')")
    assert seen.page.is_hidden("#back")  # the node is closed, and the search is left


def test_each_step_of_a_path_adds_something(visit):
    named = nx.relabel_nodes(G, "node {}".format)  # a family has the same best-connected member as one of its parts
    in_giant = np.where(HIERARCHY.labels < 0, -1, 0)
    hierarchy = planted_hierarchy([in_giant, *HIERARCHY.levels], level=2, nodes=named)
    seen = visit(explore_map(named, POINTS, color=hierarchy))
    seen.search("node 61")
    assert seen.details()[1] == "community1 (node 60)"
    seen.search("node 91")
    assert seen.details()[1] == "community1 (node 60) › 3 (node 90)"
    seen.page.fill("#search", "(node 60)")
    assert len(set(seen.rows())) == 2


def test_an_open_node_looks_the_same_whichever_were_open_before(visit):
    graph = nx.random_geometric_graph(120, 0.3, seed=0)
    graph.remove_edges_from(list(graph.edges(7)))
    seen = visit(explore_map(graph, nx.get_node_attributes(graph, "pos"), color="black", noise=[], edge_width=4))
    seen.search("7")
    first = seen.picture()
    for node in "20", "30", "40", "7":
        seen.search(node)
    assert np.array_equal(seen.picture(), first)


@pytest.mark.parametrize("level", [None, -1])
def test_a_topic_shows_its_row_of_describe_communities(visit, level):
    graph = nx.compose(G, nx.Graph([(0, 70), (75, 100), (80, 130), (65, 75), (65, 85)]))
    row = describe_communities(HIERARCHY, G=graph, texts=TEXTS).loc[2]
    seen = visit(explore_map(graph, POINTS, color=HIERARCHY, texts=TEXTS, level=level))
    seen.search(row["name"])
    numbers = [f"{title}{row[title]:#.2g}" for title in ("support", "separation", "conductance") if row.notna()[title]]
    assert seen.details()[:3] == [row["name"], "30 nodes", "level 1, label 2, parent 1"]
    assert {*numbers, f"words{', '.join(row['words']) if level else 'canoe'}"} <= set(seen.details())
    assert seen.rows()[:5] == [TEXTS[member] for member in row["members"]]


def test_broken_and_control_characters_have_a_visible_stand_in(visit):
    odd = "caf\udce9 bell\x07 null\x00"
    graph = nx.Graph([(odd, "plain")])
    page = explore_map(
        graph, [(0, 0), (1, 1)], color=[odd, odd], texts=[odd, ""], hover={f"{odd}:": [odd, 1]}, noise=[]
    )
    seen = visit(page)
    shown = "caf\ufffd bell\ufffd null\ufffd"
    seen.search(shown)
    assert seen.details()[:3] == [shown, shown, f"class{shown}"]
    assert f"{shown}:{shown}" in seen.details()
    seen.page.click("#tree .selector")
    assert seen.saved_csv().count(shown) == 6
