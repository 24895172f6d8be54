"""Decide each node's colour and class."""

import re
from collections import Counter
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._inputs.colors import ColorValues
from nx_spmap._pictures.palette import GREY, distinct_colors
from nx_spmap._runtime.types import Array

_FEW, _SOME, _MANY = 10, 50, 100  # counts of distinct whole numbers; see _is_quantity
_FIRST_SERVED = 24  # the largest classes get the palette's first colours, which differ most


class Coloring(NamedTuple):
    colors: Array  # RGBA for each node
    classes: Array  # each node's place in `keys`, or -1
    keys: list[Any]  # the classes' values, in the legend's order
    palette: Array  # RGBA for each class
    scale: Any = None  # for a quantity, the mappable of its colour bar
    title: str = ""
    are_communities: bool = False
    amounts: Array | None = None  # for a quantity, each node's value

    @property
    def names(self) -> list[str]:
        return list(map(str, self.keys))

    @property
    def counts(self) -> Array:
        return np.bincount(self.classes[self.classes >= 0], minlength=len(self.keys))


def paint(color: ColorValues, cmap: Any) -> Coloring:
    values = [
        None if isinstance(value, float | np.floating) and not np.isfinite(value) else value for value in color.values
    ]
    unclassed = Coloring(np.empty((0, 4)), np.full(len(values), -1, dtype=np.int64), [], np.empty((0, 4)))
    if color.kind == "colors":
        return unclassed._replace(colors=np.array([value or GREY for value in values]).reshape(-1, 4))
    counts = Counter(value for value in values if value is not None)
    if color.kind == "values" and color.order is None and _is_quantity(counts, cmap):
        colors, scale = _paint_quantity(amounts := np.array(values, dtype=np.float64), cmap)
        return unclassed._replace(colors=colors, scale=scale, title=color.title, amounts=amounts)
    classes, keys = number_classes(values, color.order)
    served = np.argsort([-counts[key] for key in keys], kind="stable")
    served[:_FIRST_SERVED].sort()  # in their own order, so that a class keeps its colour from picture to picture
    palette = (
        distinct_colors().take(np.argsort(served), axis=0, mode="wrap") if cmap is None else _sample(cmap, len(keys))
    )
    return Coloring(
        np.r_[palette, [GREY]][classes], classes, keys, palette, None, color.title, color.kind == "communities"
    )


def number_classes(values: list[Any], order: list[Any] | None = None) -> tuple[Array, list[Any]]:
    """Each value's number, or -1 for None, and the distinct values in order."""
    present = dict.fromkeys(value for value in values if value is not None)
    keys = sorted(present, key=_natural) if order is None else [key for key in order if key in present]
    numbers = {key: number for number, key in enumerate(keys)}
    return np.array([numbers.get(value, -1) for value in values], dtype=np.int64), keys


def _natural(value: Any) -> tuple[float, str]:
    """Numbers by size, then texts, with "T2" before "T10"."""
    if isinstance(value, Real):
        return float(value), ""
    return np.inf, re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(value))


def _is_quantity(counts: Counter[Any], cmap: Any) -> bool:
    """Whole numbers may be either. Codes of classes run on from 0 or 1, and repeat; counts have gaps and loners."""
    if not counts or not all(isinstance(value, Real) and not isinstance(value, bool) for value in counts):
        return False
    if cmap is not None:
        return not _is_qualitative(cmap) or len(counts) > cmap.N
    if not all(isinstance(value, Integral) for value in counts):
        return len(counts) > 2
    are_codes = min(counts) in (-1, 0, 1) and max(counts) - min(counts) < 1.1 * len(counts)
    has_loners = 4 * list(counts.values()).count(1) > len(counts)
    return len(counts) > (_FEW, _SOME, _MANY)[are_codes + (not has_loners)]


def _is_qualitative(cmap: Any) -> bool:
    return cmap.N <= _SOME and hasattr(cmap, "colors")


def _paint_quantity(values: Array, cmap: Any) -> tuple[Array, Any]:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    known = np.isfinite(values)
    scale = ScalarMappable(Normalize(values[known].min(), values[known].max()), "viridis" if cmap is None else cmap)
    return np.where(known[:, None], scale.to_rgba(values), GREY), scale


def _sample(cmap: Any, count: int) -> Array:
    return cmap(np.arange(count) % cmap.N if _is_qualitative(cmap) else np.linspace(0, 1, count)).reshape(-1, 4)
