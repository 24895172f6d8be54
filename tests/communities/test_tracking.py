"""`previous=` keeps the labels of communities through time."""

from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from public_data import data_path

from nx_spmap import community_hierarchy


def cliques(*groups):
    return nx.Graph(pair for group in groups for pair in combinations(group, 2))


def labels_of(hierarchy):
    return dict(zip(hierarchy.nodes, hierarchy.labels.tolist(), strict=True))


def test_a_community_keeps_its_label_when_the_sizes_and_the_order_change():
    before = community_hierarchy(cliques(range(10), range(10, 16)))
    G = cliques(range(10, 30), range(7))
    after = community_hierarchy(G, previous=before)
    assert (labels_of(after)[0], labels_of(after)[10]) == (0, 1)
    assert after.communities() == community_hierarchy(G).communities()
    assert after.to_networkx().nodes[0, 1]["size"] == 20


def test_after_a_split_the_larger_part_keeps_the_label():
    before = community_hierarchy(cliques(range(14), range(20, 25)))
    labels = labels_of(community_hierarchy(cliques(range(5), range(5, 14), range(20, 25)), previous=before))
    assert (labels[5], labels[20], labels[0]) == (0, 1, 2)


def test_the_label_of_a_vanished_community_is_never_used_again():
    first = community_hierarchy(cliques(range(10), range(10, 16)))
    second = community_hierarchy(cliques(range(10)), previous=first)
    third = community_hierarchy(cliques(range(10), range(20, 26)), previous=second)
    assert labels_of(third)[20] == 2


def test_a_previous_result_of_the_wrong_kind_is_named():
    G = cliques(range(5))
    with pytest.raises(TypeError, match="previous must be"):
        community_hierarchy(G, previous=[set(G)])
    with pytest.warns(UserWarning, match="previous"):
        community_hierarchy(nx.relabel_nodes(G, str), previous=community_hierarchy(G))


def test_most_pupils_keep_their_label_from_day_to_day():
    file = np.load(data_path("real/over_time/high_school.npz"))
    hierarchy = None
    days = []
    for day in np.unique(file["times"]):
        is_today = file["times"] == day
        G = nx.Graph()
        G.add_weighted_edges_from(zip(*file["edges"][is_today].T.tolist(), file["weights"][is_today], strict=True))
        hierarchy = community_hierarchy(G, previous=hierarchy)
        days.append(labels_of(hierarchy))
    kept = [np.mean([old[node] == new[node] >= 0 for node in old.keys() & new.keys()]) for old, new in pairwise(days)]
    assert np.mean(kept) >= 0.8
