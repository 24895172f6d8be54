"""The public function of the relational perspective map."""

from collections.abc import Iterable, Mapping
from typing import Any

from nx_spmap._inputs.distances import read_distances, read_landmarks
from nx_spmap._inputs.frame import read_frame
from nx_spmap._inputs.storing import check_store, store_positions
from nx_spmap._layouts.landmarks import choose_landmarks
from nx_spmap._layouts.rpm.mapping import Settings, particle_map
from nx_spmap._layouts.rpm.sphere_frame import SphereFrame, sphere_frame
from nx_spmap._layouts.rpm.torus_frame import TorusFrame, torus_frame
from nx_spmap._layouts.watcher import Watcher
from nx_spmap._runtime.checks import check_count, check_number, check_option
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import random_stream, read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Callback, GraphLike, Node, Positions, Seed

_DEFAULT_ITERATIONS = {"newton": 600, "anneal": 2000}  # twice as many change the energy by next to nothing


def rpm_layout(
    G: GraphLike = None,
    *,
    dist: Any = None,
    surface: str = "torus",
    rigidity: float = 0,
    aspect: float = 1,
    optimizer: str = "newton",
    minkowski: float = 1,
    landmarks: int | Iterable[Node] | None = None,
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
    """Position nodes on a torus or a sphere, by the relational perspective map (RPM).

    Every pair of nodes repels, in proportion to its distance δ. Nothing attracts, but the surface is closed, so the
    nodes cannot fly apart. With d the length between two nodes on the surface and p the `rigidity`, the map minimises::

        E = Σ δ / (p · d^p)   over all pairs, or   E = -Σ δ · ln d   where p = 0.

    Data that no flat map can hold are cut into patches that do not overlap. A torus is returned as a tile whose
    opposite sides meet: draw it with `draw_torus`, and give the quality measures its `period`.

    Parameters
    ----------
    G, dist, landmarks
        As in `intermolecular_layout`.
    surface : {"torus", "sphere"}
        On a sphere, lengths are arcs, and positions are 3 coordinates at `scale` from `center`, whether `dim`
        is 2 or 3. Draw it with `draw_map`, and give the measures ``surface="sphere"``.
    rigidity : float
        p, above -1 and at most 12. The force falls as 1 / d^(p + 1), so a high p keeps local detail but breaks
        the map into fragments.
    pos : dict, optional
        An earlier map on this surface is refined. The fewer nodes it lacks, the less its own may move.
        Of positions that are no such map, only the fixed ones count.

    Returns
    -------
    dict
        ``{node: float64 array}``, in the graph's node order. Unless `pos` holds it in place, a map on a torus is
        shifted so that the tile's sides run through its emptiest strips.

    Other Parameters
    ----------------
    aspect : float
        The tile's width divided by its height, and in 3-D also by its depth.
    optimizer : {"newton", "anneal"}
        The paper's Newton method, or simulated annealing, which is many times slower.
    minkowski : float
        The exponent of lengths on the torus: 1 is city-block, and 2 Euclidean. Any other than 1 needs "anneal".
    scale, center
        The tile is ``center ± scale`` along its longer side, so a square one has period ``2 * scale``.
        If a fixed node lies outside it, the tile is centred on the fixed nodes, with twice their span.
        Fixed nodes off the sphere give it their own radius, and must all lie on one sphere.
    iterations : int, optional
        The number of Newton steps, by default 600, or of annealing sweeps, by default 2,000.
    weight, distance, fixed, dim, store_pos_as, seed, n_jobs, progress, callback
        As in `agent_layout`.

    See Also
    --------
    draw_torus : Draw a map whose edges wrap round the tile.
    intermolecular_layout : A flat map of the same distances.
    agent_layout : A map that shows communities, in near-linear time.

    Notes
    -----
    Each Newton step moves a node by the force on it divided by its stiffness Σ δ / d^(p + 2), times a learning speed
    that falls to zero. A fresh map starts from the best of several quick maps of small samples. Each step takes time
    in proportion to the square of the number of landmarks.

    Repulsion spreads the nodes evenly, so the map does not show how dense the data are. Connected components share one
    surface, and count as 1.5 times the longest shortest path apart.

    References
    ----------
    J. X. Li, "Visualization of high-dimensional data with relational perspective map", Information Visualization 3,
    49-59, 2004.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> G = nx.cycle_graph(30)
    >>> nx_spmap.neighbor_recall(G, nx_spmap.rpm_layout(G, seed=1), period=2) > 0.9
    True
    >>> globe = nx_spmap.rpm_layout(nx.dodecahedral_graph(), surface="sphere", seed=1)
    >>> nx_spmap.neighbor_recall(nx.dodecahedral_graph(), globe)
    1.0
    """
    check_option("optimizer", optimizer, _DEFAULT_ITERATIONS)
    if iterations is None:
        iterations = _DEFAULT_ITERATIONS[optimizer]
    iterations = check_count("iterations", iterations, least=0)
    rigidity = check_number("rigidity", rigidity, above=-1, most=12)
    aspect = check_number("aspect", aspect, least=1e-3, most=1e3)
    minkowski = check_number("minkowski", minkowski, least=0.5, most=100)
    is_sphere = check_option("surface", surface, ("torus", "sphere")) == "sphere"
    if is_sphere:
        _check_sphere(aspect, minkowski, dim)
    if optimizer == "newton" and minkowski != 1:
        raise ValueError(f"the Newton step holds only for minkowski=1; for {minkowski:g}, pass optimizer='anneal'")
    check_store(G, store_pos_as)

    nodes, distances = read_distances(G, dist, weight, distance)
    frame = read_frame(nodes, pos, fixed, 3 if is_sphere else dim, scale, center)
    requested_landmarks = read_landmarks(nodes, landmarks)
    random = random_stream(read_seed(seed), "particles")
    surface_frame: TorusFrame | SphereFrame
    surface_frame = sphere_frame(frame) if is_sphere else torus_frame(frame, aspect, minkowski)

    with Workers(n_jobs) as workers, Progress("rpm_layout", 0, progress) as bar:
        watcher = Watcher(bar, callback, surface_frame.positions)
        if not frame.is_decided():
            chosen = choose_landmarks(requested_landmarks, frame.pinned, random)
            settings = Settings(rigidity, optimizer, iterations)
            points = particle_map(distances, chosen, surface_frame, settings, random, workers, watcher)
            positions = surface_frame.positions(points)
        elif is_sphere:
            positions = surface_frame.positions(surface_frame.given())
        else:
            positions = frame.fitted(frame.given)
    store_positions(G, store_pos_as, positions)
    return positions


def _check_sphere(aspect: float, minkowski: float, dim: Any) -> None:
    for name, value in ("aspect", aspect), ("minkowski", minkowski):
        if value != 1:
            raise ValueError(f"{name}={value:g} is for a torus; with surface='sphere', leave it out")
    if check_count("dim", dim, most=3) == 1:
        raise ValueError("dim=1 cannot hold a sphere; for a circle, pass surface='torus'")
