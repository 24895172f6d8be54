"""Put a scene on matplotlib axes. This imports matplotlib."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.markers import MarkerStyle
from mpl_toolkits.mplot3d.art3d import Line3DCollection

from nx_spmap._pictures.artists import Arrowheads
from nx_spmap._pictures.canvas import background_color, frame_axes, open_axes, text_color
from nx_spmap._pictures.color_bar import ColorBarAxes
from nx_spmap._pictures.color_key import draw_color_keys
from nx_spmap._pictures.globe import Globe, Layer
from nx_spmap._pictures.ink import Strokes, edge_strokes, node_areas
from nx_spmap._pictures.lettering import Backdrop, write_names
from nx_spmap._pictures.names import group_names, node_names
from nx_spmap._pictures.scene import Scene
from nx_spmap._pictures.size_key import draw_size_keys, size_key_height
from nx_spmap._pictures.views import View
from nx_spmap._runtime.types import Floats

_MOST_VECTORS = 5_000  # a layer with more members is an image in a PDF or SVG file, which would be slow to open
_MARGIN = 0.04  # of the map's width
_LABEL_MARGIN = 0.08  # at the left and right, where names stick out
_GLOBE_MARGIN = -0.1  # matplotlib fits the corners of a box, and a ball has none
_LEAST_RIMMED = 4.0  # square points; a rim would drown a smaller node's colour


def render(ax: Any, scene: Scene, view: View, legend: bool) -> Any:
    """Draw on the given axes or else the current ones, and return them."""
    ax = open_axes(ax, len(view.low), fill=True)
    width = _map_width(view)
    margins = width * _relative_margins(scene, view)
    low = view.low - margins
    high = view.high + margins
    keys, reserved = draw_color_keys(ax, scene, high - low) if legend else ([], np.zeros(2))
    size_key_space = np.array([0, size_key_height(ax, scene) if legend else 0])
    scale = frame_axes(ax, low, high, reserved + size_key_space)
    side = scale * width * _relative_side(view, (high - low) / width)

    areas = node_areas(scene, view.points, scale, side)[view.nodes]
    layers = []
    if len(view.segments):
        strokes = edge_strokes(scene, view, scale, side, background_color(ax))
        layers.append(_draw_edges(ax, scene, view, strokes))
        _draw_arrowheads(ax, scene, view, strokes, areas)
    for marker in np.unique(scene.shapes.markers).tolist() or ["o"]:
        layers.append(_draw_nodes(ax, scene, view, areas, marker))
    if keys and isinstance(keys[0], ColorBarAxes):
        keys[0].markers = ax.collections[-1]
    if legend:
        keys += draw_size_keys(ax, scene, areas, bottom=reserved[1])

    for outline in view.outlines:
        ax.plot(*outline.T, color="0.7", linewidth=0.7, zorder=0)
    if view.globe is not None:
        ax.set_proj_type("ortho")
        ax.add_artist(Globe(*view.globe, layers))

    names = group_names(scene, view.points, text_color(ax)) + node_names(scene)
    if names:
        colors = scene.coloring.colors[view.nodes]
        globe_center = view.globe[0] if view.globe else None
        write_names(ax, names, Backdrop(view.points, np.sqrt(areas) / 2, colors, view.segments, keys, globe_center))
    return ax


def _map_width(view: View) -> float:
    """The longest side of the map. A map of one point gets a width that its coordinates can resolve."""
    width = float((view.high - view.low).max())
    return width or max(float(np.abs(view.high).max()) * 1e-6, 1.0)


def _relative_margins(scene: Scene, view: View) -> Floats:
    if view.globe:
        return np.full(3, _GLOBE_MARGIN)
    margins = np.full(len(view.low), _MARGIN)
    if (scene.labels or scene.named_groups) and not view.outlines:
        margins[0] = _LABEL_MARGIN
    return margins


def _relative_side(view: View, relative_extent: Floats) -> float:
    """The side of a square as large as the map, over the map's width."""
    if view.globe:
        return 1.25  # it has a far side too
    relative_area = float(np.sort(relative_extent)[-2:].prod())
    return float(np.sqrt(max(relative_area, 0.3)))  # a thin map has space around it


def _draw_edges(ax: Any, scene: Scene, view: View, strokes: Strokes) -> Layer:
    segments = view.segments[strokes.rows]
    widths = strokes.widths if np.ptp(strokes.widths) else strokes.widths[0]  # one width is quicker to draw
    collection = Line3DCollection if ax.name == "3d" else LineCollection
    lines = collection(segments, colors=strokes.colors, linewidths=widths, zorder=1)
    is_negative = scene.edges.is_negative[view.edges[strokes.rows]]
    if is_negative.any():
        lines.set_linestyle(np.where(is_negative, "dashed", "solid").tolist())
    lines.set_rasterized(len(segments) > _MOST_VECTORS)
    lines.set_snap(False)  # or level and upright edges come out darker than the rest
    ax.add_collection(lines, autolim=False)
    return lines, segments.mean(axis=1), strokes.colors


def _draw_arrowheads(ax: Any, scene: Scene, view: View, strokes: Strokes, areas: Floats) -> None:
    edges = view.edges[strokes.rows]
    has_head = scene.edges.arrows[edges] & view.at_node[strokes.rows]
    lines, ends = np.nonzero(has_head)
    if not len(lines):
        return
    rows = strokes.rows[lines]
    shafts = np.stack([view.segments[rows, 1 - ends], view.segments[rows, ends]], axis=1)
    targets = scene.edges.ends[edges[lines], ends]
    target_radii = np.sqrt(areas[targets]) / 2
    lengths = 2 + 4 * np.sqrt(strokes.widths[lines])
    colors = strokes.colors[lines]
    colors[:, 3] = np.sqrt(colors[:, 3])  # a head is small, so it needs more opacity than its line
    heads = ax.add_artist(Arrowheads(shafts, target_radii, lengths, colors))
    heads.set_rasterized(len(strokes.rows) > _MOST_VECTORS)


def _draw_nodes(ax: Any, scene: Scene, view: View, areas: Floats, marker: str) -> Layer:
    """Draw the nodes that have this marker. Noise lies underneath, and small nodes over large ones."""
    order = np.lexsort((-areas, ~scene.noise[view.nodes]))
    order = order[scene.shapes.markers[view.nodes[order]] == marker]
    points = view.points[order]
    colors = scene.coloring.colors[view.nodes[order]]
    areas = areas[order]

    # A rim has the background's colour, unless the node has that colour too.
    background = background_color(ax)
    blends_in = np.abs(colors[:, :3] - background).max(axis=1, keepdims=True) < 0.15
    rim_widths = np.minimum(0.07 * np.sqrt(areas), 0.7) * (areas > _LEAST_RIMMED)
    style = {
        "edgecolors": np.where(blends_in, 0.5, background) if blends_in.any() else [background],
        "linewidths": rim_widths if rim_widths.any() else 0,
        "rasterized": len(view.points) > _MOST_VECTORS,
        "zorder": 2,
    }
    if not MarkerStyle(marker).is_filled():  # a cross is all rim
        style |= {"edgecolors": None, "linewidths": 0.15 * np.sqrt(areas)}
    if ax.name == "3d":
        style["depthshade"] = False
    return ax.scatter(*points.T, s=areas, c=colors, marker=marker, **style), points, colors
