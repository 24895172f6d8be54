"""Kernels that give the same bits compiled or interpreted, so that a small job need not wait for the compiler."""

import time
from typing import Any, cast

import numpy as np

from nx_spmap._runtime.jit import Function, Kernel

_LONGEST_ARRAY = 3_000  # items; the interpreter gets through a job of this size in about a second
_PATIENCE = 1.0  # seconds of interpreting for each kernel: about what compiling it would have cost


class ExactKernel(Kernel):
    """Interpreted while its jobs are small and their sum is short; compiled from then on."""

    fastmath = False
    interpreted_seconds = 0.0

    def __call__(self, *args: Any) -> Any:
        if (
            "_compiled" in vars(self)
            or self.interpreted_seconds > _PATIENCE
            or max(map(np.size, args)) > _LONGEST_ARRAY
        ):
            return self.compiled(*args)
        start = time.thread_time()
        result = self.interpret(*args)
        self.interpreted_seconds += time.thread_time() - start
        return result

    def interpret(self, *args: Any) -> Any:
        """A memoryview gives Python's own numbers, which are several times quicker than numpy's."""
        return self.py_func(*(value.data if isinstance(value, np.ndarray) else value for value in args))


def exact_kernel(function: Function) -> Function:
    """For a function of numbers and flat arrays that calls no kernel, reckons in float64 and never overflows."""
    return cast(Function, ExactKernel(function))
