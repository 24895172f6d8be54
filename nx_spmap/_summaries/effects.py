"""The columns of a table that most set each group apart from the others.

The effect is Cliff's delta: the chance that a member's value is above that of a row of another group, less the chance
that it is below. It needs no unit, and no outlier sways it. For a category it is the difference between two shares.
"""

from bisect import insort
from collections.abc import Iterable
from typing import Any

import numpy as np

from nx_spmap._inputs.facts import Fact
from nx_spmap._runtime.types import Floats, Indices

_MOST_COLUMNS = 10
_DIGITS = 2  # of an effect; a group would need 100,000 members for a third to mean anything


def marking_columns(columns: Iterable[Fact], groups: Indices, group_count: int) -> list[list[tuple[Any, float]]]:
    """For each group, the name and effect of its strongest columns. `groups` has each row's group, or -1."""
    sizes = np.bincount(groups[groups >= 0], minlength=group_count)
    strongest: list[list[tuple[Any, float]]] = [[] for _ in range(group_count)]
    to_beat = np.zeros(group_count)  # the strength that a column needs to enter each list
    for column in columns:
        own_groups = groups[column.rows]
        is_missing = np.isnan(column.values) & (own_groups >= 0)
        is_known = ~is_missing & (own_groups >= 0)
        known_sizes = sizes - np.bincount(own_groups[is_missing], minlength=group_count)
        if column.categories is None:
            effects = _cliffs_deltas(column.values[is_known], own_groups[is_known], known_sizes)
        else:
            effects, codes = _most_enriched(column.values[is_known], own_groups[is_known], known_sizes)

        # Only the best so far are kept, since all effects of a wide table might not fit in memory.
        for group in np.flatnonzero(np.abs(effects) > to_beat).tolist():
            name = column.name if column.categories is None else f"{column.name}={column.categories[codes[group]]}"
            pairs = strongest[group]
            insort(pairs, (name, float(effects[group])), key=lambda pair: -abs(pair[1]))
            if len(pairs) > _MOST_COLUMNS:
                pairs.pop()
                to_beat[group] = abs(pairs[-1][1])

    rounded = [[(name, round(effect, _DIGITS)) for name, effect in pairs] for pairs in strongest]
    return [[(name, effect) for name, effect in pairs if effect] for pairs in rounded]


def _cliffs_deltas(values: Floats, groups: Indices, sizes: Indices) -> Floats:
    """`values` and `groups` are of the cells that are not 0, and `sizes` counts the zeros too."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    signs = np.sign(values)
    total = sizes.sum()

    # A cell's lead is the number of cells below it, less the number above. Pairs within a group cancel in the sum.
    below = np.cumsum(counts) - counts
    above = len(values) - below - counts
    leads = (below - above)[places] + signs * (total - len(values))
    lead_of_zero = -signs.sum()
    lead_sums = np.bincount(groups, leads - lead_of_zero, len(sizes)) + sizes * lead_of_zero
    return lead_sums / np.maximum(sizes * (total - sizes), 1)


def _most_enriched(codes: Floats, groups: Indices, sizes: Indices) -> tuple[Floats, Indices]:
    """For each group, the most by which a category's share in it exceeds that in the others, and that category."""
    keys, counts = np.unique(codes.astype(np.int64) * len(sizes) + groups, return_counts=True)
    categories, groups = np.divmod(keys, len(sizes))
    other_counts = np.bincount(categories, counts)[categories] - counts
    other_sizes = sizes.sum() - sizes[groups]
    excesses = (counts / sizes[groups] - other_counts / np.maximum(other_sizes, 1)) * (other_sizes > 0)

    effects = np.zeros(len(sizes))
    np.maximum.at(effects, groups, excesses)
    is_best = excesses == effects[groups]
    best_categories = np.zeros(len(sizes), dtype=np.int64)
    best_categories[groups[is_best]] = categories[is_best]
    return effects, best_categories
