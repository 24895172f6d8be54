import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from drawn import pixels

from nx_spmap import draw_map
from nx_spmap._pictures.views import find_globe, globe_view, projected_view

POINTS = np.random.default_rng(0).normal(size=(60, 3))
POINTS = np.r_[[(1.0, 0, 0), (-1, 0, 0)], POINTS / np.linalg.norm(POINTS, axis=1, keepdims=True)]
SIDES = np.where(POINTS[:, 0] > 0, "red", "blue")


def has(image, color):
    return (image == color).all(axis=2).any()


def test_the_far_side_fades_however_the_globe_is_turned():
    ax = draw_map(nx.empty_graph(62), 3 * POINTS + 7, color=SIDES, labels=[0, 1])
    for azimuth, near in (0, True), (180, False):
        ax.view_init(0, azimuth)
        image = pixels(ax)
        assert (has(image, [255, 0, 0]), has(image, [0, 0, 255])) == (near, not near)
        assert [text.get_visible() for text in ax.texts] == [near, not near]
        assert (image[[0, -1]] == 255).all()


def test_flat_axes_show_the_whole_sphere():
    image = pixels(draw_map(nx.empty_graph(62), POINTS, color=SIDES, ax=plt.gca()))
    assert has(image, [255, 0, 0])
    assert has(image, [0, 0, 255])


def test_edges_are_the_shortest_arcs_and_never_jump_across_the_projection():
    ends = np.array(nx.path_graph(62).edges)
    view = globe_view(POINTS, ends, np.zeros(3), 1.0)
    assert np.linalg.norm(view.segments, axis=2) == pytest.approx(1)
    lengths = np.bincount(view.edges, np.linalg.norm(view.segments[:, 0] - view.segments[:, 1], axis=1))
    assert lengths == pytest.approx(np.arccos((POINTS[:-1] * POINTS[1:]).sum(axis=1)), rel=1e-3)
    assert view.segments[view.at_node].reshape(-1, 2, 3) == pytest.approx(POINTS[ends])
    assert np.abs(np.diff(projected_view(POINTS, ends, np.zeros(3)).segments, axis=1)).max() < 0.2


def test_a_ring_a_cube_and_a_cloud_are_no_globes():
    ring = np.array(list(nx.circular_layout(range(30), dim=3).values()))
    for points in ring, np.array(list(nx.hypercube_graph(3)), dtype=float), POINTS * [1, 1, 1.1]:
        assert find_globe(points) is None
