"""The artist that places names on a map, and moves them whenever the page changes. This imports matplotlib."""

from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection
from matplotlib.transforms import Bbox, ScaledTranslation

from nx_spmap._pictures.artists import Label, draw_on_page, flattened, on_page
from nx_spmap._pictures.canvas import paper_color
from nx_spmap._pictures.cover import Cover, Marks, dots_along
from nx_spmap._pictures.label_spots import Page, Spots, find_spots
from nx_spmap._pictures.naming import Ground, Name, warn_of_left_out
from nx_spmap._runtime.types import Array

_MOST_AVOIDED = 1_000  # edges; among more, no spot is clear of them
_AIR = 1.4  # points between two labels
_HINTING = 1.03  # how much wider a text may come out at another resolution


class Lettering(Artist):
    """Draws the leaders. It is drawn just before the texts, and so can move them in time."""

    _sizes: Array  # that the spots were found for
    _spots: Spots
    _view: Array

    def __init__(self, ax: Any, names: list[Name], ground: Ground) -> None:
        super().__init__()
        self.set(zorder=2.9, in_layout=False)
        self._names, self._ground = names, ground
        self.texts = [Label(name.text, name.color, bold=name.is_group) for name in names]
        for label in np.lexsort((self._anchors, self._are_groups)).tolist():
            ax.add_artist(self.texts[label])  # ax.texts follows the graph's order, and groups come last

    def set_type(self, size: float, reach: float) -> Array:
        """Place the labels at this type size, and tell which find no room."""
        for text, name in zip(self.texts, self._names, strict=True):
            text.set(size=size * name.emphasis, visible=True)
        return self._arrange(self._measure(None), reach)

    def drop(self, dropped: Array) -> None:
        for text in (text for text, goes in zip(self.texts, dropped, strict=True) if goes and text.axes):
            text.remove()
        kept = np.flatnonzero(~dropped)
        self.texts, self._names = [self.texts[label] for label in kept], [self._names[label] for label in kept]
        self._sizes, self._spots = self._sizes[kept], Spots(self._spots.boxes[kept], self._spots.leaders[kept])
        self._view = self._current_view()

    def draw(self, renderer: Any) -> None:
        if (removed := np.array([text.axes is None for text in self.texts], dtype=np.bool_)).any():
            self.drop(removed)
            self._view = self._view + np.nan  # the page may have changed as well
        if not self.texts or not self.get_visible():
            return
        sizes = self._measure(renderer)
        if (sizes > self._sizes).any() or not np.allclose(self._current_view(), self._view, rtol=0, atol=0.05):
            warn_of_left_out(int(self._arrange(sizes, np.inf).sum()), len(self.texts))
        shown = np.array([text.get_visible() for text in self.texts])
        leaders = self._spots.leaders[shown & ~np.isnan(self._spots.leaders[:, 0, 0])]
        lines = [line + self._corner() for line in (*leaders, *self._rings(self._anchors[shown & ~self._are_groups]))]
        draw_on_page(self.axes, LineCollection(lines, colors=rcParams["text.color"], lw=0.4, alpha=0.8), renderer)

    @property
    def _anchors(self) -> Array:
        return np.array([name.node for name in self._names], dtype=np.int64)

    @property
    def _are_groups(self) -> Array:
        return np.array([name.is_group for name in self._names], dtype=np.bool_)

    def _rings(self, nodes: Array) -> Array:
        """Where few nodes have a name, a ring tells which."""
        nodes, turns = nodes[: len(nodes) * (2 * len(nodes) < len(self._ground.points))], np.linspace(0, 2 * np.pi, 33)
        circles = np.maximum(self._ground.radii[nodes], 1)[:, None, None] * np.c_[np.cos(turns), np.sin(turns)]
        return self._in_axes(self._ground.points[nodes])[:, None] + circles

    def _measure(self, renderer: Any) -> Array:
        return np.array([text.size_on_page(renderer) for text in self.texts])

    def _arrange(self, sizes: Array, reach: float) -> Array:
        ax, ground, anchors = self.axes, self._ground, self._anchors
        frame = self._box(Bbox.intersection(ax.bbox, ax.figure.bbox) or ax.bbox)
        nodes = Marks(self._in_axes(ground.points), ground.radii)
        within = (nodes.centers >= frame[:2]) & (nodes.centers <= frame[2:])
        seen = within[:, 0] & within[:, 1] & ground.facing(ax, ground.points)
        marks, inside = self._marks(nodes, sizes)
        page = self._page(frame, nodes, seen, anchors[~self._are_groups & ~inside])
        self._sizes, self._view = sizes * [_HINTING, 1] + _AIR, self._current_view()
        self._spots = find_spots(marks, np.where(seen[anchors, None], self._sizes, np.inf), inside, page, reach)
        shifts = (self._spots.boxes[:, :2] + self._spots.boxes[:, 2:]) / 2 - marks.centers
        on_node = (np.linalg.norm(shifts, axis=1) < 0.5) & ~self._are_groups
        for label, (text, place) in enumerate(zip(self.texts, flattened(ax, ground.points[anchors]), strict=True)):
            shift = ScaledTranslation(*np.nan_to_num(shifts[label]) / 72, ax.figure.dpi_scale_trans)
            text.set(position=place, transform=ax.transData + shift, visible=not np.isnan(shifts[label, 0]))
            text.lie_on(ground.colors[anchors[label]] if on_node[label] else None, paper_color(ax))
        return seen[anchors] & ~self._spots.placed

    def _marks(self, nodes: Marks, sizes: Array) -> tuple[Marks, Array]:
        """The disc that each label names, and whether the label may lie on it."""
        points, centers = self._ground.points[self._anchors], nodes.centers[self._anchors]
        steps = np.eye(points.shape[1])[:, None] * np.c_[[name.spread or 0.0 for name in self._names]]
        spreads = np.max([np.linalg.norm(self._in_axes(points + step) - centers, axis=1) for step in steps], axis=0)
        radii = nodes.radii[self._anchors] + spreads
        # A node must hold its label whole; a group need only show around it.
        inside = np.where(self._are_groups, sizes.prod(axis=1) < 1.8 * radii**2, np.hypot(*sizes.T) < 2.2 * radii)
        return Marks(centers, radii), inside

    def _page(self, frame: Array, nodes: Marks, seen: Array, named: Array) -> Page:
        segments = self._ground.segments[: _MOST_AVOIDED * (len(self._ground.segments) <= _MOST_AVOIDED)]
        edges = dots_along(self._in_axes(segments.reshape(-1, segments.shape[2])).reshape(-1, 2, 2))
        shown, labelled = (Marks(nodes.centers[rows], nodes.radii[rows]) for rows in (seen, named))
        keys = np.array([self._box(key.get_tightbbox()) for key in self._ground.keys if key.figure]).reshape(-1, 4)
        return Page(frame, keys, Cover(shown, frame), labelled, Cover(edges, frame))

    def _current_view(self) -> Array:
        """What the spots depend on: the axes' size, and where the anchors fall in them."""
        points = self._ground.points[self._anchors]
        return np.r_[self._in_axes(points).ravel(), self._ground.facing(self.axes, points), self._box(self.axes.bbox)]

    def _corner(self) -> Array:
        return self.axes.bbox.p0 * 72 / self.figure.dpi

    def _in_axes(self, points: Array) -> Array:
        return on_page(self.axes, points) - self._corner()

    def _box(self, pixels: Any) -> Array:
        return pixels.extents * 72 / self.figure.dpi - np.tile(self._corner(), 2)
