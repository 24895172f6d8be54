"""What a reader sees in a map, and maps whose groups are planted rather than found."""

from unittest.mock import patch

import networkx as nx
import numpy as np
from benchmarks import scores
from nx_spmap._structure.finding import Structure
from samples import stacked

import nx_spmap
from nx_spmap._layouts.agents import layout


def map_of(G, groups=0, seed=0, **options):
    """The points in node order."""
    structure = Structure(np.zeros(len(G)), np.broadcast_to(np.int32(groups), len(G)))
    with patch.object(layout, "find_structure", lambda *_: structure):
        return stacked(nx_spmap.agent_layout(G, seed=seed, **options))


def recall(G, points):
    return nx_spmap.neighbor_recall(G, dict(zip(G, points, strict=True)))


def rank(G, points):
    return scores.rank(nx.to_scipy_sparse_array(G), points)


def edge_ends(G, points):
    return points[np.array(nx.convert_node_labels_to_integers(G).edges).T]
