"""Regenerate every figure of the manual by running the examples, which also print the numbers that it quotes."""

import argparse
import re
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image, ImageOps

import nx_spmap

FIGURES = Path(__file__).resolve().parent
EXAMPLES = FIGURES.parents[1] / "examples"
SHARED_MODULES = {"common", "docstrings", "embedding", "files", "rivals", "tickets"}
PUBLIC_DATA = {
    "backbone": "school_day1",
    "iris_ecoli": "ecoli",
    "stocks": "sp500",
    "triplet_survey": "material_triplets",
}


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


def trim(picture, margin=20):
    """Cut off the white that a map leaves where its shape is not that of the figure."""
    image = Image.open(picture).convert("RGB")
    drawn = image.crop(ImageOps.invert(image).getbbox())
    ImageOps.expand(drawn, margin, "white").save(picture)


def draw_hierarchy(data_folder):
    """The README's picture. Its data are not shipped: `texts`, and their embeddings `X` by all-MiniLM-L6-v2."""
    path = next(data_folder.rglob("banking77.npz"), None) if data_folder else None
    if path is None:
        print("hierarchy.png is left as it is, because --data holds no banking77.npz")
        return
    questions = np.load(path)
    G = nx_spmap.coupling_graph(questions["X"], metric="cosine")
    hierarchy = nx_spmap.community_hierarchy(G, seed=1)
    pos = nx_spmap.agent_layout(G, communities=hierarchy, seed=1)
    print(hierarchy)

    # Turn the map so that its long side lies across the page.
    points = np.array([pos[node] for node in G])
    width, height = np.ptp(points, axis=0)
    if height > width:
        points = points[:, ::-1] * [-1, 1]
    plt.figure(figsize=(11, 8), layout="constrained")
    nx_spmap.draw_map(G, points, color=hierarchy, texts=questions["texts"], group_labels=True)
    plt.savefig(FIGURES / "hierarchy.png", dpi=150)
    trim(FIGURES / "hierarchy.png")
    shrink(FIGURES / "hierarchy.png")


def draw_tutorial():
    """Run the code of the manual's first page, which saves its own picture."""
    page = (FIGURES.parent / "tutorial.md").read_text(encoding="utf-8")
    code = "\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    subprocess.run([sys.executable, "-c", code], cwd=FIGURES, check=True)
    trim(FIGURES / "tutorial.png")
    shrink(FIGURES / "tutorial.png")


def run_example(name, data_folder):
    command = [sys.executable, EXAMPLES / f"{name}.py"]
    if data_folder and name in PUBLIC_DATA:
        command += [f"--data={file}" for file in data_folder.resolve().rglob(f"{PUBLIC_DATA[name]}.npz")]
    subprocess.run(command, cwd=FIGURES, check=True)

    picture = FIGURES / f"{name}.png"
    if picture.exists():
        trim(picture)
        shrink(picture)
    if name in PAGES:
        page = FIGURES / f"{name}.html"
        screenshot, act = PAGES[name]
        take_screenshot(page, FIGURES / screenshot, act)
        page.unlink()
        shrink(FIGURES / screenshot)


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument(
    "examples", nargs="*", help="their names, such as quickstart, hierarchy or tutorial; by default all"
)
data_files = ", ".join(f"{name}.npz" for name in [*PUBLIC_DATA.values(), "banking77"])
parser.add_argument("--data", type=Path, help=f"a folder that holds {data_files}")
options = parser.parse_args()

all_examples = sorted({path.stem for path in EXAMPLES.glob("*.py")} - SHARED_MODULES)
for name in options.examples or ["hierarchy", "tutorial", *all_examples]:
    print(f"--- {name}", flush=True)
    if name == "hierarchy":
        draw_hierarchy(options.data)
    elif name == "tutorial":
        draw_tutorial()
    else:
        run_example(name, options.data)
