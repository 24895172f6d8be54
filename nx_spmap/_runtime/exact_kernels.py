"""Kernels that give the same bits compiled or interpreted, so that a small job need not wait for the compiler."""

import time
from typing import Any, cast

import numpy as np

from nx_spmap._runtime.jit import Function, Kernel

_MAX_INTERPRETED_ITEMS = 3_000  # the interpreter gets through a job of this size in about a second
_MAX_INTERPRETED_SECONDS = 1.0  # about what compiling one kernel costs


class ExactKernel(Kernel):
    """A kernel that runs as plain Python until compiling it is worth the wait.

    It is compiled as soon as an argument has more than 3,000 items, or its calls in this process have taken more than
    a second of CPU time in all. From then on every call is compiled. So even a small graph may wait for the compiler
    once, if it is dense or if the process has handled many graphs before it. The result is the same either way.
    """

    fastmath = False
    interpreted_seconds = 0.0

    def __call__(self, *args: Any) -> Any:
        if self._is_worth_compiling(args):
            return self.compiled(*args)
        started = time.thread_time()
        result = self.interpret(*args)
        self.interpreted_seconds += time.thread_time() - started
        return result

    def interpret(self, *args: Any) -> Any:
        """Run the function as plain Python."""
        # A memoryview yields Python's own numbers, which are several times quicker than numpy's scalars.
        views = [value.data if isinstance(value, np.ndarray) else value for value in args]
        return self.py_func(*views)

    def _is_worth_compiling(self, args: tuple[Any, ...]) -> bool:
        if self.dispatcher is not None or self.interpreted_seconds > _MAX_INTERPRETED_SECONDS:
            return True
        return max(map(np.size, args)) > _MAX_INTERPRETED_ITEMS


def exact_kernel(function: Function) -> Function:
    """Make an `ExactKernel`.

    The function must take only numbers and flat arrays, call no other kernel, compute in float64 and never overflow.
    """
    return cast(Function, ExactKernel(function))
