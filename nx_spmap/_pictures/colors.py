"""Decide whether the values of `color` are classes or a quantity, and give each node its colour."""

import re
from collections import Counter
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._inputs.colors import ColorValues
from nx_spmap._pictures.palette import GREY, distinct_colors, to_oklab
from nx_spmap._pictures.quantities import Kind, Quantity, kind_of, read_quantity
from nx_spmap._runtime.checks import warn_caller
from nx_spmap._runtime.types import Floats, Indices

# The most distinct whole numbers that are taken for classes, if they show none, one or both of the signs of classes.
_MOST_NUMBERED_CLASSES = (10, 50, 100)
_MOST_QUALITATIVE = 50  # colours in a listed colormap that is meant for classes
_FIRST_SERVED = 24  # the largest classes get the palette's first colours, which differ most
_LEAST_DIFFERENCE = 0.1  # in Oklab, between a colour that the caller chose and one that is dealt beside it


class Coloring(NamedTuple):
    colors: Floats  # RGBA for each node
    classes: Indices  # each node's place in `keys`, or -1
    keys: list[Any]  # the values of the classes, in the legend's order
    palette: Floats  # RGBA for each class
    title: str = ""
    are_communities: bool = False
    quantity: Quantity | None = None

    @property
    def counts(self) -> Indices:
        return np.bincount(self.classes[self.classes >= 0], minlength=len(self.keys))


def paint(color: ColorValues, values: list[Any], cmap: Any, vmin: Any, vmax: Any) -> Coloring:
    """Colour the nodes that are shown, whose `values` are among those of `color`."""
    has_limits = vmin is not None or vmax is not None
    kind = quantity_kind(color, cmap, has_limits)
    if has_limits and kind is None:
        warn_caller("vmin and vmax are ignored, because color is not a quantity")

    no_classes = np.full(len(values), -1, dtype=np.int64)
    if color.kind == "colors" or all(value is None for value in values):
        colors = np.array([value or GREY for value in values]).reshape(-1, 4)
        return Coloring(colors, no_classes, [], np.empty((0, 4)))
    if kind is not None:
        quantity = read_quantity(values, kind, color.title, cmap, vmin, vmax)
        return Coloring(
            quantity.colors(), no_classes, [], np.empty((0, 4)), quantity.title_with_unit, quantity=quantity
        )

    classes, keys = number_classes(values, color.categories)
    color_of = _class_colors(color, cmap)
    palette = np.array([color_of[key] for key in keys])
    colors = np.vstack([palette, GREY])[classes]
    return Coloring(colors, classes, keys, palette, color.title, are_communities=color.kind == "communities")


def number_classes(values: list[Any], categories: list[Any] | None = None) -> tuple[Indices, list[Any]]:
    """The number of each value's class, or -1 for None, and the distinct values in order."""
    present = dict.fromkeys(value for value in values if value is not None)
    if categories is None:
        keys = sorted(present, key=_natural_order)
    else:
        keys = [category for category in categories if category in present]
    number_of = {key: number for number, key in enumerate(keys)}
    return np.array([number_of.get(value, -1) for value in values], dtype=np.int64), keys


def _natural_order(value: Any) -> tuple[float, str]:
    """Numbers by size, and then texts, with "T2" before "T10"."""
    if isinstance(value, Real) and not isinstance(value, np.timedelta64):
        return float(value), ""
    return np.inf, re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(value))


def are_cluster_labels(keys: list[Any]) -> bool:
    """Whether the classes are whole numbers from -1 up, perhaps written as text, which say nothing by themselves."""
    return all(re.fullmatch(r"-1|\d+", str(key)) for key in keys)


def quantity_kind(color: ColorValues, cmap: Any = None, has_limits: bool = False) -> Kind | None:
    """The kind of quantity that the values are, or None if they are classes."""
    if color.kind != "values" or color.categories is not None or isinstance(cmap, dict):
        return None
    one_of_each_type = {type(value): value for value in color.values if value is not None}
    kinds = {kind_of(value) for value in one_of_each_type.values()}
    kind = kinds.pop() if len(kinds) == 1 else None
    if kind is None or has_limits:
        return kind

    counts = Counter(color.all_values)
    del counts[None]
    if cmap is not None:
        has_a_color_for_each = _is_qualitative(cmap) and len(counts) <= cmap.N
        return None if has_a_color_for_each else kind
    return None if kind == "number" and _look_like_classes(counts) else kind


def _look_like_classes(counts: Counter[Any]) -> bool:
    """Whole numbers may be either. Codes of classes run on from -1, 0 or 1, and repeat; amounts do neither."""
    if not all(isinstance(value, Integral) for value in counts):
        return len(counts) <= 2
    run_on = min(counts) in (-1, 0, 1) and max(counts) - min(counts) < 1.1 * len(counts)
    unique_count = list(counts.values()).count(1)
    repeat = 4 * unique_count <= len(counts)
    return len(counts) <= _MOST_NUMBERED_CLASSES[int(run_on) + int(repeat)]


def _is_qualitative(cmap: Any) -> bool:
    return cmap.N <= _MOST_QUALITATIVE and hasattr(cmap, "colors")


def _class_colors(color: ColorValues, cmap: Any) -> dict[Any, Any]:
    """The RGBA of every class, shown or not, so that a class has the same colour in any subset."""
    keys = color.categories or sorted(set(color.all_values) - {None}, key=_natural_order)
    color_of = {}
    if are_cluster_labels(keys):
        color_of = {key: GREY for key in keys if str(key) == "-1"}
    dealt = [key for key in keys if key not in color_of]

    chosen = cmap if isinstance(cmap, dict) else {}
    if cmap is None or isinstance(cmap, dict):
        palette = _palette_unlike(list(chosen.values()))
        colors = palette.take(_palette_places(color, dealt), axis=0, mode="wrap")
    elif _is_qualitative(cmap):
        places = np.array(dealt, dtype=np.int64) if color.kind == "communities" else np.arange(len(dealt))
        colors = cmap(places % cmap.N)
    else:
        colors = cmap(np.linspace(0, 1, len(dealt)))

    if chosen and keys and chosen.keys().isdisjoint(keys):
        example = next(iter(chosen))
        warn_caller(f"cmap names none of the classes: it has {example!r}, where a class is such as {keys[0]!r}")
    return color_of | dict(zip(dealt, colors, strict=True)) | chosen


def _palette_unlike(chosen: list[Any]) -> Floats:
    """The distinct colours, with those that look like one of the chosen moved to the end."""
    palette = distinct_colors()
    differences = to_oklab(palette)[:, None] - to_oklab(np.reshape(chosen, (-1, 4)))
    looks_chosen = (np.linalg.norm(differences, axis=2) < _LEAST_DIFFERENCE).any(axis=1)
    return palette[np.argsort(looks_chosen, kind="stable")]


def _palette_places(color: ColorValues, keys: list[Any]) -> Indices:
    """Which of the distinct colours each class gets. Where it can, that depends on nothing but the class itself."""
    if color.categories is not None:
        return np.arange(len(keys))
    are_codes = all(
        isinstance(key, Integral | np.bool_) and 0 <= int(key) <= _MOST_NUMBERED_CLASSES[-1] for key in keys
    )
    if are_codes or color.kind == "communities":
        return np.array(keys, dtype=np.int64)
    counts = Counter(color.all_values)
    served = np.argsort([-counts[key] for key in keys], kind="stable")
    served[:_FIRST_SERVED].sort()  # in their own order, so that their sizes do not matter
    return np.argsort(served)
