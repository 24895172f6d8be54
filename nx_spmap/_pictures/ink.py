"""How large the nodes are and how dark the edges, so that a map of any size stays readable. Lengths are in points."""

from typing import NamedTuple

import numpy as np

from nx_spmap._pictures.scene import Scene
from nx_spmap._pictures.ties import Ties, by_merit
from nx_spmap._pictures.views import View
from nx_spmap._runtime.types import Array

_NODE_SHARE = 0.085  # of the map's area that its nodes cover, at a size of one node; a little more when they are many
_WIDEST_NODE, _WIDEST_HUB = 1 / 22, 1 / 16  # of the map's side
_NOISE_AREA, _NAMED_AREA = 0.45, 0.7  # of the usual area: for noise, and where names need the room
_EDGE_SHARE = 0.055  # of the map's area that edges may cover, counted at full opacity
_DARKEST, _FAINTEST = 0.85, 0.02  # opacities; a fainter line is lost in 8 bits of colour
_ALWAYS_DRAWN, MOST_EDGES = 10_000, 100_000  # between these, edges are left out only if even the faintest are too dark
_NEUTRAL = 0.35, 0.75  # the grey of an edge that belongs to no group, on white paper and on black


class Strokes(NamedTuple):
    rows: Array  # the segments that are drawn
    colors: Array
    widths: Array


def node_areas(scene: Scene, points: Array, scale: float, side: float) -> Array:
    """The marker's area for each node of the scene, in square points."""
    if isinstance(scene.sizes, float):
        areas = np.full(len(scene.points), scene.sizes)
    else:
        usual = _usual_area(points, scale, side) * (_NAMED_AREA if _is_thick_with_names(scene) else 1)
        areas = np.full(len(scene.points), usual) if scene.sizes is None else _graded(scene.sizes, usual, side)
    return areas * np.where(scene.noise & ~isinstance(scene.sizes, np.ndarray), _NOISE_AREA, 1.0)


def _is_thick_with_names(scene: Scene) -> bool:
    """Whether most nodes have a name that is too long to lie on them."""
    return 2 * sum(len(text) > 2 for text in scene.labels.values()) > len(scene.points)


def _usual_area(points: Array, scale: float, side: float) -> float:
    """The count sets the size roughly; within that range, a typical node just clears its nearest neighbour."""
    from scipy.spatial import KDTree

    area = _NODE_SHARE * side**2 / max(len(points), 1) ** 0.92
    if len(points) > 1 and points.shape[1] == 2:
        places = np.unique(points * scale, axis=0)  # a tree is slow among equal points
        spacing = np.median(KDTree(places).query(places[:: len(places) // 2000 + 1], 2)[0][:, 1])
        width = np.interp(spacing, [1.5, 3], [1.2, 0.85]) * spacing  # gaps too fine to see would only pale the colour
        area = np.clip(width**2, 0.6 * area, 2 * area)
    return float(np.clip(area, 0.15, max((_WIDEST_NODE * side) ** 2, 0.15)))


def _graded(sizes: Array, usual: float, side: float) -> Array:
    """Area grows with the value, and all the nodes take about as much ink as equal ones would."""
    least = 0.35 * usual
    most = least + 0.7 * usual / max(float(sizes.mean()) if len(sizes) else 0, 1e-9)
    return least + sizes * (min(most, 300 * usual, max((_WIDEST_HUB * side) ** 2, 2 * usual)) - least)


def edge_widths(ties: Ties) -> Array:
    usual = float(np.clip(5 / max(len(ties.ends), 1) ** 0.3, 0.3, 1.1))
    if isinstance(ties.widths, np.ndarray):
        return usual * (0.5 + 5 * ties.widths**0.8)
    return np.full(len(ties.ends), usual if ties.widths is None else ties.widths)


def _edge_colors(scene: Scene, paper: tuple[float, ...]) -> Array:
    """An edge within a group has the group's colour, a little greyed so that the nodes stand out."""
    neutral = _NEUTRAL[sum(paper) < 1.5]
    tinted = 0.8 * scene.coloring.colors[scene.ties.ends[:, 0], :3] + 0.2 * neutral
    return np.where(scene.ties.within[:, None] & (len(scene.coloring.keys) > 1), tinted, neutral)


def edge_strengths(ties: Ties, lengths: Array) -> Array:
    """Relative opacities, up to 1. Long edges fade most: they cover the most ground and say the least."""
    if not len(lengths):
        return lengths
    strengths = ties.strengths / np.sqrt(1 + lengths / (2 * np.median(lengths) + 1e-9))
    return strengths / strengths.max()


def edge_strokes(scene: Scene, view: View, scale: float, side: float, paper: tuple[float, ...]) -> Strokes:
    """The edges share a ration of ink."""
    pieces = np.linalg.norm((view.segments[:, 0] - view.segments[:, 1]) * scale, axis=1)
    lengths, widths = np.bincount(view.edges, pieces, len(scene.ties.ends)), edge_widths(scene.ties)
    strengths = edge_strengths(scene.ties, lengths)
    ration, inks, order = _EDGE_SHARE * side**2, lengths * widths, by_merit(strengths)
    affordable = np.searchsorted(np.cumsum(inks[order]) * _FAINTEST, ration / 2)
    most = max(MOST_EDGES * len(order) // max(len(pieces), len(order)), 1)
    drawn = np.zeros(len(order), dtype=np.bool_)
    drawn[order[: min(max(affordable, _ALWAYS_DRAWN), most)]] = True
    opacities = np.maximum(strengths * min(ration / ((strengths * inks)[drawn].sum() + 1e-9), _DARKEST), _FAINTEST)
    rows = np.flatnonzero(drawn[view.edges])
    edges = view.edges[rows]
    return Strokes(rows, np.c_[_edge_colors(scene, paper), opacities][edges], widths[edges])
