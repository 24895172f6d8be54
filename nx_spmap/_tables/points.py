"""The prepared rows of a table, and exact distances between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from nx_spmap._inputs.points import Metric, PointTable
from nx_spmap._runtime.types import Floats, Indices, Mask, Node
from nx_spmap._tables.bits import BitRows
from nx_spmap._tables.candidates import ComparableRows, nearest_first
from nx_spmap._tables.dense import DenseRows
from nx_spmap._tables.gower import GowerRows
from nx_spmap._tables.preparation import ANGULAR_METRICS, MINKOWSKI_POWERS, Preparation, fit_preparation, squared_norms

# Under these metrics, a distance of 1 means that two rows have nothing in common.
_METRICS_WITH_UNRELATED_PAIRS = (*ANGULAR_METRICS, "jaccard", "dice", "sokalsneath", "braycurtis", "gower")
_ROUNDING = 1e-9  # a hand-written cosine of two parallel rows dips below 0 by less than this
_BLOCK_CELLS = 60_000  # worked on at a time, so that they stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Points:
    """Rows whose distances under `metric` become the caller's through `preparation.restore`."""

    names: Sequence[Node]
    rows: Any  # float64, a sparse CSR array, or bits packed into uint64, as `form` says
    preparation: Preparation

    @property
    def form(self) -> str:
        return self.preparation.form

    @property
    def metric(self) -> Metric:
        return self.preparation.search_metric

    @property
    def has_unrelated_pairs(self) -> bool:
        """Whether the caller's metric gives the distance 1 to rows that have nothing in common."""
        return self.preparation.metric in _METRICS_WITH_UNRELATED_PAIRS

    @cached_property
    def blank_rows(self) -> Mask:
        """The rows that have nothing in common with any row, since they are all 0 and the metric needs an overlap."""
        if not self.has_unrelated_pairs:
            return np.zeros(len(self.names), dtype=bool)
        if self.form == "sparse":
            return np.diff(self.rows.indptr) == 0
        is_blank = self.rows[:, 0] == 0
        is_blank[is_blank] = ~self.rows[is_blank].any(axis=1)
        return is_blank

    def take(self, members: Indices) -> Any:
        """The rows of sorted members, without a copy if they are consecutive."""
        are_consecutive = len(members) and members[-1] - members[0] == len(members) - 1
        return self.rows[members[0] : members[-1] + 1] if are_consecutive else self.rows[members]

    def comparable(self, rows: Any, gap_penalty: float = 0.0) -> ComparableRows:
        """Some of these rows with the kernels that compare them. Those for dense rows are Euclidean."""
        if self.form == "bits":
            return BitRows(rows, self.metric)
        if self.form == "mixed":
            assert self.preparation.column_factors is not None
            return GowerRows(rows, self.preparation.column_factors, gap_penalty)
        return DenseRows.centered(rows)

    def distances_to(self, members: Indices, queries: "Points", items: Indices, member_rows: Any = None) -> Floats:
        """The distances from some rows of `queries` to the sorted members, in an array of shape (items, members).

        A caller that asks about the same members again may pass their rows, which spares a copy each time.
        """
        from scipy.spatial.distance import cdist

        query_rows = queries.rows[items]
        member_rows = self.take(members) if member_rows is None else member_rows
        if self.form in ("bits", "mixed"):
            table = self.comparable(member_rows)
            all_places = np.tile(np.arange(len(members), dtype=np.int64), (len(items), 1))
            return table.distances(table.like(query_rows), np.arange(len(items), dtype=np.int64), all_places)
        if self.form == "sparse":
            products = (member_rows @ query_rows.T).T.toarray()
            squares = squared_norms(query_rows)[:, None] + squared_norms(member_rows) - 2 * products
            return np.sqrt(np.maximum(squares, 0))

        distances = cdist(query_rows, member_rows, self.metric)
        if self.metric in MINKOWSKI_POWERS:
            return distances
        # Some metrics do not give 0 between a row and itself, or fail there.
        if queries is self:
            distances[items[:, None] == members] = 0
        else:
            for place, row in enumerate(query_rows):
                distances[place, (member_rows == row).all(axis=1)] = 0

        is_valid = np.isfinite(distances) & (distances >= -_ROUNDING)
        if not is_valid.all():
            place, member = np.argwhere(~is_valid)[0]
            raise ValueError(
                f"metric={self.metric!r} gives {distances[place, member]} between rows "
                f"{queries.names[items[place]]!r} and {self.names[members[member]]!r}; "
                "drop such rows, or choose another metric"
            )
        return np.maximum(distances, 0, out=distances)

    def measured(self, queries: "Points", items: Indices, found: tuple[Indices, Floats]) -> tuple[Indices, Floats]:
        """A search's neighbours and their distances, without the penalty for gaps by which mixed rows were ranked."""
        if self.form != "mixed":
            return found
        table = self.comparable(self.rows)
        return nearest_first(found[0], table.distances(table.like(queries.rows), items, found[0]))

    def restored_distances(self, members: Indices, items: Indices) -> Floats:
        """`distances_to` among these rows, under the caller's metric."""
        distances = self.preparation.restore(self.distances_to(members, self, items))
        if self.preparation.metric in ANGULAR_METRICS:
            # A row without a direction is at right angles to all others.
            distances[:, self.blank_rows[members]] = 1
            distances[self.blank_rows[items]] = 1
        distances[items[:, None] == members] = 0
        return distances

    def pair_distances(self, items: Indices, others: Indices) -> Floats:
        """The distance from each item to the other item in the same place, by which duplicates are judged."""
        distances: Floats = np.empty(len(items))
        if not len(items):
            return distances
        if self.form == "sparse":
            return np.sqrt(squared_norms(self.rows[items] - self.rows[others]))
        if self.form != "dense":
            table = self.comparable(self.rows)
            distances = table.distances(table, items.astype(np.int64), others.astype(np.int64)[:, None])[:, 0]
            if self.form == "mixed":
                # A row with missing cells may be at distance 0 from rows that are far from each other.
                distances[((self.rows[items] == 0) != (self.rows[others] == 0)).any(axis=1)] = 1
            return distances
        if self.metric != "euclidean":
            for place in range(len(items)):
                pair = slice(place, place + 1)
                distances[place] = self.distances_to(others[pair], self, items[pair])[0, 0]
            return distances

        block_rows = _BLOCK_CELLS // self.rows.shape[1] + 1
        for start in range(0, len(items), block_rows):
            block = slice(start, start + block_rows)
            differences = self.rows[others[block]] - self.rows[items[block]]
            distances[block] = np.sqrt((differences * differences).sum(axis=1))
        return distances


def prepare_points(given: PointTable) -> Points:
    preparation = fit_preparation(given)
    return Points(given.table.rows, preparation.apply(given.table.cells), preparation)
