"""Open axes, and fit a map into them."""

from typing import TYPE_CHECKING, Any

import numpy as np

from nx_spmap._runtime.types import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SOLID_ZOOM = 1.25  # matplotlib leaves room for the ticks of 3-D axes, and a map has none


def open_axes(ax: "Axes | None", dim: int, fill: bool = False) -> Any:
    """With `fill`, axes that are made here take the whole figure but for a title's room."""
    if ax is None:
        import matplotlib.pyplot as plt

        figure = plt.gcf()
        if figure.axes and (figure.gca().name == "3d") == (dim == 3):
            return figure.gca()
        figure = plt.figure() if figure.axes else figure
        if fill and figure.get_layout_engine() is None:
            figure.subplots_adjust(left=0.015, bottom=0.02, right=0.985, top=0.93)
        return figure.add_subplot(projection="3d" if dim == 3 else None)
    if (ax.name == "3d") != (dim == 3):
        raise ValueError(
            f"these positions have {dim} dimensions, and ax does not; make it with projection='3d' for 3-D only"
        )
    return ax


def paper_color(ax: Any) -> tuple[float, float, float]:
    from matplotlib.colors import to_rgba

    red, green, blue, opacity = to_rgba(ax.figure.get_facecolor())
    return (red, green, blue) if opacity else (1.0, 1.0, 1.0)


def room_of(ax: Any) -> Array:
    """The width and height that the figure grants the axes, in points."""
    return ax.get_position(original=True).size * ax.figure.bbox.size * 72 / ax.figure.dpi


def fitting_scale(room: Array, extent: Array) -> float:
    """Points for each unit of a map that fills the room."""
    room = np.maximum(room, 1)
    return float((room / extent).min() if len(extent) == 2 else _SOLID_ZOOM * room.min() / np.linalg.norm(extent))


def frame_axes(ax: Any, low: Array, high: Array, strip: Array) -> float:
    """Show the box, and keep so many points clear at the right and at the foot. Return `fitting_scale`."""
    room = room_of(ax)
    # A solid stays in the middle of a square at the left, so it must keep as clear of the left as of the strip.
    free = room - strip if len(low) == 2 else np.minimum(room, 2 * (room[0] - strip[0]) - room.min())
    scale = fitting_scale(np.maximum(free, room / 4), high - low)
    if len(low) == 3:
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
        ax.set_box_aspect(high - low, zoom=_SOLID_ZOOM * scale / fitting_scale(room, high - low))
        ax.computed_zorder = False  # or the edges may cover the nodes
        if strip[0]:
            ax.set_anchor("W")
    else:
        ax.update_datalim([low - [0, strip[1] / scale], high + np.array([strip[0] / scale, 0])])
        ax.margins(0)
        shared = ax.get_shared_x_axes().joined(ax, ax) and ax.get_shared_y_axes().joined(ax, ax)
        ax.set_aspect("equal", adjustable="box" if shared else "datalim")  # matplotlib forbids the latter if shared
        ax.autoscale_view()
    ax.set_axis_off()
    return scale


def facing(ax: Any, points: Array, center: Array) -> Array:
    """Which points of a globe are on the near side. It is seen from afar, so that is a half."""
    return (points - center) @ toward_eye(ax) >= 0


def toward_eye(ax: Any) -> Array:
    elevation, azimuth = np.radians([ax.elev, ax.azim])
    return np.array([np.cos(elevation) * np.cos(azimuth), np.cos(elevation) * np.sin(azimuth), np.sin(elevation)])
