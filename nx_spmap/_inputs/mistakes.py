"""Warn about tables that can be read as they are, but are probably not what the caller meant."""

import re
from typing import Any

import numpy as np

from nx_spmap._inputs.kinds import is_sparse
from nx_spmap._inputs.tables import EDGES_ADVICE, Table
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.types import Floats, Indices, Mask

_EDGE_HEADERS = [{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"node1", "node2"}]
_COUNTER_HEADER = re.compile(r"unnamed: \d+|(.*[ _.])?id|index|row(.?(number|nr))?|level_0|__index_level_0__")
_ENOUGH_ROWS = 20  # in a smaller table, whole numbers too often look like edges or row numbers by chance
_NEARLY_ALL = 0.9  # the share of the neighbour lists that must be in reverse order
_MOST_RESTARTS = 4  # of a count, as where tables were joined; the coordinates of a grid start again more often
_MOST_COUNTERS = 3  # a table with more columns of distinct consecutive numbers holds ranks
_SPREAD_ROWS = 500  # sampled for the spread of each column
# The widest column's spread, over that of the narrower half of the columns together. Raw wine data have over 200, and
# tables in one unit, such as iris, pixels and embeddings, have under 10.
_SWAMPING_RATIO = 30.0


def warn_if_not_points(table: Table, is_coordinate: Mask) -> bool:
    """Warn about edges or distances that were passed as points, or a column that counts the rows. True if it did."""
    if is_coordinate.all() and _looks_like_edges(table):
        warn_caller(f"the data look like a table of edges, but each row is read as a point; {EDGES_ADVICE}")
        return True
    if _looks_like_distances(table.cells):
        warn_caller(
            "the data look like a matrix of distances, but each row is read as a point; "
            "for distances, call coupling_graph(data, kind='distances')"
        )
        return True
    counters = [column for column in _row_counters(table) if is_coordinate[column]]
    for column in counters:
        warn_caller(
            f"column {table.columns[column]!r} seems to count or identify the rows, but it is read as a "
            "coordinate, and may decide every distance; drop that column, or make it the frame's index"
        )
    return bool(counters)


