"""What a reader sees in a map, and maps whose communities are planted rather than found."""

import networkx as nx
import numpy as np
from benchmarks import scores
from samples import stacked

import nx_spmap
from nx_spmap import CommunityHierarchy


def planted_hierarchy(G, levels, default=0):
    """A hierarchy with the given rows of labels, from coarse to fine."""
    levels = np.array([np.broadcast_to(labels, len(G)) for labels in levels], dtype=np.int32)
    values = tuple(np.ones(len(set(labels) - {-1})) for labels in levels)
    return CommunityHierarchy(
        nodes=tuple(G),
        levels=levels,
        level=default,
        noise_scores=(levels[0] < 0).astype(float),
        confidence=(levels[0] >= 0).astype(float),
        _supports=values,
        _separations=values,
        _dimensions=values,
        _links=None,
        _unused_label=int(levels.max()) + 1,
        _weights="all alike",
    )


def map_of(G, labels=0, seed=0, **options):
    """The points in node order."""
    return stacked(nx_spmap.agent_layout(G, communities=planted_hierarchy(G, [labels]), seed=seed, **options))


def recall(G, points):
    return nx_spmap.neighbor_recall(G, dict(zip(G, points, strict=True)))


def rank(G, points):
    return scores.rank(nx.to_scipy_sparse_array(G), points)


def edge_ends(G, points):
    return points[np.array(nx.convert_node_labels_to_integers(G).edges).T]
