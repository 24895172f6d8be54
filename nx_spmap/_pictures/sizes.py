"""Numbers from the data that a picture shows as the areas of nodes or the widths of edges."""

import math
from typing import NamedTuple

import numpy as np

from nx_spmap._runtime.types import Floats

_ALL_EQUAL = 0.25  # the share that amounts get if they do not vary


class Sizes(NamedTuple):
    shares: Floats  # from 0 for the least amount, and for a missing one, to 1 for the greatest
    least: float
    greatest: float
    title: str

    @property
    def vary(self) -> bool:
        return self.least < self.greatest

    def shares_of(self, amounts: Floats) -> Floats:
        # Halves, so that the range cannot overflow.
        return (amounts / 2 - self.least / 2) / (self.greatest / 2 - self.least / 2)

    def examples(self) -> Floats:
        """Up to three amounts for a key: the least, a round one in between, and the greatest."""
        middle = self.least / 2 + self.greatest / 2
        quarter = self.greatest / 4 - self.least / 4
        are_whole = self.least.is_integer() and self.greatest.is_integer()
        digits = -math.floor(math.log10(quarter or 1))
        middle = round(middle, min(digits, 0) if are_whole else digits)
        return np.unique([self.least, middle, self.greatest])


def describe_amount(amount: float) -> str:
    if 100 <= abs(amount) < 1e7:
        return f"{amount:,.0f}"
    return f"{amount:.3g}"


def scale_sizes(amounts: Floats, title: str) -> Sizes:
    is_missing = np.isnan(amounts)
    known = amounts[~is_missing]
    least = float(known.min(initial=np.inf))
    greatest = float(known.max(initial=-np.inf))
    sizes = Sizes(np.where(is_missing, 0, _ALL_EQUAL), least, greatest, title)
    if not sizes.vary:
        return sizes
    return sizes._replace(shares=np.nan_to_num(sizes.shares_of(amounts)))
