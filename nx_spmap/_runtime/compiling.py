"""Hand a kernel to numba. This is the only module that uses numba's internals; if they change, only speed is lost."""

import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from types import FunctionType
from typing import Any

import numba
import numpy as np

from nx_spmap._runtime import cache_files
from nx_spmap._runtime.fingerprints import fingerprint, named_globals
from nx_spmap._runtime.kernel_source import KernelSource
from nx_spmap._runtime.progress import print_if_interactive

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_HARMLESS_SETTINGS = {"NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS"}  # any other may change the machine code


def dispatcher_for(source: KernelSource) -> Any:
    """Return numba's object for a kernel. It compiles the kernel, or loads it from the cache, when it is called."""
    if source.dispatcher is None:
        # setdefault is atomic, so threads that race to make a dispatcher all end up with the same one.
        vars(source).setdefault("dispatcher", _new_dispatcher(source))
    return source.dispatcher


def _new_dispatcher(source: KernelSource) -> Any:
    if numba.config.DISABLE_JIT:
        return _without_overflow_warnings(source.py_func)
    function = _link_callees(source.py_func)
    if source.inline:
        return numba.njit(inline="always", fastmath=source.fastmath, **_OPTIONS)(function)
    dispatcher = numba.njit(fastmath=source.fastmath, **_OPTIONS)(function)
    with suppress(Exception):
        dispatcher._cache = _Cache(source, dispatcher._cache)
    return dispatcher


def _without_overflow_warnings(function: Callable[..., Any]) -> Callable[..., Any]:
    """Machine code lets integers wrap round in silence, and the random numbers rely on that."""

    def call(*args: Any, **kwargs: Any) -> Any:
        with np.errstate(all="ignore"):
            return function(*args, **kwargs)

    return call


def _link_callees(function: Any) -> Any:
    """Copy a function, with numba's dispatcher in place of each kernel that it names. numba can call only those."""
    linked_globals = dict(function.__globals__)
    for name, value in named_globals(function).items():
        if isinstance(value, KernelSource) and value.py_func is not function:
            linked_globals[name] = dispatcher_for(value)
    return FunctionType(function.__code__, linked_globals, function.__name__, function.__defaults__)


class _Cache:
    """Takes the place of numba's `cache=True`, under the names of the methods that a dispatcher calls.

    numba 0.68's own cache keeps running the old code after an edit to a callee in another file. It raises on a
    truncated file, on a full disk, and when no folder is writable. It is also slower to load: with a warm cache, a new
    process took 1.25 s of CPU time to map a graph of 1,000 nodes, against 0.85 s with this class.
    """

    def __init__(self, source: KernelSource, null_cache: Any) -> None:
        self._function = source.py_func
        self._null_cache = null_cache
        toolchain = (_new_dispatcher.__code__, _OPTIONS, numba.__version__, np.__version__)
        self._version = fingerprint((source, toolchain))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._null_cache, name)

    def load_overload(self, signature: Any, context: Any, *_: Any, **__: Any) -> Any:
        """Return the compiled kernel for these argument types, or None to have numba compile it."""
        with suppress(Exception):
            from numba.core import compiler, runtime

            stored = cache_files.load(self._entry(signature, context))
            if stored is not None:
                # Finished code needs only numba's memory manager. Starting the whole compiler takes far longer.
                runtime.rtsys.initialize(context)
                return compiler.CompileResult._rebuild(context, *pickle.loads(stored))
        _announce_compilation()
        return None

    def save_overload(self, signature: Any, result: Any, *_: Any, **__: Any) -> None:
        with suppress(Exception):
            from numba.core import serialize

            if result.library.has_dynamic_globals:  # those are addresses, and valid only in this process
                return
            entry = self._entry(signature, result.target_context)
            cache_files.save(entry, serialize.dumps(result._reduce()))

    def _entry(self, signature: Any, context: Any) -> cache_files.Entry:
        argument_types = [_describe_type(numba_type) for numba_type in getattr(signature, "args", signature)]
        processor = context.codegen().magic_tuple()
        variant = fingerprint((argument_types, processor, _numba_settings()))
        return cache_files.Entry(self._function.__module__, self._function.__qualname__, self._version, variant)


def _numba_settings() -> list[tuple[str, str]]:
    """The environment variables that may change the machine code."""
    names = {name for name in os.environ if name.startswith("NUMBA_")}
    return [(name, os.environ[name]) for name in sorted(names - _HARMLESS_SETTINGS)]


def _describe_type(numba_type: Any) -> Any:
    """Describe a numba type down to the fields of its named tuples, which the type's name leaves out."""
    members = numba_type if isinstance(numba_type, numba.types.BaseTuple) else []
    tuple_class = getattr(numba_type, "instance_class", None)
    return str(numba_type), tuple_class, [_describe_type(member) for member in members]


@cache
def _announce_compilation() -> None:
    print_if_interactive("nx_spmap: compiling for this machine; later runs skip this wait.")
