"""Lists of nearest neighbours, and picking them from distances that are already known."""

from typing import NamedTuple

import numpy as np

from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.types import Array

_SHORT_LIST = 200  # neighbours; up to this length, inserting beats sorting
_FAR = np.finfo(np.float64).max


class Choices(NamedTuple):
    """Each item's neighbours lie together, the nearest first."""

    items: Array
    neighbors: Array
    distances: Array

    def where(self, kept: Array) -> "Choices":
        return self if kept.all() else Choices(*(column[kept] for column in self))

    def plus(self, more: "Choices") -> "Choices":
        return Choices(*map(np.concatenate, zip(self, more, strict=True))) if len(more.items) else self

    def ranks(self) -> Array:
        """The place of each choice in its item's list, from 0."""
        places = np.arange(len(self.items))
        return places - np.maximum.accumulate(np.where(np.diff(self.items, prepend=-1) != 0, places, 0))

    def reaches(self, size: int) -> Array:
        """The distance of each item's last choice; -1 if it has none."""
        reaches, lasts = np.full(size, -1.0), np.diff(self.items, append=-1) != 0
        reaches[self.items[lasts]] = self.distances[lasts]
        return reaches


def from_rows(items: Array, neighbors: Array, distances: Array) -> Choices:
    """From a row for each item, in which an infinite distance or the largest float marks an empty place."""
    choices = Choices(np.repeat(items, neighbors.shape[1]), neighbors.ravel(), distances.ravel())
    return choices.where(choices.distances < _FAR)


def nearest_of(offers: Choices, k: int) -> Choices:
    """Each item's k nearest, from offers in any order."""
    order = np.lexsort((offers.neighbors, offers.distances, offers.items))
    offers = Choices(*(column[order] for column in offers))
    return offers.where(offers.ranks() < k)


def both_ways(heads: Array, tails: Array, distances: Array) -> Choices:
    return Choices(np.r_[heads, tails], np.r_[tails, heads], np.tile(distances, 2))


def places_among(members: Array, items: Array) -> Array:
    """Where each item stands among the sorted members, or -1."""
    places = np.minimum(np.searchsorted(members, items), len(members) - 1).astype(np.int64)
    return np.where(members[places] == items, places, -1)


def without_self(neighbors: Array, items: Array) -> Array:
    """The places of all but one in each row of a tree's answer. Among copies, an item may be anywhere, or absent."""
    return np.argsort(neighbors == items[:, None], axis=1, kind="stable")[:, :-1]


def least_in_rows(values: Array, skipped: Array, k: int) -> tuple[Array, Array]:
    """The places and values of each row's k least, ascending, but for one skipped place. Ties go to the first."""
    if k > _SHORT_LIST:
        order = np.argsort(values, axis=1, kind="stable")[:, : k + 1]
        order = order if order.shape[1] == k else np.take_along_axis(order, without_self(order, skipped), axis=1)
        return order, np.take_along_axis(values, order, axis=1)
    places, least = np.zeros((len(values), k), dtype=np.int64), np.full((len(values), k), _FAR)
    if k:
        _insert_least(values, skipped, places, least)
    return places, least


@kernel
def _insert_least(values: Array, skipped: Array, places: Array, least: Array) -> None:
    last = least.shape[1] - 1
    for row in range(len(values)):
        bar = least[row, last]
        for place in range(values.shape[1]):
            if values[row, place] < bar and place != skipped[row]:
                rank = last
                while rank > 0 and least[row, rank - 1] > values[row, place]:
                    least[row, rank], places[row, rank] = least[row, rank - 1], places[row, rank - 1]
                    rank -= 1
                least[row, rank], places[row, rank] = values[row, place], place
                bar = least[row, last]
