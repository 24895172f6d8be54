"""The page on a narrow screen, by keyboard, by touch, and in a notebook's frame."""

from itertools import combinations

import numpy as np
import pytest
from drawn import TOPICS

TAB_BLUE = [31, 119, 180]  # the apples
CONTROLS = "#search, button, label"
FINGER = 44  # pixels


def apples(seen):
    """The middle and the width of their patch."""
    pixels = seen.pixels_of(TAB_BLUE)
    return (pixels.min(axis=0) + pixels.max(axis=0)) / 2, np.ptp(pixels[:, 0])


def in_notebook(page, width):
    cell = f"<div style='width:{width}px'>{page._repr_html_()}</div>"
    return f"<meta charset=utf-8><link rel=icon href=data:,><body style='margin:0 0 2000px'>{cell}<input id=after>"


def test_no_control_covers_another_or_leaves_the_screen_at_any_width(phone):
    phone.page.tap("[aria-label='Parts of fruit']")
    for width in 320, 390, 641:
        phone.page.set_viewport_size({"width": width, "height": 700})
        boxes = {name: phone.box(f"#{name}") for name in ("search", "buttons", "note", "legend")}
        assert all(left >= 0 and right <= width and bottom <= 700 for left, _, right, bottom in boxes.values())
        assert all((np.maximum(a, b)[:2] >= np.minimum(a, b)[2:]).any() for a, b in combinations(boxes.values(), 2))
        assert np.ptp(boxes["search"][::2]) >= 100
        assert np.ptp(phone.box("#tree label span:text-is('apple')")[1::2]) < 25  # on one line
        assert np.ptp(phone.box("#map").reshape(2, 2), axis=0).min() >= 320
        assert set(phone.labels()) == set(TOPICS)


def test_on_a_phone_every_control_fits_a_finger_and_the_panel_leaves_the_map_free(phone):
    def smallest_control():
        sides = "all => all.flatMap((one) => one.checkVisibility() ? [one.offsetWidth, one.offsetHeight] : [])"
        return min(phone.page.eval_on_selector_all(CONTROLS, sides))

    phone.page.fill("#search", "a")
    assert smallest_control() >= FINGER
    phone.page.locator("#details .group").first.tap()
    assert smallest_control() >= FINGER
    assert phone.box("#panel")[1] >= phone.box("#map")[3]
    phone.page.tap("#close")
    assert phone.page.is_visible("#legend")


def test_a_finger_pans_pinches_and_draws_a_loop(phone):
    start, width = apples(phone)
    phone.swipe(np.linspace((200, 250), (240, 190), 5).tolist())
    middle, _ = apples(phone)
    assert middle - start == pytest.approx([40, -60], abs=2)
    assert phone.page.is_hidden("#panel")

    spread = np.linspace((0, 30), (0, 70), 6)
    phone.swipe((middle + spread).tolist(), (middle - spread).tolist())
    pinched_middle, pinched_width = apples(phone)
    assert pinched_middle == pytest.approx(middle, abs=2)
    assert pinched_width == pytest.approx(width * 70 / 30, rel=0.15)  # the markers grow less than the map

    phone.page.tap("#whole")
    phone.page.tap("#lasso")
    phone.swipe((start + np.array([(-28, -50), (28, -50), (28, 50), (-28, 50)])).tolist())
    assert phone.saved_nodes() == list(range(30))


def test_a_tap_may_miss_a_node_or_a_name_by_a_fingers_breadth(phone):
    x, y = phone.pixels_of([184, 184, 184]).max(axis=0).tolist()  # the lower right rim of a node of noise
    phone.page.touchscreen.tap(x - 2, y + 12)
    phone.page.wait_for_selector("#panel")
    assert phone.title() == "181"
    phone.page.tap("#close")
    x, y = phone.middle("#labels span:text-is('tool')")
    phone.page.touchscreen.tap(x, y + 18)
    phone.page.wait_for_selector("#panel")
    assert phone.title() == "tool"


def test_tab_reaches_every_control_once(seen):
    seen.search("#75")
    controls = seen.page.locator("input:visible, button:visible, [tabindex='0']:is(#map, #panel)")
    places = []
    for _ in range(controls.count()):
        places.append(controls.evaluate_all("all => all.indexOf(document.activeElement)"))
        seen.page.keyboard.press("Tab")
    assert places == list(range(controls.count()))


def test_keys_pan_zoom_open_and_select(seen):
    press = seen.page.keyboard.press
    start, width = apples(seen)
    seen.page.focus("#whole")
    press("Tab")
    assert seen.page.is_visible("#keys")
    press("ArrowLeft")
    press("ArrowDown")
    assert apples(seen)[0] - start == pytest.approx([80, -80], abs=1)
    press("-")
    assert apples(seen)[1] < 0.7 * width
    press("0")
    for key in "ArrowUp", "ArrowUp", "+":
        press(key)
    seen.settle()
    press("Enter")
    assert "communitytool" in seen.details()[2]
    press("Escape")
    seen.page.press("#lasso", "Enter")
    assert seen.saved_nodes() == list(range(120, 180))


def test_the_focus_follows_into_a_row_and_back_and_typing_does_not_move_the_map(seen):
    before = seen.middle("#labels span:text-is('tool')")
    seen.page.locator("#search").press_sequentially("0-+")
    seen.page.keyboard.press("ArrowLeft")
    assert (seen.page.input_value("#search"), seen.middle("#labels span:text-is('tool')")) == ("0-+", before)

    seen.page.fill("#search", "#7")
    listed = seen.rows()
    seen.page.locator("#details .item").nth(3).press("Enter")
    assert seen.details()[1] == listed[3]
    seen.page.keyboard.press("Enter")  # on Back
    assert seen.page.evaluate("document.activeElement.innerText") == listed[3]


@pytest.mark.parametrize("width", [480, 780])
def test_in_a_notebook_the_page_works_and_its_keys_do_not_scroll_the_notebook(visit, topics_page, width):
    seen = visit(in_notebook(topics_page, width))
    _, before = seen.middle("#labels span:text-is('boat')")
    seen.map.press("#map", "ArrowDown")
    x, y = seen.middle("#labels span:text-is('boat')")
    assert y == pytest.approx(before - 80, abs=1)
    assert seen.page.evaluate("scrollY") == 0
    seen.page.mouse.click(x, y)
    assert (seen.title(), seen.saved_nodes()) == ("boat", list(range(60, 120)))
