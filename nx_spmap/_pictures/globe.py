"""Fade the far side of a globe, however it is turned. This imports matplotlib."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection

from nx_spmap._pictures.artists import draw_on_page, on_page
from nx_spmap._pictures.canvas import facing, toward_eye
from nx_spmap._runtime.types import Array

_FAR_NODES, _FAR_EDGES = 0.07, 0.0  # the opacity that is left to the far side


class Globe(Artist):
    """Draws the horizon. It is drawn before the nodes and edges, and so can fade them in time."""

    def __init__(self, center: Array, radius: float, layers: list[tuple[Any, Array, Array]]) -> None:
        """A layer is a collection, where each of its members is, and their colours."""
        super().__init__()
        self.set(zorder=0, in_layout=False)
        self._center, self._radius, self._layers = center, radius, layers

    def fade(self) -> None:
        for collection, places, colors in self._layers:
            faded, is_lines = colors.copy(), isinstance(collection, LineCollection)
            faded[~facing(self.axes, places, self._center), 3] *= _FAR_EDGES if is_lines else _FAR_NODES
            (collection.set_color if is_lines else collection.set_facecolor)(faded)
            collection.do_3d_projection()

    def draw(self, renderer: Any) -> None:
        self.fade()
        across = np.linalg.svd(toward_eye(self.axes)[None])[2][1:]
        turns = np.linspace(0, 2 * np.pi, 181)
        horizon = on_page(self.axes, self._center + self._radius * np.c_[np.cos(turns), np.sin(turns)] @ across)
        draw_on_page(self.axes, LineCollection([horizon], colors="0.7", linewidths=0.7), renderer)
