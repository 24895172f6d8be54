import io
import shutil
from itertools import combinations

import numpy as np
import pytest
from PIL import Image

QUIET = "--disable-gpu --disable-quic --disable-background-networking --disable-component-update --disable-sync"


class Visit:
    """A page in the browser, which notes every error and every request."""

    def __init__(self, browser, path):
        self.page = browser.new_page(viewport={"width": 800, "height": 560})
        self.faults = []
        self.page.on("pageerror", self.faults.append)
        self.page.on("dialog", self.faults.append)
        self.page.on("console", lambda line: line.type in ("error", "warning") and self.faults.append(line.text))
        self.page.on("request", lambda ask: ask.url != path.as_uri() and self.faults.append(ask.url))
        self.page.goto(path.as_uri())

    def settle(self):
        self.page.wait_for_selector("body[aria-busy=false]", timeout=120_000)
        self.page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def pixels_of(self, color):
        """The (x, y) of each pixel of the map that has exactly this colour."""
        self.settle()
        shot = self.page.locator("#map").screenshot(style="main > :not(#map) { visibility: hidden }")
        return np.argwhere((np.array(Image.open(io.BytesIO(shot)).convert("RGB")) == color).all(axis=2))[:, ::-1]

    def spot(self, color):
        return self.pixels_of(color).mean(axis=0).tolist()

    def labels(self, kind=""):
        """The texts on the map; `kind` is ".coarse", ".fine" or ".node"."""
        self.settle()
        return self.page.locator(f"#labels span{kind}").all_text_contents()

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
        self.page.click("#lasso")
        self.page.mouse.move(*corners[0])
        self.page.mouse.down()
        for corner in corners[1:]:
            self.page.mouse.move(*corner)
        self.page.mouse.up()

    def saved_csv(self, frame=None):
        with self.page.expect_download() as download:
            (frame or self.page).click("text=Save as CSV")
        return download.value.path().read_bytes().decode("utf-8-sig")

    def search(self, words):
        self.page.fill("#search", words)
        self.page.keyboard.press("Enter")
        self.settle()

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=3)
        self.page.mouse.up()


@pytest.fixture(scope="module")
def browser():
    pytest.importorskip("bokeh", reason="the extra 'explore' is not installed")
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if program is None:
        pytest.skip("there is no Chromium on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=QUIET.split())


@pytest.fixture
def visit(browser, tmp_path):
    """Open a map, or a text of HTML, from a file. The test fails on any error in the page, and on any request."""
    visits = []

    def open_page(page):
        path = tmp_path / f"map{len(visits)}.html"
        path.write_text(page, encoding="utf-8") if isinstance(page, str) else page.save(path)
        visits.append(Visit(browser, path))
        if not isinstance(page, str):
            visits[-1].settle()
        return visits[-1]

    yield open_page
    for done in visits:
        done.page.close()
    assert [fault for done in visits for fault in done.faults] == []
