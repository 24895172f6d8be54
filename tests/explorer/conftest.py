import io
import shutil

import numpy as np
import pytest
from PIL import Image

QUIET = "--disable-gpu --disable-quic --disable-background-networking --disable-component-update --disable-sync"


class Visit:
    """A page in the browser, which notes every error and every request."""

    def __init__(self, browser, path):
        self.page, self.faults = browser.new_page(viewport={"width": 800, "height": 560}), []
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

    def labels(self):
        self.settle()
        return self.page.locator("#labels span").all_text_contents()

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
