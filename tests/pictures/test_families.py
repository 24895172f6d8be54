"""The colours of a hierarchy."""

from itertools import combinations
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from drawn import CIRCLE, CLUB, draw_anew, legend, nested_topics, node_colors, planted_hierarchy
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.colors import to_rgba

from nx_spmap import community_hierarchy, draw_torus
from nx_spmap._pictures import subject
from nx_spmap._pictures.families import choose_families
from nx_spmap._pictures.palette import GREY, distinct_colors, from_oklab, shades, to_oklab

G, POINTS, HIERARCHY, _ = nested_topics()


def colors_of(graph=G, points=POINTS, **options):
    ax = draw_anew(graph, dict(enumerate(points)), **{"color": HIERARCHY, **options})
    return node_colors(ax, points[list(graph)])


def hue_differences(colors):
    _, a, b = to_oklab(colors).T
    hues = a + 1j * b
    return np.abs(np.angle(hues[:, None] / hues, deg=True))


def checkerboard(seed, side=8):
    """Parts on a grid, in families of 2 × 2, with labels at random: graph, points, hierarchy."""
    random = np.random.default_rng(seed)
    points = np.indices((side, side)).reshape(2, -1).T.astype(float)
    families = (points // 2 @ [side, 1]).astype(int)
    parts = random.permutation(3 * side**2)[: side**2]
    return nx.empty_graph(side**2), points, planted_hierarchy([families, parts], level=1)


def test_oklab_has_its_published_values_and_an_inverse():
    assert to_oklab(np.array([1.0, 0, 0])) == pytest.approx([0.628, 0.225, 0.126], abs=1e-3)
    assert from_oklab(to_oklab(distinct_colors())) == pytest.approx(distinct_colors(), abs=1e-4)


def test_no_shade_passes_for_grey():
    looks = to_oklab(shades(distinct_colors()))
    assert np.linalg.norm(looks - to_oklab(np.array(GREY)), axis=2).min() > 0.08


@pytest.mark.parametrize("default_level", [0, 1])
def test_a_family_has_one_hue_its_parts_differ_and_noise_is_grey(default_level):
    colors = colors_of(color=planted_hierarchy(HIERARCHY.levels, default_level))
    parts = colors[:180:30]
    assert np.array_equal(colors[:180], np.repeat(parts, 30, axis=0))
    assert len(np.unique(parts, axis=0)) == 6
    are_siblings = np.arange(6)[:, None] // 2 == np.arange(6) // 2
    assert hue_differences(parts)[are_siblings].max() < 20 < hue_differences(parts)[~are_siblings].min()
    assert (colors[180:] == GREY).all()


@settings(max_examples=10)
@given(st.integers(0, 999))
def test_neighbours_on_the_map_are_told_apart_whatever_their_labels(seed):
    graph, points, hierarchy = checkerboard(seed)
    looks = to_oklab(colors_of(graph, points, color=hierarchy, legend=False))
    are_neighbors = np.abs(points[:, None] - points).sum(axis=2) == 1
    assert np.linalg.norm(looks[:, None] - looks, axis=2)[are_neighbors].min() > 0.06


@pytest.mark.parametrize("options", [{}, {"level": 1}, {"level": 1, "cmap": "viridis"}])
def test_a_subgraph_or_hidden_nodes_leave_the_colours_as_they_were(options):
    graph, points, hierarchy = checkerboard(0)
    whole = colors_of(graph, points, color=hierarchy, **options)
    kept = list(range(63, 0, -3))
    assert np.array_equal(colors_of(nx.empty_graph(kept), points, color=hierarchy, **options), whole[kept])
    ax = draw_anew(graph, points, color=hierarchy, noise=set(graph) - set(kept), hide_noise=True, **options)
    assert np.array_equal(node_colors(ax, points[kept]), whole[kept])


@pytest.mark.parametrize("options", [{}, {"level": 1}, {"level": 1, "cmap": "tab10"}])
def test_a_label_keeps_its_colour_over_time(options):
    """The first family is gone but for a new community, the last has a new part, and the coarse labels are new."""
    coarse, fine = HIERARCHY.levels.copy()
    coarse[:180] = np.repeat([12, 9, 7], 60)
    fine[:60] = 8
    fine[170:180] = 11
    later = colors_of(color=planted_hierarchy([coarse, fine], level=1), **options)
    earlier = colors_of(**options)
    assert np.array_equal(later[60:170], earlier[60:170])
    assert not np.array_equal(later[0], earlier[0])


@pytest.mark.parametrize("family_labels", list(combinations(range(7), 3)))
def test_a_shade_is_nearer_in_hue_to_its_own_family_than_to_another(family_labels):
    families = np.repeat(np.arange(3), 4)
    parts = np.arange(12) + 10
    parts[::4] = family_labels  # a family's lowest label picks its hue
    points = np.c_[np.arange(12.0), np.zeros(12)]
    colors = colors_of(nx.empty_graph(12), points, color=planted_hierarchy([families, parts], level=1), legend=False)
    assert hue_differences(colors)[:, ::4].argmin(axis=1).tolist() == families.tolist()


def test_the_legend_lists_the_parts_of_a_family_together_each_in_its_colour():
    families = np.array([0, 1, 2, 0, 1, 2])
    points = np.c_[np.arange(6.0), np.zeros(6)]
    ax = draw_anew(nx.empty_graph(6), points, color=planted_hierarchy([families, np.arange(6)], level=1))
    assert legend(ax) == ["0", "3", "1", "4", "2", "5"]
    dots = [to_rgba(dot.get_color()) for dot in ax.get_legend().legend_handles]
    assert np.allclose(dots, node_colors(ax, points)[[0, 3, 1, 4, 2, 5]])


def test_level_picks_one_level():
    assert legend(draw_anew(G, POINTS, color=HIERARCHY, level=0)) == ["0", "1", "2", "noise"]
    assert np.array_equal(colors_of(level=-1)[:180], distinct_colors()[HIERARCHY.labels[:180]])
    assert tuple(colors_of(level=0, cmap={1: "black"})[60]) == to_rgba("black")


@pytest.mark.parametrize(
    ("coarse_sizes", "family_levels"),
    [([90, 10], [1, 0]), ([50, 40], [0, 0]), ([60, 20, 20], [1, 0, 0]), ([25] + [10] * 6, [0] * 7), ([20], [1])],
)
def test_only_a_giant_is_replaced_by_its_parts(coarse_sizes, family_levels):
    coarse = np.repeat(np.arange(len(coarse_sizes)), coarse_sizes)
    families = choose_families(planted_hierarchy([coarse, np.arange(len(coarse)) // 5], level=1))
    assert np.array_equal(families.levels, np.repeat(family_levels, coarse_sizes))


@pytest.mark.parametrize(("size", "part_count", "family_level"), [(60, 10, 0), (60, 11, 1), (52, 11, 0)])
def test_a_large_family_with_more_parts_than_shades_is_replaced_by_them(size, part_count, family_level):
    coarse = np.repeat([0, 1], [size, 100 - size])
    fine = np.where(coarse == 0, np.arange(100) % part_count, part_count)
    families = choose_families(planted_hierarchy([coarse, fine], level=1))
    assert families.levels.tolist() == [family_level] * size + [0] * (100 - size)


def test_a_crowd_of_tiny_components_leaves_the_hues_and_names_to_the_large_one():
    fine = np.repeat(np.arange(205), [30] * 5 + [3] * 200)
    coarse = np.maximum(fine - 4, 0)
    finest = np.r_[np.arange(150) // 15, fine[150:] + 5]
    random = np.random.default_rng(0)
    places = np.r_[np.c_[np.arange(5) * 4.0 + 1, np.full(5, -4)], np.indices((20, 10)).reshape(2, -1).T]
    points = places[fine] + random.normal(0, 0.1, (750, 2)) * np.where(coarse, 1, 5)[:, None]
    hierarchy = planted_hierarchy([coarse, fine, finest], level=1)
    ax = draw_anew(nx.empty_graph(750), points, color=hierarchy, group_labels=True)
    assert np.array_equal(node_colors(ax, points)[:150:30], distinct_colors()[:5])
    named = [int(text.get_text()) for text in ax.texts]
    assert {0, 30, 60, 90, 120} <= set(named)
    assert sum(node >= 150 for node in named) <= 12


def test_the_default_colours_are_those_of_the_hierarchy_and_a_given_one_is_not_found_again():
    hierarchy = community_hierarchy(CLUB, seed=2)
    by_default = node_colors(draw_anew(CLUB, CIRCLE, seed=2), CIRCLE.values())
    with mock.patch.object(subject, "find_communities", side_effect=AssertionError):
        ax = draw_anew(CLUB, CIRCLE, color=hierarchy, group_labels=True, hide_noise=True)
        draw_torus(CLUB, CIRCLE, color=hierarchy, level=0)
    assert np.array_equal(node_colors(ax, CIRCLE.values()), by_default)


def test_nodes_that_a_hierarchy_lacks_are_grey_but_no_noise():
    graph = nx.path_graph([0, "new", 60])
    ax = draw_anew(graph, POINTS[:3], color=HIERARCHY, hide_noise=True, group_labels=True)
    assert (node_colors(ax, POINTS[:3]) == GREY).all(axis=1).tolist() == [False, True, False]
    with pytest.warns(UserWarning, match="color has none of the nodes"):
        draw_anew(nx.path_graph("abc"), POINTS[:3], color=HIERARCHY, group_labels=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"level": 2}, "from 0"), ({"level": 0.5}, "whole number"), ({"level": 0, "color": "red"}, "of a hierarchy")],
)
def test_a_bad_level_is_named(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        colors_of(**options)
