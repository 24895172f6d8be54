"""From ties to groups: cool replicas of the spins, and keep the walls that are real."""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Array
from nx_spmap._spins.blocks import Blocks, single_spins
from nx_spmap._spins.replicas import Cooler
from nx_spmap._structure.scale import Scale, choose_scale, correlations
from nx_spmap._structure.ties import Geometry, dimension_of
from nx_spmap._structure.valleys import split_at_valleys
from nx_spmap._structure.walls import FLAT, real_domains

_SPREAD = 1.3  # replicas differ in γ by up to this factor each way: a wall that only balances sizes then moves
# Replicas, by the number of ties: pilots on each rung, and the fewest and most that follow. Long walls average luck.
_REPLICAS = {0: (6, 6, 18), 10_000: (6, 4, 14), 50_000: (2, 6, 12), 300_000: (2, 2, 6), 2_000_000: (2, 0, 6)}
_DOUBTS = [0.03, 0.25]  # 1 - κ of the pilots, at which the fewest and the most follow


class Grouping(NamedTuple):
    labels: Array  # from 0, without gaps
    crowding: Array  # the γ of each node's piece
    share: Array  # of its piece, in the usual domain of a replica
    together: Array  # for each tie, the share of replicas in which its spins agree


def find_groups(ties: Network, geometry: Geometry | None, shared: Array, cooler: Cooler) -> Grouping:
    pieces = label_components(ties)
    dimension = dimension_of(geometry)
    scale, replicas = _sample(ties, pieces, single_spins(ties, pieces), cooler, dimension < np.inf)
    labels, sheets = real_domains(ties, pieces, shared, dimension, scale, replicas)
    if geometry is not None and dimension <= FLAT and (searched := sheets[labels]).any():
        basins = split_at_valleys(ties, geometry, np.where(searched, labels, -1))
        labels = np.unique(np.where(searched, -1 - basins, labels), return_inverse=True)[1]
    return Grouping(labels, scale.crowding[pieces], scale.share[pieces], scale.together)


def _sample(ties: Network, pieces: Array, spins: Blocks, cooler: Cooler, are_points: bool) -> tuple[Scale, int]:
    """The scale, and the number of replicas behind it. The more the pilots differ, the more follow."""
    pilots, fewest, most = _REPLICAS[max(least for least in _REPLICAS if least <= len(ties.heads))]
    scale = choose_scale(ties, pieces, spins, cooler, pilots, are_points)
    doubt = np.average(np.where(scale.agreement == 0, 0, 1 - scale.agreement), weights=np.bincount(pieces))
    count = 2 * round(np.interp(doubt, _DOUBTS, [fewest, most]) / 2)
    if not count:
        return scale, pilots
    replicas = cooler.replicas(spins.crowded(scale.crowding[pieces]), np.geomspace(1 / _SPREAD, _SPREAD, count))
    together = (pilots * scale.together + count * correlations(ties, replicas)) / (pilots + count)
    return scale._replace(together=together), pilots + count
