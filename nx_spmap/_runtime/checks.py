"""Checks of plain arguments. Each returns the cleaned value, or raises an error that names the argument."""

import math
import sys
import warnings
from collections.abc import Collection
from contextlib import suppress
from numbers import Integral, Real
from typing import Any


def warn_caller(message: str) -> None:
    """Warn, pointing at the first line of the call stack that is outside this package."""
    frame = sys._getframe()
    level = 1
    while frame.f_back is not None and frame.f_globals.get("__name__", "").startswith("nx_spmap."):
        frame = frame.f_back
        level += 1
    with suppress(ValueError):  # raised if stderr is closed
        warnings.warn(message, UserWarning, stacklevel=level)


def warn_of_unused(choice: str, **was_set: bool) -> None:
    """Warn of each argument that the caller set, and that a `choice` such as "method='fast'" does not use."""
    for name, is_set in was_set.items():
        if is_set:
            warn_caller(f"{name} has no effect with {choice}; leave it out")


def warn_of_unused_edges(choice: str, weight: Any, distance: Any) -> None:
    """Warn if the caller named an edge attribute, although no edges are read."""
    warn_of_unused(choice, weight=weight != "weight", distance=distance is not None)


def check_option(name: str, value: Any, options: Collection[str]) -> str:
    """Require one of the given strings."""
    if not isinstance(value, str) or value not in options:
        listed = ", ".join(map(repr, options))
        raise ValueError(f"{name} must be one of {listed}; got {value!r}")
    return value


def check_count(name: str, value: Any, least: int = 1, most: float = math.inf) -> int:
    """Require a whole number from `least` to `most`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be a whole number; got {value!r}")
    check_number(name, value, least=least, most=most)
    return int(value)


def check_number(
    name: str, value: Any, *, above: float = -math.inf, least: float = -math.inf, most: float = math.inf
) -> float:
    """Require a finite number that is greater than `above`, and from `least` to `most`."""
    if not isinstance(value, Real):
        raise TypeError(f"{name} must be a number; got {value!r}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(f"{name} must be finite; got {value}")
    if number <= above:
        raise ValueError(f"{name} must be above {above:g}; got {value}")
    if number < least:
        raise ValueError(f"{name} must be at least {least:g}; got {value}")
    if number > most:
        raise ValueError(f"{name} must be at most {most:g}; got {value}")
    return number


def check_pair(name: str, value: Any, meaning: str) -> tuple[Any, Any]:
    """Require two items. `meaning` names them in the error, as in "(gain, offset)"."""
    try:
        first, second = value
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a pair {meaning}; got {value!r}") from None
    return first, second
