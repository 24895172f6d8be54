"""What the examples share: their command line, their figures, and two data sets."""

import argparse
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np

import nx_spmap


def read_options(description, data=None):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--small", action="store_true", help="use little data, for a quick try")
    if data:
        parser.add_argument("--data", help=data)
    return parser.parse_args()


def panels(columns, rows=1, solid=()):
    """An iterator over the axes of a new figure. Those numbered in `solid`, from 0, are 3-D."""
    figure = plt.figure(figsize=(3.6 * columns, 3.6 * rows), layout="constrained")
    return (
        figure.add_subplot(rows, columns, at + 1, projection="3d" if at in solid else None)
        for at in range(rows * columns)
    )


def draw_points(ax, title, pos, color, draw=nx_spmap.draw_map, **options):
    """Draw an array or a dict of positions, with no edges."""
    pos = pos if isinstance(pos, dict) else dict(enumerate(pos))
    draw(nx.empty_graph(len(color)), pos, color=color, legend=False, ax=ax, **options).set_title(title)


def save():
    """Save the current figure in the current folder, under the script's name."""
    name = Path(sys.argv[0]).with_suffix(".png").name
    plt.savefig(name, dpi=120, bbox_inches="tight")
    print("saved", name)


def noisy_rings(count):
    """Two interlocked rings of `count` points each, and as many points of background, which are labelled None."""
    random = np.random.default_rng(0)
    s, t = random.uniform(0, 2 * np.pi, (2, count))
    flat_ring = np.c_[np.cos(s), np.sin(s), np.zeros(count)]
    upright_ring = np.c_[1 + np.cos(t), np.zeros(count), np.sin(t)]
    points = np.r_[flat_ring, upright_ring]
    points += random.normal(scale=0.05, size=points.shape)
    background = random.uniform(points.min(axis=0), points.max(axis=0), (count, 3))
    return np.r_[points, background], ["ring 1"] * count + ["ring 2"] * count + [None] * count


def digits(small):
    """The 8 × 8 handwritten digits that scikit-learn ships (Alpaydin and Kaynak, UCI)."""
    from sklearn.datasets import load_digits

    points, labels = load_digits(return_X_y=True)
    return (points[:200], labels[:200]) if small else (points, labels)
