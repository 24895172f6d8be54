"""Regenerate every figure of the manual by running the examples, which also print the numbers that it quotes."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

from PIL import Image

FIGURES = Path(__file__).resolve().parent
EXAMPLES = FIGURES.parents[1] / "examples"
SHARED_MODULES = {"common", "files", "rivals", "tickets"}
PUBLIC_DATA = {"iris_ecoli": "ecoli", "stocks": "sp500", "triplet_survey": "material_triplets"}


def photograph(page, picture):
    """The explorer after a search, in Chromium."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 960, "height": 540})
        tab.goto(page.as_uri())
        tab.wait_for_selector("body[aria-busy=false]")
        tab.fill("#search", "Fantine")
        tab.keyboard.press("Enter")
        tab.wait_for_timeout(1000)
        tab.screenshot(path=picture)


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("examples", nargs="*", help="their names, such as quickstart; by default all")
parser.add_argument(
    "--data", type=Path, help="a folder that holds " + ", ".join(f"{name}.npz" for name in PUBLIC_DATA.values())
)
options = parser.parse_args()

for name in options.examples or sorted({path.stem for path in EXAMPLES.glob("*.py")} - SHARED_MODULES):
    files = (
        list(options.data.resolve().rglob(f"{PUBLIC_DATA[name]}.npz")) if options.data and name in PUBLIC_DATA else []
    )
    print(f"--- {name}", flush=True)
    subprocess.run(
        [sys.executable, EXAMPLES / f"{name}.py", *(f"--data={file}" for file in files)], cwd=FIGURES, check=True
    )
    picture, page = FIGURES / f"{name}.png", FIGURES / f"{name}.html"
    if page.exists():
        photograph(page, picture)
        page.unlink()
    if picture.exists():  # a palette makes the file a quarter of the size
        small = Image.open(picture).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
        small.putpalette([255 if level > 250 else level for level in small.getpalette()])  # keep the paper white
        small.save(picture, optimize=True)
