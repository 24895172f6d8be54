"""Run a kernel over a range on several threads, with results that do not depend on their number."""

import threading
from collections import deque
from collections.abc import Callable
from numbers import Integral
from queue import SimpleQueue
from typing import Any, Self

from nx_spmap._runtime.limits import usable_cores, usual_threads

# A chunk must outweigh waking a thread, yet end soon enough for Ctrl-C to be heard.
_SHORTEST_CHUNK_NS = 150_000
_LONGEST_CHUNK_NS = 100_000_000
_ENOUGH_CHUNKS = 16  # to even out the load; more threads than these would find nothing to do


def thread_count(n_jobs: int | None) -> int:
    """None heeds the environment's limits; -1 is every core, and -2 all but one, as in joblib."""
    if n_jobs is None:
        return usual_threads()
    if not isinstance(n_jobs, Integral) or n_jobs == 0:
        raise ValueError(f"n_jobs must be a number of threads, or None or -1 for all cores; got {n_jobs!r}")
    return min(int(n_jobs), _ENOUGH_CHUNKS) if n_jobs > 0 else max(usable_cores() + 1 + int(n_jobs), 1)


def _chunk_count(count: int, nanoseconds: float) -> int:
    chunks = 1  # a power of two divides evenly among the usual numbers of cores
    while chunks < _ENOUGH_CHUNKS and nanoseconds >= 2 * chunks * _SHORTEST_CHUNK_NS:
        chunks *= 2
    return max(min(max(chunks, int(nanoseconds / _LONGEST_CHUNK_NS)), count), 1)


class Workers:
    """A pool that lives for one public call, so that forks and concurrent callers share nothing.

    The standard library's pool refuses work once the main thread has ended.
    """

    def __init__(self, n_jobs: int | None = None) -> None:
        self.count = thread_count(n_jobs)
        self._helpers: list[threading.Thread] = []
        self._jobs: SimpleQueue[Callable[[], None] | None] = SimpleQueue()

    def run(self, task: Callable[..., Any], count: int, nanoseconds: float, *args: Any) -> list[Any]:
        """Call `task(start, stop, *args)` on chunks of `range(count)`; return the results in order.

        `nanoseconds` is a rough cost of the whole range on one core. The chunks depend on it and on
        `count` alone, so floats are added in the same order whatever the number of threads.
        """
        if nanoseconds < 2 * _SHORTEST_CHUNK_NS:
            return [task(0, count, *args)]
        job = _Job(task, count, _chunk_count(count, nanoseconds), args)
        for _ in range(self._hire(min(self.count, len(job.results)) - 1)):
            self._jobs.put(job.help)
        return job.lead()

    def _hire(self, wanted: int) -> int:
        while len(self._helpers) < wanted:
            helper = threading.Thread(target=self._serve, daemon=True)
            try:
                helper.start()
            except RuntimeError:  # the interpreter is ending, or the system has no thread left
                self.count = len(self._helpers) + 1
                return len(self._helpers)
            self._helpers.append(helper)
        return wanted

    def _serve(self) -> None:
        while (job := self._jobs.get()) is not None:
            job()
            del job  # or its arrays would live until the next one

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        for _ in self._helpers:
            self._jobs.put(None)
        while self._helpers:
            self._helpers.pop().join()


class _Job:
    """Each thread takes the next chunk that is left. The caller waits only for chunks that were taken."""

    def __init__(self, task: Callable[..., Any], count: int, chunks: int, args: tuple[Any, ...]) -> None:
        self._chunk = lambda chunk: task(count * chunk // chunks, count * (chunk + 1) // chunks, *args)
        self._waiting = iter(range(chunks))
        self._finished: SimpleQueue[BaseException | None] = SimpleQueue()
        self.results: list[Any] = [None] * chunks

    def help(self) -> None:
        for chunk in self._waiting:
            try:
                self.results[chunk] = self._chunk(chunk)
            except BaseException as error:
                self._finished.put(error)
                return
            self._finished.put(None)

    def lead(self) -> list[Any]:
        left = len(self.results)
        try:
            for chunk in self._waiting:
                self.results[chunk] = self._chunk(chunk)
                left -= 1
            for _ in range(left):
                if (error := self._finished.get()) is not None:
                    raise error
        finally:
            deque(self._waiting, maxlen=0)  # after Ctrl-C or an error, leave the helpers nothing to take
        return self.results
