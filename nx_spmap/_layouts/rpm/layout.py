"""The public face of the relational perspective map."""

from collections.abc import Iterable, Mapping
from typing import Any

from nx_spmap._inputs.distances import read_distances
from nx_spmap._inputs.frame import read_frame
from nx_spmap._inputs.storing import check_store, store_positions
from nx_spmap._layouts.landmarks import choose_landmarks, read_landmarks
from nx_spmap._layouts.rpm.mapping import Settings, torus_map
from nx_spmap._layouts.rpm.tile import fit_tile
from nx_spmap._layouts.watcher import Watcher
from nx_spmap._runtime.checks import check_count, check_number, check_option
from nx_spmap._runtime.seeds import random_stream, read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Callback, GraphLike, Node, Positions, Seed

_USUAL_ITERATIONS = {"newton": 600, "anneal": 2000}


def rpm_layout(
    G: GraphLike = None,
    *,
    dist: Any = None,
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
    """Position nodes on a torus, where each repels each other in proportion to their distance (Li, 2004).

    Data that no flat map can hold are cut into patches that do not overlap. The map is a tile whose
    opposite edges meet: draw it with `draw_torus`, and give the quality measures its `period`.

    Parameters
    ----------
    G, dist, landmarks
        As in `intermolecular_layout`.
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
    iterations : int, optional
        Newton steps, by default 600, or annealing sweeps, by default 2,000.
    pos : dict, optional
        An earlier map on this tile is refined. Of other positions, only the fixed ones count.
    weight, distance, fixed, dim, store_pos_as, seed, n_jobs, progress, callback
        As in `agent_layout`.

    Returns
    -------
    dict
        ``{node: float64 array}``, in the graph's node order. Unless `pos` holds it in place, the map is
        rolled so that the tile's edges cut its emptiest strips.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> G = nx.cycle_graph(30)
    >>> nx_spmap.neighbor_recall(G, nx_spmap.rpm_layout(G, seed=1), period=2) > 0.9
    True
    """
    check_option("optimizer", optimizer, _USUAL_ITERATIONS)
    settings = Settings(
        check_number("rigidity", rigidity, above=-1, most=12),
        check_number("minkowski", minkowski, least=0.5, most=100),
        optimizer,
        _USUAL_ITERATIONS[optimizer] if iterations is None else check_count("iterations", iterations, least=0),
    )
    if optimizer == "newton" and settings.minkowski != 1:
        raise ValueError(f"the Newton step holds only for minkowski=1; for {minkowski}, pass optimizer='anneal'")
    aspect = check_number("aspect", aspect, least=1e-3, most=1e3)
    check_store(G, store_pos_as)
    nodes, distances = read_distances(G, dist, weight, distance)
    frame, wish = read_frame(nodes, pos, fixed, dim, scale, center), read_landmarks(landmarks, nodes)
    tile, random = fit_tile(frame, aspect), random_stream(read_seed(seed), "particles")
    with Workers(n_jobs) as workers, Watcher("rpm_layout", progress, callback, tile.positions) as watcher:
        if frame.is_decided():
            positions = frame.fitted(frame.given)
        else:
            chosen = choose_landmarks(wish, frame.pinned, random)
            positions = tile.positions(torus_map(distances, chosen, tile, settings, random, workers, watcher))
    store_positions(G, store_pos_as, positions)
    return positions
