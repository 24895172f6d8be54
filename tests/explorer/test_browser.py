import networkx as nx
import numpy as np
import pytest

from nx_spmap import explore_map, noise_scores
from nx_spmap._explorer import packing, payload

RED = [255, 0, 0]
GREEN = [0, 128, 0]
BLUE = [0, 0, 255]
GREY = [184, 184, 184]
TAB_BLUE = [31, 119, 180]
TAB_ORANGE = [255, 127, 14]
TRIO = nx.Graph([("Ann", "Bob")])
TRIO.add_node("Cy", age=41.5)
PLACES = {"Ann": (-0.5, 0), "Bob": (0.5, 0), "Cy": (0, 0.5)}
PAINTS = ["red", "green", "blue"]
NASTY = "</script><img src=x onerror=alert(1)>  $$x^$$ &amp; @x ${y} <!-- \"é'"


def test_hover_tells_the_facts_and_a_click_lights_the_neighbours(visit):
    seen = visit(explore_map(TRIO, PLACES, color=PAINTS, hover="age", noise=[]))
    seen.page.mouse.move(*seen.spot(BLUE))
    score = noise_scores(TRIO)["Cy"]
    told = seen.page.inner_text("#tip").split("\n")
    assert told[:2] + told[-2:] == ["Cy", "communitynone", f"noise score{score:.2f}", "age41.5"]
    seen.page.mouse.click(*seen.spot(RED))
    assert [len(seen.pixels_of(color)) > 0 for color in (RED, GREEN, BLUE)] == [True, True, False]
    assert (seen.labels(), seen.page.locator("#details button").all_text_contents()) == (["Ann", "Bob"], ["Bob"])
    seen.page.mouse.click(400, 520)
    assert len(seen.pixels_of(BLUE))
    assert seen.page.is_hidden("#tip")


def test_the_map_keeps_its_shape_through_a_drag_a_zoom_and_a_resize(visit):
    seen = visit(explore_map(TRIO, {node: np.array(xy) + 1e9 for node, xy in PLACES.items()}, color=PAINTS, noise=[]))

    def corners():
        ann, bob, cy = (np.array(seen.spot(color)) for color in (RED, GREEN, BLUE))
        assert cy == pytest.approx((ann + bob) / 2 - [0, (bob - ann)[0] / 2], abs=2)
        return ann, (bob - ann)[0]

    start, width = corners()
    seen.drag((400, 500), (415, 530))
    assert corners()[0] - start == pytest.approx([15, 30], abs=2)
    seen.page.mouse.wheel(0, 300)
    assert corners()[1] < 0.85 * width
    seen.page.set_viewport_size({"width": 500, "height": 600})
    seen.page.click("#whole")
    assert corners()[1] < 500


def test_the_buttons_zoom_and_a_listed_community_or_node_leads_to_it(visit):
    seen = visit(explore_map(TRIO, PLACES, color=PAINTS, noise=[], legend=False))
    width = seen.spot(GREEN)[0] - seen.spot(RED)[0]
    seen.page.click("#farther")
    assert seen.spot(GREEN)[0] - seen.spot(RED)[0] == pytest.approx(width / 2, abs=2)
    seen.page.fill("#search", "an")
    seen.page.click("#details button.group")
    assert np.mean([seen.spot(RED), seen.spot(GREEN)], axis=0) == pytest.approx(seen.free_middle(), abs=2)
    seen.page.click("#details button:has-text('Bob')")
    assert seen.spot(GREEN) == pytest.approx(seen.free_middle(), abs=2)


def test_search_goes_to_a_node_and_labels_appear_as_there_is_space(visit):
    G = nx.relabel_nodes(nx.grid_2d_graph(30, 30), lambda cell: f"Cell {cell[0]}-{cell[1]}")
    colors = ["red" if node == "Cell 2-2" else "blue" for node in G]
    seen = visit(explore_map(G, np.indices((30, 30)).reshape(2, -1).T, color=colors, legend=False))
    assert 10 < len(seen.labels()) < 100
    assert "Cell 2-2" not in seen.labels()
    seen.search("cell 2-2")
    assert seen.spot(RED) == pytest.approx(seen.free_middle(), abs=2)
    seen.page.click("#closer")
    seen.page.keyboard.press("Escape")
    assert {"Cell 2-2", "Cell 3-3", "Cell 2-1"} <= set(seen.labels())
    assert seen.overlapping_labels() == []
    seen.page.fill("#search", "nobody")
    assert "No node" in seen.page.inner_text("#details")


