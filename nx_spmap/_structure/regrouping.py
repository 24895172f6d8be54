"""Groups finer or coarser than the data suggest, on request. They always nest with the default's."""

import heapq

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network, merge_edges
from nx_spmap._runtime.types import Array
from nx_spmap._spins.blocks import single_spins
from nx_spmap._spins.replicas import Cooler

_REPLICAS = 6  # of which the one of lowest energy is taken
_FINER = 1.4  # the step of resolution while looking for enough groups
_FINEST = 1e7  # a resolution at which only ties of negligible weight are left to cut


def at_resolution(ties: Network, labels: Array, crowding: Array, resolution: float, cooler: Cooler) -> Array:
    if resolution > 1:  # from a γ of 0, so that a resolution just above 1 changes little
        return _subdivided(ties, labels, crowding * (resolution - 1 / resolution), cooler)
    if resolution < 1:
        totals = np.bincount(pieces := label_components(ties), ties.node_sums(ties.weights))[pieces]
        return _fused(ties, labels, 1, crowding * resolution / (totals + 1e-300))
    return labels


def exactly(ties: Network, labels: Array, crowding: Array, count: int, cooler: Cooler) -> Array:
    """Cut until there are enough groups, then fuse the closest. The default's walls are the last to go."""
    finer, resolution = labels, 1.0
    while finer.max() + 1 < count:
        resolution *= _FINER
        finer = (
            at_resolution(ties, labels, crowding, resolution, cooler) if resolution < _FINEST else np.arange(ties.size)
        )
    if resolution > 1:
        ties = ties.with_edges(labels[ties.heads] == labels[ties.tails])
    labels = _fused(ties, finer, count, None)
    # Pieces that no tie joins have no closest: the smallest share the last group.
    return np.minimum(np.argsort(np.argsort(-np.bincount(labels), kind="stable")), count - 1)[labels]


def _subdivided(ties: Network, labels: Array, crowding: Array, cooler: Cooler) -> Array:
    """The walls of the best replica within each group, real or not."""
    whole, inner = single_spins(ties, label_components(ties)), ties.with_edges(labels[ties.heads] == labels[ties.tails])
    spins = single_spins(inner, labels)._replace(strengths=whole.strengths, shares=whole.shares)
    replicas, energies = np.array(cooler.replicas(spins.crowded(crowding), np.ones(_REPLICAS))), []
    for states in replicas:
        crowds = np.bincount(states, spins.strengths)[states] * spins.strengths * spins.shares * crowding
        energies.append(
            np.bincount(labels, inner.node_sums(inner.weights * (states[inner.heads] != states[inner.tails])) + crowds)
        )
    states = replicas[np.argmin(energies, axis=0)[labels], np.arange(ties.size)]
    return np.unique(labels.astype(np.int64) * ties.size + states, return_inverse=True)[1]


def _fused(ties: Network, labels: Array, fewest: int, bars: Array | None) -> Array:
    """Fuse the pair with most ties for their strengths, until `fewest` are left or that ratio is below its bar."""
    strengths = np.bincount(labels, ties.node_sums(ties.weights)).tolist()
    into, least = np.arange(len(strengths)), np.zeros(len(strengths))
    least[labels] = 0 if bars is None else bars
    walls = _walls(ties, labels, len(strengths))

    def entry(one: int, other: int) -> tuple[float, int, int]:
        return -walls[one][other] / (strengths[one] * strengths[other]), one, other

    queue, left = sorted(entry(one, other) for one, row in enumerate(walls) for other in row if one < other), len(into)
    while queue and left > fewest:
        _, one, other = first = heapq.heappop(queue)
        if other not in walls[one] or -first[0] < least[one]:
            continue
        if first != entry(one, other):  # a side has grown since
            heapq.heappush(queue, entry(one, other))
            continue
        one, other = (one, other) if len(walls[one]) >= len(walls[other]) else (other, one)
        into[other], strengths[one], left = one, strengths[one] + strengths[other], left - 1
        for third, coupling in walls[other].items():
            del walls[third][other]
            if third != one:
                walls[one][third] = walls[third][one] = walls[one].get(third, 0) + coupling
                heapq.heappush(queue, entry(one, third))
        walls[other] = {}
    while not np.array_equal(into[into], into):
        into = into[into]
    return np.unique(into, return_inverse=True)[1][labels]


def _walls(ties: Network, labels: Array, count: int) -> list[dict[int, float]]:
    one, other = labels[ties.heads], labels[ties.tails]
    ends = np.minimum(one, other)[one != other], np.maximum(one, other)[one != other]
    walls: list[dict[int, float]] = [{} for _ in range(count)]
    columns = merge_edges(count, *ends, ties.weights[one != other], np.add)
    for low, high, coupling in zip(*(column.tolist() for column in columns), strict=True):
        walls[low][high] = walls[high][low] = coupling
    return walls
