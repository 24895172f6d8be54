"""Nodes do not cover each other in a plain `networkx.draw`."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from map_scores import map_of
from matplotlib.figure import Figure
from samples import groups_with_strays, same, stacked
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from nx_spmap import agent_layout
from nx_spmap._layouts.agents.room import make_room

NOVEL = nx.les_miserables_graph()


def overlapping(G, pos, node_size=300):
    """Mark the nodes whose markers touch another, in the axes that `networkx.draw` makes."""
    ax = Figure().add_axes((0, 0, 1, 1))
    nx.draw_networkx(G, pos, ax=ax, with_labels=False)
    ax.autoscale_view()
    points = ax.transData.transform(stacked(pos)) * 72 / ax.figure.dpi
    radii = np.sqrt(np.broadcast_to(node_size, len(G))) / 2
    return (cdist(points, points) < radii[:, None] + radii).sum(axis=1) > 1


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "G",
    [
        NOVEL,
        nx.relaxed_caveman_graph(12, 12, 0.1, seed=0),
        nx.barabasi_albert_graph(150, 2, seed=0),
        nx.gnm_random_graph(120, 70, seed=0),
        nx.star_graph(100),
        nx.barbell_graph(40, 3),
    ],
    ids=["novel", "caves", "hubs", "fragments", "star", "barbell"],
)
def test_nodes_of_the_usual_size_do_not_touch(G, seed):
    assert overlapping(G, agent_layout(G, seed=seed)).mean() < 0.03


@pytest.mark.parametrize("seed", range(3))
def test_communities_still_show_in_a_full_figure(seed):
    blocks = np.arange(150) // 25
    points = map_of(nx.planted_partition_graph(6, 25, 0.4, 0.01, seed=seed), blocks, seed=seed)
    nearest = KDTree(points).query(points, [2, 3])[1]
    assert np.mean(blocks[nearest] == blocks[:, None]) > 0.99


@pytest.mark.parametrize("G", [NOVEL, nx.powerlaw_cluster_graph(1500, 2, 0.5, seed=0)], ids=["small", "large"])
def test_large_nodes_get_their_room(G):
    hubs = np.argsort([-degree for _, degree in G.degree])[:8]
    sizes = np.full(len(G), 4)
    sizes[hubs] = 1200
    assert overlapping(G, agent_layout(G, seed=0), sizes)[hubs].mean() > 0.5
    assert not overlapping(G, agent_layout(G, node_size=sizes, seed=0), sizes)[hubs].any()


def test_a_long_chain_bends_to_make_room_only_on_request():
    G = nx.cycle_graph(100)
    assert overlapping(G, agent_layout(G, seed=0)).all()
    assert overlapping(G, agent_layout(G, node_size=300, seed=0)).mean() < 0.05


def test_sizes_are_values_for_nodes_and_follow_them_through_denoising():
    G = groups_with_strays()
    sizes = {node: 10 * degree for node, degree in G.degree}
    nx.set_node_attributes(G, sizes, "area")
    expected = agent_layout(G, node_size=list(sizes.values()), denoise=True, seed=0)
    for node_size in "area", dict(reversed(sizes.items())):
        assert same(agent_layout(G, node_size=node_size, denoise=True, seed=0), expected)


@pytest.mark.parametrize("node_size", [0, 1e300, {"Valjean": 1e300, "Javert": 0}, {"Valjean": 900}], ids=str)
@pytest.mark.parametrize("dim", [1, 2, 3])
def test_extreme_and_missing_sizes_give_distinct_points(node_size, dim):
    points = stacked(agent_layout(NOVEL, node_size=node_size, dim=dim, seed=0))
    assert np.isfinite(points).all()
    assert len(np.unique(points, axis=0)) == len(NOVEL)


@pytest.mark.parametrize(("node_size", "words"), [(-1, "at least 0"), ({"Javert": -1}, "'Javert' has -1")])
def test_a_negative_size_is_refused(node_size, words):
    with pytest.raises(ValueError, match=f"node_size .*{words}"):
        agent_layout(NOVEL, node_size=node_size)


@given(st.integers(0, 99), st.sampled_from([2, 40, 200]), st.sampled_from([2, 3]))
def test_pins_stay_and_a_map_that_has_room_is_left_alone(seed, count, dim):
    random = np.random.default_rng(seed)
    points = random.random((count, dim))
    widths = random.uniform(0.005, 0.03, count)
    is_free = np.arange(count) > 0
    parts = np.zeros(count, dtype=int)
    roomy = make_room(points, widths, is_free, parts)
    assert np.array_equal(roomy[0], points[0])
    assert np.array_equal(make_room(roomy, widths, is_free, parts), roomy)
