"""Replicas: independent runs of the spins through falling resolutions, from small communities to large ones."""

import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._spins.contraction import common_refinement, contract, numbered_from_zero
from nx_spmap._spins.swendsen_wang import SpinGraph, Spins, spin_graph

REPLICAS = 8  # twice as many find no more
_MANY_EDGES = 100_000  # a larger graph gets half the replicas, which loses a few of its small communities
_TEMPERATURE = 0.55  # in mean couplings; at 0.4 sparse blocks stick in poor partitions, and at 0.75 they melt
_BOND_SHARE = 0.05  # with twice as much, bonds tie the nodes of sparse blocks to the wrong side
_SLIGHT_BOND_SHARE = 1e-6  # at T = 0 it bonds every community into one cluster, and leaves the couplings as they are
_SETTLED = 0.002  # of all the couplings; sweeps go on while each lowers the energy by more
_MOST_SWEEPS = 30  # at one resolution
_LOWEST_RESOLUTION = 0.002  # γ; communities that are still apart here become the children of their component
_REMEMBERED_STEPS = 3  # spins that were together in so many are contracted; with 2, sparse blocks keep wrong nodes
_NANOSECONDS_PER_SLOT = 200.0  # of a whole replica


class Samples(NamedTuple):
    """What the replicas found. From each step of a replica to the next, the resolution halves."""

    graph: SpinGraph
    edge_of_slot: Indices  # the edge behind each entry of the graph's `neighbors`
    highest_resolution: float  # γ at the first step
    partitions: list[list[Indices]]  # for each replica, its labels at each step
    joining_steps: Floats  # for each edge, the step from which its ends stay together, as a mean over the replicas


def sample_partitions(
    network: Network, components: Indices, random: np.random.Generator, workers: Workers, progress: Progress
) -> Samples:
    """Run the replicas on a network whose weights are the couplings. Threads do not change the result."""
    # Each component has units of its own: its mean coupling is 1, and its energy is minus its own modularity.
    edge_components = components[network.heads]
    mean_couplings = np.bincount(edge_components, network.weights) / np.bincount(edge_components)
    network = network._replace(weights=network.weights / mean_couplings[edge_components])
    strengths = network.node_sums(network.weights)
    strengths /= np.sqrt(np.bincount(components, strengths))[components]
    graph, edge_of_slot = spin_graph(network, strengths)
    resolutions = _falling_resolutions(network, strengths, components)
    count = REPLICAS if len(network.heads) <= _MANY_EDGES else REPLICAS // 2
    last_component = components.max()
    generators = random.spawn(count)
    caller = threading.current_thread()
    interrupted = threading.Event()

    def run_replica(replica: int) -> tuple[list[Indices], Indices]:
        # The replicas are staggered, so that together they fill the octave between two steps.
        staggered = resolutions / 2 ** (replica / count)
        partitions = []
        for partition in anneal(graph, staggered, _TEMPERATURE, generators[replica]):
            partitions.append(partition)
            progress.advance(int(threading.current_thread() is caller))
            if interrupted.is_set() or partition.max() == last_component:  # nothing is left to merge
                break
        return partitions, joining_steps(network, partitions)

    def run_replicas(start: int, stop: int) -> list[tuple[list[Indices], Indices]]:
        return [run_replica(replica) for replica in range(start, stop)]

    progress.expect(len(resolutions) * count // workers.count)
    try:
        chunks = workers.run(run_replicas, count, _NANOSECONDS_PER_SLOT * len(graph.neighbors) * count)
    finally:
        interrupted.set()  # after Ctrl-C, the other threads stop at their next step
    partitions, steps = zip(*(result for chunk in chunks for result in chunk), strict=True)
    return Samples(graph, edge_of_slot, resolutions[0], list(partitions), np.mean(steps, axis=0))


def anneal(graph: SpinGraph, resolutions: Floats, temperature: float, random: np.random.Generator) -> Iterator[Indices]:
    """One replica: its partition at each of the falling resolutions, each sampled from the one before."""
    least_drop = _SETTLED * float(graph.couplings.sum(dtype=np.float64)) / 2
    spins = Spins(graph, np.arange(graph.size), random)
    spin_of_node: Indices = np.arange(graph.size, dtype=np.uint32)
    recent: list[Indices] = []
    for resolution in resolutions.tolist():
        _settle(spins, resolution, temperature, least_drop)
        labels = numbered_from_zero(spins.states)
        community_count = int(labels.max()) + 1
        yield labels.astype(np.min_scalar_type(community_count)).take(spin_of_node)

        # Spins that have long been together turn as one from now on. It pays once that halves their number.
        recent = [*recent, labels][-_REMEMBERED_STEPS:]
        if len(recent) == _REMEMBERED_STEPS and 4 * community_count <= len(labels):
            blocks, representatives = common_refinement(recent)
            if 2 * len(representatives) <= len(labels):
                recent = [earlier.take(representatives) for earlier in recent]
                spins = Spins(contract(spins.graph, blocks), recent[-1], random)
                spin_of_node = blocks.take(spin_of_node)


def _settle(spins: Spins, resolution: float, temperature: float, least_drop: float) -> None:
    """A cold sweep lets whole communities merge. Warm sweeps then let their boundaries find their places."""
    spins.sweep(resolution, 0, _SLIGHT_BOND_SHARE)
    for _ in range(_MOST_SWEEPS):
        if spins.sweep(resolution, temperature, _BOND_SHARE) <= least_drop:
            return


def joining_steps(network: Network, partitions: list[Indices]) -> Indices:
    """For each edge, the step after the last at which its ends differ. To have met earlier by chance does not count."""
    steps = np.zeros(len(network.heads), dtype=np.uint8)
    heads = network.heads.astype(np.intp)
    tails = network.tails.astype(np.intp)
    for step, labels in enumerate(partitions, start=1):
        is_cut = labels.take(heads) != labels.take(tails)
        np.maximum(steps, is_cut * np.uint8(step), out=steps)
    return steps


def _falling_resolutions(network: Network, strengths: Floats, components: Indices) -> Floats:
    """γ falls by octaves, from where typical neighbours have just joined to where only near-components stay apart."""
    joining_resolutions = network.weights / (strengths[network.heads] * strengths[network.tails])
    # A geometric mean over the nodes, since one large clique can hold most of the edges.
    log_means = np.bincount(components, np.log(network.node_means(joining_resolutions))) / np.bincount(components)
    highest = np.exp(log_means.max()) / 2
    return highest / 2 ** np.arange(np.log2(highest / _LOWEST_RESOLUTION))
