"""Open axes, and fit a map into them."""

from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from nx_spmap._pictures.palette import LUMA
from nx_spmap._runtime.types import Floats, Mask

if TYPE_CHECKING:
    from matplotlib.axes import Axes

RGB: TypeAlias = tuple[float, float, float]

_ZOOM_3D = 1.25  # matplotlib leaves a margin for the ticks of 3-D axes, and a map has none
_LEAST_CONTRAST = 0.35  # in luma from 0 to 1; text that differs less from the background is hard to read


def open_axes(ax: "Axes | None", dim: int, fill: bool = False) -> Any:
    """The caller's axes, or else the current ones. With `fill`, new axes take all the figure below a title."""
    if ax is not None:
        if (ax.name == "3d") != (dim == 3):
            raise ValueError(
                f"these positions have {dim} dimensions, and ax does not; make it with projection='3d' for 3-D only"
            )
        return ax

    import matplotlib.pyplot as plt

    figure = plt.gcf()
    if figure.axes:
        if (figure.gca().name == "3d") == (dim == 3):
            return figure.gca()
        figure = plt.figure()
    if fill and figure.get_layout_engine() is None:
        figure.subplots_adjust(left=0.015, bottom=0.02, right=0.985, top=0.93)
    return figure.add_subplot(projection="3d" if dim == 3 else None)


def background_color(ax: Any) -> RGB:
    """The colour behind a map. A subfigure is transparent by default, and then shows the figure."""
    from matplotlib import rcParams
    from matplotlib.colors import to_rgb, to_rgba

    for figure in ax.figure, ax.figure.figure:
        red, green, blue, opacity = to_rgba(figure.get_facecolor())
        if opacity:
            return red, green, blue
    # A transparent figure is meant for a page on which its text shows.
    has_light_text = to_rgb(rcParams["text.color"]) @ LUMA > 0.5
    return (0.0, 0.0, 0.0) if has_light_text else (1.0, 1.0, 1.0)


def text_color(ax: Any) -> RGB:
    """The style's colour of text, unless that would not show on this figure."""
    from matplotlib import rcParams
    from matplotlib.colors import to_rgb

    color = to_rgb(rcParams["text.color"])
    background_luma = background_color(ax) @ LUMA
    if abs(color @ LUMA - background_luma) >= _LEAST_CONTRAST:
        return color
    return (1.0, 1.0, 1.0) if background_luma < 0.5 else (0.0, 0.0, 0.0)


def axes_size(ax: Any) -> Floats:
    """The width and height that the figure grants the axes, in points."""
    return ax.get_position(original=True).size * ax.figure.bbox.size * 72 / ax.figure.dpi


def fitting_scale(space: Floats, extent: Floats) -> float:
    """Points for each unit of a map of this extent, when it fills a space of this width and height."""
    space = np.maximum(space, 1)
    if len(extent) == 2:
        return float((space / extent).min())
    return float(_ZOOM_3D * space.min() / np.linalg.norm(extent))


def frame_axes(ax: Any, low: Floats, high: Floats, reserved: Floats) -> float:
    """Show the box from `low` to `high`, and return the points for each unit of the map.

    `reserved` holds the points that stay clear for the keys, at the right and at the foot.
    """
    frame = _frame_plane if len(low) == 2 else _frame_solid
    scale = frame(ax, low, high, reserved)
    ax.set_axis_off()
    return scale


def _frame_plane(ax: Any, low: Floats, high: Floats, reserved: Floats) -> float:
    size = axes_size(ax)
    scale = fitting_scale(np.maximum(size - reserved, size / 4), high - low)
    right, foot = reserved / scale
    ax.update_datalim([low - np.array([0, foot]), high + np.array([right, 0])])
    ax.margins(0)
    # matplotlib refuses to adjust the limits of axes that share both x and y.
    is_shared = ax.get_shared_x_axes().joined(ax, ax) and ax.get_shared_y_axes().joined(ax, ax)
    ax.set_aspect("equal", adjustable="box" if is_shared else "datalim")
    ax.autoscale_view()
    return scale


def _frame_solid(ax: Any, low: Floats, high: Floats, reserved: Floats) -> float:
    size = axes_size(ax)
    extent = high - low
    # A solid stays in the middle of a square at the left, so it must keep as clear of the left as of the key.
    clear_width = 2 * (size[0] - reserved[0]) - size.min()
    scale = fitting_scale(np.maximum(np.minimum(size, clear_width), size / 4), extent)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
    ax.set_box_aspect(extent, zoom=_ZOOM_3D * scale / fitting_scale(size, extent))
    ax.computed_zorder = False  # or the edges may cover the nodes
    if reserved[0]:
        ax.set_anchor("W")
    return scale


def on_near_side(ax: Any, points: Floats, center: Floats) -> Mask:
    """Which points of a globe face the viewer. It is seen from afar, so that is a hemisphere."""
    return (points - center) @ toward_viewer(ax) >= 0


def toward_viewer(ax: Any) -> Floats:
    elevation = np.radians(ax.elev)
    azimuth = np.radians(ax.azim)
    return np.array([np.cos(elevation) * np.cos(azimuth), np.cos(elevation) * np.sin(azimuth), np.sin(elevation)])
