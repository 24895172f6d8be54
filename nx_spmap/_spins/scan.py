"""The public function that heats the Potts model from order, through the superparamagnetic phase, into disorder."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from nx_spmap._inputs.graphs import read_graph
from nx_spmap._runtime.checks import check_count, check_number
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import random_stream, read_seed
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, GraphLike, Indices, Mask, Node, Seed
from nx_spmap._spins.couplings import coupled
from nx_spmap._spins.linking import link_clusters
from nx_spmap._spins.measuring import measure
from nx_spmap._spins.melting import melting_temperature
from nx_spmap._spins.sampler import Sampler, check_states

_DEFAULT_TEMPERATURES = 40
_BEYOND_MELTING = 1.15  # the highest default temperature, as a multiple of the melting temperature
_LISTED_CLUSTERS = 12


@dataclass(frozen=True, eq=False, kw_only=True)
class TemperatureScan:
    """The result of `temperature_scan`. Each array has one row for each temperature.

    Attributes
    ----------
    temperatures : array
        The temperatures, in rising order.
    magnetization : array
        The mean magnetization, which is 1 in perfect order and near 0 in disorder.
    susceptibility : array
        How much the magnetization fluctuates. It peaks where a large cluster breaks up.
    cluster_sizes : array
        The sizes of the twelve largest clusters, largest first, and 0 where there are fewer.
    labels : array
        Each node's cluster, with 0 the largest. The columns follow `nodes`.
    nodes : list
        The nodes, in the graph's order.
    phase : (float, float) or None
        The superparamagnetic phase: the longest run of temperatures at which several large clusters
        hold most of the nodes. It is None if order gives way to disorder at once.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> scan = nx_spmap.temperature_scan(nx.path_graph(3), temperatures=[0, 100], seed=1)
    >>> scan.labels.tolist()
    [[0, 0, 0], [0, 1, 2]]
    """

    temperatures: Floats
    magnetization: Floats
    susceptibility: Floats
    cluster_sizes: Indices
    labels: Indices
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

    The model is that of `pair_correlations`. With N nodes, q states, and a share f of the spins in the commonest state,
    each temperature T gives::

        magnetization    m = (q · f - 1) / (q - 1), averaged over the sweeps
        susceptibility   χ = N · variance(m) / T

    A graph with communities has a superparamagnetic phase, in which the spins agree within each community and the
    communities are independent of each other.

    Parameters
    ----------
    G, states, couplings, weight, distance, seed, n_jobs, progress
        As in `pair_correlations`.
    temperatures : list of float, optional
        They are visited in rising order. By default there are 40, evenly spaced up to just beyond the temperature
        at which the clusters melt.
    sweeps : int
        Swendsen-Wang sweeps to average over at each temperature.

    Returns
    -------
    TemperatureScan
        The magnetization, susceptibility and clusters at each temperature, and the range of that phase.

    See Also
    --------
    draw_scan : Plot the result.
    pair_correlations : The correlation on each edge at one temperature.

    Notes
    -----
    One Markov chain runs through all the temperatures, starting from aligned spins. At each, two neighbours are linked
    if they share a Swendsen-Wang cluster in more than half of the sweeps. Each node is also linked to the neighbour
    with which it does so most often, if that is in more than 2.5% of them. The clusters are the connected components of
    those links.

    A cluster counts as large from 0.7 · √N nodes on, with that bound held between 3 and 100. A temperature belongs to
    the phase if large clusters hold more than half of the nodes, and the largest holds less than 90% of those.

    References
    ----------
    M. Blatt, S. Wiseman and E. Domany, "Superparamagnetic clustering of data", Physical Review Letters 76, 3251-3254,
    1996.

    Examples
    --------
    >>> import networkx as nx, nx_spmap
    >>> scan = nx_spmap.temperature_scan(nx.ring_of_cliques(3, 10), seed=1)
    >>> middle = scan.temperatures.searchsorted(sum(scan.phase) / 2)
    >>> scan.cluster_sizes[middle, :4].tolist()
    [10, 10, 10, 0]
    """
    states = check_states(states)
    sweeps = check_count("sweeps", sweeps)
    schedule = None if temperatures is None else _read_temperatures(temperatures)
    nodes, network = read_graph(G, weight, distance)
    with Workers(n_jobs) as workers:
        network = coupled(network, couplings, workers)
    sampler = Sampler(network, states, random_stream(read_seed(seed), "spins"))
    if schedule is None:
        schedule = _default_temperatures(sampler)

    count = len(schedule)
    require_memory(4.0 * count * len(nodes), f"labels at {count:,} temperatures", "ask for fewer")
    labels = np.empty((count, len(nodes)), dtype=np.int32)
    cluster_sizes = np.empty((count, _LISTED_CLUSTERS), dtype=int)
    magnetization = np.empty(count)
    susceptibility = np.empty(count)
    in_phase = np.empty(count, dtype=bool)
    sampler.align()
    with Progress("temperature_scan", count * sweeps, progress) as bar:
        for row, temperature in enumerate(schedule.tolist()):
            averages = measure(sampler, temperature, sweeps, bar)
            magnetization[row] = averages.magnetization
            susceptibility[row] = averages.susceptibility
            labels[row] = link_clusters(network, averages.coassociation)
            sizes = np.bincount(labels[row], minlength=_LISTED_CLUSTERS)
            cluster_sizes[row] = sizes[:_LISTED_CLUSTERS]
            in_phase[row] = _is_superparamagnetic(sizes)
    if temperatures is None:  # a graph that melts all at once may pass through large clusters at one fine step
        in_phase &= np.r_[in_phase[1:], False] | np.r_[False, in_phase[:-1]]
    return TemperatureScan(
        temperatures=schedule,
        magnetization=magnetization,
        susceptibility=susceptibility,
        cluster_sizes=cluster_sizes,
        labels=labels,
        nodes=list(nodes),
        phase=_longest_run(schedule, in_phase),
    )


def _read_temperatures(temperatures: Iterable[float]) -> Floats:
    if not isinstance(temperatures, Iterable):
        raise TypeError(f"temperatures must be a list of numbers, such as [{temperatures!r}]")
    checked = [check_number("each temperature", value, least=0) for value in temperatures]
    if not checked:
        raise ValueError("temperatures is empty; list at least one, or pass None to have them chosen")
    return np.sort(checked)


def _default_temperatures(sampler: Sampler) -> Floats:
    fractions = np.arange(1, _DEFAULT_TEMPERATURES + 1) / _DEFAULT_TEMPERATURES
    return fractions * _BEYOND_MELTING * melting_temperature(sampler)


def _is_superparamagnetic(sizes: Indices) -> bool:
    """Whether several large clusters hold most of the nodes. `sizes` lists all clusters, largest first."""
    nodes = sizes.sum()
    min_large_size = np.clip(0.7 * np.sqrt(nodes), 3, 100)
    in_large_clusters = sizes[sizes >= min_large_size].sum()
    return bool(in_large_clusters > 0.5 * nodes and sizes[0] < 0.9 * in_large_clusters)


def _longest_run(temperatures: Floats, marked: Mask) -> tuple[float, float] | None:
    """The first and the last temperature of the longest run of marked ones."""
    changes = np.diff(np.r_[0, marked, 0])
    starts = np.flatnonzero(changes > 0)
    stops = np.flatnonzero(changes < 0)
    if not len(starts):
        return None
    longest = np.argmax(stops - starts)
    return float(temperatures[starts[longest]]), float(temperatures[stops[longest] - 1])
