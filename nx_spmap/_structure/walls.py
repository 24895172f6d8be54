"""Which walls are real. A real one falls in the same place in every replica; one that chance made wanders."""

from functools import partial

import numpy as np

from nx_spmap._graphs.components import label_components
from nx_spmap._graphs.network import Network
from nx_spmap._runtime.types import Array
from nx_spmap._structure.domains import AGREEING, COUPLING, DOUBTFUL_RICHNESS, RICHNESS, TIES, Domains
from nx_spmap._structure.scale import Scale
from nx_spmap._structure.slices import between_slices

FLAT = 4.5  # dimensions; in more, radii differ too little to tell a density, and chance walls wander anyway
_SPATIAL = 12.0  # dimensions; in no more, neighbours are shared because they are near, and not by chance
_FEW_CYCLES = 1.0  # for each node: a mean degree of 4. A denser group may well have more ties outside than in
_SMALLEST = 0.5  # nodes for each doubling of the piece's size; smaller knots arise by chance among larger domains

_WANDERING = 0.22  # the correlation across a wall: below 0.2 at real ones, and 0.3 or more in a cloud
# A loose-knit network, such as one of citations, is spared this test: knots that suit either side blur its walls.
_LOOSE_KNIT = 0.65  # γ; a network that needs more has so many ties between groups that none is blurred
_SMALL_WORLD = 0.03  # background; a power grid has less, and its walls are a few ties that may hold still by luck

# A tie's richness is its shared neighbours beyond chance, over the degree. At degrees 6, 12 and 33 it is 0.17, 0.31
# and 0.44 across a sheet, and 0.05, 0.13 and 0.17 at a real wall. _SEAMLESS · ln(degree / _NO_SEAM) lies between.
_SEAMLESS, _NO_SEAM, _SPARSEST = 0.11, 1.8, 4
_SEAM_TIES = 30  # a wall with fewer ties than this is judged mostly by the other walls of its piece
# A lattice has no triangles to show a seam. It is known by low, even degrees, and its walls by their width.
_LATTICE_DEGREE, _LATTICE_SPREAD, _LATTICE_SHARED = 6.0, 0.3, 0.2  # the most: mean, relative deviation, for each tie
_SECTION = 0.25  # ties, over the root of the smaller side's size; a square's cross-section has 1.4

# For points in more than FLAT dimensions. A wall's leak is its share of one side's ties plus that of the other's.
_TIGHT, _LEAKY = 0.1, 0.2  # no cut through a small cloud leaks less than the first, and few real walls the second
_NECK = 0.1  # of the coupling that would fuse two domains; in an even medium, neighbouring ones have a quarter


def real_domains(
    ties: Network, pieces: Array, shared: Array, dimension: float, scale: Scale, replicas: int
) -> tuple[Array, Array]:
    """Each node's group, and for each group whether it is a sheet. `dimension` is infinite for a network."""
    judge = _Judge(ties, pieces, shared, dimension, scale, replicas)
    cores = label_components(ties.with_edges(scale.together > 1 - 1e-9))
    domains = Domains.of_nodes(ties, pieces, judge.sums).merged(cores)
    for false_walls in judge.mostly_absent, judge.beside_no_group, judge.made_by_chance:
        domains = domains.without(false_walls)
    if FLAT < dimension < np.inf:
        domains = domains.without(partial(between_slices, ties))
    return domains.labels, judge.are_sheets(domains)


