"""Tell the progress bar and the caller's callback about each step of a layout."""

from collections.abc import Callable

from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.types import Callback, Floats, Positions


class Watcher:
    """`to_positions` turns an array of points into the `pos` of `callback(step, pos)`."""

    def __init__(
        self, progress: Progress, callback: Callback | None, to_positions: Callable[[Floats], Positions]
    ) -> None:
        if callback is not None and not callable(callback):
            raise TypeError(f"callback must be a function of (step, pos), or None; got {callback!r}")
        self.progress = progress
        self._callback = callback
        self._to_positions = to_positions
        self._steps = 0

    def step(self, current_points: Callable[[], Floats]) -> None:
        """Count one step. `current_points` gives the map of all nodes, and is called only if there is a callback."""
        self.progress.advance()
        if self._callback is not None:
            self._callback(self._steps, self._to_positions(current_points()))
        self._steps += 1
