"""Read back what a picture shows."""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np

import nx_spmap

CLUB = nx.karate_club_graph()
CIRCLE = nx.circular_layout(CLUB)


def draw_club(draw=nx_spmap.draw_map, **options):
    return draw(CLUB, CIRCLE, ax=plt.figure().gca(), **{"color": "club", **options})


def pixels(ax):
    ax.figure.canvas.draw()
    return np.array(ax.figure.canvas.buffer_rgba())[..., :3]


def colors_at(ax, points):
    """The pixel under each point of a flat map."""
    image = pixels(ax)
    columns, rows = ax.transData.transform(np.array(list(points))).astype(int).T
    return image[len(image) - 1 - rows, columns]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def texts(ax):
    return [text.get_text() for text in ax.texts]


def holds(outer, inner):
    return (outer.min <= inner.min + 0.01).all() and (inner.max <= outer.max + 0.01).all()
