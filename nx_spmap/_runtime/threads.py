"""Run a kernel over a range on several threads, with results that do not depend on their number."""

import threading
from collections.abc import Callable
from numbers import Integral
from queue import SimpleQueue
from typing import Any, Self, TypeAlias

from nx_spmap._runtime.limits import default_threads, usable_cores

_SHORTEST_CHUNK_NS = 150_000  # a shorter chunk does not repay waking a thread
_LONGEST_CHUNK_NS = 100_000_000  # Ctrl-C is noticed only between chunks
_ENOUGH_CHUNKS = 16  # to even out the load; more threads than this would find nothing to do

_Outcomes: TypeAlias = SimpleQueue[BaseException | None]  # None for each chunk that is done, or a thread's error


def thread_count(n_jobs: int | None) -> int:
    """Read `n_jobs`. None follows the environment's limits; -1 is every core, and -2 all but one, as in joblib."""
    if n_jobs is None:
        return default_threads()
    if not isinstance(n_jobs, Integral) or n_jobs == 0:
        raise ValueError(f"n_jobs must be a number of threads, or None or -1 for all cores; got {n_jobs!r}")
    if n_jobs > 0:
        return min(int(n_jobs), _ENOUGH_CHUNKS)
    return max(usable_cores() + 1 + int(n_jobs), 1)


class Workers:
    """A thread pool that lives for one public call, so that forked processes and concurrent callers share nothing.

    We do not use `concurrent.futures`, because it refuses work in a thread that outlives the main one. Its `map` also
    took 180 µs to hand out 16 chunks, against 15 µs here, though that does not show in the time of a whole layout.
    """

    def __init__(self, n_jobs: int | None = None) -> None:
        self.count = thread_count(n_jobs)  # including the calling thread
        self._threads: list[threading.Thread] = []
        self._jobs: SimpleQueue[tuple[Callable[[], None], _Outcomes] | None] = SimpleQueue()

    def run(self, task: Callable[..., Any], count: int, nanoseconds: float, *args: Any) -> list[Any]:
        """Call `task(start, stop, *args)` on chunks of `range(count)`, and return the results in order.

        `nanoseconds` is the rough cost of the whole range on one core. The chunks depend only on it and on `count`,
        so floats are added in the same order whatever the number of threads.
        """
        if nanoseconds < 2 * _SHORTEST_CHUNK_NS:
            return [task(0, count, *args)]
        chunks = _chunk_count(count, nanoseconds)
        waiting = iter(range(chunks))
        results: list[Any] = [None] * chunks
        outcomes: _Outcomes = SimpleQueue()

        def take_chunks() -> None:
            """Each thread takes the next chunk that is left, so none waits for a late starter."""
            try:
                for chunk in waiting:
                    results[chunk] = task(count * chunk // chunks, count * (chunk + 1) // chunks, *args)
                    outcomes.put(None)
            finally:
                list(waiting)  # after Ctrl-C or an error, leave the other threads no chunk to take

        for _ in range(self._start_threads(min(self.count, chunks) - 1)):
            self._jobs.put((take_chunks, outcomes))
        take_chunks()
        for _ in range(chunks):
            error = outcomes.get()
            if error is not None:
                raise error
        return results

    def _start_threads(self, wanted: int) -> int:
        """Grow the pool to `wanted` threads if the system allows it, and return how many of those there are."""
        while len(self._threads) < wanted:
            thread = threading.Thread(target=self._serve, daemon=True)
            try:
                thread.start()
            except RuntimeError:  # the interpreter is shutting down, or the system has no thread left
                self.count = len(self._threads) + 1
                return len(self._threads)
            self._threads.append(thread)
        return wanted

    def _serve(self) -> None:
        for take_chunks, outcomes in iter(self._jobs.get, None):
            try:
                take_chunks()
            except BaseException as error:
                outcomes.put(error)
            del take_chunks  # or its arrays would stay alive until the next job comes

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        for _ in self._threads:
            self._jobs.put(None)
        while self._threads:
            self._threads.pop().join()


def _chunk_count(count: int, nanoseconds: float) -> int:
    chunks = 1  # a power of two divides evenly among the usual numbers of cores
    while chunks < _ENOUGH_CHUNKS and nanoseconds >= 2 * chunks * _SHORTEST_CHUNK_NS:
        chunks *= 2
    chunks = max(chunks, int(nanoseconds / _LONGEST_CHUNK_NS))
    return max(min(chunks, count), 1)
