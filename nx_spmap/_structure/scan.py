"""Follow the spins from the ordered phase, through the superparamagnetic one, into disorder."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from nx_spmap._inputs.graphs import read_graph
from nx_spmap._runtime.checks import check_count, check_number
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import random_stream, read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array, GraphLike, Node, Seed
from nx_spmap._spins.couplings import coupled
from nx_spmap._spins.measuring import measure
from nx_spmap._spins.sampler import Sampler, check_states
from nx_spmap._structure.linking import link_clusters
from nx_spmap._structure.melting import melting_temperature

_TEMPERATURES = 40
_LISTED_CLUSTERS = 12


@dataclass(frozen=True, eq=False, kw_only=True)
class TemperatureScan:
    """What `temperature_scan` returns. Each array has one row for each temperature.

    Attributes
    ----------
    temperatures : array
        Rising.
    magnetization : array
        (q · share of the commonest spin - 1) / (q - 1): 1 in perfect order, near 0 in disorder.
    susceptibility : array
        N / T times the variance of the magnetization. It peaks where a large cluster breaks.
    cluster_sizes : array
        The sizes of the twelve largest clusters, falling; 0 where there are fewer.
    labels : array
        Each node's cluster, with 0 the largest. Columns follow `nodes`.
    nodes : list
    phase : (float, float) or None
        The superparamagnetic range: the longest run of temperatures at which several large clusters
        hold most of the nodes. None if order gives way to disorder at once.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> scan = nx_spmap.temperature_scan(nx.path_graph(3), temperatures=[0, 100], seed=1)
    >>> scan.labels.tolist()
    [[0, 0, 0], [0, 1, 2]]
    """

    temperatures: Array
    magnetization: Array
    susceptibility: Array
    cluster_sizes: Array
    labels: Array
    nodes: list[Node] = field(repr=False)
    phase: tuple[float, float] | None


def temperature_scan(
    G: GraphLike,
    *,
    temperatures: Iterable[float] | None = None,
    states: int = 10,
    sweeps: int = 100,
    couplings: str = "auto",
    weight: str | None = "weight",
    distance: str | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> TemperatureScan:
    """Heat the Potts spins step by step, and record how their clusters break up.

    Parameters
    ----------
    G, states, couplings, weight, distance, seed, n_jobs, progress
        As in `pair_correlations`.
    temperatures : list of float, optional
        Visited in rising order. By default 40, evenly spaced to just beyond where the clusters melt.
    sweeps : int
        Swendsen-Wang sweeps to average over at each temperature.

    Returns
    -------
    TemperatureScan

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> scan = nx_spmap.temperature_scan(nx.ring_of_cliques(3, 10), seed=1)
    >>> middle = scan.temperatures.searchsorted(sum(scan.phase) / 2)
    >>> scan.cluster_sizes[middle, :4].tolist()
    [10, 10, 10, 0]
    """
    states, sweeps = check_states(states), check_count("sweeps", sweeps)
    ladder = None if temperatures is None else _read_temperatures(temperatures)
    nodes, network = read_graph(G, weight, distance)
    with Workers(n_jobs) as workers:
        sampler = Sampler(coupled(network, couplings, workers), states, random_stream(read_seed(seed), "spins"))
    if ladder is None:
        ladder = np.arange(1, _TEMPERATURES + 1) / _TEMPERATURES * 1.15 * melting_temperature(sampler)
    require_memory(4.0 * len(ladder) * len(nodes), f"labels at {len(ladder):,} temperatures", "ask for fewer")
    labels = np.empty((len(ladder), len(nodes)), dtype=np.int32)
    sizes, (magnetization, susceptibility) = np.empty((len(ladder), _LISTED_CLUSTERS), int), np.empty((2, len(ladder)))
    sampler.align()
    with Progress("temperature_scan", len(ladder) * sweeps, progress) as bar:
        for row, temperature in enumerate(ladder.tolist()):
            together, magnetization[row], susceptibility[row] = measure(sampler, temperature, sweeps, bar)
            labels[row] = link_clusters(network, together)
            sizes[row] = np.bincount(labels[row], minlength=_LISTED_CLUSTERS)[:_LISTED_CLUSTERS]
    return TemperatureScan(
        temperatures=ladder,
        magnetization=magnetization,
        susceptibility=susceptibility,
        cluster_sizes=sizes,
        labels=labels,
        nodes=list(nodes),
        phase=_longest_run(ladder, np.array([_is_superparamagnetic(row) for row in labels])),
    )


def _read_temperatures(temperatures: Iterable[float]) -> Array:
    if not isinstance(temperatures, Iterable):
        raise TypeError(f"temperatures must be a list of numbers, such as [{temperatures!r}]")
    ladder = np.sort([check_number("each temperature", value, least=0) for value in temperatures])
    if not len(ladder):
        raise ValueError("temperatures is empty; list at least one, or pass None to have them chosen")
    return ladder


def _is_superparamagnetic(labels: Array) -> bool:
    sizes = np.bincount(labels)
    large = sizes[sizes >= np.clip(0.7 * np.sqrt(len(labels)), 3, 100)]
    return bool(large.sum() > 0.5 * len(labels) and large[0] < 0.9 * large.sum())


def _longest_run(temperatures: Array, marked: Array) -> tuple[float, float] | None:
    starts, stops = np.flatnonzero(np.diff(np.r_[0, marked, 0])).reshape(-1, 2).T
    if not len(starts):
        return None
    longest = np.argmax(stops - starts)
    return float(temperatures[starts[longest]]), float(temperatures[stops[longest] - 1])
