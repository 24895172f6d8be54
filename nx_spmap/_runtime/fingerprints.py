"""A hash of all that a kernel's machine code depends on: its bytecode, and whatever it names, to any depth.

The hash is taken from the code in memory, so a process that outlives an upgrade cannot save old code under a new key.
A hash of the package's files would be simpler, but any edit would then recompile every kernel, which takes 10 s.
"""

import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numpy as np

from nx_spmap._runtime.kernel_source import KernelSource

PACKAGE = Path(__file__).parents[1]


def fingerprint(value: Any) -> str:
    """Hash a kernel, or any value that a kernel may name."""
    description = repr(list(_describe(value, [])))
    return hashlib.sha256(description.encode()).hexdigest()[:16]


def named_globals(function: Any) -> dict[str, Any]:
    """The global values that a function names."""
    namespace = function.__globals__
    return {name: namespace[name] for name in _names_used(function.__code__) if name in namespace}


def _names_used(code: CodeType) -> list[str]:
    """The global and attribute names that a piece of code and its inner functions use."""
    names = set(code.co_names)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names.update(_names_used(constant))
    return sorted(names)


def _describe(value: Any, seen: list[KernelSource]) -> Iterator[Any]:
    """Yield plain values whose `repr` identifies `value` in every process. `seen` lists the kernels met so far."""
    if isinstance(value, KernelSource) and value in seen:
        yield seen.index(value)
    elif isinstance(value, KernelSource):
        seen.append(value)
        function = value.py_func
        yield "kernel", value.inline, value.fastmath
        yield from _describe((function.__code__, function.__defaults__, named_globals(function)), seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames, value.co_argcount
        yield from _describe(value.co_consts, seen)
    elif isinstance(value, tuple | list | dict):
        yield len(value), getattr(value, "_fields", None)
        items = value.items() if isinstance(value, dict) else value
        for item in items:
            yield from _describe(item, seen)
    elif isinstance(value, np.ndarray | np.generic):
        yield value.dtype.str, value.shape, value.tobytes()
    else:
        yield _describe_leaf(value)


def _describe_leaf(value: Any) -> Any:
    if value is None or isinstance(value, bool | int | float | complex | str | bytes | np.dtype):
        return repr(value)
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    if isinstance(value, ModuleType | np.ufunc) and not _is_in_package(value.__name__):
        return value.__name__
    module = getattr(value, "__module__", None)
    name = getattr(value, "__qualname__", type(value).__name__)
    if isinstance(value, type) and issubclass(value, tuple):
        return module, name, getattr(value, "_fields", None), repr(getattr(value, "_field_defaults", None))
    if callable(value) and not _is_in_package(module):
        return module, name
    # What numba makes of any other object, such as one of our modules, may be defined anywhere in the package.
    return module, name, _package_hash()


def _is_in_package(module_name: str | None) -> bool:
    return str(module_name).partition(".")[0] == __name__.partition(".")[0]


@cache
def _package_hash() -> str:
    sources = [path.read_bytes() for path in sorted(PACKAGE.rglob("*.py"))]
    return hashlib.sha256(b"".join(sources)).hexdigest()
