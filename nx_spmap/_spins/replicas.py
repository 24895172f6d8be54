"""Replicas: independent coolings of the crowded model, from disorder to a state of low energy."""

import threading
from collections.abc import Iterator

import numpy as np

from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array
from nx_spmap._spins.blocks import Blocks

# A heat for each pass: T over the random field on a spin. Longer or hotter schedules find no better states.
_NUCLEATE = np.zeros(2)
_QUENCH = np.zeros(3)
_ANNEAL = np.array([0.17, 0.1, 0, 0, 0])
_SLOTS_PER_CALL = 30_000_000  # Ctrl-C is heard between calls
_SLOT_NS = 50.0  # a replica's cost for each slot of the adjacency
_SCATTERED = 20_000  # spins that fit the processor's cache; more are visited in short runs
_LONGEST_RUN = 16


class Cooler:
    """Makes replicas, several at once. Each has its own stream, so threads change nothing."""

    def __init__(self, random: np.random.Generator, workers: Workers, progress: Progress) -> None:
        self._random, self._workers, self._progress = random, workers, progress
        self._abandoned = threading.Event()

    def replicas(self, spins: Blocks, crowdings: Array) -> list[Array]:
        """Each node's state in one replica for each of the factors on γ."""
        seeds, caller = self._random.integers(2**63, size=len(crowdings)), threading.current_thread()

        def cool(start: int, stop: int) -> list[Array]:
            states = []
            for seed, crowding in zip(seeds[start:stop], crowdings[start:stop], strict=True):
                try:
                    states.append(self._cooled(spins.crowded(crowding), _ANNEAL, np.random.default_rng(seed)))
                    self._progress.advance(int(threading.current_thread() is caller))
                except BaseException:
                    self._abandoned.set()
                    raise
            return states

        self._progress.expect(-(-len(crowdings) // self._workers.count))
        cost = _SLOT_NS * len(spins.neighbors) * len(crowdings)
        return [states for chunk in self._workers.run(cool, len(crowdings), cost) for states in chunk]

    def shuffled(self, values: Array) -> Array:
        return self._random.permutation(values)

    def thinning(self, spins: Blocks, crowdings: Array) -> Iterator[tuple[Array, Blocks]]:
        """One replica under a falling γ. After each: the new block of each old one, and the blocks at γ = 1."""
        for crowding in crowdings:
            states = np.arange(len(spins.shares), dtype=np.uint32)
            order = _visiting_order(len(states), self._random)
            self._draw(spins.crowded(crowding), states, order, _QUENCH, self._random)
            labels, spins = spins.frozen(states)
            yield labels, spins

    def _cooled(self, blocks: Blocks, heats: Array, random: np.random.Generator) -> Array:
        """Single spins order into small domains; those freeze and turn as blocks; then the walls feel the `heats`."""
        count = len(blocks.strengths)
        states, order = np.arange(count, dtype=np.uint32), _visiting_order(count, random)
        self._draw(blocks, states, order, _NUCLEATE, random)
        labels, larger = blocks.frozen(states)
        if len(larger.strengths) == count or self._abandoned.is_set():
            return labels
        states = self._cooled(larger, _QUENCH, random)[labels] if len(larger.neighbors) else labels
        self._draw(blocks, states, order, heats, random)
        return states

    def _draw(self, blocks: Blocks, states: Array, order: Array, heats: Array, random: np.random.Generator) -> None:
        restless, passes = np.ones(len(states), dtype=bool), _SLOTS_PER_CALL // (len(blocks.neighbors) + 1) + 1
        for first in range(0, len(heats), passes):
            key = random.bit_generator.random_raw() >> 33
            if self._abandoned.is_set() or not blocks.draw(states, order, restless, heats[first:][:passes], key):
                return


def _visiting_order(count: int, random: np.random.Generator) -> Array:
    run = min(count // _SCATTERED + 1, _LONGEST_RUN)
    order = random.permutation(-(-count // run)).astype(np.uint32)
    if run == 1:
        return order
    order = (order[:, None] * np.uint32(run) + np.arange(run, dtype=np.uint32)).ravel()
    return order[order < count]
