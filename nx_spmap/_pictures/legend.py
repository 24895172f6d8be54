"""The legend and the colour bar. Both stand within the axes' own room, so no axes move and no file cuts them off."""

import textwrap
from typing import Any

import numpy as np

from nx_spmap._pictures.canvas import fitting_scale, room_of
from nx_spmap._pictures.colors import GREY, Coloring
from nx_spmap._runtime.types import Array

_LISTED, _LISTED_COMMUNITIES = 24, 12  # a longer legend would not be read, least of all one of bare numbers
_TYPE_SIZES = (8.0, 7.0, 6.0)  # in points, tried in turn
_FAIR_SHARE, _LARGEST_SHARE = 0.3, 0.45  # of the room: a legend shrinks its type beyond one, and its list beyond two
_LINE = 1.45  # the height of an entry, in type sizes
_BAR = 7.0  # the colour bar's width, in points
_GAP = 4.0  # points between the map and its key


def draw_key(ax: Any, coloring: Coloring, has_noise: bool, extent: Array) -> tuple[list[Any], Array]:
    """Return what was drawn, and the points that it takes at the right and at the foot."""
    if coloring.scale is not None:
        bar = _draw_bar(ax, coloring)
        return [bar], np.array([bar.get_tightbbox().width * 72 / ax.figure.dpi + _GAP, 0])
    if len(coloring.names) + has_noise < 2:
        return [], np.zeros(2)
    legend, below = _draw_legend(ax, coloring, has_noise, extent)
    return [legend], (legend.get_window_extent().size * 72 / ax.figure.dpi + _GAP) * [not below, below]


def _draw_legend(ax: Any, coloring: Coloring, has_noise: bool, extent: Array) -> tuple[Any, bool]:
    from matplotlib.lines import Line2D

    room, longest = room_of(ax), _LISTED_COMMUNITIES if coloring.are_communities else _LISTED
    attempts = [(size, longest, _FAIR_SHARE) for size in _TYPE_SIZES]
    for size, listed, share in attempts + [(_TYPE_SIZES[-1], most, _LARGEST_SHARE) for most in range(longest, 0, -1)]:
        entries = _entries(coloring, has_noise, listed, int(room[0] / size))
        if (shape := _best_shape([name for name, _ in entries], size, room, share, extent)) is not None:
            break
    columns, below = shape or (1, False)
    dots = [Line2D([], [], marker="o", markersize=0.8 * size, mew=0, ls="", color=color) for _, color in entries]
    style = {"handlelength": 1, "handletextpad": 0.4, "labelspacing": 0.4, "columnspacing": 1, "borderaxespad": 0}
    place = {"loc": "lower center"} if below else {"loc": "center right"}
    legend = ax.legend(dots, ["?"] * len(dots), ncols=columns, fontsize=size, frameon=False, **place, **style)
    if ax.name == "3d":  # such axes shrink to a square at the left of their room
        legend.set_bbox_to_anchor((0, 0, room[0] / room.min(), 1))
    for text, (name, _) in zip(legend.get_texts(), entries, strict=True):
        text.set(text=name, parse_math=False, usetex=False)  # set afterwards, or a leading underscore would hide it
    legend.set_in_layout(ax.name == "3d")
    return legend, below


def _entries(coloring: Coloring, has_noise: bool, most: int, letters: int) -> list[tuple[str, Any]]:
    """The largest classes, in their own order. A name of more than so many letters takes several lines."""
    listed = np.sort(np.argsort(-coloring.counts, kind="stable")[: most + (len(coloring.names) == most + 1)])
    entries: list[tuple[str, Any]] = []
    for number in listed.tolist():
        name = coloring.names[number]
        lines = textwrap.wrap(name, max(letters, 9), max_lines=4, placeholder="…") if len(name) > letters else [name]
        entries.append(("\n".join(lines), coloring.palette[number]))
    if len(listed) < len(coloring.names):
        entries.append((f"{len(coloring.names) - len(listed):,} more", "none"))
    return entries + [("noise", GREY)] * has_noise


def _best_shape(names: list[str], size: float, room: Array, share: float, extent: Array) -> tuple[int, bool] | None:
    """The number of columns, and whether below the map, that leave the map largest; None if nothing fits."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font, measure = FontProperties(size=size), text_to_path.get_text_width_height_descent
    widths = np.array([max(measure(line, font, False)[0] for line in name.split("\n")) for name in names])
    lines, scales = np.array([name.count("\n") + 1 for name in names]), {}
    for below in (False, True)[: 1 if len(extent) == 3 else 2]:
        for count in range(1, min(len(names), 8) + 1):
            columns = np.array_split(np.arange(len(names)), count)
            width = sum(1.05 * widths[column].max() + 2.4 * size for column in columns)
            height = (max(lines[column].sum() for column in columns) + 0.6) * _LINE * size
            strip = np.array([0, height] if below else [width, 0])
            if width <= room[0] and height <= room[1] and (strip <= share * room).all():
                scale = fitting_scale(room - strip, extent) * (0.9 if below else 1)  # eyes look to the right first
                scales[count, below] = scale, -strip.sum()
    return max(scales, key=scales.__getitem__, default=None)


class _BarPlace:
    """Keeps a colour bar at the right of its map, wherever a layout engine moves that."""

    def __init__(self, ax: Any) -> None:
        self._ax, self.inset = ax, 0.0

    def __call__(self, bar: Any, renderer: Any) -> Any:
        from matplotlib.transforms import Bbox

        box = self._ax.get_position(original=self._ax.name == "3d")
        point = self._ax.figure.dpi / 72 / self._ax.figure.bbox.width
        return Bbox.from_bounds(box.x1 - self.inset * point, box.y0 + box.height / 4, _BAR * point, box.height / 2)

    def get_subplotspec(self) -> Any:
        """tight_layout asks for this."""
        return self._ax.get_subplotspec()


def _draw_bar(ax: Any, coloring: Coloring) -> Any:
    figure, place = ax.figure, _BarPlace(ax)
    current, label = figure.gca(), f"<colorbar of {id(ax)}>"
    for earlier in [other for other in figure.axes if other.get_label() == label]:
        figure.delaxes(earlier)  # as a new legend replaces the old
    bar = figure.add_axes(place(None, None), axes_locator=place, in_layout=False, label=label)
    figure.colorbar(coloring.scale, cax=bar).outline.set_visible(False)
    figure.sca(current)
    bar.tick_params(labelsize=_TYPE_SIZES[0], length=2, width=0.5)
    bar.yaxis.get_offset_text().set(size=_TYPE_SIZES[0], ha="left")
    bar.set_ylabel(coloring.title, size=_TYPE_SIZES[0], parse_math=False)
    place.inset = bar.get_tightbbox().width * 72 / figure.dpi + _GAP / 2
    return bar
