"""The one finding of structure, which the communities, the noise functions, the colours and the map all read."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._graphs.triangles import common_neighbors
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import random_stream, read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array, Seed
from nx_spmap._spins.linking import strongest_of_each
from nx_spmap._spins.replicas import Cooler
from nx_spmap._structure import regrouping
from nx_spmap._structure.groups import Grouping, find_groups
from nx_spmap._structure.loose_ties import loose_margins
from nx_spmap._structure.random_ties import random_margins
from nx_spmap._structure.scores import NOISE_SCORE, noise_chances
from nx_spmap._structure.telling_weights import tested_couplings
from nx_spmap._structure.ties import capped, couplings, dimension_of, find_originals, read_geometry, thinned
from nx_spmap._structure.walls import FLAT

_BLURRING = 0.02  # of the nodes; more noise than this can hide a wall, so the groups are sought again without it
_CRUMB = 8  # nodes; a smaller remnant of a group, once the noise is gone, is no group


class Structure(NamedTuple):
    scores: Array  # of noise, from 0 to 1
    groups: Array  # int32, from 0 for the largest; -1 for noise. An edge between two groups crosses a wall
    shared: Array | None = None  # each edge's shared neighbours, if they were counted on this very network

    @property
    def noise(self) -> Array:
        return self.groups < 0


def structure_seed(seed: Seed) -> int:
    """Unseeded calls all take 0, so that they agree with each other on one graph."""
    return 0 if seed is None else read_seed(seed)


def find_structure(
    network: Network, seed: int | None, workers: Workers, progress: Progress, strictness: float = 1.0
) -> Structure:
    return Survey(network, structure_seed(seed), workers, progress, strictness).structure()


class Survey:
    """The stages of the finding, each run at most once. They see the distinct nodes; copies follow their original."""

    def __init__(self, network: Network, seed: int, workers: Workers, progress: Progress, strictness: float) -> None:
        originals = find_originals(network) if len(network.heads) else np.arange(network.size)
        distinct, self._places = np.unique(originals, return_inverse=True)
        ties = network.induced(distinct)
        ties = thinned(capped(ties)) if len(ties.heads) else ties
        self._shared, self._is_whole = common_neighbors(ties, workers), len(ties.heads) == len(network.heads)
        self._geometry = read_geometry(ties, self._shared) if len(ties.heads) else None
        self._ties = couplings(ties, self._geometry) if len(ties.heads) else ties
        self._cooler = Cooler(random_stream(seed, "replicas"), workers, progress)
        if self._geometry is not None and not self._geometry.is_metric:
            self._ties = tested_couplings(self._ties, self._shared, self._cooler)
        self._workers, self._strictness = workers, strictness

    def scores(self) -> Array:
        return self._scores[self._places]

    def structure(self, resolution: float = 1.0, count: int | None = None) -> Structure:
        real = np.flatnonzero(self._scores <= NOISE_SCORE)
        groups, ties = np.full(self._ties.size, -1, dtype=np.int32), self._ties.induced(real)
        if count is not None and count > len(real):
            raise ValueError(
                f"n_communities={count} is more than the {len(real)} nodes that are neither noise nor copies of "
                "another; ask for fewer, or lower the strictness"
            )
        if len(real):
            labels, crowding = self._clean_grouping(real, ties)
            if count is None:
                labels = regrouping.at_resolution(ties, labels, crowding, resolution, self._cooler)
            else:
                labels = regrouping.exactly(ties, labels, crowding, count, self._cooler)
            groups[real] = labels
            sizes = np.bincount(groups[self._places] + 1)[1:]
            groups[real] = np.argsort(np.argsort(-sizes, kind="stable"))[labels]
        return Structure(self.scores(), groups[self._places], self._shared if self._is_whole else None)

    @cached_property
    def _grouping(self) -> Grouping:
        return find_groups(self._ties, self._geometry, self._shared, self._cooler)

    @cached_property
    def _scores(self) -> Array:
        margins = np.full(self._ties.size, np.inf)
        if len(self._shared) and self._strictness:
            margins = random_margins(self._ties, self._shared, self._grouping)
            if self._geometry is not None:
                loose = loose_margins(self._ties, self._geometry, self._grouping.labels)
                margins = np.where(self._geometry.is_metric & (margins <= 0), loose, np.maximum(loose, margins))
            margins = _no_lone_survivor(self._ties, margins)
        return noise_chances(margins, self._strictness)

    def _clean_grouping(self, real: Array, ties: Network) -> tuple[Array, Array]:
        """The group and the γ of each real node."""
        tied = self._ties.degrees() > 0
        removed = np.count_nonzero(tied) - np.count_nonzero(tied[real])
        is_flat = dimension_of(self._geometry) <= FLAT  # valleys see through noise, whose loss would only cut strands
        if removed <= _BLURRING * np.count_nonzero(tied) or is_flat or not len(ties.heads):
            labels, crowding = self._grouping.labels[real], self._grouping.crowding[real]
        else:
            kept = np.maximum(self._scores[self._ties.heads], self._scores[self._ties.tails]) <= NOISE_SCORE
            geometry = None if self._geometry is None else self._geometry.among(real, kept)
            labels, crowding, *_ = find_groups(ties, geometry, common_neighbors(ties, self._workers), self._cooler)
        if removed:
            labels = _adopt_crumbs(self._ties, real, labels, self._grouping.labels)
        return np.unique(labels, return_inverse=True)[1], crowding


def _no_lone_survivor(ties: Network, margins: Array) -> Array:
    """A node goes no later than the last of its neighbours."""
    soundest = np.full(ties.size, np.inf)
    np.minimum.at(soundest, ties.heads, margins[ties.tails])
    np.minimum.at(soundest, ties.tails, margins[ties.heads])
    return np.maximum(margins, soundest)


def _adopt_crumbs(ties: Network, real: Array, labels: Array, before: Array) -> Array:
    """Crumbs join the group that the strongest ties lead to, through the noise."""
    known, sizes = np.full(ties.size, -1), np.bincount(labels)[labels]
    crumbs = (sizes < _CRUMB) & (sizes < np.bincount(before)[before[real]] / 2)
    known[real[~crumbs]] = labels[~crumbs]
    ends, others, weights = np.r_[ties.heads, ties.tails], np.r_[ties.tails, ties.heads], np.tile(ties.weights, 2)
    while (known[real] < 0).any() and len(frontier := np.flatnonzero((known[ends] < 0) & (known[others] >= 0))):
        best = frontier[strongest_of_each(ends[frontier], weights[frontier], ties.size)]
        known[ends[best]] = known[others[best]]
    return np.where(known[real] < 0, labels, known[real])
