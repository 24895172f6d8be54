"""Evidence of background points and junk rows: nodes whose nearest ties are all long.

Looseness ranks them. Three signs can each set the level beyond which they are noise, and the lowest counts.
"""

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Array
from nx_spmap._structure.tails import far_level, second_hill
from nx_spmap._structure.ties import Geometry

_COMPANY = 0.15  # the neighbours' part in a node's looseness: junk that has a near twin still lies among junk
_AT_HOME = 0.75  # of its nearest ties: a group's fringe keeps about 0.85 in the group, and junk about 0.6
_SEALED = 0.93  # the same share for a whole group: a sparse group keeps more, and a patch of background less
_APART = 0.95  # a group stands apart if its middle node is looser than this share of the tighter groups' nodes
_FRINGE = 0.8  # no level cuts deeper than this quantile into the settled members of a real group
_SMALLEST = 10  # nodes; fewer are no population with a level of its own


def loose_margins(ties: Network, geometry: Geometry, labels: Array) -> Array:
    """For each node, 0 at the cut, -1 at the median, and above 0 for noise."""
    tied = ties.degrees() > 0
    nearest = geometry.nearest
    ends, others = np.r_[ties.heads, ties.tails][nearest], np.r_[ties.tails, ties.heads][nearest]
    counts, own = np.maximum(np.bincount(ends, minlength=ties.size), 1), np.log(geometry.radii)
    looseness = ((1 - _COMPANY) * own + _COMPANY * np.bincount(ends, own[others], ties.size) / counts)[tied]
    at_home = (np.bincount(ends, labels[ends] == labels[others], ties.size) / counts)[tied]
    labels = np.unique(labels[tied], return_inverse=True)[1]
    looseness, melted = _level_groups(looseness, at_home, labels)
    ordered = np.sort(looseness)
    cut, middle = far_level(ordered), ordered[len(ordered) // 2]
    if geometry.is_metric:
        cut = min(cut, second_hill(ordered), _homeless_level(looseness, at_home * ~melted, labels))
    margins = np.full(ties.size, np.inf)
    margins[tied] = (looseness - cut) / max(cut - middle, 1e-3)
    return margins


def _level_groups(looseness: Array, at_home: Array, labels: Array) -> tuple[Array, Array]:
    """A group far looser than the rest is judged by its own level if it keeps to itself, and else is no home."""
    sizes, middles, usual = np.bincount(labels), _quantiles(looseness, labels, 0.5), np.median(looseness)
    order, tighter = np.argsort(middles), np.empty(len(sizes))
    tighter[order] = np.cumsum(sizes[order]) - sizes[order]
    apart = (np.searchsorted(np.sort(looseness), middles) - sizes / 2 > _APART * tighter) & (middles > usual)
    melted = apart & (np.bincount(labels, at_home) < _SEALED * sizes) & (tighter > len(labels) / 2)
    levelled = apart & ~melted & (sizes >= _SMALLEST)
    return looseness - (levelled * (middles - usual))[labels], melted[labels]


def _homeless_level(looseness: Array, at_home: Array, labels: Array) -> float:
    """The level beyond which nodes are tied to several groups at once, and are looser than any group's members."""
    order = np.argsort(-looseness)
    deficits = np.cumsum(_AT_HOME - at_home[order])
    settled = at_home >= _AT_HOME
    large = np.bincount(labels[settled]) >= _SMALLEST
    if deficits.max() < 1 or not large.any():
        return np.inf
    fringes = _quantiles(looseness[settled], labels[settled], _FRINGE)[large]
    return float(max(looseness[order[min(deficits.argmax() + 1, len(order) - 1)]], fringes.max()))


def _quantiles(values: Array, labels: Array, share: float) -> Array:
    sizes = np.bincount(labels)
    return values[np.lexsort((values, labels))][np.cumsum(sizes) - sizes + (share * sizes).astype(np.int64)]
