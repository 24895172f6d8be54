"""Draw graphs beside `networkx.draw`, to be judged by eye, and time the still picture and the page."""

import argparse
import shutil
import time
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx
from graphs import whole
from playwright.sync_api import sync_playwright

import nx_spmap

REPEATS = 3  # of which the quickest counts

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("graphs", nargs="*", default=["karate", "lesmis", "digits", "planted100000"])
parser.add_argument("--data", help="a folder of .npz files, for graphs that are not built in")
parser.add_argument("--out", type=Path, default=Path("."), help="where the pictures and pages go")
options = parser.parse_args()


def least_seconds(work, repeats=REPEATS):
    """Processor time, which other work on the machine disturbs little."""
    times = []
    for _ in range(repeats):
        plt.close("all")
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def seconds_to_open(browser, path):
    """The processor time of the page's own process, until it has painted its first view."""
    tab = browser.new_page()
    devtools = tab.context.new_cdp_session(tab)
    devtools.send("Performance.enable")
    tab.goto(path.resolve().as_uri())
    tab.wait_for_selector("body[aria-busy=false]")
    tab.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    metrics = {metric["name"]: metric["value"] for metric in devtools.send("Performance.getMetrics")["metrics"]}
    tab.close()
    return metrics["ProcessTime"]


def measure(name, browser):
    G = nx.from_scipy_sparse_array(whole(name, options.data)[0])
    hierarchy = nx_spmap.community_hierarchy(G, seed=0)
    pos = nx_spmap.agent_layout(G, communities=hierarchy, seed=0)
    page = options.out / f"{name}.html"

    def draw_ours():
        nx_spmap.draw_map(G, pos, color=hierarchy, labels=20)
        plt.savefig(options.out / f"{name}.png", dpi=150)

    def draw_with_networkx():
        nx.draw(G, pos, node_color=hierarchy.labels % 10, cmap="tab10")
        plt.savefig(options.out / f"{name}_networkx.png", dpi=150)

    figures = [
        least_seconds(draw_ours),
        least_seconds(draw_with_networkx, repeats=1),
        least_seconds(lambda: nx_spmap.explore_map(G, pos, color=hierarchy).save(page)),
        min(seconds_to_open(browser, page) for _ in range(REPEATS)),
        page.stat().st_size / 1e6,
    ]
    cells = [name, f"{len(G):,}", f"{len(G.edges):,}", *(f"{figure:.1f}" for figure in figures)]
    print(f"| {' | '.join(cells)} |", flush=True)


print("| Graph | Nodes | Edges | `draw_map`, s | `nx.draw`, s | `explore_map`, s | Opening, s | Page, MB |")
print("|---|---|---|---|---|---|---|---|")
with sync_playwright() as driver:
    chromium = driver.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
    for name in options.graphs:
        measure(name, chromium)
