"""Evidence of background points and junk rows: nodes whose nearest ties are all long.

Looseness ranks them. Three signs can each set the level beyond which they are noise, and the lowest counts.
"""

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Array
from nx_spmap._structure.quantiles import quantile_of_each
from nx_spmap._structure.tails import far_level, second_hill
from nx_spmap._structure.ties import FAR, Geometry

_COMPANY = 0.15  # the neighbours' part in a node's looseness: junk that has a near twin still lies among junk
_AT_HOME = 0.8  # of its nearest ties: a group's fringe keeps about 0.85 in the group, and junk about 0.6
_SEALED = 0.93  # the same share for a whole group: a sparse group keeps more, and a patch of background less
_FORMLESS, _MANY_DIMENSIONS = 2.0, 8.0  # times the data's dimension, and dimensions: a loose group past both is junk
_APART = 0.95  # a group stands apart if its middle node is looser than this quantile of every tighter group
_FRINGE = 0.97  # no level cuts deeper than this quantile into the settled members of a real group
_THINNER = 1.1  # the data's dimension over a background's is at most 1; over a strand's, it is more than this
_MOSTLY = 0.3  # of a hill; a true background has less in sealed groups, which are its own chance clumps
_SMALLEST = 10  # nodes; fewer are no population with a level of its own


def loose_margins(ties: Network, geometry: Geometry, labels: Array) -> Array:
    """For each node, 0 at the cut, -1 at the median, and above 0 for noise."""
    tied = (ties.degrees() > 0) & (geometry.radii < FAR)  # the others are noise, and have no say in any level
    if not tied.any():
        return np.where(ties.degrees() > 0, -1.0, np.inf)
    nearest = geometry.nearest
    ends, others = np.r_[ties.heads, ties.tails][nearest], np.r_[ties.tails, ties.heads][nearest]
    counts, own = np.maximum(np.bincount(ends, minlength=ties.size), 1), np.log(geometry.radii)
    looseness = ((1 - _COMPANY) * own + _COMPANY * np.bincount(ends, own[others], ties.size) / counts)[tied]
    at_home = (np.bincount(ends, labels[ends] == labels[others], ties.size) / counts)[tied]
    labels = np.unique(labels[tied], return_inverse=True)[1]
    allowances, melted = _sparse_groups(looseness, at_home, labels, geometry.spreads[tied])
    looseness = looseness - allowances
    cut, middle = far_level(np.sort(looseness)), np.median(looseness)
    if geometry.is_metric:
        background = _background_level(looseness, at_home, labels, geometry.spreads[tied])
        cut = min(cut, background, _homeless_level(looseness, at_home * ~melted, labels))
    margins = np.full(ties.size, np.inf)
    unit = max(cut - middle, 1e-3)
    # A sparse group is not cut, but it still ranks as loose, and is the first to go with more strictness.
    margins[tied] = (looseness - cut) / unit / np.where(looseness > cut, 1, 1 + (2 * allowances / unit) ** 2)
    return margins


def _sparse_groups(looseness: Array, at_home: Array, labels: Array, spreads: Array) -> tuple[Array, Array]:
    """A group looser than the fringes of the others gets an allowance if it is sealed, and else melts."""
    sizes, middles, usual = np.bincount(labels), quantile_of_each(looseness, labels, 0.5), np.median(looseness)
    order, sealed = np.argsort(middles), np.bincount(labels, at_home) >= _SEALED * sizes
    sealed &= quantile_of_each(spreads, labels, 0.5) > min(np.median(spreads) / _FORMLESS, 1 / _MANY_DIMENSIONS)
    fringes = np.maximum.accumulate(np.r_[usual, _fringes(looseness, at_home, labels, _APART)[order]])
    apart = np.empty(len(sizes), dtype=bool)
    apart[order] = np.maximum.accumulate((middles[order] > fringes[:-1]) & (np.cumsum(sizes[order]) > sizes[order]))
    melted = apart & ~sealed & (np.sum(sizes * apart) < len(labels) / 2)
    levelled = apart & ~melted & (sizes >= _SMALLEST)
    return (levelled * (middles - usual))[labels], melted[labels]


def _background_level(looseness: Array, at_home: Array, labels: Array, spreads: Array) -> float:
    """Where a second hill of looseness begins, unless it is made of sealed groups or of thin strands."""
    level = second_hill(np.sort(looseness))
    beyond = looseness > level
    if not beyond.any():
        return np.inf
    if np.median(spreads[beyond]) > max(_THINNER * np.median(spreads[~beyond]), 1 / _MANY_DIMENSIONS):
        return np.inf
    sizes = np.bincount(labels)
    whole = (np.bincount(labels, at_home) >= _SEALED * sizes) & (np.bincount(labels, beyond) > sizes / 2)
    return np.inf if np.mean((whole & (sizes >= _SMALLEST))[labels[beyond]]) > _MOSTLY else level


def _homeless_level(looseness: Array, at_home: Array, labels: Array) -> float:
    """The level beyond which nodes are tied to several groups at once, and are looser than any group's members."""
    order = np.argsort(-looseness)
    deficits, fringe = np.cumsum(_AT_HOME - at_home[order]), _fringes(looseness, at_home, labels, _FRINGE).max()
    if deficits.max() < 1 or fringe == -np.inf:
        return np.inf
    return float(max(looseness[order[min(int(deficits.argmax()) + 1, len(order) - 1)]], fringe))


def _fringes(looseness: Array, at_home: Array, labels: Array, share: float) -> Array:
    """For each group, a quantile of the members that are at home in it; -∞ if it has few."""
    settled, fringes = at_home >= _AT_HOME, np.full(labels.max() + 1, -np.inf)
    large = np.bincount(labels[settled], minlength=len(fringes)) >= _SMALLEST
    settled &= large[labels]
    fringes[large] = quantile_of_each(looseness[settled], (np.cumsum(large) - 1)[labels[settled]], share)
    return fringes
