"""The one progress reporter."""

import os
import sys
import time
from typing import Any, Self

_QUIET_SECONDS = 2.0  # a shorter wait needs no explaining


def _stderr_is_open() -> bool:
    try:
        sys.stderr.write("")
        if sys.stderr is sys.__stderr__:
            os.fstat(2)
    except (AttributeError, OSError, ValueError):
        return False
    return True


def someone_is_watching() -> bool:
    """Whether messages reach a terminal or a notebook, rather than a log or a pipe."""
    ipython = sys.modules.get("IPython")
    if ipython is not None and hasattr(ipython.get_ipython(), "kernel"):
        return True
    try:
        return sys.stderr.isatty()
    except (AttributeError, OSError, ValueError):
        return False


def tell_watcher(message: str) -> None:
    if someone_is_watching() and _stderr_is_open():
        print(message, file=sys.stderr)


class Progress:
    """A bar of `total` steps: shown at once if `show`, never if it is False, and on long runs if None."""

    def __init__(self, label: str, total: int, show: bool | None = None) -> None:
        self._label, self._total, self._done = label, total, 0
        self._enabled = someone_is_watching() if show is None else bool(show)
        self._due = time.monotonic() + (0 if show else _QUIET_SECONDS)
        self._bar: Any = None

    def expect(self, steps: int) -> None:
        """Add steps to the total."""
        self._total += steps
        if self._bar is not None:
            self._bar.total = self._total

    def advance(self, steps: int = 1) -> None:
        self._done += steps
        if self._bar is not None:
            self._bar.update(steps)
        elif self._enabled and time.monotonic() >= self._due:
            self._show()

    def _show(self) -> None:
        self._enabled = _stderr_is_open()
        if self._enabled:
            from tqdm import tqdm

            self._bar = tqdm(desc=self._label, total=self._total, initial=self._done, leave=False)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._bar is not None:
            self._bar.close()
