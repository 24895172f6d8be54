"""The description of a kernel, from which it is compiled and its cache files are named."""

import functools
from typing import Any, cast


class KernelSource:
    """A Python function, `py_func`, together with the options under which numba is to compile it."""

    fastmath = True
    dispatcher: Any = None  # numba's object for the function, once `compiling.dispatcher_for` has made it

    def __init__(self, function: Any, inline: bool = False) -> None:
        if function.__closure__:  # the key of its cache file would miss the values that it captures
            raise TypeError(f"the kernel {function.__qualname__} is a closure; pass what it captures as arguments")
        functools.update_wrapper(cast(Any, self), function)
        self.py_func = function
        self.inline = inline
