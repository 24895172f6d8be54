"""The colour bar. It stands inside the axes of its map, and goes when that map goes. This imports matplotlib."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.transforms import Bbox

from nx_spmap._pictures.canvas import text_color
from nx_spmap._pictures.legend import GAP, TYPE_SIZES
from nx_spmap._pictures.quantities import Quantity

_BAR_WIDTH = 7.0  # points


class _Locator:
    """Keeps a colour bar at the right of its map, wherever a layout engine moves that."""

    def __init__(self, map_axes: Any) -> None:
        self.map_axes = map_axes
        self.inset = 0.0  # points from the right side of the map's axes to the left side of the bar

    def __call__(self, bar: Any, renderer: Any) -> Any:
        ax = self.map_axes
        if ax.figure is None:  # it was removed
            return Bbox.unit()
        box = ax.get_position(original=ax.name == "3d")
        point = ax.figure.dpi / 72 / ax.figure.bbox.width
        return Bbox.from_bounds(
            box.x1 - self.inset * point, box.y0 + box.height / 4, _BAR_WIDTH * point, box.height / 2
        )

    def get_subplotspec(self) -> Any:
        """tight_layout asks for this."""
        return self.map_axes.get_subplotspec()


class ColorBarAxes(Axes):
    """Axes that belong to the figure, as those of any colour bar do, and so outlive the axes of their map.

    matplotlib sends no event when axes are cleared, so these look for their map whenever they are drawn.
    """

    map_axes: Any
    markers: Any = None  # the collection of nodes that the bar explains

    def draw(self, renderer: Any) -> None:
        is_in_figure = self.map_axes in self.figure.axes
        is_cleared = self.markers is not None and self.markers not in self.map_axes.collections
        if is_cleared or not is_in_figure:
            self.figure.delaxes(self)
        elif self.map_axes.get_visible():
            super().draw(renderer)


def draw_color_bar(ax: Any, quantity: Quantity) -> tuple[ColorBarAxes, float]:
    """Return the bar, and the points that it takes at the right."""
    figure = ax.figure
    for other in list(figure.axes):
        if isinstance(other, ColorBarAxes) and other.map_axes is ax:
            figure.delaxes(other)  # as a new legend replaces the old

    current_axes = figure.gca()
    locator = _Locator(ax)
    bar = figure.add_axes(locator(None, None), axes_class=ColorBarAxes, axes_locator=locator, in_layout=False)
    bar.map_axes = ax
    figure.colorbar(quantity.scale, cax=bar).outline.set_visible(False)
    if quantity.kind == "date":
        ticks = AutoDateLocator(quantity.time_zone, minticks=3, maxticks=7)
        bar.yaxis.set(major_locator=ticks, major_formatter=ConciseDateFormatter(ticks, quantity.time_zone))
    figure.sca(current_axes)

    ink = text_color(ax)
    bar.tick_params(labelsize=TYPE_SIZES[0], length=2, width=0.5, colors=ink)
    bar.yaxis.get_offset_text().set(size=TYPE_SIZES[0], ha="left", color=ink)
    bar.set_ylabel(quantity.title_with_unit, size=TYPE_SIZES[0], color=ink, parse_math=False)
    locator.inset = _width_in_points(bar) + GAP / 2
    return bar, _width_in_points(bar) + GAP


def _width_in_points(bar: Any) -> float:
    return bar.get_tightbbox().width * 72 / bar.figure.dpi