def warn_if_one_column_decides(table: Table) -> None:
    """Warn if one column of a dense table spreads so widely that half of the columns have no say in the distances."""
    if is_sparse(table.cells) or len(table.rows) < _ENOUGH_ROWS:
        return
    # Quantiles keep a few far cells from deciding, and halves keep their difference from overflowing.
    halves = np.sort(table.cells[:: len(table.rows) // _SPREAD_ROWS + 1].astype(np.float64), axis=0) / 2
    spreads = halves[-1 - len(halves) // 20] - halves[len(halves) // 20]
    widest = int(np.argmax(spreads))
    shares = np.sort(spreads[spreads > 0] / spreads[widest])
    if len(shares) < 2 or np.linalg.norm(shares[: len(shares) // 2]) > 1 / _SWAMPING_RATIO:
        return
    # Principal components are meant to differ in spread. They are centred, and the widest comes first.
    if widest == 0 and abs(np.sum(table.cells[:, 0] / len(table.rows))) < 1e-4 * spreads[0]:
        return
    warn_caller(
        f"column {table.columns[widest]!r} spreads so much more widely than others that half of the columns have no "
        "say in the distances; if their units differ, pass standardize=True, or put a StandardScaler before the "
        "estimator"
    )


def warn_if_wrong_kind(values: Floats, is_self: Mask, is_other: Mask, kind: str) -> None:
    """Warn if neighbour lists that were passed as distances look like similarities, or the other way round.

    `is_self` marks the places where an item lists itself, and `is_other` those where it lists another item.
    """
    # With this sign, the nearest neighbour should have the least value.
    signed = values if kind == "distances" else -values
    least = signed.min(axis=1, initial=np.inf, where=is_other)
    greatest = signed.max(axis=1, initial=-np.inf, where=is_other)
    has_spread = least < greatest

    lists_itself = is_self.any(axis=1) & has_spread
    if 2 * lists_itself.sum() > has_spread.sum():
        own_values = signed.min(axis=1, initial=np.inf, where=is_self)
        is_reversed = (own_values >= greatest)[lists_itself]
        evidence = "each item is further from itself than from its neighbours"
    else:
        # Searches list the nearest neighbour first.
        least_so_far = np.minimum.accumulate(np.where(is_other, signed, np.inf), axis=1)
        never_rises = ((signed == least_so_far) | ~is_other).all(axis=1)
        is_reversed = never_rises[has_spread]
        evidence = "each row lists its furthest neighbour first"

    if len(is_reversed) > 2 and is_reversed.mean() >= _NEARLY_ALL:
        other_kind = "similarities" if kind == "distances" else "distances"
        warn_caller(
            f"these neighbour lists look like {other_kind}: read as {kind}, {evidence}; "
            f"if they are {other_kind}, pass kind={other_kind!r}"
        )


def _looks_like_edges(table: Table) -> bool:
    """Whether the headers name two ends, or the first two columns hold distinct pairs of consecutive node numbers."""
    if not isinstance(table.columns, range):
        headers = {str(column).strip().lower() for column in table.columns}
        if any(pair <= headers for pair in _EDGE_HEADERS):
            return True
    if is_sparse(table.cells) or len(table.columns) not in (2, 3) or len(table.rows) <= _ENOUGH_ROWS:
        return False

    ends = table.cells[:, :2].astype(np.float64)
    has_loops = (ends[:, 0] == ends[:, 1]).any()
    if ends.min() not in (0, 1) or (ends % 1).any() or has_loops:
        return False
    node_count = len(np.unique(ends))
    skips_no_number = node_count == np.ptp(ends) + 1
    if not (skips_no_number and _ENOUGH_ROWS <= node_count < len(ends)):
        return False
    pair_keys = ends[:, 0] * (node_count + 1) + ends[:, 1]
    return len(np.unique(pair_keys)) == len(ends)


def _looks_like_distances(cells: Any) -> bool:
    """Whether the table is square with a zero diagonal, and its first rows are positive and symmetric."""
    if is_sparse(cells) or not 3 < len(cells) == cells.shape[1] or cells.diagonal().any():
        return False
    return bool((cells[0, 1:] > 0).all() and np.allclose(cells[:3], cells[:, :3].T, atol=0))


def _row_counters(table: Table) -> list[int]:
    """The columns that number the rows. The only column of a table is meant as it is."""
    if len(table.rows) < _ENOUGH_ROWS or len(table.columns) < 2:
        return []
    counters = []
    for column in _counter_candidates(table.cells).tolist():
        values = table.cells[:, [column]]
        values = values.toarray() if is_sparse(values) else values
        if _counts_rows(values.ravel().astype(np.float64), str(table.columns[column])):
            counters.append(column)
        if len(counters) > _MOST_COUNTERS:
            return []
    return counters if len(counters) < len(table.columns) else []


def _counter_candidates(cells: Any) -> Indices:
    """The columns whose first rows hold distinct whole numbers, which rules out most columns at little cost."""
    first_rows = cells[:_ENOUGH_ROWS]
    columns = np.arange(cells.shape[1])
    if is_sparse(cells):
        columns = np.unique(first_rows.indices)
        first_rows = first_rows[:, columns].toarray()
    first_rows = np.sort(first_rows.astype(np.float64), axis=0)
    are_whole = (first_rows % 1 == 0).all(axis=0)
    are_distinct = (first_rows[1:] > first_rows[:-1]).all(axis=0)
    return columns[are_whole & are_distinct]


def _counts_rows(values: Floats, header: str) -> bool:
    if np.abs(values).max() > 2.0**63 or (values % 1).any():
        return False
    restarts = np.count_nonzero(np.diff(values) != 1)
    if restarts <= _MOST_RESTARTS:
        return True
    # Shuffled or filtered row numbers are still distinct, which measurements in so narrow a range would not be.
    is_narrow = np.ptp(values) < 2 * len(values)
    is_named_so = _COUNTER_HEADER.fullmatch(header.strip().lower()) is not None
    return bool(is_narrow or is_named_so) and len(np.unique(values)) == len(values)
