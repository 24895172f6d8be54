"""Put a scene on matplotlib axes."""

from typing import Any

import numpy as np

from nx_spmap._pictures.canvas import frame_axes, paper_color
from nx_spmap._pictures.ink import edge_strokes, node_areas
from nx_spmap._pictures.legend import draw_key
from nx_spmap._pictures.naming import Ground, group_names, node_names, write_names
from nx_spmap._pictures.scene import Scene
from nx_spmap._pictures.views import View
from nx_spmap._runtime.types import Array

_MOST_VECTORS = 5_000  # a layer with more members is an image in a PDF or SVG file, which would be slow to open
_MARGIN, _LABEL_MARGIN = 0.04, 0.08  # of the map's width; the latter at the left and right, where names stick out
_GLOBE_MARGIN = -0.1  # matplotlib fits the corners of a box, and a ball has none
_LEAST_RIMMED = 4.0  # square points; a rim would drown a smaller node's colour

Layer = tuple[Any, Array, Array]  # a collection, where each of its members is, and their colours


def render(ax: Any, scene: Scene, view: View, legend: bool) -> None:
    width = float((view.high - view.low).max()) or max(float(np.abs(view.high).max()) * 1e-6, 1.0)
    margin = width * np.full(len(view.low), _GLOBE_MARGIN if view.globe else _MARGIN)
    if (scene.labels or scene.groups.names) and not view.globe and not view.outlines:
        margin[0] = width * _LABEL_MARGIN
    low, high = view.low - margin, view.high + margin
    has_key = legend and not _names_every_class(scene)
    keys, strip = draw_key(ax, scene.coloring, bool(scene.noise.any()), high - low) if has_key else ([], np.zeros(2))
    scale = frame_axes(ax, low, high, strip)
    # The side of a square as large as the map; a thin map has room around it, and a globe has a far side.
    side = scale * width * float(1.25 if view.globe else np.sqrt(max(np.sort((high - low) / width)[-2:].prod(), 0.3)))
    areas = node_areas(scene, view.points, scale, side)[view.owners]
    layers = [_draw_edges(ax, scene, view, areas, scale, side)] if len(view.segments) else []
    layers.append(_draw_nodes(ax, scene, view, areas))
    for outline in view.outlines:
        ax.plot(*outline.T, color="0.7", linewidth=0.7, zorder=0)
    if view.globe is not None:
        from nx_spmap._pictures.globe import Globe

        ax.set_proj_type("ortho")
        ax.add_artist(Globe(*view.globe, layers))
    if names := group_names(scene, view.points) + node_names(scene):
        colors, center = scene.coloring.colors[view.owners], view.globe[0] if view.globe else None
        write_names(ax, names, Ground(view.points, np.sqrt(areas) / 2, colors, view.segments, keys, center))


def _names_every_class(scene: Scene) -> bool:
    """Whether the names on the map tell the colours, so that no legend is needed."""
    pairs = np.unique(np.c_[scene.groups.members, scene.coloring.classes][scene.groups.members >= 0], axis=0)
    return len(pairs) == len(scene.groups.names) == len(set(pairs[:, 1].tolist()) - {-1}) > 0


def _draw_edges(ax: Any, scene: Scene, view: View, areas: Array, scale: float, side: float) -> Layer:
    from matplotlib.collections import LineCollection
    from mpl_toolkits.mplot3d.art3d import Line3DCollection

    from nx_spmap._pictures.artists import Arrowheads

    rows, colors, widths = edge_strokes(scene, view, scale, side, paper_color(ax))
    segments, many = view.segments[rows], len(rows) > _MOST_VECTORS
    lines = (Line3DCollection if ax.name == "3d" else LineCollection)(
        segments, colors=colors, linewidths=widths if np.ptp(widths) else widths[0], zorder=1, rasterized=many
    )
    lines.set_snap(False)  # or level and upright edges come out darker than the rest
    ax.add_collection(lines, autolim=False)
    pointed, ends = np.nonzero(scene.ties.arrows[view.edges[rows]] & view.tips[rows])
    if len(pointed):
        shafts = np.stack([segments[pointed, 1 - ends], segments[pointed, ends]], axis=1)
        rims = np.sqrt(areas[scene.ties.ends[view.edges[rows[pointed]], ends]]) / 2
        tints = np.c_[colors[pointed, :3], np.sqrt(colors[pointed, 3])]
        heads = ax.add_artist(Arrowheads(shafts, rims, 2 + 4 * np.sqrt(widths[pointed]), tints))
        heads.set_rasterized(many)
    return lines, segments.mean(axis=1), colors


def _draw_nodes(ax: Any, scene: Scene, view: View, areas: Array) -> Layer:
    """Noise lies underneath, and small nodes over large ones."""
    colors, paper = scene.coloring.colors[view.owners], paper_color(ax)
    order = np.lexsort((-areas, ~scene.noise[view.owners]))
    points, colors, areas = view.points[order], colors[order], areas[order]
    rims = np.minimum(0.07 * np.sqrt(areas), 0.7) * (areas > _LEAST_RIMMED)
    unseen = np.abs(colors[:, :3] - paper).max(axis=1, keepdims=True) < 0.15  # a white node needs a dark rim
    style = {"edgecolors": np.where(unseen, 0.5, paper) if unseen.any() else [paper], "zorder": 2}
    style |= {"depthshade": False} if ax.name == "3d" else {}
    nodes = ax.scatter(*points.T, s=areas, c=colors, linewidths=rims if rims.any() else 0, **style)
    nodes.set_rasterized(len(points) > _MOST_VECTORS)
    return nodes, points, colors
