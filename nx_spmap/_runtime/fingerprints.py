"""A digest of all that a kernel's machine code is made from: its code, and whatever it names, to any depth.

It is taken from the code in memory, so a process that outlives an upgrade cannot file old code under the new name.
"""

import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numpy as np

from nx_spmap._runtime.jit import Kernel

PACKAGE = Path(__file__).parents[1]


def fingerprint(value: Any, closures: bool = True) -> str:
    """Without `closures`, all the kernels that one factory makes have the same."""
    return hashlib.sha256(repr(list(_parts(value, [], closures))).encode()).hexdigest()[:16]


def is_ours(module_name: Any) -> bool:
    return str(module_name).partition(".")[0] == __name__.partition(".")[0]


def names_used(code: CodeType) -> list[str]:
    inner = (name for constant in code.co_consts if isinstance(constant, CodeType) for name in names_used(constant))
    return sorted({*code.co_names, *inner})


def closed_over(function: Any) -> list[Any]:
    return [cell.cell_contents for cell in function.__closure__ or ()]


def _parts(value: Any, seen: list[Any], closures: bool) -> Iterator[Any]:
    if isinstance(value, Kernel):
        yield "kernel", value.inline, value.fastmath
        yield from _function_parts(value.py_func, seen, closures)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames, value.co_argcount
        yield from _parts(value.co_consts, seen, closures)
    elif isinstance(value, tuple | list | dict):
        yield len(value), getattr(value, "_fields", None)
        for item in value.items() if isinstance(value, dict) else value:
            yield from _parts(item, seen, closures)
    elif isinstance(value, np.ndarray | np.generic):
        yield value.dtype.str, value.shape, value.tobytes()
    else:
        yield _leaf(value)


def _function_parts(function: Any, seen: list[Any], closures: bool) -> Iterator[Any]:
    if function in seen:
        yield seen.index(function)
        return
    seen.append(function)
    names = names_used(function.__code__)
    named = [function.__globals__[name] for name in names if name in function.__globals__]
    modules = [vars(value) for value in named if isinstance(value, ModuleType) and is_ours(value.__name__)]
    named += [module[name] for module in modules for name in names if name in module]
    cells = closed_over(function) if closures else []
    yield from _parts((function.__code__, function.__defaults__, named, cells), seen, closures)


def _leaf(value: Any) -> Any:
    if value is None or isinstance(value, bool | int | float | complex | str | bytes | np.dtype):
        return repr(value)
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    if isinstance(value, ModuleType | np.ufunc):
        return value.__name__
    name = getattr(value, "__module__", None), getattr(value, "__qualname__", type(value).__name__)
    if isinstance(value, type) and issubclass(value, tuple):
        return name, getattr(value, "_fields", None), repr(getattr(value, "_field_defaults", None))
    # What numba makes of any other object, such as an overloaded function, may be written anywhere in the package.
    foreign = not is_ours(name[0]) and callable(value)
    return name if foreign else (name, _package_digest())


@cache
def _package_digest() -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(PACKAGE.rglob("*.py")))).hexdigest()
