"""Pictures of flat maps, and of maps on a sphere or a torus."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from nx_spmap._pictures.scene import Style, read_scene
from nx_spmap._pictures.subject import Subject
from nx_spmap._pictures.views import find_globe, globe_view, plain_view, projected_view, read_tile, torus_view
from nx_spmap._runtime.checks import check_count
from nx_spmap._runtime.types import GraphLike, Seed

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_map(
    G: GraphLike,
    pos: Any,
    *,
    color: Any = None,
    level: int | None = None,
    cmap: Any = None,
    vmin: Any = None,
    vmax: Any = None,
    noise: Any = None,
    hide_noise: bool = False,
    labels: Any = False,
    group_labels: Any = False,
    texts: Any = None,
    legend: bool = True,
    edges: bool = True,
    node_size: Any = None,
    node_shape: Any = None,
    edge_width: Any = None,
    edge_color: Any = None,
    arrows: bool | None = None,
    weight: str | None = "weight",
    distance: str | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw a map, with sizes, colours and labels that suit the graph and the figure.

    Values for nodes are an attribute's name, a dict, a Series, a view such as ``G.degree``, or a list in node order.
    Values for edges are an attribute's name, a dict keyed by ``(u, v)``, or a list in the order of the edges.

    Parameters
    ----------
    G : networkx graph, igraph.Graph or square sparse matrix
        An edge of negative weight is dashed, and has no say in the communities.
    pos : dict, array or igraph.Layout
        Positions in 1, 2 or 3 dimensions. Nodes that it lacks are left out. A map on a sphere is drawn as a
        globe, or whole, in an equal-area projection, if `ax` is flat.
    color : optional
        A `CommunityHierarchy`, a list of communities, values for nodes, or one colour. In a hierarchy each coarse
        community has a hue, its parts have shades of that, and noise is grey. Classes get a legend; numbers, dates
        and durations get a colour bar; and colour names, hex strings and RGB rows are those colours. By default the
        graph's `community_hierarchy` is found and used.
    labels : bool, int, collection of nodes, or values for nodes
        Name all nodes, so many of the most important (by size if given, else by strength), or the chosen ones; or
        write the given texts, never as markup. A long label wraps. Those that find no space are left out, with a
        warning.
    group_labels : bool, dict, list, or values for nodes
        Name each group on the map, in place of the legend. True writes the colour's classes. A community is named by
        the words of its `texts` that set it apart from its siblings, or else by its best-connected member. A dict or
        list gives names to the classes or to the communities' labels.
    node_size : float or values for nodes, optional
        The area of every marker in square points, or values, which are scaled to suit the map.
    ax : matplotlib Axes, optional
        By default the current axes. The legend and the labels stay within them.

    Returns
    -------
    matplotlib Axes

    Other Parameters
    ----------------
    level : int, optional
        Colour and name this one level of the hierarchy. A colour then depends on nothing but the community's label.
    cmap : str, Colormap or dict, optional
        The colours of the nodes' quantity or classes; or a dict from class to colour. With a continuous colormap,
        whole numbers are a quantity too.
    vmin, vmax : number, date or duration, optional
        The values at the two ends of the colormap, as in matplotlib. By default the least and the greatest shown.
    noise : collection of nodes or mask, optional
        Draw these as noise, in place of those that the hierarchy has.
    hide_noise : bool
        Leave the noise out.
    texts : values for nodes, optional
        What each node says. It names the communities, and stands in for a node's name if that is only a number.
    legend, edges : bool
        Whether to draw the keys, and the edges. Of more than 10,000 edges, a sample may be drawn.
    node_shape : str or values for nodes, optional
        One of matplotlib's markers, such as ``"s"``, for all nodes or for each; or up to ten classes. A node without
        a value is a small dot.
    edge_width : float or values for edges, optional
        The width of every edge in points, or values, which are scaled.
    edge_color : colour or values for edges, optional
        Colours, classes or a quantity, as for `color`. An edge without a value is grey.
    arrows : bool, optional
        Whether a directed graph's edges get arrowheads. By default they do, up to 2,000 edges.
    weight, distance, seed, n_jobs
        As in `community_hierarchy`. With the layout's seed, the colours follow the map's gaps. It is surer and
        quicker to find the hierarchy once, and to pass it both to the layout and as `color`.

    See Also
    --------
    explore_map : The same map as a web page, which opens the finer levels as one zooms.
    draw_torus : For a map from `rpm_layout`.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> G = nx.karate_club_graph()
    >>> ax = nx_spmap.draw_map(G, nx_spmap.agent_layout(G, seed=1), color="club", node_size=G.degree, labels=2)
    >>> [text.get_text() for text in ax.get_legend().get_texts()], [text.get_text() for text in ax.texts]
    (['Mr. Hi', 'Officer'], ['0', '33'])
    """
    from nx_spmap._pictures.render import render

    style = Style.from_arguments(locals())
    subject = Subject(G, color, weight, distance, seed, n_jobs, signed=True)
    scene = read_scene(subject, pos, style)
    globe = find_globe(scene.points)
    if globe is None:
        view = plain_view(scene.points, scene.edges.ends)
    elif ax is None or ax.name == "3d":
        view = globe_view(scene.points, scene.edges.ends, *globe)
    else:
        view = projected_view(scene.points, scene.edges.ends, globe[0])
    return render(ax, scene, view, legend)


def draw_torus(
    G: GraphLike,
    pos: Any,
    *,
    period: float | Sequence[float] = 2,
    center: Any = None,
    tiles: int = 1,
    color: Any = None,
    level: int | None = None,
    cmap: Any = None,
    vmin: Any = None,
    vmax: Any = None,
    noise: Any = None,
    hide_noise: bool = False,
    labels: Any = False,
    group_labels: Any = False,
    texts: Any = None,
    legend: bool = True,
    edges: bool = True,
    node_size: Any = None,
    node_shape: Any = None,
    edge_width: Any = None,
    edge_color: Any = None,
    arrows: bool | None = None,
    weight: str | None = "weight",
    distance: str | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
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
    G, pos, color, labels, group_labels, node_size, ax
        As in `draw_map`. Names are written on the first tile.

    Returns
    -------
    matplotlib Axes

    Other Parameters
    ----------------
    level, cmap, vmin, vmax, noise, hide_noise, texts, legend, edges, node_shape, edge_width, edge_color, arrows
        As in `draw_map`.
    weight, distance, seed, n_jobs
        As in `community_hierarchy`.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> G = nx.grid_2d_graph(8, 8, periodic=True)
    >>> ax = nx_spmap.draw_torus(G, nx_spmap.rpm_layout(G, seed=1), tiles=2)
    """
    from nx_spmap._pictures.render import render

    tiles = check_count("tiles", tiles, most=10)
    style = Style.from_arguments(locals())
    subject = Subject(G, color, weight, distance, seed, n_jobs, signed=True)
    scene = read_scene(subject, pos, style)
    corner, sides = read_tile(scene.points, period, center, scene.given_dim)
    view = torus_view(scene.points, scene.edges.ends, corner, sides, tiles)
    return render(ax, scene, view, legend)
