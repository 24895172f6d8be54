"""Small inputs for pictures, and ways to read back what a picture shows."""

import dataclasses

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import nx_spmap

CLUB = nx.karate_club_graph()
CIRCLE = nx.circular_layout(CLUB)


def planted_hierarchy(levels, level, nodes=None):
    """A hierarchy with exactly these rows of labels, so that a test of pictures does not depend on the finder."""
    levels = np.array(levels)
    empty = nx_spmap.community_hierarchy(nx.empty_graph(0))
    halves = tuple(np.full(len(set(row) - {-1}), 0.5) for row in levels.tolist())
    return dataclasses.replace(
        empty,
        _supports=halves,
        _separations=halves,
        _dimensions=halves,
        confidence=(levels[0] >= 0).astype(float),
        nodes=tuple(range(levels.shape[1]) if nodes is None else nodes),
        levels=levels,
        level=level,
        noise_scores=(levels[0] < 0).astype(float),
    )


TOPICS = {"fruit": ["apple", "pear"], "boat": ["canoe", "ferry"], "tool": ["hammer", "saw"]}


def nested_topics(size=30):
    """Three topics of two subtopics with `size` texts each, and two nodes of noise: graph, points, hierarchy, texts."""
    random = np.random.default_rng(0)
    fine = np.repeat(np.arange(6), size)
    coarse = fine // 2
    points = np.array([(-1, -0.6), (1, -0.6), (0, 1)])[coarse] + random.normal(0, 0.05, (len(fine), 2))
    points[:, 0] += 0.5 * (fine % 2) - 0.25
    words = [(topic, subtopic) for topic, subtopics in TOPICS.items() for subtopic in subtopics]
    openings = random.choice(["Is the", "Where is my", "I want the"], len(fine))
    texts = [f"{openings[node]} {words[part][1]} a {words[part][0]}? #{node}" for node, part in enumerate(fine)]

    G = nx.disjoint_union_all([nx.cycle_graph(size)] * 6 + [nx.empty_graph(2)])
    hierarchy = planted_hierarchy([[*coarse, -1, -1], [*fine, -1, -1]], level=1)
    return G, np.r_[points, [(-1, 1), (1, 1)]], hierarchy, [*texts, "junk", None]


def node_colors(ax, points):
    """The RGBA of the marker at each point of a flat map."""
    markers = ax.collections[-1]
    color_at = dict(zip(map(tuple, markers.get_offsets().tolist()), markers.get_facecolors(), strict=True))
    return np.array([color_at[tuple(point)] for point in np.array(list(points), dtype=float).tolist()])


def draw_club(draw=nx_spmap.draw_map, **options):
    return draw(CLUB, CIRCLE, ax=plt.figure().gca(), **{"color": "club", **options})


def draw_anew(G, pos, **options):
    return nx_spmap.draw_map(G, pos, ax=FigureCanvasAgg(Figure()).figure.subplots(), **options)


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
