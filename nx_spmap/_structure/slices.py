"""A long cloud in many dimensions falls into slices, whose walls hold still where they balance the sizes.

The null model is the cloud's own: a real wall has clearly fewer ties than parallel cuts through its two sides.
"""

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Array
from nx_spmap._structure.domains import Domains
from nx_spmap._structure.quantiles import quantile_of_each

_WAIST = 0.6  # a wall's ties over a parallel cut's: 0.6 to 1.2 in a cloud; 0.55 or less if two are 4 deviations apart
_STEPS = 20  # of a random walk: enough to reach a wall from the middle of a slice


def between_slices(ties: Network, domains: Domains) -> Array:
    """A truth for each wall. Only pieces whose domains lie in a row, with no ring of walls, are judged."""
    counts = np.bincount(domains.pieces)
    in_a_row = (np.bincount(domains.pieces[domains.one], minlength=len(counts)) < counts) & (counts > 1)
    if not in_a_row.any():
        return np.zeros(len(domains.one), dtype=bool)
    waists = _waists(ties.with_edges(in_a_row[domains.pieces[domains.labels[ties.heads]]]), domains.labels)
    return waists[domains.one] * waists[domains.other] > _WAIST**2


def _waists(ties: Network, labels: Array) -> Array:
    """For each domain, the coupling across its walls over that between its outer half and its inner half."""
    crossing = labels[ties.heads] != labels[ties.tails]
    strengths, leaks = ties.node_sums(ties.weights) + 1e-300, ties.node_sums(ties.weights * crossing)
    inner, escapes = ties.with_edges(~crossing), np.zeros(ties.size)
    for _ in range(_STEPS):
        escapes = (leaks + inner.neighbor_sums(escapes, inner.weights)) / strengths
    depths = -escapes
    is_outer = depths < quantile_of_each(depths, labels, 0.5)[labels]
    cut = inner.weights * (is_outer[inner.heads] != is_outer[inner.tails])
    return np.bincount(labels, leaks) / (np.bincount(labels[inner.heads], cut, labels.max() + 1) + 1e-9)
