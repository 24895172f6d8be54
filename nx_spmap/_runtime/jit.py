"""The decorators of kernels. numba is imported when the first kernel is called, so a call that needs none is quick."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


class Kernel:
    """A function that is compiled, or loaded from the cache, when first called. `py_func` is its plain Python."""

    fastmath = True

    def __init__(self, function: Any, inline: bool = False) -> None:
        functools.update_wrapper(self, function)
        self.py_func, self.inline = function, inline

    @property
    def compiled(self) -> Any:
        """numba's dispatcher. Threads that race to make it all get the same one."""
        if "_compiled" not in vars(self):
            from nx_spmap._runtime.compiling import compile_lazily

            vars(self).setdefault("_compiled", compile_lazily(self))
        return vars(self)["_compiled"]

    def __call__(self, *args: Any, **named: Any) -> Any:
        return self.compiled(*args, **named)


def kernel(function: Function) -> Function:
    """Compile on first call, release the GIL, and cache the machine code where a folder is writable.

    Fast maths lets sums vectorise. In return a kernel must never meet NaN or infinity.
    """
    return cast(Function, Kernel(function))


def inlined(function: Function) -> Function:
    """A formula that is written out inside each kernel that calls it, so that the kernel's loop still vectorises."""
    return cast(Function, Kernel(function, inline=True))
