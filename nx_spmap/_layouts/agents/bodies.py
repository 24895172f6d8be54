"""The groups that a finished map shows by its gaps, which a warm start keeps."""

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network
from nx_spmap._layouts.agents.runs import Runs
from nx_spmap._runtime.types import Array

_TOUCHING = 2.0  # times the usual way to the second nearest agent: less than the gap at a wall
_CONTACTS = 8  # a disc itself, and more than fit round it
_CRUMB = 5  # agents; fewer that lie apart are the fringe of some body


def groups_shown(points: Array, pieces: Runs, found: Array, known: Array) -> Array:
    """Each agent's body, from (n, dim) points. Crumbs and new agents get -1, unless their group is new."""
    bodies, found = _bodies(points, pieces), found + 1
    is_new = np.bincount(found, known) < np.bincount(found) / 2
    shown = np.where(known & (np.bincount(bodies)[bodies] >= _CRUMB), bodies + len(is_new), -1)
    return np.unique(np.r_[-1, np.where(is_new[found], found, shown)], return_inverse=True)[1][1:] - 1


def _bodies(points: Array, pieces: Runs) -> Array:
    from scipy.spatial import KDTree

    places = np.c_[points, 4 * np.abs(points).max() * pieces.numbers]  # a further axis keeps the pieces apart
    lengths, near = KDTree(places).query(places, min(_CONTACTS, len(places)))
    seconds = lengths[np.arange(len(near)), np.minimum(pieces.sizes - 1, 2)[pieces.numbers]]
    reaches = _TOUCHING * np.exp(pieces.means(np.log(seconds + 1e-12)))
    agents, slots = np.nonzero(lengths <= reaches[pieces.numbers, None])
    heads, tails = agents.astype(np.int32), near[agents, slots].astype(np.int32)
    return label_components(Network(len(near), heads, tails, np.ones(len(heads))))
