"""The columns of a table that most set each group apart from the others.

The effect is Cliff's delta: the chance that a member's value is above that of a row of another group, less the chance
that it is below. It needs no unit, and no outlier sways it. For a category it is the difference between two shares.
"""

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
    best_effects = np.zeros((group_count, _MOST_COLUMNS))
    best_names: list[list[Any]] = [[None] * _MOST_COLUMNS for _ in range(group_count)]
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
        strengths = np.abs(best_effects)
        for group in np.flatnonzero(np.abs(effects) > strengths.min(axis=1)).tolist():
            weakest = strengths[group].argmin()
            best_effects[group, weakest] = effects[group]
            name = column.name if column.categories is None else f"{column.name}={column.categories[codes[group]]}"
            best_names[group][weakest] = name

    marks = []
    for names, effects in zip(best_names, best_effects, strict=True):
        order = np.argsort(-np.abs(effects), kind="stable")
        pairs = [(names[place], round(float(effects[place]), _DIGITS)) for place in order]
        marks.append([(name, effect) for name, effect in pairs if effect])
    return marks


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
