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


def fingerprint(value: Any, closures: bool = True) -> str:
    """Hash a kernel, or any value that a kernel may name.

    With `closures=False` the values that a closure captures are left out, so all kernels of one factory hash alike.
    """
    description = repr(list(_describe(value, [], closures)))
    return hashlib.sha256(description.encode()).hexdigest()[:16]


def is_own_module(value: Any) -> bool:
    """Whether a value is a module of this package."""
    return isinstance(value, ModuleType) and _is_in_package(value.__name__)


def names_used(code: CodeType) -> list[str]:
    """The global and attribute names that a piece of code and its inner functions use."""
    names = set(code.co_names)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names.update(names_used(constant))
    return sorted(names)


def closure_values(function: Any) -> list[Any]:
    """The values that a function captures from the function that defined it."""
    return [cell.cell_contents for cell in function.__closure__ or ()]


def _describe(value: Any, seen: list[Any], closures: bool) -> Iterator[Any]:
    """Yield plain values whose `repr` identifies `value` in every process. `seen` lists the functions met so far."""
    if isinstance(value, KernelSource):
        yield "kernel", value.inline, value.fastmath
        yield from _describe_function(value.py_func, seen, closures)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames, value.co_argcount
        yield from _describe(value.co_consts, seen, closures)
    elif isinstance(value, tuple | list | dict):
        yield len(value), getattr(value, "_fields", None)
        items = value.items() if isinstance(value, dict) else value
        for item in items:
            yield from _describe(item, seen, closures)
    elif isinstance(value, np.ndarray | np.generic):
        yield value.dtype.str, value.shape, value.tobytes()
    else:
        yield _describe_leaf(value)


def _describe_function(function: Any, seen: list[Any], closures: bool) -> Iterator[Any]:
    if function in seen:
        yield seen.index(function)
        return
    seen.append(function)
    names = names_used(function.__code__)
    referenced = _look_up(names, function.__globals__)
    own_modules = [value for value in referenced if is_own_module(value)]
    for module in own_modules:
        referenced += _look_up(names, vars(module))
    captured = closure_values(function) if closures else []
    yield from _describe((function.__code__, function.__defaults__, referenced, captured), seen, closures)


def _look_up(names: list[str], namespace: dict[str, Any]) -> list[Any]:
    return [namespace[name] for name in names if name in namespace]


def _describe_leaf(value: Any) -> Any:
    if value is None or isinstance(value, bool | int | float | complex | str | bytes | np.dtype):
        return repr(value)
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    if isinstance(value, ModuleType | np.ufunc):
        return value.__name__
    module = getattr(value, "__module__", None)
    name = getattr(value, "__qualname__", type(value).__name__)
    if isinstance(value, type) and issubclass(value, tuple):
        return module, name, getattr(value, "_fields", None), repr(getattr(value, "_field_defaults", None))
    if callable(value) and not _is_in_package(module):
        return module, name
    # What numba makes of any other object, such as an overloaded function, may be defined anywhere in the package.
    return module, name, _package_hash()


def _is_in_package(module_name: str | None) -> bool:
    return str(module_name).partition(".")[0] == __name__.partition(".")[0]


@cache
def _package_hash() -> str:
    sources = [path.read_bytes() for path in sorted(PACKAGE.rglob("*.py"))]
    return hashlib.sha256(b"".join(sources)).hexdigest()
