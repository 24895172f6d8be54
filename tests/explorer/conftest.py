import csv
import io
import shutil
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from drawn import nested_topics
from PIL import Image

from nx_spmap import explore_map

QUIET = "--disable-quic --disable-background-networking --disable-component-update --disable-sync"
NO_GPU = "--disable-gpu --disable-software-rasterizer"
DESKTOP = {"viewport": {"width": 800, "height": 560}}
PHONE = {"viewport": {"width": 390, "height": 700}, "has_touch": True, "is_mobile": True}
BARE_MAP = "main > :not(#map), main::after, main ~ *, :has(~ main) { opacity: 0 }"

# A resize or a turn of the wheel makes the page busy only in the next frame.
SETTLED = """async () => {
  const frame = () => new Promise(requestAnimationFrame);
  for (let calm = 0; calm < 3; await frame()) calm = document.body?.ariaBusy === "false" ? calm + 1 : 0;
  return true;
}"""


class Tab:
    """A tab of the browser, which notes every error and every request. `map` is the frame that holds the map."""

    def __init__(self, browser, device):
        self.page = browser.new_page(**device)
        self.page.set_default_timeout(120_000)
        self.viewport = device["viewport"]
        self.address = None
        self.faults = []
        self.page.on("pageerror", lambda error: self.faults.append(error))
        self.page.on("dialog", lambda dialog: self.faults.append(dialog))
        self.page.on("console", lambda line: line.type in ("error", "warning") and self.faults.append(line.text))
        self.page.on("request", lambda ask: ask.url != self.address and self.faults.append(ask.url))

    def open(self, path):
        self.address = path.as_uri()
        self.page.set_viewport_size(self.viewport)
        self.page.goto(self.address)
        self.map = next(iter(self.page.main_frame.child_frames), self.page.main_frame)
        self.settle()
        return self

    def start_over(self, path):
        """Open the file, unless Reset can make it as new, which is much quicker. It does not restore the legend."""
        has_used_legend = "#tree :is([aria-expanded=true], input:not(:checked))"
        if self.address != path.as_uri() or self.page.locator(has_used_legend).count():
            return self.open(path)
        self.page.set_viewport_size(self.viewport)
        self.page.click("#whole")
        self.settle()
        return self

    def settle(self):
        self.map.wait_for_function(SETTLED)

    def box(self, selector):
        """The left, top, right and bottom of an element, in the pixels of the pointer."""
        self.settle()
        box = self.map.locator(selector).bounding_box()
        return np.array([box["x"], box["y"], box["x"] + box["width"], box["y"] + box["height"]])

    def middle(self, selector):
        return self.box(selector).reshape(2, 2).mean(axis=0).tolist()

    def free_middle(self):
        """The middle of that part of the map which is beside the open panel."""
        _, top, right, bottom = self.box("#map")
        return [(self.box("#panel")[2] + right) / 2, (top + bottom) / 2]

    def picture(self):
        """The map's RGB pixels, without what lies over it."""
        left, top, right, bottom = self.box("#map").tolist()
        self.corner = left, top
        clip = {"x": left, "y": top, "width": right - left, "height": bottom - top}
        shot = self.page.screenshot(clip=clip, style=BARE_MAP)
        return np.array(Image.open(io.BytesIO(shot)).convert("RGB"))

    def pixels_of(self, color):
        """The (x, y) of each pixel of the map that has exactly this colour."""
        rows_and_columns = np.argwhere((self.picture() == color).all(axis=2))
        return rows_and_columns[:, ::-1] + self.corner

    def details(self):
        """The lines of the panel."""
        return self.map.inner_text("#details").splitlines()

    def title(self):
        return self.details()[0]

    def rows(self):
        return self.map.locator("#details .item").all_inner_texts()

    def spot(self, color):
        return self.pixels_of(color).mean(axis=0).tolist()

    def labels(self, kind=""):
        """The texts on the map; `kind` is ".coarse", ".fine" or ".node"."""
        self.settle()
        return self.map.locator(f"#labels span{kind}").all_text_contents()

    def overlapping_labels(self):
        self.settle()
        boxes = self.page.eval_on_selector_all("#labels span", "all => all.map((one) => one.getBoundingClientRect())")
        return [
            (a, b)
            for a, b in combinations(boxes, 2)
            if max(a["left"] - b["right"], b["left"] - a["right"], a["top"] - b["bottom"], b["top"] - a["bottom"]) < -1
        ]

    def zoom_in(self):
        self.page.click("#closer")
        self.settle()

    def lasso(self, corners):
        self.map.click("#lasso")
        self.page.mouse.move(*corners[0])
        self.page.mouse.down()
        for corner in corners[1:]:
            self.page.mouse.move(*corner)
        self.page.mouse.up()

    def saved_csv(self):
        with self.page.expect_download() as download:
            self.map.click("text=Save as CSV")
        return download.value.path().read_bytes().decode("utf-8-sig")

    def saved_rows(self):
        return list(csv.DictReader(io.StringIO(self.saved_csv(), newline="")))

    def saved_nodes(self):
        return sorted(int(row["node"]) for row in self.saved_rows())

    def search(self, words):
        self.map.fill("#search", words)
        self.page.keyboard.press("Enter")
        self.settle()

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=3)
        self.page.mouse.up()

    def swipe(self, *paths):
        """Move a finger along each path, all at once."""
        session = self.page.context.new_cdp_session(self.page)
        for step, places in enumerate(zip(*paths, strict=True)):
            fingers = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(places)]
            kind = "touchMove" if step else "touchStart"
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        self.page.wait_for_timeout(120)  # fingers that lift in motion start a fling, which swallows the next tap
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        session.detach()


@pytest.fixture(scope="package")
def tab_of():
    """One browser, with a tab for each purpose."""
    pytest.importorskip("bokeh", reason="the extra 'explore' is not installed")
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if program is None:
        pytest.skip("there is no Chromium on PATH")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=[*QUIET.split(), *NO_GPU.split()])
        yield cache(lambda purpose: Tab(browser, PHONE if purpose == "phone" else DESKTOP))
        browser.close()


@pytest.fixture
def checked_tab(tab_of):
    """The test fails on any error in a page, and on any request."""
    faults = []

    def get_tab(purpose):
        tab = tab_of(purpose)
        tab.faults = faults
        return tab

    yield get_tab
    assert faults == []


@pytest.fixture
def visit(checked_tab, tmp_path):
    """Open a map, or a text of HTML, from a file."""

    def open_page(page):
        path = tmp_path / "map.html"
        path.write_text(page, encoding="utf-8") if isinstance(page, str) else page.save(path)
        return checked_tab("any page").open(path)

    return open_page


@pytest.fixture(scope="package")
def topics_page(tab_of):
    G, points, hierarchy, texts = nested_topics()
    return explore_map(G, points, color=hierarchy, texts=texts, group_labels=True)


@pytest.fixture(scope="package")
def topics_file(topics_page, tmp_path_factory):
    path = tmp_path_factory.mktemp("explorer") / "topics.html"
    topics_page.save(path)
    return path


@pytest.fixture
def seen(checked_tab, topics_file):
    """The page of `nested_topics` on a desktop."""
    return checked_tab("desktop").start_over(topics_file)


@pytest.fixture
def phone(checked_tab, topics_file):
    return checked_tab("phone").start_over(topics_file)
