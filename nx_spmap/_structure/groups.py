"""From ties to groups: cool replicas of the spins, and keep the walls that are real."""

from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._graphs.pieces import label_pieces
from nx_spmap._runtime.types import Array
from nx_spmap._spins.blocks import single_spins
from nx_spmap._spins.replicas import Cooler
from nx_spmap._structure.scale import SPREAD, choose_crowding
from nx_spmap._structure.ties import Geometry
from nx_spmap._structure.valleys import split_at_valleys
from nx_spmap._structure.walls import real_domains

# Replicas by number of ties. A large graph's walls are long, and average their own luck.
_TIES, _REPLICAS = np.log([2e4, 2e5, 2e6]), [16, 10, 4]
_SPATIAL = 12.0  # dimensions; in no more, neighbours are shared because they are near, and not by chance
_FLAT = 4.5  # dimensions; in more, radii differ too little to tell a density, and chance walls wander anyway


class Grouping(NamedTuple):
    labels: Array  # from 0, without gaps
    crowding: Array  # the γ of each node's piece
    together: Array  # for each tie, the share of replicas in which its spins agree


def find_groups(ties: Network, geometry: Geometry | None, shared: Array, cooler: Cooler) -> Grouping:
    pieces = label_pieces(ties)
    spins, count = single_spins(ties, pieces), 2 * round(np.interp(np.log(len(shared) + 1), _TIES, _REPLICAS) / 2)
    crowding = choose_crowding(ties, pieces, spins, cooler, max(count // 4, 2))[pieces]
    together = np.zeros(len(shared))
    for states in cooler.replicas(spins, [crowding * factor for factor in np.geomspace(1 / SPREAD, SPREAD, count)]):
        together += states[ties.heads] == states[ties.tails]
    together /= count
    dimension = geometry.dimension if geometry is not None and geometry.is_metric else np.inf
    labels, sheets = real_domains(ties, pieces, together, shared, dimension <= _SPATIAL)
    if geometry is not None and dimension <= _FLAT:
        searched = sheets[labels]
        if searched.any():
            within = searched[ties.heads] & (labels[ties.heads] == labels[ties.tails])
            basins = split_at_valleys(ties, geometry, within)
            labels = np.unique(np.where(searched, -1 - basins, labels), return_inverse=True)[1]
    return Grouping(labels, crowding, together)
