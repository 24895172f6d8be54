"""Artists that are measured on the page, and so are worked out when it is drawn. This imports matplotlib."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.collections import PolyCollection
from matplotlib.patheffects import PathPatchEffect
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from nx_spmap._pictures.canvas import RGB
from nx_spmap._pictures.palette import LUMA
from nx_spmap._runtime.types import Floats

# The widths of halos, in type sizes. The name of a group lies on top of its nodes, and needs more.
_HALO = 0.28
_GROUP_HALO = 0.45


def to_data_plane(ax: Any, points: Floats) -> Floats:
    """Points of the map in the two coordinates that `ax.transData` takes. On 3-D axes, that is their projection."""
    if ax.name != "3d":
        return points
    homogeneous = np.c_[points, np.ones(len(points))]
    projected = homogeneous @ ax.get_proj().T
    return projected[:, :2] / projected[:, 3:]


def on_page(ax: Any, points: Floats) -> Floats:
    """Where points of the map fall on the page, in printer's points."""
    pixels = ax.transData.transform(to_data_plane(ax, points))
    return pixels * 72 / ax.figure.dpi


def draw_on_page(ax: Any, artist: Any, renderer: Any) -> None:
    """Draw, within the axes, an artist whose coordinates are printer's points."""
    points_to_pixels = Affine2D().scale(ax.figure.dpi / 72)
    artist.set(figure=ax.figure, transform=points_to_pixels, clip_box=ax.bbox)
    artist.draw(renderer)


def _halo(color: Any, width: float) -> Any:
    """An effect that strokes and fills the outlines of letters in one colour."""
    return PathPatchEffect(color=color, linewidth=width, joinstyle="round")


class Label(Text):
    """Text on a halo. matplotlib turns text with an effect into outlines, so the letters are drawn separately."""

    _visible: bool

    def __init__(self, text: str, color: Any, bold: bool, is_group: bool) -> None:
        super().__init__(text=text, color=color, weight="bold" if bold else None, ha="center", va="center")
        self.set(zorder=3, parse_math=False, usetex=False, in_layout=False, clip_on=False)
        self._color_off_node: Any = None  # remembered while the label lies on its node
        self._halo = _GROUP_HALO if is_group else _HALO

    def size_on_page(self, renderer: Any) -> Floats:
        """The width and height in printer's points. matplotlib would give a hidden text no size."""
        was_visible = self._visible
        self._visible = True
        size = self.get_window_extent(renderer).size * 72 / self.figure.dpi
        self._visible = was_visible
        return size

    def lie_on_background(self, background: RGB) -> None:
        """Take the label's own colour, on a halo of the background's."""
        halo = _halo((*background, 0.9), self._halo * self.get_size())
        self.set(color=self._color_off_node or self.get_color(), path_effects=[halo])
        self._color_off_node = None

    def lie_on_node(self, node_color: Floats) -> None:
        """Turn black or white, whichever shows on the node."""
        self._color_off_node = self._color_off_node or self.get_color()
        is_dark = node_color[:3] @ LUMA < 0.55
        self.set(color="white" if is_dark else "black", path_effects=[_halo(tuple(node_color), 0)])

    def draw(self, renderer: Any) -> None:
        effects = self.get_path_effects()
        if effects:
            super().draw(renderer)
        self.set_path_effects([])
        try:
            super().draw(renderer)
        finally:
            self.set_path_effects(effects)


class Arrowheads(Artist):
    """A head at the end of each segment, which stops at the rim of the node there. Lengths are in points."""

    def __init__(self, segments: Floats, node_radii: Floats, lengths: Floats, colors: Floats) -> None:
        super().__init__()
        self._segments = segments
        self._node_radii = node_radii
        self._lengths = lengths
        self._colors = colors
        self.set(zorder=1.5, in_layout=False)

    @allow_rasterization
    def draw(self, renderer: Any) -> None:
        if not self.get_visible():
            return
        starts = on_page(self.axes, self._segments[:, 0])
        ends = on_page(self.axes, self._segments[:, 1])
        steps = ends - starts
        directions = steps / np.maximum(np.linalg.norm(steps, axis=1, keepdims=True), 1e-9)

        tips = ends - directions * self._node_radii[:, None]
        along = directions * self._lengths[:, None]
        across = 0.36 * along[:, ::-1] * [1, -1]
        notches = tips - 0.8 * along
        corners = np.stack([tips, tips - along + across, notches, tips - along - across], axis=1)
        draw_on_page(self.axes, PolyCollection(corners, facecolors=self._colors, linewidths=0), renderer)
