"""Regenerate every figure of the manual by running the examples, which also print the numbers that it quotes."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

from PIL import Image

FIGURES = Path(__file__).resolve().parent
EXAMPLES = FIGURES.parents[1] / "examples"
SHARED_MODULES = {"common", "docstrings", "embedding", "files", "rivals", "tickets"}
PUBLIC_DATA = {"iris_ecoli": "ecoli", "stocks": "sp500", "triplet_survey": "material_triplets"}


def search_for_fantine(tab):
    tab.fill("#search", "Fantine")
    tab.keyboard.press("Enter")


def zoom_in_and_open_the_tree(tab):
    tab.click("#closer")
    tab.locator("button.expander[aria-expanded=false]").first.click()


# For each example that saves a page, the name of its screenshot and what is done before it is taken.
PAGES = {"explorer": ("explorer.png", search_for_fantine), "topics": ("topics_page.png", zoom_in_and_open_the_tree)}


def take_screenshot(page, picture, act):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1060, "height": 600})
        tab.goto(page.as_uri())
        tab.wait_for_selector("body[aria-busy=false]")
        act(tab)
        tab.wait_for_timeout(1500)
        tab.screenshot(path=picture)


def shrink(picture):
    """A palette makes the file a third of the size. This kind keeps both rare colours and faint edges."""
    small = Image.open(picture).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=500)
    small.putpalette([255 if level > 250 else level for level in small.getpalette()])  # keep the background white
    small.save(picture, optimize=True)


def make(name, data_folder):
    command = [sys.executable, EXAMPLES / f"{name}.py"]
    if data_folder and name in PUBLIC_DATA:
        command += [f"--data={file}" for file in data_folder.resolve().rglob(f"{PUBLIC_DATA[name]}.npz")]
    print(f"--- {name}", flush=True)
    subprocess.run(command, cwd=FIGURES, check=True)

    pictures = {FIGURES / f"{name}.png"}
    if name in PAGES:
        page = FIGURES / f"{name}.html"
        screenshot, act = PAGES[name]
        take_screenshot(page, FIGURES / screenshot, act)
        page.unlink()
        pictures.add(FIGURES / screenshot)
    for picture in filter(Path.exists, pictures):
        shrink(picture)


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("examples", nargs="*", help="their names, such as quickstart; by default all")
data_files = ", ".join(f"{name}.npz" for name in PUBLIC_DATA.values())
parser.add_argument("--data", type=Path, help=f"a folder that holds {data_files}")
options = parser.parse_args()

for name in options.examples or sorted({path.stem for path in EXAMPLES.glob("*.py")} - SHARED_MODULES):
    make(name, options.data)
