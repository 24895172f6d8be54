import igraph
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from drawn import CIRCLE, CLUB, legend
from hypothesis import given
from hypothesis import strategies as st
from samples import groups_with_strays, stacked

import nx_spmap
from nx_spmap import agent_layout, draw_map, draw_scan, draw_torus, igraph_layout
from nx_spmap._geometry.torus import wrapped_segments
from nx_spmap._pictures.palette import GREY


def test_by_default_communities_are_coloured_and_noise_is_grey_or_hidden():
    G = groups_with_strays()
    pos = agent_layout(G, seed=0)
    noise = nx_spmap.noise_nodes(G, seed=0)
    ax = draw_map(G, pos)
    edges, nodes = ax.collections
    assert len(edges.get_segments()) == len(G.edges)
    assert (nodes.get_facecolors() == GREY).all(axis=1).sum() == len(noise)
    assert legend(ax) == [*"01234567", "noise"]
    hidden = draw_map(G, pos, hide_noise=True, ax=plt.figure().gca())
    assert np.array_equal(hidden.collections[1].get_offsets(), stacked(pos, [node for node in G if node not in noise]))


def test_nodes_without_a_position_are_left_out():
    edges, nodes = draw_map(CLUB, {node: CIRCLE[node] for node in range(10)}).collections
    assert (len(nodes.get_offsets()), len(edges.get_segments())) == (10, len(CLUB.subgraph(range(10)).edges))


CLUBS = nx.get_node_attributes(CLUB, "club")


@pytest.mark.parametrize(
    "color",
    ["club", CLUBS, list(CLUBS.values()), list(nx.utils.groups(CLUBS).values())],
    ids=lambda color: type(color).__name__,
)
def test_each_way_to_give_classes_colours_them_alike(color):
    colors = draw_map(CLUB, CIRCLE, color=color).collections[1].get_facecolors()
    assert (colors == colors[0]).all(axis=1).tolist() == [club == "Mr. Hi" for club in CLUBS.values()]


def test_a_quantity_gets_a_colour_bar():
    ax = draw_map(CLUB, CIRCLE, color={node: node / 2 for node in range(30)})
    assert ax.figure.axes[1].get_ylim() == (0, 14.5)
    assert tuple(ax.collections[1].get_facecolors()[33]) == GREY


def test_markers_shrink_and_edges_fade_as_the_graph_grows():
    styles = []
    for size in 30, 3000:
        G = nx.gnm_random_graph(size, 3 * size, seed=0)
        edges, nodes = draw_map(G, nx.random_layout(G, seed=0), ax=plt.figure().gca()).collections
        styles.append([nodes.get_sizes().max(), edges.get_colors()[:, 3].mean()])
    assert (np.divide(*styles) > 5).all()


@pytest.mark.parametrize("draw", [draw_map, draw_torus])
@pytest.mark.parametrize("dim", [1, 2, 3])
def test_labels_are_drawn_as_typed(draw, dim):
    G = nx.path_graph(["$x^$", "_hidden", (1, 2)])
    ax = draw(G, agent_layout(G, dim=dim, seed=0), labels=True, color=dict(zip(G, G, strict=True)))
    ax.figure.canvas.draw()
    assert [text.get_text() for text in ax.texts] == ["$x^$", "_hidden", "(1, 2)"]
    assert sorted(legend(ax)) == ["$x^$", "(1, 2)", "_hidden"]
    assert (ax.name == "3d") == (dim == 3)


@given(st.integers(0, 999), st.sampled_from([(2.0, 2.0), (2.0, 0.5), (1.0, 2.0, 3.0)]))
def test_an_edge_on_the_torus_is_drawn_the_short_way_and_within_the_tile(seed, period):
    start, end = np.random.default_rng(seed).random((2, 1, len(period))) * period
    segments, _ = wrapped_segments(start, end, np.array(period))
    shortest = np.linalg.norm(np.minimum(np.abs(start - end), period - np.abs(start - end)))
    assert np.linalg.norm(segments[:, 0] - segments[:, 1], axis=1).sum() == pytest.approx(shortest)
    assert (np.abs(segments / period - 0.5) <= 0.5 + 1e-12).all()


def test_tiles_repeat_the_map():
    nodes = draw_torus(CLUB, CIRCLE, tiles=3).collections[1].get_offsets()
    assert len(nodes) == 9 * len(CLUB)
    assert np.ptp(np.asarray(nodes), axis=0) == pytest.approx([6, 6], abs=0.1)


def test_a_scan_shows_susceptibility_sizes_and_phase():
    scan = nx_spmap.temperature_scan(nx.ring_of_cliques(3, 10), seed=0)
    ax = draw_scan(scan)
    assert np.array_equal(ax.lines[0].get_ydata(), scan.susceptibility)
    assert np.array_equal(ax.figure.axes[1].lines[1].get_ydata(), scan.cluster_sizes[:, 1])
    shaded = ax.patches[0].get_patch_transform().transform(ax.patches[0].get_path().vertices)[:, 0]
    assert (shaded.min(), shaded.max()) == pytest.approx(scan.phase)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: draw_map(CLUB, CIRCLE, color="team"), "have 'club'"),
        (lambda: draw_map(CLUB, CIRCLE, color=[1, 2]), "each of the 34 nodes"),
        (lambda: draw_map(CLUB, agent_layout(CLUB, dim=3), ax=plt.gca()), "projection='3d'"),
        (lambda: draw_torus(CLUB, CIRCLE, period=1), "span more than period"),
        (lambda: draw_scan({}), "temperature_scan"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_igraph_plots_our_map():
    graph = igraph.Graph.Famous("Zachary")
    pos = agent_layout(graph, seed=0)
    layout = igraph_layout(dict(reversed(pos.items())))
    assert np.array_equal(layout.coords, stacked(pos))
    igraph.plot(graph, layout=layout, target=plt.gca())
    assert plt.gca().get_xlim()[1] == pytest.approx(stacked(pos)[:, 0].max(), abs=0.3)
