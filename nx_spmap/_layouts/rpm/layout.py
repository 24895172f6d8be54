"""The public face of the relational perspective map."""

from collections.abc import Iterable, Mapping
from typing import Any

from nx_spmap._inputs.distances import read_distances
from nx_spmap._inputs.frame import read_frame
from nx_spmap._inputs.landmarks import read_landmarks
from nx_spmap._inputs.storing import check_store, store_positions
from nx_spmap._layouts.landmarks import choose_landmarks
from nx_spmap._layouts.rpm.globe import Globe, fit_globe
from nx_spmap._layouts.rpm.mapping import Settings, particle_map
from nx_spmap._layouts.rpm.tile import Tile, fit_tile
from nx_spmap._layouts.watcher import Watcher
from nx_spmap._runtime.checks import check_count, check_number, check_option
from nx_spmap._runtime.seeds import random_stream, read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Callback, GraphLike, Node, Positions, Seed

_USUAL_ITERATIONS = {"newton": 600, "anneal": 2000}  # twice as many change the energy by next to nothing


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
    """Position nodes on a torus or sphere, where all repel each other in proportion to their distance (Li, 2004).

    Data that no flat map can hold are cut into patches that do not overlap. A torus is a tile whose
    opposite edges meet: draw it with `draw_torus`, and give the quality measures its `period`.

    Parameters
    ----------
    G, dist, landmarks
        As in `intermolecular_layout`.
    surface : {"torus", "sphere"}
        On a sphere, lengths are arcs, and positions are 3 coordinates at `scale` from `center`, whether `dim`
        is 2 or 3. Draw it with `draw_map`, and give the measures ``surface="sphere"``.
    rigidity : float
        p, above -1 and at most 12. The force falls as 1 / length^(p + 1): a high p keeps detail but breaks
        the map into fragments.
    aspect : float
        The tile's width over its height, and in 3-D over its depth.
    optimizer : {"newton", "anneal"}
        The paper's Newton step, or simulated annealing, which is many times slower.
    minkowski : float
        The exponent of lengths on the torus: 1 is city-block, 2 Euclidean. Only "anneal" can take another than 1.
    scale, center
        The tile is ``center ± scale`` along its longer side, so a square one has period ``2 * scale``.
        If a fixed node lies outside it, the tile is centred on the fixed nodes, with twice their span.
        Fixed nodes off the sphere give it their own radius, and must all lie on one sphere.
    iterations : int, optional
        Newton steps, by default 600, or annealing sweeps, by default 2,000.
    pos : dict, optional
        An earlier map on this surface is refined; the fewer nodes it lacks, the less its own may move.
        Of other positions, only the fixed ones count.
    weight, distance, fixed, dim, store_pos_as, seed, n_jobs, progress, callback
        As in `agent_layout`.

    Returns
    -------
    dict
        ``{node: float64 array}``, in the graph's node order. Unless `pos` holds it in place, a torus is
        rolled so that the tile's edges cut its emptiest strips.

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
    check_option("optimizer", optimizer, _USUAL_ITERATIONS)
    iterations = _USUAL_ITERATIONS[optimizer] if iterations is None else check_count("iterations", iterations, least=0)
    settings = Settings(check_number("rigidity", rigidity, above=-1, most=12), optimizer, iterations)
    aspect = check_number("aspect", aspect, least=1e-3, most=1e3)
    minkowski = check_number("minkowski", minkowski, least=0.5, most=100)
    if is_sphere := check_option("surface", surface, ("torus", "sphere")) == "sphere":
        _check_sphere(aspect, minkowski, dim)
    if optimizer == "newton" and minkowski != 1:
        raise ValueError(f"the Newton step holds only for minkowski=1; for {minkowski:g}, pass optimizer='anneal'")
    check_store(G, store_pos_as)
    nodes, distances = read_distances(G, dist, weight, distance)
    frame = read_frame(nodes, pos, fixed, 3 if is_sphere else dim, scale, center)
    wish, random = read_landmarks(nodes, landmarks), random_stream(read_seed(seed), "particles")
    chart: Tile | Globe = fit_globe(frame) if is_sphere else fit_tile(frame, aspect, minkowski)
    with Workers(n_jobs) as workers, Watcher("rpm_layout", progress, callback, chart.positions) as watcher:
        if frame.is_decided():
            positions = chart.positions(chart.given()) if is_sphere else frame.fitted(frame.given)
        else:
            chosen = choose_landmarks(wish, frame.pinned, random)
            positions = chart.positions(particle_map(distances, chosen, chart, settings, random, workers, watcher))
    store_positions(G, store_pos_as, positions)
    return positions


def _check_sphere(aspect: float, minkowski: float, dim: Any) -> None:
    for name, value in ("aspect", aspect), ("minkowski", minkowski):
        if value != 1:
            raise ValueError(f"{name}={value:g} is for a torus; with surface='sphere', leave it out")
    if check_count("dim", dim, most=3) == 1:
        raise ValueError("dim=1 cannot hold a sphere; for a circle, pass surface='torus'")
