"""Domains of nodes and the walls between them, with the sums that judging a wall needs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network, merge_edges
from nx_spmap._runtime.types import Array
from nx_spmap._spins.linking import strongest_of_each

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

    @classmethod
    def of_nodes(cls, ties: Network, pieces: Array, sums: Array) -> "Domains":
        """Each node alone. `sums` has a row for each tie."""
        nodes, strengths, nothing = (
            np.arange(ties.size),
            ties.node_sums(ties.weights),
            np.zeros((ties.size, sums.shape[1])),
        )
        return cls(nodes, np.ones(ties.size), strengths, pieces, nothing, ties.heads, ties.tails, sums)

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
            # The surest and heaviest wall first; one that never agrees still counts a little.
            kinship = (sums[:, AGREEING] + 0.1 * sums[:, COUPLING]) ** 2 / sums[:, COUPLING]
            best = strongest_of_each(smaller, kinship, len(self.sizes))
            moving = np.bincount(smaller[best], minlength=len(self.sizes)) > 0
            best, into = best[~moving[larger[best]]], np.arange(len(self.sizes))
            into[smaller[best]] = larger[best]
            self = self.merged((np.cumsum(into == np.arange(len(into))) - 1)[into])
        return self