def test_the_legend_hides_and_shows_groups_and_noise(visit):
    seen = visit(explore_map(TRIO, PLACES, color=["x", "y", "y"], noise=["Cy"]))

    def shown():
        picture = seen.picture()
        return [(picture == color).all(axis=2).sum() > 50 for color in (TAB_BLUE, TAB_ORANGE, GREY)]

    seen.page.click("#legend label:has-text('noise')")
    assert shown() == [True, True, False]
    seen.page.click("#legend label:has-text('x')")
    seen.page.click("#legend label:has-text('noise')")
    assert (shown(), sorted(seen.labels())) == ([False, True, True], ["Bob", "Cy"])
    seen.search("Ann")
    assert shown()[0]


def test_a_torus_repeats_as_one_pans(visit):
    pos = {"Ann": (-0.9, 0), "Bob": (0.9, 0), "Cy": (0, 0.5)}
    seen = visit(explore_map(TRIO, pos, period=2, color=PAINTS, noise=[], legend=False, edge_width=4))
    before = seen.spot(BLUE)
    side = 0.88 * 560
    assert seen.labels().count("Ann") == 2
    for _ in range(3):
        seen.drag((100, 400), (100 + side, 400))
    assert seen.spot(BLUE) == pytest.approx(before, abs=4)
    background = {tuple(pixel) for pixel in seen.pixels_of([255, 255, 255])}
    assert (400, 280) in background  # the edge goes the short way, over the tile's side
    assert (int(400 + side / 2), 280) not in background


def test_an_arrow_points_at_its_target(visit):
    seen = visit(explore_map(nx.DiGraph([("Bob", "Ann")]), PLACES, color=["green", "red"], noise=[]))
    (ann, row) = seen.spot(RED)
    (bob, _) = seen.spot(GREEN)
    background = seen.pixels_of([255, 255, 255])
    inked = [(np.abs(background - [x, row]) < [8, 8]).all(axis=1).sum() for x in (round(ann + 25), round(bob - 25))]
    assert inked[0] < inked[1] - 5


def test_any_text_shows_as_typed_everywhere(visit):
    G = nx.Graph([(NASTY, "plain"), ("plain", "\ud800")])
    nx.set_node_attributes(G, NASTY, NASTY)
    page = explore_map(G, [(0, 0), (1, 0), (1, 1)], color=NASTY, hover=True, group_labels=True, noise=[])
    seen = visit(page)
    assert seen.labels() == [NASTY]
    assert seen.page.inner_text("#legend").count(NASTY) == 2
    seen.page.fill("#search", "</script>")
    assert seen.page.inner_text("#details").count(NASTY) == 2  # the class and the node
    seen.search(NASTY)
    assert NASTY in seen.labels()
    seen.page.mouse.move(*seen.free_middle())
    assert [seen.page.inner_text(card).count(NASTY) for card in ("#tip", "#details")] == [4, 4]
    assert seen.page.locator("img").count() == 0
    notebook = visit(f"<meta charset=utf-8><link rel=icon href=data:,>{page._repr_html_()}{page._repr_html_()}").page
    for frame in notebook.frames[1:]:
        frame.wait_for_selector("body[aria-busy=false]")
    assert [frame.inner_text("#legend").count(NASTY) for frame in notebook.frames[1:]] == [2, 2]


def test_a_page_that_is_thinned_and_compressed_says_so_and_still_finds_a_node(visit, monkeypatch):
    monkeypatch.setattr(payload, "_MOST_BYTES", 400_000)
    monkeypatch.setattr(packing, "_MOST_PLAIN_BYTES", 0)
    G = nx.complete_graph(250)
    seen = visit(
        explore_map(G, nx.random_layout(G, seed=0), color=np.linspace(0, 2.5, 250), texts=[f"no. {n}!" for n in G])
    )
    assert "31,125 edges. The edges are thinned" in seen.page.inner_text("#note")
    assert "This view is thinned" in seen.page.inner_text("#note")
    assert seen.page.inner_text("#legend").split() == ["0", "2.5"]
    seen.search("249")
    assert seen.page.inner_text("#details").startswith("249\nno. 249!")


@pytest.mark.parametrize("size", [0, 1, 30])
def test_without_positions_the_graph_is_laid_out(visit, size):
    assert len(visit(explore_map(nx.cycle_graph(size), seed=1)).labels()) == size
