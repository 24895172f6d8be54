"""Hand a kernel to numba. Wherever this leans on numba's internals, a change in them costs only speed."""

import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from types import CellType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np

from nx_spmap._runtime import cache_files
from nx_spmap._runtime.fingerprints import closed_over, fingerprint, is_ours, names_used
from nx_spmap._runtime.jit import Kernel
from nx_spmap._runtime.progress import tell_watcher

_OPTIONS = {"nogil": True, "fastmath": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_HARMLESS_SETTINGS = {"NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS"}  # any other may change the machine code


def compile_lazily(kernel: Kernel) -> Any:
    if numba.config.DISABLE_JIT:
        return _interpreted(kernel.py_func)
    function = _linked(kernel.py_func)
    if kernel.inline:
        return numba.njit(inline="always", **_OPTIONS)(function)
    dispatcher = numba.njit(**_OPTIONS | {"fastmath": kernel.fastmath})(function)
    with suppress(Exception):
        dispatcher._cache = _Cache(kernel, dispatcher._cache)
    return dispatcher


def _interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*args: Any, **named: Any) -> Any:
        with np.errstate(all="ignore"):  # machine code wraps round in silence, and the random numbers rely on it
            return function(*args, **named)

    return call


def _linked(function: Any) -> Any:
    """A copy of the function in which every kernel that it names is numba's own object."""
    names = names_used(function.__code__)

    def resolved(value: Any) -> Any:
        if isinstance(value, ModuleType) and is_ours(value.__name__):
            module = ModuleType(value.__name__)
            vars(module).update({name: resolved(vars(value)[name]) for name in names if name in vars(value)})
            return module
        return value.compiled if isinstance(value, Kernel) and value.py_func is not function else value

    space = function.__globals__ | {
        name: resolved(function.__globals__[name]) for name in names if name in function.__globals__
    }
    cells = tuple(CellType(resolved(value)) for value in closed_over(function))
    copy = FunctionType(function.__code__, space, function.__name__, function.__defaults__, cells)
    # Machine code is linked by name, so each instance of a closure needs its own.
    copy.__qualname__ = function.__qualname__ + (f"_{fingerprint(closed_over(function))}" if cells else "")
    return copy


class _Cache:
    """In place of numba's cache, which overlooks changes in what a kernel calls and fails on a damaged file."""

    def __init__(self, kernel: Kernel, no_cache: Any) -> None:
        self._function, self._no_cache = kernel.py_func, no_cache
        tools = compile_lazily.__code__, _OPTIONS, numba.__version__, np.__version__
        self._version = fingerprint((kernel, tools), closures=False)
        self._instance = fingerprint(kernel)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._no_cache, name)

    def load_overload(self, signature: Any, context: Any, *_: Any, **__: Any) -> Any:
        with suppress(Exception):
            from numba.core import compiler, runtime

            if (stored := cache_files.load(self._entry(signature, context))) is not None:
                # Finished code needs only the memory manager; waking the whole compiler would take far longer.
                runtime.rtsys.initialize(context)
                return compiler.CompileResult._rebuild(context, *pickle.loads(stored))
        _explain_the_wait()
        return None

    def save_overload(self, signature: Any, result: Any, *_: Any, **__: Any) -> None:
        with suppress(Exception):
            from numba.core import serialize

            if not result.library.has_dynamic_globals:  # those are addresses in this process
                cache_files.save(self._entry(signature, result.target_context), serialize.dumps(result._reduce()))

    def _entry(self, signature: Any, context: Any) -> cache_files.Entry:
        settings = {name: value for name, value in os.environ.items() if name.startswith("NUMBA_")}
        machine = context.codegen().magic_tuple(), sorted(s for s in settings.items() if s[0] not in _HARMLESS_SETTINGS)
        variant = fingerprint((self._instance, list(map(_spelled_out, getattr(signature, "args", signature))), machine))
        return cache_files.Entry(self._function.__module__, self._function.__qualname__, self._version, variant)


def _spelled_out(kind: Any) -> Any:
    """A numba type with the fields of its named tuples, which its name leaves out."""
    parts = list(map(_spelled_out, kind)) if isinstance(kind, numba.types.BaseTuple) else []
    return str(kind), getattr(kind, "instance_class", None), parts


@cache
def _explain_the_wait() -> None:
    tell_watcher("nx_spmap: compiling for this machine; later runs skip this wait.")
