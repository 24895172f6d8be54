"""How large the nodes are and how dark the edges, so that a map of any size stays readable.

Lengths are in points. `scale` is the points for each unit of the map, and `side` that of a square as large as the map.
"""

from typing import NamedTuple

import numpy as np

from nx_spmap._pictures.canvas import RGB
from nx_spmap._pictures.edges import Edges, sampling_order
from nx_spmap._pictures.scene import Scene
from nx_spmap._pictures.sizes import Sizes
from nx_spmap._pictures.views import View
from nx_spmap._runtime.types import Floats, Indices, Mask

_NODE_SHARE = 0.085  # of the map's area that a lone node would cover; many nodes together cover a little more
_WIDEST_NODE = 1 / 22  # of the map's side
WIDEST_HUB = 1 / 16  # likewise, where sizes come from the data
_LEAST_AREA = 0.15  # square points
_NOISE_AREA = 0.45  # of the usual area
_NAMED_AREA = 0.7  # of the usual area, where names need the space
_SPACING_SAMPLE = 2_000  # nodes, at which the distance to the nearest neighbour is measured

_EDGE_SHARE = 0.055  # of the map's area that edges may cover, counted at full opacity
_HIGHEST_OPACITY = 0.85
_LOWEST_OPACITY = 0.02  # a fainter line is lost in 8 bits of colour
# Between these two counts, edges are left out only if they are too dark even at the lowest opacity.
_ALWAYS_DRAWN = 10_000
_MOST_DRAWN = 100_000
# The grey of an edge between classes.
_GREY_ON_LIGHT = 0.35
_GREY_ON_DARK = 0.75


class Strokes(NamedTuple):
    rows: Indices  # the segments of the view that are drawn
    colors: Floats
    widths: Floats


def node_areas(scene: Scene, points: Floats, scale: float, side: float) -> Floats:
    """The area of each node's marker, in square points."""
    if isinstance(scene.sizes, float):
        area = scene.sizes
    else:
        area = _usual_area(points, scale, side)
        if _most_nodes_have_long_labels(scene):
            area *= _NAMED_AREA
    if isinstance(scene.sizes, Sizes):
        return _graded_areas(scene.sizes.shares, area, side)
    return area * np.where(scene.noise, _NOISE_AREA, 1.0)


def _most_nodes_have_long_labels(scene: Scene) -> bool:
    """A label of more than two letters does not fit on its node."""
    long_count = sum(len(text) > 2 for text in scene.labels.values())
    return 2 * long_count > len(scene.points)


