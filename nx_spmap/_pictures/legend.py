"""The legend of classes. It stands inside the axes, so that no axes move and no saved file cuts it off."""

import textwrap
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._inputs.labels import printable
from nx_spmap._pictures.canvas import axes_size, fitting_scale, text_color
from nx_spmap._pictures.colors import Coloring
from nx_spmap._runtime.types import Floats

TYPE_SIZES = (8.0, 7.0, 6.0)  # in points, tried in turn
GAP = 4.0  # points between the map and a key
COMPACT = {"handletextpad": 0.4, "labelspacing": 0.4, "columnspacing": 1, "borderaxespad": 0, "frameon": False}

SYMBOL_GREY = "0.55"  # shows on white and on black
LINE = "_"  # the marker that stands for an edge

_MOST_CLASSES = 24  # a longer legend would not be read
_MOST_COMMUNITIES = 12  # least of all one of bare numbers
_MOST_COLUMNS = 8
_FAIR_SHARE = 0.3  # of the axes' width or height, beyond which the type shrinks
_LARGEST_SHARE = 0.45  # beyond which the list is cut short
_LINE_HEIGHT = 1.45  # in type sizes


class Entry(NamedTuple):
    text: str
    color: Any
    marker: str = "o"


class _Shape(NamedTuple):
    columns: int
    is_below: bool  # the map; or else at its right


def draw_legend(
    ax: Any, coloring: Coloring, names: list[str], others: list[Entry], extent: Floats
) -> tuple[Any, Floats]:
    """Return the legend, and the points that it takes at the right and at the foot.

    `names` are those of the classes, `others` the entries that follow them, and `extent` is that of the map.
    """
    space = axes_size(ax)
    entries, type_size, shape = _fit_entries(coloring, names, others, space, extent)
    symbols = [symbol(color, marker, (0.25 if marker == LINE else 0.8) * type_size) for _, color, marker in entries]
    place = "lower center" if shape.is_below else "center right"
    legend = ax.legend(
        symbols, ["?"] * len(symbols), ncols=shape.columns, fontsize=type_size, loc=place, handlelength=1, **COMPACT
    )
    write_as_typed(ax, legend, [entry.text for entry in entries])
    if ax.name == "3d":  # such axes shrink to a square at the left of their space
        legend.set_bbox_to_anchor((0, 0, space[0] / space.min(), 1))
    legend.set_in_layout(ax.name == "3d")

    width, height = legend.get_window_extent().size * 72 / ax.figure.dpi + GAP
    return legend, np.array([0, height] if shape.is_below else [width, 0])


def write_as_typed(ax: Any, legend: Any, texts: list[str]) -> None:
    """Set a legend's texts once it is made, since matplotlib would drop an entry with a leading underscore."""
    for artist, text in zip(legend.get_texts(), texts, strict=True):
        artist.set(text=text, color=text_color(ax), parse_math=False, usetex=False)


def symbol(color: Any, marker: str, width: float) -> Any:
    """A marker, or a line, for a key. Its width is in points."""
    from matplotlib.lines import Line2D

    if marker == LINE:
        return Line2D([], [], lw=width, color=color, solid_capstyle="butt")
    return Line2D([], [], marker=marker, markersize=width, mew=0, ls="", color=color)


def class_entries(coloring: Coloring, names: list[str], count: int) -> list[Entry]:
    """So many of the largest classes, in their own order."""
    if len(names) == count + 1:
        count += 1  # "1 more" would take the same space
    largest = np.argsort(-coloring.counts[: len(names)], kind="stable")[:count]
    entries = [Entry(names[number], coloring.palette[number]) for number in np.sort(largest).tolist()]
    if len(largest) < len(names):
        entries.append(Entry(f"{len(names) - len(largest):,} more", "none"))
    return entries


def _fit_entries(
    coloring: Coloring, names: list[str], others: list[Entry], space: Floats, extent: Floats
) -> tuple[list[Entry], float, _Shape]:
    """The entries, type size and shape of the first legend that fits. The type shrinks first, and then the list."""
    # A colour bar has the right side. A solid leaves no space at the foot.
    may_be_below = [True] if coloring.quantity else [False] if len(extent) == 3 else [False, True]
    most = _MOST_COMMUNITIES if coloring.are_communities else _MOST_CLASSES
    attempts = [(type_size, most, _FAIR_SHARE) for type_size in TYPE_SIZES]
    attempts += [(TYPE_SIZES[-1], count, _LARGEST_SHARE) for count in range(most, 0, -1)]
    for type_size, count, share in attempts:
        line_length = int(space[0] / type_size)
        entries = [_wrapped(entry, line_length) for entry in class_entries(coloring, names, count) + others]
        shape = _best_shape([entry.text for entry in entries], type_size, may_be_below, space, share, extent)
        if shape is not None:
            return entries, type_size, shape
    return entries, type_size, _Shape(columns=1, is_below=may_be_below[0])


def _wrapped(entry: Entry, line_length: int) -> Entry:
    text = printable(entry.text)
    if len(text) > line_length:
        text = textwrap.fill(text, max(line_length, 9), max_lines=4, placeholder="…")
    return entry._replace(text=text)


def _best_shape(
    texts: list[str], type_size: float, may_be_below: list[bool], space: Floats, share: float, extent: Floats
) -> _Shape | None:
    """The shape that leaves the map largest, or None if all take more than the given share of the space."""
    widths = np.array([text_width(text, type_size) for text in texts])
    line_counts = np.array([text.count("\n") + 1 for text in texts])
    merits = {}
    for is_below in may_be_below:
        for count in range(1, min(len(texts), _MOST_COLUMNS) + 1):
            columns = np.array_split(np.arange(len(texts)), count)
            width = sum(1.05 * widths[column].max() + 2.4 * type_size for column in columns)
            most_lines = max(line_counts[column].sum() for column in columns)
            height = (most_lines + 0.6) * _LINE_HEIGHT * type_size
            reserved = np.array([0, height] if is_below else [width, 0])
            if width > space[0] or height > space[1] or (reserved > share * space).any():
                continue
            scale = fitting_scale(space - reserved, extent)
            if is_below:
                scale *= 0.9  # eyes look to the right first
            merits[_Shape(count, is_below)] = (scale, -reserved.sum())
    return max(merits, key=merits.__getitem__, default=None)


def text_width(text: str, type_size: float) -> float:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(size=type_size)
    return max(text_to_path.get_text_width_height_descent(line, font, False)[0] for line in text.split("\n"))
