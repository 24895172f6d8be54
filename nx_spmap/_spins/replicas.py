"""Replicas: independent runs of the Potts spins through a resolution sweep, from small communities to large ones."""

import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices
from nx_spmap._spins.blocks import Configuration, SpinGraph

REPLICAS = 8  # half as many lose a fifth of the small communities, and more find no more
_TEMPERATURE = 0.6  # in mean couplings; colder spins stick in poor partitions of noisy networks, and hotter ones blur
_PASSES = 3  # for each relaxation; more lower the energy, but find the same communities
_LOWEST_RESOLUTION = 0.005  # γ; two halves that are still apart here have persisted long enough to be real

# These change only the speed.
_NANOSECONDS_PER_SLOT = 150.0  # of a whole replica
_SPINS_IN_CACHE = 20_000  # more spins are visited in short runs, so that memory is read in order


class Samples(NamedTuple):
    """What the replicas found. From each step of the sweep to the next, the resolution halves."""

    partitions: list[Indices]  # one for each step of each replica, with labels from 0
    octaves_cut: Floats  # for each edge, the number of steps at which its ends differ, as a mean over the replicas
    highest_resolution: float  # λ at the first step


def sample_partitions(network: Network, random: np.random.Generator, workers: Workers, progress: Progress) -> Samples:
    """Run the replicas on a network whose weights are the couplings. Threads do not change the result."""
    graph, edge_of_slot = spin_graph(network)
    resolutions = _resolution_sweep(network)
    temperature = _TEMPERATURE * network.weights.mean()
    generators = random.spawn(REPLICAS)
    caller = threading.current_thread()
    interrupted = threading.Event()

    def run_replicas(start: int, stop: int) -> tuple[list[Indices], Indices]:
        partitions = []
        times_cut = np.zeros(len(graph.neighbors), dtype=np.uint16)
        for replica in range(start, stop):
            # The replicas are staggered, so that together they fill the octave between two steps.
            staggered = resolutions / 2 ** (replica / REPLICAS)
            own_times_cut = np.zeros(len(graph.neighbors), dtype=np.uint8)
            for partition in sweep(graph, staggered, temperature, generators[replica], own_times_cut):
                if interrupted.is_set():
                    break
                partitions.append(partition)
                progress.advance(int(threading.current_thread() is caller))
            times_cut += own_times_cut
        return partitions, times_cut

    progress.expect(len(resolutions) * REPLICAS // workers.count)
    try:
        results = workers.run(run_replicas, REPLICAS, _NANOSECONDS_PER_SLOT * len(graph.neighbors) * REPLICAS)
    finally:
        interrupted.set()  # after Ctrl-C, the other threads stop at their next step

    all_partitions = [partition for partitions, _ in results for partition in partitions]
    octaves_cut = np.empty(len(network.heads))
    octaves_cut[edge_of_slot] = sum(times_cut for _, times_cut in results) / REPLICAS
    return Samples(all_partitions, octaves_cut, resolutions[0])


def spin_graph(network: Network) -> tuple[SpinGraph, Indices]:
    """A spin for each node, and the number of the edge behind each entry of the graph's `neighbors`."""
    starts, neighbors, edge_of_slot = network.adjacency()
    couplings = network.weights.astype(np.float32)[edge_of_slot]
    strengths = network.node_sums(network.weights)
    return SpinGraph(starts.astype(np.uint32), neighbors.view(np.uint32), couplings, strengths), edge_of_slot


def sweep(
    graph: SpinGraph,
    resolutions: Floats,
    temperature: float,
    random: np.random.Generator,
    times_cut: Indices | None = None,
) -> Iterator[Indices]:
    """One replica: its partition at each of the falling `resolutions` λ, each found from the one before."""
    spins = Configuration(graph, _visiting_order(graph.size, random))
    blocks = graph
    for resolution in resolutions.tolist():
        # A single spin cannot merge two communities, so first they turn as blocks, as in the Louvain method.
        block_spins = Configuration(blocks, _visiting_order(blocks.size, random))
        block_spins.relax(resolution, 0, _PASSES, key=0)
        spins.states = block_spins.states.take(spins.states)

        # Then the single spins feel the temperature, and the boundaries find their places.
        spins.relax(resolution, temperature, _PASSES, key=random.bit_generator.random_raw() >> 33)
        blocks = spins.freeze(times_cut)
        yield spins.states.astype(np.min_scalar_type(blocks.size))


def _resolution_sweep(network: Network) -> Floats:
    """λ falls by octaves, from where two typical neighbours do not yet join to where only near-components part."""
    strengths = network.node_sums(network.weights)
    joining_resolutions = network.weights / (strengths[network.heads] * strengths[network.tails])
    # A mean over the nodes, since one large clique can hold most of the edges.
    highest = 2 * network.node_means(joining_resolutions).mean()
    lowest = _LOWEST_RESOLUTION / strengths.sum()
    return highest / 2 ** np.arange(np.log2(highest / lowest))


def _visiting_order(size: int, random: np.random.Generator) -> Indices:
    run_length = size // _SPINS_IN_CACHE + 1
    if run_length == 1:
        return random.permutation(size)
    run_starts = run_length * random.permutation(size // run_length + 1)
    order = np.add.outer(run_starts, np.arange(run_length)).ravel()
    return order[order < size]
