"""The public function of the intermolecular-force layout."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from nx_spmap._inputs.distances import read_distances, read_landmarks
from nx_spmap._inputs.frame import read_frame
from nx_spmap._inputs.storing import check_store, store_positions
from nx_spmap._layouts.componentwise import map_components
from nx_spmap._layouts.intermolecular.energy import Potential
from nx_spmap._layouts.intermolecular.mapper import MoleculeMapper
from nx_spmap._layouts.intermolecular.optimizers import OPTIMIZERS
from nx_spmap._layouts.intermolecular.relaxation import Settings
from nx_spmap._layouts.nearest_neighbors import graph_and_components
from nx_spmap._layouts.warm_start import warm_components
from nx_spmap._layouts.watcher import Watcher
from nx_spmap._runtime.checks import check_count, check_number, check_option, check_pair, warn_of_unused
from nx_spmap._runtime.progress import Progress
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

    Each pair of nodes attracts from afar and repels up close, as two atoms do. With d their distance, divided by the
    longest, and l their length on the map, the layout minimises the sum over all pairs of one of two potentials::

        A:   l / (d + d0) - arctan(l / a) / a
        B:   1 / (l + a) + l / (d + a)² - 2 / (d + a)

    Parameters
    ----------
    G : networkx graph, igraph.Graph or square sparse matrix, optional
        Its shortest paths are the distances. A heavy edge is short, and `distance` names true lengths.
    dist : square or condensed array, or DataFrame, optional
        The distances themselves. Without `G`, the keys of the result are its row numbers or index.
        A sparse matrix is a graph of lengths.
    potential : {"B", "A"}
        Under "B" a pair rests at its distance. Under "A" it rests near the square root of it.
    squash : (float, float), optional
        A gain and an offset, such as ``(10, 0.5)``. Each d is first replaced by 1 / (1 + exp(-gain · (d - offset))).
        A high gain shortens the distances below the offset and lengthens those above it.
    pos : dict, optional
        An earlier map. If it has all nodes, it is refined freely. Otherwise its nodes are held near their
        places, and the fewer nodes are new, the more firmly.

    Returns
    -------
    dict
        ``{node: float64 array}``, in the graph's node order.

    Other Parameters
    ----------------
    optimizer : {"cg", "steepest", "quasi-newton"}
        Conjugate gradients, steepest descent, or L-BFGS.
    a, d0 : float
        The constants of the potentials, for distances of at most 1. A smaller `a` favours short distances.
        Only "A" uses `d0`.
    landmarks : int, or nodes as in `fixed`, optional
        Map only these nodes, or this many, in full, and place the others against them. By default a connected
        component of more than 5,000 nodes takes up to 2,000. Nodes that then cover each other are moved apart,
        unless they are near duplicates.
    iterations : int
        The greatest number of iterations of the optimiser, which stops sooner once the energy has settled.
    weight, distance, fixed, dim, scale, center, store_pos_as, seed, n_jobs, progress, callback
        As in `agent_layout`.

    See Also
    --------
    stress : Measure how well a map keeps the distances.
    rpm_layout : A map of the same distances on a torus or a sphere.
    agent_layout : A map that shows communities, in near-linear time.

    Notes
    -----
    Up to a constant, potential B equals (l - d)² / ((l + a) · (d + a)²), so it is a stress that weighs short distances
    most. An edge of weight w has the length √(1 + 2 ln(heaviest weight / w)). Each connected component starts from
    pivot MDS and is mapped on its own, and the components are then packed side by side. Each iteration takes time in
    proportion to the number of nodes times the number of landmarks.

    References
    ----------
    The potentials and the squashing are equations 4, 6 and 8 of a short paper on visualising data by simulated
    intermolecular forces. Our copy of it lacks the title and the authors.

    Examples
    --------
    >>> import nx_spmap
    >>> triangle = [[0, 3, 4], [3, 0, 5], [4, 5, 0]]
    >>> pos = nx_spmap.intermolecular_layout(dist=triangle, seed=1)
    >>> round(nx_spmap.stress(triangle, pos), 6)
    0.0
    """
    is_a = check_option("potential", potential, ("A", "B")) == "A"
    a = check_number("a", a, least=1e-4, most=1e3)
    d0 = check_number("d0", d0, least=1e-4, most=1e3)
    warn_of_unused("potential='B'", d0=not is_a and d0 != 0.01)
    settings = Settings(
        potential=Potential(is_a, np.float32(a), np.float32(d0)),
        squash=None if squash is None else _check_squash(squash),
        optimizer=check_option("optimizer", optimizer, OPTIMIZERS),
        iterations=check_count("iterations", iterations, least=0),
    )
    check_store(G, store_pos_as)

    nodes, distances = read_distances(G, dist, weight, distance)
    frame = read_frame(nodes, pos, fixed, dim, scale, center)
    requested_landmarks = read_landmarks(nodes, landmarks)
    random = random_stream(read_seed(seed), "atoms")

    with Workers(n_jobs) as workers, Progress("intermolecular_layout", 0, progress) as bar:
        watcher = Watcher(bar, callback, frame.fitted)
        if frame.is_decided():
            points = frame.given
        else:
            network, components = graph_and_components(distances, frame.known)
            kept = frame.known & warm_components(network, components, frame)[components]
            mapper = MoleculeMapper(distances, requested_landmarks, kept, frame, settings, random, workers, bar)
            points = map_components(mapper.map_batch, network, components, frame, watcher)
    positions = frame.fitted(points)
    store_positions(G, store_pos_as, positions)
    return positions


def _check_squash(squash: Any) -> tuple[float, float]:
    gain, offset = check_pair("squash", squash, "(gain, offset)")
    gain = check_number("the gain of squash", gain, above=0, most=1e6)
    offset = check_number("the offset of squash", offset, least=0, most=1)
    return gain, offset
