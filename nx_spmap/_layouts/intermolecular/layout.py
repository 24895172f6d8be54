"""The public face of the intermolecular-force layout."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from nx_spmap._inputs.distances import read_distances
from nx_spmap._inputs.frame import read_frame
from nx_spmap._inputs.landmarks import read_landmarks
from nx_spmap._inputs.storing import check_store, store_positions
from nx_spmap._layouts.componentwise import map_components
from nx_spmap._layouts.intermolecular.energy import Potential
from nx_spmap._layouts.intermolecular.mapper import MoleculeMapper
from nx_spmap._layouts.intermolecular.molecule import Settings
from nx_spmap._layouts.intermolecular.optimizers import OPTIMIZERS
from nx_spmap._layouts.nearest_neighbors import graph_and_components
from nx_spmap._layouts.warm_start import warm_components
from nx_spmap._layouts.watcher import Watcher
from nx_spmap._runtime.checks import check_count, check_number, check_option, check_pair
from nx_spmap._runtime.seeds import random_stream, read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Callback, GraphLike, Node, Positions, Seed


def intermolecular_layout(
    G: GraphLike = None,
    *,
    dist: Any = None,
    potential: str = "B",
    optimizer: str = "cg",
    squash: tuple[float, float] | None = None,
    a: float = 0.1,
    d0: float = 0.01,
    landmarks: int | Iterable[Node] | None = None,
    weight: str | None = "weight",
    distance: str | None = None,
    pos: Mapping[Any, Any] | None = None,
    fixed: Iterable[Node] | None = None,
    dim: int = 2,
    scale: float | None = 1,
    center: Any = None,
    store_pos_as: str | None = None,
    iterations: int = 1000,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    callback: Callback | None = None,
) -> Positions:
    """Position nodes so that lengths on the map follow the distances between them, the short ones above all.

    Parameters
    ----------
    G : networkx graph, igraph.Graph or square sparse matrix, optional
        Its shortest paths are the distances. A heavy edge is short, and `distance` names true lengths.
    dist : square or condensed array, or DataFrame, optional
        The distances themselves. Without `G`, the keys of the result are its row numbers or index.
        A sparse matrix is a graph of lengths.
    potential : {"B", "A"}
        Under "B" a pair rests at its distance. Under "A" it rests near the square root of it.
    optimizer : {"cg", "steepest", "quasi-newton"}
        Conjugate gradients, steepest descent, or L-BFGS.
    squash : (float, float), optional
        Gain and offset of a logistic function that is applied to the normalised distances, such as
        ``(10, 0.5)``. A high gain shortens short distances and lengthens long ones.
    a, d0 : float
        The constants of the potentials, for distances of at most 1. A smaller `a` favours short distances.
        Only "A" uses `d0`.
    landmarks : int, or nodes as in `fixed`, optional
        Map only these, or so many, in full, and place the others against them. By default a connected
        piece of more than 5,000 nodes takes up to 2,000. Nodes that then cover each other are parted,
        unless their distances put them there.
    iterations : int
        The most iterations of the optimiser, which stops sooner once the energy has settled.
    pos : dict, optional
        An earlier map. If it has all nodes, it is refined freely. Otherwise its nodes are held near their
        places, the more firmly the fewer the new ones.
    weight, distance, fixed, dim, scale, center, store_pos_as, seed, n_jobs, progress, callback
        As in `agent_layout`.

    Returns
    -------
    dict
        ``{node: float64 array}``, in the graph's node order.

    Examples
    --------
    >>> import nx_spmap
    >>> triangle = [[0, 3, 4], [3, 0, 5], [4, 5, 0]]
    >>> pos = nx_spmap.intermolecular_layout(dist=triangle, seed=1)
    >>> round(nx_spmap.stress(triangle, pos), 6)
    0.0
    """
    is_a = check_option("potential", potential, ("A", "B")) == "A"
    a, d0 = (check_number(name, value, least=1e-4, most=1e3) for name, value in [("a", a), ("d0", d0)])
    settings = Settings(
        Potential(is_a, np.float32(a), np.float32(d0)),
        None if squash is None else _check_squash(squash),
        check_option("optimizer", optimizer, OPTIMIZERS),
        check_count("iterations", iterations, least=0),
    )
    check_store(G, store_pos_as)
    nodes, distances = read_distances(G, dist, weight, distance)
    frame, wish = read_frame(nodes, pos, fixed, dim, scale, center), read_landmarks(nodes, landmarks)
    random = random_stream(read_seed(seed), "atoms")
    with Workers(n_jobs) as workers, Watcher("intermolecular_layout", progress, callback, frame.fitted) as watcher:
        points = frame.given
        if not frame.is_decided():
            ties, pieces = graph_and_components(distances, frame.known)
            kept = frame.known & warm_components(ties, pieces, frame)[pieces]
            mapper = MoleculeMapper(distances, wish, kept, frame.dim, settings, random, workers, watcher)
            points = map_components(mapper, ties, pieces, frame, watcher)
    positions = frame.fitted(points)
    store_positions(G, store_pos_as, positions)
    return positions


def _check_squash(squash: Any) -> tuple[float, float]:
    gain, offset = check_pair("squash", squash, "(gain, offset)")
    gain = check_number("the gain of squash", gain, above=0, most=1e6)
    return gain, check_number("the offset of squash", offset, least=0, most=1)
