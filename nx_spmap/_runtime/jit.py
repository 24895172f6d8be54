"""The decorators that turn a function into a kernel, which numba compiles when it is first called.

numba itself is imported only then, so a call that needs no kernel does not pay for that import.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from nx_spmap._runtime.kernel_source import KernelSource

Function = TypeVar("Function", bound=Callable[..., Any])


class Kernel(KernelSource):
    """A function that is compiled, or loaded from the cache, on its first call."""

    @property
    def compiled(self) -> Any:
        """numba's dispatcher for the function."""
        if self.dispatcher is not None:
            return self.dispatcher
        from nx_spmap._runtime.compiling import dispatcher_for

        return dispatcher_for(self)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.compiled(*args, **kwargs)


def kernel(function: Function) -> Function:
    """Compile the function on its first call, and cache the machine code if a folder is writable.

    The kernel releases the GIL. It uses fast maths, which lets sums vectorise, so it must never meet NaN or infinity.
    It must be no closure, and must call other kernels by their own names, and not through their modules.
    """
    return cast(Function, Kernel(function))


def inlined(function: Function) -> Function:
    """Write the function out inside each kernel that calls it, so that the kernel's loop still vectorises."""
    return cast(Function, Kernel(function, inline=True))