def _usual_area(points: Floats, scale: float, side: float) -> float:
    """The count of nodes sets the size roughly. Within that range, a typical node just clears its nearest neighbour."""
    from scipy.spatial import KDTree

    area = _NODE_SHARE * side**2 / max(len(points), 1) ** 0.92
    if len(points) > 1 and points.shape[1] == 2:
        places = np.unique(points * scale, axis=0)  # a k-d tree is slow among equal points
        sample = places[:: len(places) // _SPACING_SAMPLE + 1]
        distances, _ = KDTree(places).query(sample, 2)
        spacing = np.median(distances[:, 1])
        # Gaps that are too fine to see would only make the colour pale, so the smallest nodes overlap.
        diameter = np.interp(spacing, [1.5, 3], [1.2, 0.85]) * spacing
        area = np.clip(diameter**2, 0.6 * area, 2 * area)
    largest = max((_WIDEST_NODE * side) ** 2, _LEAST_AREA)
    return float(np.clip(area, _LEAST_AREA, largest))


def _graded_areas(shares: Floats, usual: float, side: float) -> Floats:
    """Area grows linearly with the value, and all the nodes take about as much ink as equal ones would."""
    smallest = 0.35 * usual
    mean_share = float(shares.mean()) if len(shares) else 0
    affordable = smallest + 0.7 * usual / max(mean_share, 1e-9)
    hub_limit = max((WIDEST_HUB * side) ** 2, 2 * usual)
    largest = min(affordable, 300 * usual, hub_limit)
    return smallest + shares * (largest - smallest)


def edge_widths(edges: Edges) -> Floats:
    if isinstance(edges.widths, Sizes):
        return graded_widths(edges, edges.widths.shares)
    return np.full(len(edges.ends), _usual_width(edges) if edges.widths is None else edges.widths)


def graded_widths(edges: Edges, shares: Floats) -> Floats:
    """The widths that stand for these shares of the range of the data."""
    return _usual_width(edges) * (0.5 + 5 * shares**0.8)


def _usual_width(edges: Edges) -> float:
    return float(np.clip(5 / max(len(edges.ends), 1) ** 0.3, 0.3, 1.1))


def relative_opacities(edges: Edges, lengths: Floats) -> Floats:
    """Up to 1 for each edge. Long edges fade most, since they cover the most ground and say the least."""
    if not len(lengths):
        return lengths
    relative_lengths = lengths / (2 * np.median(lengths) + 1e-9)
    opacities = edges.prominence / np.sqrt(1 + relative_lengths)
    return opacities / opacities.max()


def tinted_edges(scene: Scene) -> Mask:
    """The edges that take the colour of their class."""
    return scene.edges.is_internal & (len(scene.coloring.keys) > 1)


def edge_strokes(scene: Scene, view: View, scale: float, side: float, background: RGB) -> Strokes:
    """The lines to draw. The edges share a fixed budget of ink, so they fade as they grow many."""
    segment_lengths = np.linalg.norm((view.segments[:, 0] - view.segments[:, 1]) * scale, axis=1)
    lengths = np.bincount(view.edges, segment_lengths, len(scene.edges.ends)).astype(np.float64)
    widths = edge_widths(scene.edges)
    areas = lengths * widths
    relative = relative_opacities(scene.edges, lengths)
    budget = _EDGE_SHARE * side**2

    is_drawn = _sample_edges(relative, areas, budget, len(view.segments))
    ink_at_full_opacity = (relative * areas)[is_drawn].sum()
    highest = min(budget / (ink_at_full_opacity + 1e-9), _HIGHEST_OPACITY)
    opacities = np.maximum(relative * highest, _LOWEST_OPACITY)
    colors = _edge_colors(scene, background)
    colors[:, 3] *= opacities

    rows = np.flatnonzero(is_drawn[view.edges])
    edges = view.edges[rows]
    return Strokes(rows, colors[edges], widths[edges])


def _sample_edges(opacities: Floats, areas: Floats, budget: float, segment_count: int) -> Mask:
    """As many edges as take half the budget at the lowest opacity. The darker ones are likelier to be among them."""
    order = sampling_order(opacities)
    affordable = np.searchsorted(np.cumsum(areas[order]) * _LOWEST_OPACITY, budget / 2)
    # On a torus or a sphere an edge has several segments, and it is those that take the time.
    limit = max(_MOST_DRAWN * len(order) // max(segment_count, len(order)), 1)
    count = min(max(affordable, _ALWAYS_DRAWN), limit)
    is_drawn = np.zeros(len(order), dtype=np.bool_)
    is_drawn[order[:count]] = True
    return is_drawn


def _edge_colors(scene: Scene, background: RGB) -> Floats:
    """RGBA rows. By default an edge within a class has its colour, a little greyed so that the nodes stand out."""
    if scene.edges.coloring is not None:
        return scene.edges.coloring.colors.copy()
    grey = _GREY_ON_DARK if sum(background) < 1.5 else _GREY_ON_LIGHT
    head_colors = scene.coloring.colors[scene.edges.ends[:, 0], :3]
    colors = np.where(tinted_edges(scene)[:, None], 0.8 * head_colors + 0.2 * grey, grey)
    return np.c_[colors, np.ones(len(colors))]
