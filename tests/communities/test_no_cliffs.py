"""Sweeps of the amount of noise, and clean data that look like noise."""

import warnings

import networkx as nx
import numpy as np
import pytest
from public_data import data_path
from samples import f1, rings
from sklearn import datasets

from nx_spmap import community_hierarchy, coupling_graph, noise_nodes, noise_scores


def with_strays(G, count, seed):
    random = np.random.default_rng(seed)
    noisy = G.copy()
    for stray in range(count):
        noisy.add_edges_from((("stray", stray), list(G)[place]) for place in random.choice(len(G), 8, replace=False))
    return noisy, set(noisy) - set(G)


@pytest.mark.parametrize("count", [1, 3, 10, 30, 100, 180])
def test_one_stray_or_a_third_of_the_graph_are_found_alike(count):
    G, strays = with_strays(nx.relaxed_caveman_graph(30, 12, 0.05, seed=count), count, seed=count)
    assert f1(noise_nodes(G), strays) > 0.95


@pytest.mark.parametrize("count", [5, 15, 25])
def test_strays_cost_a_novel_none_of_its_hubs(count):
    novel = nx.les_miserables_graph()
    hubs = set(sorted(novel, key=novel.degree)[-20:])
    found = []
    for seed in range(8):
        G, strays = with_strays(novel, count, seed)
        noise = noise_nodes(G)
        assert not noise & hubs
        assert len(noise - strays) <= 3
        found.append(len(noise & strays) / count)
    assert np.mean(found) > 0.65


@pytest.mark.parametrize("count", [3, 10, 30, 100, 250])
def test_a_few_background_points_or_many_are_found_alike(count):
    """About a tenth of the background falls on the rings."""
    scores = [
        f1(noise_nodes(coupling_graph(rings(count, seed=seed)[0])), set(range(500, 500 + count))) for seed in range(4)
    ]
    assert np.mean(scores) > 0.8


@pytest.mark.parametrize("count", [10, 20, 40, 100, 400])
def test_a_few_off_topic_texts_or_many_are_found_alike(count):
    bank, news = (np.load(data_path(f"real/tables/{name}.npz"))["X"] for name in ("banking77", "ag_news"))
    found = []
    for seed in range(1, 4):
        random = np.random.default_rng(seed)
        rows = np.vstack([random.permutation(bank)[:4000], random.permutation(news)[:count]]).astype(np.float32)
        found.append(
            f1(noise_nodes(coupling_graph(rows, metric="cosine", library="scipy")), set(range(4000, len(rows))))
        )
    assert np.mean(found) > 0.55


def test_ever_less_of_a_growing_background_is_removed_and_the_rest_is_named():
    removed = []
    for count in 250, 330, 380, 430, 480, 540:
        G = coupling_graph(rings(count, seed=0)[0])
        with warnings.catch_warnings(record=True, action="always") as caught:
            scores = np.array(list(noise_scores(G).values()))
        removed.append(np.mean(scores > 0.5))
        assert bool(caught) == (count > 300)
        assert all("look like noise" in str(warning.message) for warning in caught)
        assert np.mean(np.argsort(-scores)[: count // 2] >= 500) > 0.98  # the scores still rank it
    assert max(removed) < 0.36
    assert np.abs(np.diff(removed)).max() < 0.16
    assert removed[-1] < removed[1]


def lost(rows, **options):
    return np.mean(community_hierarchy(coupling_graph(rows, **options)).labels < 0)


@pytest.mark.parametrize("share", [0.1, 0.3, 0.6])
@pytest.mark.parametrize("spread", [1.2, 1.4])
def test_a_wider_spread_inside_plain_topics_is_no_noise(share, spread):
    random = np.random.default_rng(0)
    spreads = np.where(random.random((1200, 1)) < share, spread, 1)
    assert lost(25 * np.eye(64)[np.arange(1200) % 8] + spreads * random.normal(size=(1200, 64))) < 0.01


@pytest.mark.parametrize("flat_rows", [100, 600, 1200])
def test_a_flat_group_does_not_turn_round_ones_into_noise(flat_rows):
    random = np.random.default_rng(flat_rows)
    sheet = np.pad(random.random((flat_rows, 2)), [(0, 0), (0, 48)])
    blobs = random.normal(size=(1500, 50)) + np.repeat(30 * np.eye(50)[:3], [750, 375, 375], axis=0)
    assert lost(np.vstack([sheet, blobs])) < 0.01


@pytest.mark.parametrize("questions", [3, 4, 5, 6, 10])
@pytest.mark.parametrize("library", ["networkx", "scipy"])
def test_answers_on_a_five_point_scale_are_no_noise(questions, library):
    assert lost(np.random.default_rng(questions).integers(1, 6, (1500, questions)), library=library) < 0.01


@pytest.mark.parametrize("size", [30, 100, 300, 900])
@pytest.mark.parametrize("spread", [2, 5])
def test_a_sparse_class_of_any_size_is_no_noise(size, spread):
    rows, _ = datasets.make_blobs(
        [400, 400, size], centers=60 * np.eye(3, 10), cluster_std=[1, 1, spread], random_state=0
    )
    assert lost(rows) < 0.01
