"""Progress bars, and messages that only a person at a terminal or notebook should see."""

import os
import sys
import time
from functools import cache
from typing import Any, Self

_QUIET_SECONDS = 2.0  # a shorter wait needs no progress bar


def is_interactive() -> bool:
    """Whether stderr leads to a terminal or a notebook, rather than to a log or a pipe."""
    ipython = sys.modules.get("IPython")
    if ipython is not None and hasattr(ipython.get_ipython(), "kernel"):
        return True
    try:
        return sys.stderr.isatty()
    except (AttributeError, OSError, ValueError):
        return False


def print_if_interactive(message: str) -> None:
    if is_interactive() and _stderr_is_open():
        print(message, file=sys.stderr)


class Progress:
    """A progress bar of `total` steps, for use in a `with` block.

    It appears at once if `show` is True, and never if it is False. With None it appears after two seconds, and only in
    a terminal or a notebook.
    """

    def __init__(self, label: str, total: int, show: bool | None = None) -> None:
        self._label = label
        self._total = total
        self._done = 0
        self._enabled = is_interactive() if show is None else bool(show)
        delay = 0 if show else _QUIET_SECONDS
        self._due = time.monotonic() + delay
        self._bar: Any = None

    def expect(self, steps: int) -> None:
        """Add steps to the total."""
        self._total += steps
        if self._bar is not None:
            self._bar.total = self._total

    def advance(self, steps: int = 1) -> None:
        """Count steps as done. With 0 steps, this only lets the bar appear if it is due."""
        self._done += steps
        if self._bar is not None:
            self._bar.update(steps)
        elif self._enabled and time.monotonic() >= self._due:
            self._show()

    def _show(self) -> None:
        self._enabled = _stderr_is_open()
        if self._enabled:
            self._bar = _bar_class()(desc=self._label, total=self._total, initial=self._done, leave=False, miniters=0)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._bar is not None:
            self._bar.close()


@cache
def _bar_class() -> Any:
    """A subclass of tqdm that leaves the process as it found it."""
    from tqdm.std import TqdmDefaultWriteLock, tqdm

    class Bar(tqdm):
        # tqdm's monitor thread would outlive the call. It only corrects a guessed `miniters`, and we give ours.
        monitor_interval = 0

    # tqdm's default lock includes a multiprocessing lock, and making one fixes the start method for good.
    # The other half of it, a lock between threads, still keeps our bars and the caller's from interleaving.
    Bar.set_lock(TqdmDefaultWriteLock.th_lock)
    return Bar


def _stderr_is_open() -> bool:
    try:
        sys.stderr.write("")
        if sys.stderr is sys.__stderr__:
            os.fstat(2)
    except (AttributeError, OSError, ValueError):
        return False
    return True
