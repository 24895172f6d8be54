"""Pictures of flat maps and of maps on a torus."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_spmap._geometry.torus import wrapped_segments
from nx_spmap._inputs.positions import read_period, read_point
from nx_spmap._pictures.canvas import draw_edges, draw_labels, draw_legend, draw_nodes, frame_axes, open_axes
from nx_spmap._pictures.scene import read_scene
from nx_spmap._runtime.checks import check_count, check_number
from nx_spmap._runtime.types import GraphLike, Node

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_map(
    G: GraphLike,
    pos: Mapping[Any, Any],
    *,
    color: Any = None,
    noise: Iterable[Node] | None = None,
    hide_noise: bool = False,
    labels: bool | Iterable[Node] | Mapping[Any, Any] = False,
    legend: bool = True,
    edges: bool = True,
    node_size: float | None = None,
    weight: str | None = "weight",
    distance: str | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw a map, with marker sizes and edge opacity that suit the graph.

    Parameters
    ----------
    G : networkx graph, igraph.Graph or square sparse matrix
    pos : dict
        Positions in 1, 2 or 3 dimensions. Nodes that it lacks are left out.
    color : optional
        The name of a node attribute, a dict from node to value, a list of values in node order, or a list
        of communities. Classes get a legend and quantities a colour bar. By default the colours are the
        `superparamagnetic_communities`, with noise in grey.
    noise : collection of nodes, optional
        Draw these as noise, in place of those that the defaults find.
    hide_noise : bool
        Leave the noise out.
    labels : bool, collection of nodes, or dict
        Write the names of all nodes, of some, or the dict's texts, exactly as typed.
    legend, edges : bool
        Whether to draw them. Of more than 100,000 edges, a sample of that many is drawn.
    node_size : float, optional
        The area of a marker, in square points.
    weight, distance : str or None
        As in `superparamagnetic_communities`.
    ax : matplotlib Axes, optional
        By default the current axes.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> G = nx.karate_club_graph()
    >>> ax = nx_spmap.draw_map(G, nx_spmap.agent_layout(G, seed=1), color="club")
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['Mr. Hi', 'Officer']
    """
    node_size = None if node_size is None else check_number("node_size", node_size, least=0)
    scene = read_scene(G, pos, color, noise, hide_noise, labels, weight, distance)
    points, ax = scene.points, open_axes(ax, scene.points.shape[1])
    low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else np.zeros((2, points.shape[1]))
    width = float((high - low).max()) or 1.0
    if edges:
        draw_edges(ax, points[np.c_[scene.network.heads, scene.network.tails]], width)
    draw_nodes(ax, points, scene.coloring.colors, scene.noise, node_size)
    draw_labels(ax, points, scene.labels)
    if legend:
        draw_legend(ax, scene.coloring)
    margin = width * (0.08 if scene.labels else 0.04)
    frame_axes(ax, low - margin, high + margin)
    return ax


def draw_torus(
    G: GraphLike,
    pos: Mapping[Any, Any],
    *,
    period: float | Sequence[float] = 2,
    center: Any = None,
    tiles: int = 1,
    color: Any = None,
    noise: Iterable[Node] | None = None,
    hide_noise: bool = False,
    labels: bool | Iterable[Node] | Mapping[Any, Any] = False,
    legend: bool = True,
    edges: bool = True,
    node_size: float | None = None,
    weight: str | None = "weight",
    distance: str | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw a map from `rpm_layout`. An edge takes the short way round, out by one side and in by the other.

    Parameters
    ----------
    period : float or one float for each axis
        The sides of the tile: ``2 * scale``, and for a wide one ``(2 * scale, 2 * scale / aspect)``.
    center : array-like, optional
        The middle of the tile; by default the origin. Another value rolls the picture.
    tiles : int
        Repeat the tile this many times across and up, so that patches on its edges are seen whole.
    G, pos, color, noise, hide_noise, labels, legend, edges, node_size, weight, distance, ax
        As in `draw_map`.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> G = nx.grid_2d_graph(8, 8, periodic=True)
    >>> ax = nx_spmap.draw_torus(G, nx_spmap.rpm_layout(G, seed=1), tiles=2)
    """
    tiles = check_count("tiles", tiles, most=10)
    node_size = None if node_size is None else check_number("node_size", node_size, least=0)
    scene = read_scene(G, pos, color, noise, hide_noise, labels, weight, distance)
    dim = scene.points.shape[1]
    sides = read_period(period, dim)
    if len(scene.points) and (np.ptp(scene.points, axis=0) > sides * (1 + 1e-9)).any():
        raise ValueError(f"the positions span more than period={period}; pass twice the scale of the layout as period")
    corner = (0 if center is None else read_point("center", center, dim)) - sides / 2
    points, ax = (scene.points - corner) % sides, open_axes(ax, dim)
    corners = corner + sides * np.array([(*tile, 0)[:dim] for tile in product(range(tiles), repeat=2)])
    if edges:
        segments = wrapped_segments(points[scene.network.heads], points[scene.network.tails], sides)
        draw_edges(ax, np.concatenate([segments + shift for shift in corners]), tiles * sides.max())
    copies = np.tile(np.arange(len(points)), len(corners))
    everywhere = np.concatenate([points + shift for shift in corners])
    draw_nodes(ax, everywhere, scene.coloring.colors[copies], scene.noise[copies], node_size)
    draw_labels(ax, everywhere, scene.labels)
    if legend:
        draw_legend(ax, scene.coloring)
    for shift in corners:
        outline = shift + sides * np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 0)])[:, :dim]
        ax.plot(*outline.T, color="0.7", linewidth=0.7, zorder=0)
    frame_axes(ax, corner - 0.02 * sides, corners[-1] + 1.02 * sides)
    return ax
