"""`agent_layout`, the public function of the superparamagnetic agents."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from nx_spmap._communities.finding import find_communities
from nx_spmap._communities.hierarchy import build_hierarchy
from nx_spmap._communities.result import CommunityHierarchy
from nx_spmap._inputs.frame import read_frame
from nx_spmap._inputs.graphs import read_graph_with_distances
from nx_spmap._inputs.nodes import Nodes
from nx_spmap._inputs.sizes import read_node_sizes
from nx_spmap._inputs.storing import check_store, store_positions
from nx_spmap._layouts.agents.fast import fast_map
from nx_spmap._layouts.agents.given_communities import read_levels
from nx_spmap._layouts.agents.nesting import levels_of
from nx_spmap._layouts.agents.paper import MOST_AGENTS, paper_map
from nx_spmap._layouts.agents.settings import Settings, default_iterations
from nx_spmap._layouts.watcher import Watcher
from nx_spmap._noise.scores import check_strictness
from nx_spmap._runtime.checks import check_count, check_number, check_option, check_pair, warn_of_unused
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Callback, Floats, GraphLike, Node, Positions, Seed
from nx_spmap._spins.sampler import check_states


def agent_layout(
    G: GraphLike,
    *,
    communities: Any = None,
    method: str = "fast",
    denoise: bool = False,
    strictness: float = 1.0,
    detail: float = 0.8,
    node_size: Any = None,
    attraction: float = 0.1,
    repulsion: float = 0.01,
    temperature: tuple[float, float] = (0.0, 0.1),
    states: int = 10,
    weight: str | None = "weight",
    distance: str | None = None,
    pos: Mapping[Any, Any] | None = None,
    fixed: Iterable[Node] | None = None,
    dim: int = 2,
    scale: float | None = 1,
    center: Any = None,
    store_pos_as: str | None = None,
    iterations: int | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    callback: Callback | None = None,
) -> Positions:
    """Position nodes with superparamagnetic agents, so that neighbours sit together and communities stand apart.

    The map shows the communities that `community_hierarchy` finds with the same seed. A gap opens around a community
    as far as a bottleneck separates it from the rest, and is wider at coarser levels. Communities that blend touch.

    Parameters
    ----------
    G : networkx graph, igraph.Graph or square sparse matrix
        The keys of the result are its nodes, vertex indices or row numbers.
    communities : CommunityHierarchy, list of sets, values for nodes or igraph clustering, optional
        The communities to show. The hierarchy of `G` saves finding it again. A partition of your own, such as
        Leiden's clusters or the name of a node attribute, is parted by gaps of one width. A node that has no value,
        has the value -1 or is alone in its community is placed by its edges. "paper" does not take this argument.
    node_size : float or values for nodes, optional
        The sizes that you will pass to `networkx.draw`, so that each node gets room for its marker on a figure of the
        default size. Sizes that add up to more than 45,000 are all scaled down. By default, up to 150 nodes get room
        for a size of 300, and larger graphs get less and less. Only "fast" uses it.
    denoise : bool
        Leave out the nodes that `noise_nodes` finds with the same seed: they get no position and do not
        shape the map. Fixed nodes always stay.
    weight : str or None
        The edge attribute of similarities: a heavy edge is short. None makes all edges equal.
    pos : dict, optional
        Starting positions of some or all nodes. On an earlier map, nodes that are new or whose edges have changed go
        to their neighbours, and the rest stay. Of a rough map, such as PCA's, only the overall shape is kept.
        Positions that are mere scatter only orient a fresh map. "paper" starts from them as they are, in the units
        of its equations, and runs in full.
    seed : int, RandomState or Generator, optional
        By default 0, so a call repeats its result.

    Returns
    -------
    dict
        ``{node: float64 array}``, in the graph's node order.

    Other Parameters
    ----------------
    method : {"fast", "paper"}
        "fast" takes near-linear time and draws the better map. "paper" follows Ott, Eggel and Christen
        (2014) as printed, takes the weights as the couplings J, and visits all pairs at every step.
    detail : float
        From 0, which keeps the overall shape and long distances, to 1, which keeps each node's
        neighbours and nothing else. Only "fast" uses it.
    attraction, repulsion : float
        The paper's α and β. Under "fast" only their ratio counts: more repulsion widens the gaps.
    temperature : (float, float)
        The range through which the temperature rises. Only "paper" uses it.
    states : int
        q, the number of states of a spin. Only "paper" uses it.
    strictness : float
        As in `noise_scores`. Without `denoise`, a noise node lies in the community to which its edges weigh
        most. A hierarchy passed as `communities` brings its own noise, so this then has no effect.
    distance : str, optional
        An edge attribute of lengths, to use in place of `weight`.
    fixed : list, optional
        Nodes that stay exactly at their `pos`. As in networkx, the result is then not rescaled.
    dim : {1, 2, 3}
    scale : float or None
        The largest distance from `center` along any axis. None keeps the units of `pos`.
    center : array-like, optional
        The middle of the map; by default the origin.
    store_pos_as : str, optional
        Also write the positions to this node attribute of `G`.
    iterations : int, optional
        Steps of the agents: by default 150 for "paper", and from 50 to 150, by size, for "fast".
    n_jobs : int, optional
        Threads; by default one for each core. The result does not depend on it.
    progress : bool, optional
        Show a progress bar. By default one appears after two seconds, in a terminal or notebook only.
    callback : function, optional
        Called as ``callback(step, pos)`` after each step, counting from 0. A fresh map with pins takes two runs.

    See Also
    --------
    community_hierarchy : The communities that the gaps show.
    draw_map : A picture of the map, coloured by them.

    Notes
    -----
    Each node is an agent. An edge of length d pulls its ends together with a force of about d / (r² + d²), so a false
    edge can give way. At first the agents repel as a gas, which passes through itself and finds the broad order. Then
    they become discs, which keep a longer distance across a gap. Throughout, a weak stress term keeps the lengths of
    shortest paths. The manual's page on the agents has the steps.

    References
    ----------
    T. Ott, T. Eggel and M. Christen (2014), "Generating low-dimensional denoised representations of nonlinear data
    with superparamagnetic agents".

    Examples
    --------
    >>> import networkx as nx, numpy as np, nx_spmap
    >>> G = nx.barbell_graph(10, 0)
    >>> pos = nx_spmap.agent_layout(G, seed=1)
    >>> bool(np.linalg.norm(pos[0] - pos[1]) < np.linalg.norm(pos[0] - pos[19]))
    True
    """
    check_option("method", method, ("fast", "paper"))
    settings = Settings(
        iterations=0 if iterations is None else check_count("iterations", iterations, least=0),
        attraction=check_number("attraction", attraction, above=0, most=0.5 if method == "paper" else np.inf),
        repulsion=check_number("repulsion", repulsion, above=0, most=1e6),
        temperatures=_check_range(temperature),
        states=check_states(states),
        detail=check_number("detail", detail, least=0, most=1),
    )
    strictness = check_strictness(strictness)
    _warn_of_unused(method, settings, node_size)
    if isinstance(communities, CommunityHierarchy):
        warn_of_unused("a hierarchy as communities", strictness=strictness != 1)
    check_store(G, store_pos_as)
    nodes, network = read_graph_with_distances(G, weight, distance)
    frame = read_frame(nodes, pos, fixed, dim, scale, center)
    settings = settings._replace(node_sizes=_read_marker_areas(nodes, node_size))
    seed = read_seed(seed)
    if method == "paper":
        _check_for_paper(network.size, communities)
    levels = None if communities is None else read_levels(nodes, communities)

    with Workers(n_jobs) as workers:
        found = levels if isinstance(communities, CommunityHierarchy) else None
        needs_levels = levels is None and method == "fast" and not frame.is_decided()
        if found is None and (needs_levels or denoise):
            with Progress("finding communities", 0, progress) as bar:
                finding = find_communities(network, strictness, seed, workers, bar)
            hierarchy = build_hierarchy(nodes, finding)
            found = levels_of(hierarchy)
        levels = levels or found
        if denoise and found is not None and levels is not None:
            kept = np.flatnonzero((found.labels[0] >= 0) | frame.pinned)
            network = network.induced(kept)
            frame = frame.induced(kept)
            levels = levels.induced(kept)
            if isinstance(settings.node_sizes, np.ndarray):
                settings = settings._replace(node_sizes=settings.node_sizes[kept])

        if iterations is None:
            settings = settings._replace(iterations=default_iterations(method, network.size))
        with Progress("agent_layout", 0, progress) as bar:
            watcher = Watcher(bar, callback, frame.fitted)
            if frame.is_decided():
                points = frame.given
            elif method == "paper":
                points = paper_map(network, frame, settings, seed, watcher)
            else:
                assert levels is not None
                points = fast_map(network, levels, frame, settings, seed, workers, watcher)
    positions = frame.fitted(points)
    store_positions(G, store_pos_as, positions)
    return positions


def _warn_of_unused(method: str, settings: Settings, node_size: Any) -> None:
    usual = Settings(settings.iterations)
    if method == "paper":
        warn_of_unused("method='paper'", detail=settings.detail != usual.detail, node_size=node_size is not None)
    else:
        has_temperatures = settings.temperatures != usual.temperatures
        warn_of_unused("method='fast'", temperature=has_temperatures, states=settings.states != usual.states)


def _read_marker_areas(nodes: Nodes, node_size: Any) -> Floats | float | None:
    sizes = read_node_sizes(nodes, node_size)
    if isinstance(sizes, np.ndarray) and (sizes < 0).any():
        place = int(np.nanargmin(sizes))
        raise ValueError(f"node_size takes areas of at least 0, and node {nodes.labels[place]!r} has {sizes[place]:g}")
    return sizes


def _check_for_paper(size: int, communities: Any) -> None:
    if communities is not None:
        raise ValueError("method='paper' draws its own spins and cannot take communities; use method='fast'")
    if size > MOST_AGENTS:
        raise ValueError(
            f"method='paper' visits every pair of nodes at every step, and its limit is {MOST_AGENTS:,} nodes; "
            f"this graph has {size:,}, so use method='fast'"
        )


def _check_range(temperature: Any) -> tuple[float, float]:
    low, high = check_pair("temperature", temperature, "(lowest, highest)")
    low = check_number("the lowest temperature", low, least=0)
    return low, check_number("the highest temperature", high, least=low)
