"""Data with planted answers, and small helpers that several tests share."""

from functools import partial

import networkx as nx
import numpy as np

import nx_spmap

LAYOUTS = {
    "agent": nx_spmap.agent_layout,
    "paper": partial(nx_spmap.agent_layout, method="paper"),
    "intermolecular": nx_spmap.intermolecular_layout,
    "rpm": nx_spmap.rpm_layout,
}


def stacked(pos, nodes=None):
    """The positions as one array, in the order of `nodes` or of the dict."""
    return np.array([pos[node] for node in (pos if nodes is None else nodes)])


def length(pos, u, v):
    return np.linalg.norm(pos[u] - pos[v])


def same(one, other):
    """Whether two maps have the same keys in the same order, and exactly the same positions."""
    return list(one) == list(other) and np.array_equal(stacked(one), stacked(other))


def rings(noise=250, points=250, jitter=0.05, seed=0):
    """Two interlocked rings in uniform noise, and labels: 0, 1, or -1 for the noise."""
    random = np.random.default_rng(seed)
    s, t = random.uniform(0, 2 * np.pi, (2, points))
    flat_ring = np.c_[np.cos(s), np.sin(s), 0 * s]
    upright_ring = np.c_[1 + np.cos(t), 0 * t, np.sin(t)]
    X = np.r_[flat_ring, upright_ring]
    X += jitter * random.normal(size=X.shape)
    background = random.uniform(X.min(axis=0), X.max(axis=0), (noise, 3))
    return np.r_[X, background], np.repeat([0, 1, -1], [points, points, noise])


def groups_with_strays(strays=60, seed=0):
    """Eight communities of 25 nodes, and then nodes that are wired at random."""
    G = nx.Graph(nx.planted_partition_graph(8, 25, 0.45, 0.005, seed=seed).edges)
    random = np.random.default_rng(seed)
    G.add_edges_from((200 + stray, int(node)) for stray in range(strays) for node in random.choice(200, 10))
    return G


def f1(found, truth):
    return 2 * len(found & truth) / (len(found) + len(truth))


def group_labels(G, **options):
    """Each node's community, in graph order; -1 for a node that is alone."""
    communities = nx_spmap.superparamagnetic_communities(G, **options)
    labels = {}
    for label, community in enumerate(communities):
        labels |= dict.fromkeys(community, label if len(community) > 1 else -1)
    nodes = G if isinstance(G, nx.Graph) else range(len(labels))
    return np.array([labels[node] for node in nodes])


def nested_labels(branching, size):
    """For leaves of `size` nodes in a tree with this branching, the labels of each level from coarse to fine."""
    nodes = np.arange(np.prod(branching) * size)
    return [nodes // (size * int(np.prod(branching[depth + 1 :]))) for depth in range(len(branching))]


def nested_network(branching, size, degrees, seed):
    """A block model and its levels. `degrees` are a node's edges across the graph, and then within each level."""
    levels = nested_labels(branching, size)
    count = len(levels[0])
    chances = np.full((count, count), degrees[0] / count)
    for labels, degree in zip(levels, degrees[1:], strict=True):
        chances[np.equal.outer(labels, labels)] = degree / np.count_nonzero(labels == 0)
    is_edge = np.triu(np.random.default_rng(seed).random((count, count)) < chances, 1)
    return nx.from_numpy_array(is_edge, edge_attr=None), levels


def nested_table(branching, size, separations, seed, columns=40):
    """Unit Gaussian clouds and their levels. Siblings of each level are all equally far apart."""
    levels = nested_labels(branching, size)
    table = np.random.default_rng(seed).normal(size=(len(levels[0]), columns))
    first_column = 0
    for labels, separation in zip(levels, separations, strict=True):
        table[np.arange(len(table)), first_column + labels] += separation / np.sqrt(2)
        first_column += labels.max() + 1
    return table, levels
