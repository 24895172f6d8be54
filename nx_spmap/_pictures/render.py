"""Put a scene on matplotlib axes. This imports matplotlib."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from mpl_toolkits.mplot3d.art3d import Line3DCollection

from nx_spmap._pictures.artists import Arrowheads
from nx_spmap._pictures.canvas import background_color, frame_axes, text_color
from nx_spmap._pictures.color_bar import ColorBarAxes, draw_color_bar
from nx_spmap._pictures.globe import Globe, Layer
from nx_spmap._pictures.ink import Strokes, edge_strokes, node_areas
from nx_spmap._pictures.legend import draw_legend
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


def render(ax: Any, scene: Scene, view: View, legend: bool) -> None:
    width = _map_width(view)
    margins = width * _relative_margins(scene, view)
    low = view.low - margins
    high = view.high + margins
    keys, reserved = _draw_color_key(ax, scene, high - low) if legend else ([], np.zeros(2))
    size_key_space = np.array([0, size_key_height(ax, scene) if legend else 0])
    scale = frame_axes(ax, low, high, reserved + size_key_space)
    side = scale * width * _relative_side(view, (high - low) / width)

    areas = node_areas(scene, view.points, scale, side)[view.nodes]
    layers = []
    if len(view.segments):
        strokes = edge_strokes(scene, view, scale, side, background_color(ax))
        layers.append(_draw_edges(ax, view, strokes))
        _draw_arrowheads(ax, scene, view, strokes, areas)
    layers.append(_draw_nodes(ax, scene, view, areas))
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
    relative_area = np.sort(relative_extent)[-2:].prod()
    return float(np.sqrt(max(relative_area, 0.3)))  # a thin map has space around it


def _draw_color_key(ax: Any, scene: Scene, extent: Floats) -> tuple[list[Any], Floats]:
    """Return what was drawn, and the points that it takes at the right and at the foot."""
    coloring = scene.coloring
    if coloring.quantity is not None:
        bar, width = draw_color_bar(ax, coloring.quantity)
        return [bar], np.array([width, 0])
    has_noise = bool(scene.noise.any())
    if len(coloring.keys) + has_noise < 2 or _names_every_class(scene):
        return [], np.zeros(2)
    legend, reserved = draw_legend(ax, coloring, _class_names(scene), has_noise, extent)
    return [legend], reserved


def _class_names(scene: Scene) -> list[str]:
    """The value of each class. Where that is only a label, the words from its texts follow it."""
    names = [str(key) for key in scene.coloring.keys]
    if scene.texts is None or not scene.grouping.groups.has_found_names:
        return names
    classes, first_members = np.unique(scene.coloring.classes, return_index=True)
    groups = scene.grouping.group_of_partition()[first_members[classes >= 0]]
    words = [scene.grouping.groups.names[group] for group in groups]
    return [f"{name}: {words}" if words else name for name, words in zip(names, words, strict=True)]


def _names_every_class(scene: Scene) -> bool:
    """Whether the names on the map tell the colours, so that no legend is needed."""
    named = scene.named_groups
    if named is None:
        return False
    if named.has_found_names:
        return True
    groups = named.tree.levels[0]
    pairs = np.unique(np.c_[groups, scene.coloring.classes][groups >= 0], axis=0)
    named_classes = set(pairs[:, 1].tolist()) - {-1}
    return len(pairs) == len(named.names) == len(named_classes) > 0


def _draw_edges(ax: Any, view: View, strokes: Strokes) -> Layer:
    segments = view.segments[strokes.rows]
    widths = strokes.widths if np.ptp(strokes.widths) else strokes.widths[0]  # one width is quicker to draw
    collection = Line3DCollection if ax.name == "3d" else LineCollection
    lines = collection(segments, colors=strokes.colors, linewidths=widths, zorder=1)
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


def _draw_nodes(ax: Any, scene: Scene, view: View, areas: Floats) -> Layer:
    """Noise lies underneath, and small nodes over large ones."""
    order = np.lexsort((-areas, ~scene.noise[view.nodes]))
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
        "rasterized": len(points) > _MOST_VECTORS,
        "zorder": 2,
    }
    if ax.name == "3d":
        style["depthshade"] = False
    return ax.scatter(*points.T, s=areas, c=colors, **style), points, colors
