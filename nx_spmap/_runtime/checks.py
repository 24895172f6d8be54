"""Checks of plain arguments, each returning the clean value or an error that names the argument."""

import math
import sys
import warnings
from collections.abc import Collection
from contextlib import suppress
from numbers import Integral, Real
from typing import Any


def warn_caller(message: str) -> None:
    """Warn, pointing at the first line of the call stack that is outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__name__", "").startswith("nx_spmap."):
        frame, level = frame.f_back, level + 1
    with suppress(ValueError):  # stderr is closed
        warnings.warn(message, UserWarning, stacklevel=level)


def check_option(name: str, value: Any, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}; got {value!r}")
    return value


def check_count(name: str, value: Any, least: int = 1, most: float = math.inf) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be a whole number; got {value!r}")
    check_number(name, value, least=least, most=most)
    return int(value)


def check_number(
    name: str, value: Any, *, above: float = -math.inf, least: float = -math.inf, most: float = math.inf
) -> float:
    if not isinstance(value, Real):
        raise TypeError(f"{name} must be a number; got {value!r}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    for holds, rule in [
        (math.isfinite(number), "finite"),
        (number > above, f"above {above:g}"),
        (number >= least, f"at least {least:g}"),
        (number <= most, f"at most {most:g}"),
    ]:
        if not holds:
            raise ValueError(f"{name} must be {rule}; got {value}")
    return number


def check_pair(name: str, value: Any, meaning: str) -> tuple[Any, Any]:
    try:
        first, second = value
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a pair {meaning}; got {value!r}") from None
    return first, second
