"""Which walls are real. A real one falls in the same place in every replica; one that chance made wanders."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network, merge_edges
from nx_spmap._graphs.pieces import label_pieces
from nx_spmap._runtime.types import Array
from nx_spmap._structure.linking import strongest_of_each
from nx_spmap._structure.scale import LOWEST, RETRIEVAL, Scale

_WANDERING = 0.25  # correlation across a wall, over that beside it: below 0.15 at real walls, 0.3 or more in a cloud
_BLURRED, _LONG_WALL = 0.5, 30  # the same at a network's wall of so many ties, which knots that suit either side blur
# A tie's richness is its shared neighbours beyond chance, over the degree. At degrees 6, 12 and 33 it is 0.17, 0.31
# and 0.44 across a sheet, and 0.05, 0.13 and 0.17 at a real wall. The bar, _SEAMLESS ln(degree / _NO_SEAM), lies between.
_SEAMLESS, _NO_SEAM, _SPARSEST = 0.11, 1.8, 4
_NECK = 0.1  # of the coupling that would fuse two domains; in an even medium, neighbouring ones have a quarter
_SEAM_TIES = 30  # a wall with fewer ties than this is judged mostly by the other walls of its piece
_SPATIAL = 12.0  # dimensions; in no more, neighbours are shared because they are near, and not by chance
FLAT = 4.5  # dimensions; in more, radii differ too little to tell a density, and chance walls wander anyway
_FEWEST_CYCLES = 0.05  # for each node; with fewer, a group is a tree, which any one tie would cut as well
_SMALLEST = 0.5  # nodes for each doubling of the piece's size; smaller knots arise by chance

TIES, COUPLING, AGREEING, RICHNESS, DOUBTFUL_RICHNESS = range(5)  # columns of sums over ties


class Domains(NamedTuple):
    """Groups of nodes, with sums over the ties inside each and across each wall."""

    labels: Array  # each node's domain
    sizes: Array
    strengths: Array
    pieces: Array
    inside: Array
    one: Array  # the domains on the two sides of each wall
    other: Array
    across: Array

    def merged(self, into: Array) -> "Domains":
        count, one, other = into.max() + 1, into[self.one], into[self.other]
        healed, pieces = one == other, np.empty(count, dtype=np.int32)
        owners, pieces[into] = np.r_[into, one[healed]], self.pieces
        columns = zip(self.inside.T, self.across[healed].T, strict=True)
        inside = np.column_stack([np.bincount(owners, np.concatenate(column), count) for column in columns])
        ends = np.minimum(one, other)[~healed], np.maximum(one, other)[~healed]
        sizes, strengths = np.bincount(into, self.sizes), np.bincount(into, self.strengths)
        walls = merge_edges(count, *ends, self.across[~healed], np.add)
        return Domains(into[self.labels], sizes, strengths, pieces, inside, *walls)

    def without(self, false_walls: Callable[["Domains"], Array]) -> "Domains":
        """Merge across false walls until none is left. A domain joins one larger one, so it cannot bridge two."""
        while (false := false_walls(self)).any():
            one, other, sums = self.one[false], self.other[false], self.across[false]
            swapped = self.strengths[one] > self.strengths[other]
            smaller, larger = np.where(swapped, other, one), np.where(swapped, one, other)
            kinship = (sums[:, AGREEING] + 0.1 * sums[:, COUPLING]) ** 2 / sums[:, COUPLING]
            best = strongest_of_each(smaller, kinship, len(self.sizes))
            moving = np.bincount(smaller[best], minlength=len(self.sizes)) > 0
            best, into = best[~moving[larger[best]]], np.arange(len(self.sizes))
            into[smaller[best]] = larger[best]
            self = self.merged((np.cumsum(into == np.arange(len(into))) - 1)[into])
        return self


def real_domains(ties: Network, pieces: Array, shared: Array, dimension: float, scale: Scale) -> tuple[Array, Array]:
    """Each node's group, and for each group whether it is a sheet.

    `dimension` is that of the points behind the ties, or infinite.
    """
    sizes, owners, together, doubt = np.bincount(pieces), pieces[ties.heads], scale.together, 1 - scale.together
    richness = _richness(ties, shared, sizes[owners] if dimension > _SPATIAL else np.inf)
    sums = np.array([np.ones(len(doubt)), ties.weights, ties.weights * together, richness, doubt * richness]).T
    usual = np.bincount(owners, doubt * richness, len(sizes)) / (np.bincount(owners, doubt, len(sizes)) + 1e-9)
    is_loose_knit = (scale.crowding <= LOWEST * 1.5) & (dimension == np.inf) & (usual < -_SEAMLESS / 2)
    usual *= np.where((usual < 0) | (dimension <= FLAT), _SEAM_TIES, _SEAM_TIES / 6)  # only valleys bring a wall back
    # In a few more dimensions, a cloud's walls are in doubt, or hold still only because it was forced apart.
    has_seams = (
        (scale.crowding > LOWEST * 1.5) | (scale.agreement < RETRIEVAL) | (dimension <= FLAT) | (dimension > _SPATIAL)
    )
    totals = 2 * np.bincount(owners, ties.weights, len(sizes)) + 1e-300

    def mostly_absent(domains: Domains) -> Array:
        return domains.across[:, AGREEING] > 0.5 * domains.across[:, COUPLING]

    def beside_no_group(domains: Domains) -> Array:
        slight = domains.inside[:, TIES] < (1 + _FEWEST_CYCLES) * domains.sizes - 0.5
        slight |= domains.sizes < _SMALLEST * np.log2(sizes[domains.pieces])
        return slight[domains.one] | slight[domains.other]

    def wandering_or_seamless(domains: Domains) -> Array:
        order = domains.inside[:, AGREEING] / (domains.inside[:, COUPLING] + 1e-300)
        beside = np.minimum(order[domains.one], order[domains.other])
        piece = domains.pieces[domains.one]
        bar = np.interp(domains.across[:, TIES] * is_loose_knit[piece], [0, _LONG_WALL], [_WANDERING, _BLURRED])
        wanders = domains.across[:, AGREEING] > bar * beside * domains.across[:, COUPLING]
        seamless = has_seams[piece] & (domains.across[:, RICHNESS] + usual[piece] > 0)
        shares = np.minimum(domains.strengths / totals[domains.pieces], scale.share[domains.pieces])
        fusing = (scale.crowding * totals)[piece] * shares[domains.one] * shares[domains.other]
        is_neck = (domains.across[:, COUPLING] < _NECK * fusing) & (FLAT < dimension < np.inf)
        return (wanders | seamless) & ~is_neck

    nodes, nothing = np.arange(ties.size), np.zeros((ties.size, sums.shape[1]))
    domains = Domains(nodes, np.ones(ties.size), ties.node_sums(ties.weights), pieces, nothing, *ties[1:3], sums)
    domains = domains.merged(label_pieces(ties.with_edges(together > 1 - 1e-9)))
    for false_walls in mostly_absent, beside_no_group, wandering_or_seamless:
        domains = domains.without(false_walls)
    return domains.labels, domains.inside[:, DOUBTFUL_RICHNESS] + usual[domains.pieces] >= 0


def _richness(ties: Network, shared: Array, sizes: Array | float) -> Array:
    """Above 0 for a tie whose ends share as many neighbours as those across a sheet do, beyond chance."""
    degrees = ties.degrees().astype(float)
    degree = np.sqrt(degrees[ties.heads] * degrees[ties.tails])
    return shared / degree - degree / sizes - _SEAMLESS * np.log(np.maximum(degree, _SPARSEST) / _NO_SEAM)