class _Judge:
    """Each test gives a truth for every wall. What it knows beforehand is kept for each piece."""

    def __init__(
        self, ties: Network, pieces: Array, shared: Array, dimension: float, scale: Scale, replicas: int
    ) -> None:
        self._wandering = max(_WANDERING, 1.2 / replicas)  # one replica's slip is no wandering
        self._sizes, self._dimension, self._scale = np.bincount(pieces), dimension, scale
        count, owners, doubt = len(self._sizes), pieces[ties.heads], 1 - scale.together
        richness = _richness(ties, shared, self._sizes[owners] if dimension > _SPATIAL else np.inf)
        columns = np.ones(len(doubt)), ties.weights, ties.weights * scale.together, richness, doubt * richness
        self.sums = np.array(columns).T
        self._richness = np.bincount(owners, doubt * richness, count) / (np.bincount(owners, doubt, count) + 1e-9)
        self._strengths = 2 * np.bincount(owners, ties.weights, count) + 1e-300
        self._is_network = (dimension == np.inf) & (self._richness < -_SEAMLESS / 2)  # and no unweighted sheet
        self._is_plain, self._is_lattice = _kinds(ties, pieces, shared)

    def mostly_absent(self, domains: Domains) -> Array:
        return domains.across[:, AGREEING] > 0.5 * domains.across[:, COUPLING]

    def beside_no_group(self, domains: Domains) -> Array:
        """A side is a mere knot or a tree; or both are sparse, and one has fewer cycles than ties to the other."""
        least = np.minimum(_SMALLEST * np.log2(self._sizes), self._scale.share * self._sizes / 2)[domains.pieces]
        cycles, one, other = domains.inside[:, TIES] - domains.sizes + 1, domains.one, domains.other
        slight = (domains.sizes < least) | (cycles < 1)
        sparse = (cycles < _FEW_CYCLES * domains.sizes) & self._is_plain[domains.pieces]
        is_frail = sparse[one] & sparse[other] & (np.minimum(cycles[one], cycles[other]) < domains.across[:, TIES])
        return slight[one] | slight[other] | is_frail

    def made_by_chance(self, domains: Domains) -> Array:
        wanders, seamless = self._wanders(domains), self._is_seamless(domains)
        if not FLAT < self._dimension < np.inf:
            return wanders | seamless
        strengths = domains.strengths
        leaks = domains.across[:, COUPLING] * (1 / strengths[domains.one] + 1 / strengths[domains.other])
        return (wanders | (leaks > np.where(seamless, _TIGHT, _LEAKY))) & ~self._is_neck(domains)

    def are_sheets(self, domains: Domains) -> Array:
        """For each domain, whether the lines along which replicas cut it are seamless."""
        return domains.inside[:, DOUBTFUL_RICHNESS] + _SEAM_TIES * self._richness[domains.pieces] >= 0

    def _wanders(self, domains: Domains) -> Array:
        loose_knit = self._is_network & (self._scale.crowding < _LOOSE_KNIT) & (self._scale.background > _SMALL_WORLD)
        wanders = domains.across[:, AGREEING] > self._wandering * domains.across[:, COUPLING]
        return wanders & ~loose_knit[domains.pieces[domains.one]]

    def _is_seamless(self, domains: Domains) -> Array:
        usual = self._richness[domains.pieces[domains.one]]
        # A sheet's other walls speak less against a narrow one if no valley could bring it back.
        weight = np.where((usual < 0) | (self._dimension <= FLAT), _SEAM_TIES, np.sqrt(_SEAM_TIES))
        sides = np.sqrt(np.minimum(domains.sizes[domains.one], domains.sizes[domains.other]))
        crosses_lattice = self._is_lattice[domains.pieces[domains.one]] & (domains.across[:, TIES] > _SECTION * sides)
        # In a network that is no sheet, a rich wall only cuts through a clique of members with two homes.
        is_rich = (domains.across[:, RICHNESS] + weight * usual > 0) & ~self._is_network[domains.pieces[domains.one]]
        return is_rich | crosses_lattice

    def _is_neck(self, domains: Domains) -> Array:
        """Far fewer ties than any cut through a cloud has, even if a knot in the neck makes the wall wander."""
        shares = np.minimum(domains.strengths / self._strengths[domains.pieces], self._scale.share[domains.pieces])
        fusing = (self._scale.crowding * self._strengths)[domains.pieces[domains.one]]
        return domains.across[:, COUPLING] < _NECK * fusing * shares[domains.one] * shares[domains.other]


def _richness(ties: Network, shared: Array, sizes: Array | float) -> Array:
    """Above 0 for a tie whose ends share as many neighbours as those across a sheet do, beyond chance."""
    degrees = ties.degrees().astype(float)
    degree = np.sqrt(degrees[ties.heads] * degrees[ties.tails])
    return shared / degree - degree / sizes - _SEAMLESS * np.log(np.maximum(degree, _SPARSEST) / _NO_SEAM)


def _kinds(ties: Network, pieces: Array, shared: Array) -> tuple[Array, Array]:
    """For each piece, whether it has no more than twice the triangles of chance, and whether it is a lattice."""
    degrees, sizes = ties.degrees().astype(float), np.bincount(pieces)
    means, squares, triangles = (np.bincount(pieces, v) / sizes for v in (degrees, degrees**2, ties.node_sums(shared)))
    is_even = squares < (1 + _LATTICE_SPREAD**2) * means**2
    is_plain = triangles < (_LATTICE_SHARED + 2 * means**2 / sizes) * means
    return is_plain, is_even & (means <= _LATTICE_DEGREE) & (triangles < _LATTICE_SHARED * means)
