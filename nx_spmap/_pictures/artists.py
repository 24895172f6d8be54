"""Artists that are measured on the page, and so are worked out when it is drawn. This imports matplotlib."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import PolyCollection
from matplotlib.patheffects import AbstractPathEffect
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from nx_spmap._pictures.colors import LIGHTNESS
from nx_spmap._runtime.types import Array

_HALO, _BOLD_HALO = 0.28, 0.45  # widths, in type sizes; bold names lie on their groups


def flattened(ax: Any, points: Array) -> Array:
    """Points in the flat coordinates that `ax.transData` takes."""
    if ax.name != "3d":
        return points
    projected = np.c_[points, np.ones(len(points))] @ ax.get_proj().T
    return projected[:, :2] / projected[:, 3:]


def on_page(ax: Any, points: Array) -> Array:
    """Where points of the map fall, in printer's points."""
    return ax.transData.transform(flattened(ax, points)) * 72 / ax.figure.dpi


def draw_on_page(ax: Any, artist: Any, renderer: Any) -> None:
    """Draw, within the axes, an artist whose coordinates are printer's points."""
    artist.set(figure=ax.figure, transform=Affine2D().scale(ax.figure.dpi / 72), clip_box=ax.bbox)
    artist.draw(renderer)


class _Halo(AbstractPathEffect):
    def __init__(self, color: Any, width: float) -> None:
        super().__init__()
        self._color, self._width = color, width

    def draw_path(self, renderer: Any, gc: Any, tpath: Any, affine: Any, rgbFace: Any = None) -> None:
        pen = renderer.new_gc()
        pen.copy_properties(gc)
        pen.set_foreground(self._color)
        pen.set_linewidth(self._width)
        pen.set_joinstyle("round")
        renderer.draw_path(pen, tpath, affine, self._color)
        pen.restore()


class Label(Text):
    """Text on a halo. matplotlib turns text with an effect into outlines, so the letters are drawn apart."""

    _visible: bool

    def __init__(self, text: str, color: Any, bold: bool) -> None:
        super().__init__(text=text, color=color, weight="bold" if bold else None, ha="center", va="center")
        self.set(zorder=3, parse_math=False, usetex=False, in_layout=False, clip_on=False)
        self._ink_on_paper: Any = None
        self._halo = _BOLD_HALO if bold else _HALO

    def size_on_page(self, renderer: Any) -> Array:
        """In printer's points. matplotlib would give a hidden text no size."""
        visible, self._visible = self._visible, True
        size = self.get_window_extent(renderer).size * 72 / self.figure.dpi
        self._visible = visible
        return size

    def lie_on(self, node_color: Array | None, paper: tuple[float, ...]) -> None:
        """On its node a label is black or white, whichever shows. Elsewhere it has a halo of the paper's colour."""
        if node_color is None:
            self.set(
                color=self._ink_on_paper or self.get_color(),
                path_effects=[_Halo((*paper, 0.9), self._halo * self.get_size())],
            )
            self._ink_on_paper = None
        else:
            self._ink_on_paper = self._ink_on_paper or self.get_color()
            ink = "white" if node_color[:3] @ LIGHTNESS < 0.55 else "black"
            self.set(color=ink, path_effects=[_Halo(tuple(node_color), 0)])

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
    """A head at the end of each segment, which stops at the rim of the node there."""

    def __init__(self, segments: Array, rims: Array, lengths: Array, colors: Array) -> None:
        super().__init__()
        self._segments, self._rims, self._lengths, self._colors = segments, rims, lengths, colors
        self.set(zorder=1.5, in_layout=False)

    def draw(self, renderer: Any) -> None:
        if not self.get_visible():
            return
        starts, ends = (on_page(self.axes, self._segments[:, end]) for end in (0, 1))
        ways = (ends - starts) / np.maximum(np.linalg.norm(ends - starts, axis=1, keepdims=True), 1e-9)
        tips, back = ends - ways * self._rims[:, None], ways * self._lengths[:, None]
        wing = 0.36 * back[:, ::-1] * [1, -1]
        corners = np.stack([tips, tips - back + wing, tips - 0.8 * back, tips - back - wing], axis=1)
        heads = PolyCollection(corners, facecolors=self._colors, linewidths=0, rasterized=self.get_rasterized())
        draw_on_page(self.axes, heads, renderer)
