"""Fade the far side of a globe, however it is turned. This imports matplotlib."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection

from nx_spmap._pictures.artists import draw_on_page, on_page
from nx_spmap._pictures.canvas import on_near_side, toward_viewer
from nx_spmap._pictures.views import unit_circle
from nx_spmap._runtime.types import Floats

# The share of their opacity that is left on the far side.
_FAR_NODES = 0.07
_FAR_EDGES = 0.0

Layer = tuple[Any, Floats, Floats]  # a matplotlib collection, where each of its members is, and their colours


class Globe(Artist):
    """Draws the horizon. It is drawn before the nodes and edges, and so can fade them in time."""

    def __init__(self, center: Floats, radius: float, layers: list[Layer]) -> None:
        super().__init__()
        self.set(zorder=0, in_layout=False)
        self._center = center
        self._radius = radius
        self._layers = layers

    def draw(self, renderer: Any) -> None:
        self._fade_far_side()
        # The other two singular vectors span the plane that faces the viewer.
        plane = np.linalg.svd(toward_viewer(self.axes)[None]).Vh[1:]
        horizon = on_page(self.axes, self._center + self._radius * unit_circle(181) @ plane)
        draw_on_page(self.axes, LineCollection([horizon], colors="0.7", linewidths=0.7), renderer)

    def _fade_far_side(self) -> None:
        for collection, places, colors in self._layers:
            is_far = ~on_near_side(self.axes, places, self._center)
            faded = colors.copy()
            if isinstance(collection, LineCollection):
                faded[is_far, 3] *= _FAR_EDGES
                collection.set_color(faded)
            else:
                faded[is_far, 3] *= _FAR_NODES
                collection.set_facecolor(faded)
            collection.do_3d_projection()
