"""A map to pan, zoom and search in a browser."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nx_spmap._explorer.page import MapPage, build_page, require_bokeh
from nx_spmap._explorer.payload import FlatMap, describe
from nx_spmap._geometry.sphere import equal_area, on_sphere
from nx_spmap._inputs.hover import read_hover
from nx_spmap._layouts.agents.fast import default_map
from nx_spmap._layouts.agents.nesting import levels_of
from nx_spmap._pictures.scene import Scene, Style, read_scene
from nx_spmap._pictures.subject import Subject
from nx_spmap._pictures.views import crosses_seam, find_globe, read_tile
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, GraphLike, Seed


def explore_map(
    G: GraphLike,
    pos: Any = None,
    *,
    hover: Any = None,
    period: float | Sequence[float] | None = None,
    color: Any = None,
    level: int | None = None,
    cmap: Any = None,
    vmin: Any = None,
    vmax: Any = None,
    noise: Any = None,
    hide_noise: bool = False,
    labels: Any = True,
    group_labels: Any = False,
    texts: Any = None,
    legend: bool = True,
    edges: bool = True,
    node_size: Any = None,
    edge_width: Any = None,
    arrows: bool | None = None,
    weight: str | None = "weight",
    distance: str | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
) -> MapPage:
    """Make a web page on which to pan, zoom, search, and select nodes to save. It needs the extra ``explore``.

    Parameters
    ----------
    G : networkx graph, igraph.Graph or square sparse matrix
    pos : dict, array or igraph.Layout, optional
        Positions in 1 or 2 dimensions, or on a sphere, which is shown in an equal-area projection. By default those
        of `agent_layout`.
    texts : values for nodes, optional
        What each node says. Hover shows it, search covers it, and it names the communities.
    hover : str, list of str, dict, DataFrame or True, optional
        What to tell of a node, beside its name, text, communities and scores: node attributes by name, a dict from
        title to values for nodes, a frame's columns, or with True every attribute.
    color, node_size, labels, group_labels
        As in `draw_map`. Labels appear as there is space, and as one zooms, coarse names open into finer ones.

    Returns
    -------
    page
        It shows itself in Jupyter, and ``page.save(path)`` writes one HTML file that works offline.

    Other Parameters
    ----------------
    period : float or one float for each axis, optional
        For a map from `rpm_layout`, as in `draw_torus`. The tile then repeats without end.
    level, cmap, vmin, vmax, noise, hide_noise, legend, edges, edge_width, arrows, weight, distance, seed, n_jobs
        As in `draw_map`.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> G = nx.karate_club_graph()
    >>> nx_spmap.explore_map(G, hover="club", node_size=G.degree).save("club.html")  # doctest: +SKIP
    """
    require_bokeh()
    if pos is None and period is not None:
        raise ValueError("period is for positions on a torus; pass pos=nx_spmap.rpm_layout(G) with it")
    style = Style.from_arguments(locals())
    subject = Subject(G, color, weight, distance, seed, n_jobs)
    facts = read_hover(subject.nodes, hover)
    if pos is None:
        pos = _lay_out(subject)
    # A click shows a node's edges even if the others are not drawn.
    scene = read_scene(subject, pos, style._replace(edges=True))
    flat = _flatten(scene, period)
    return build_page(describe(subject, scene, flat, facts, style))


def _lay_out(subject: Subject) -> Floats:
    levels = levels_of(subject.hierarchy, subject.places)
    with Workers(subject.n_jobs) as workers, Progress("explore_map", 0) as progress:
        return default_map(subject.network, levels, subject.seed, workers, progress)


def _flatten(scene: Scene, period: Any) -> FlatMap:
    points = scene.points
    ends = scene.edges.ends
    globe = find_globe(points) if period is None else None
    if globe is not None:
        center, _ = globe
        directions = on_sphere(points - center)
        return FlatMap(equal_area(directions), None, crosses_seam(directions[ends]))
    if points.shape[1] == 3:
        raise ValueError("a page is flat, and these positions have 3 dimensions; lay out with dim=2, or use draw_map")
    sides = None if period is None else read_tile(points, period, None, scene.given_dim)[1]
    return FlatMap(points, sides, np.zeros(len(ends), dtype=np.bool_))
