"""The paper's three optimisers, under one line search and one rule for when to stop.

scipy's take their dot products from BLAS, so their maps of large graphs depend on its number of threads.
"""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple, TypeAlias

import numpy as np

from nx_spmap._runtime.types import Array

_PATIENCE, _TOLERANCE = 10, 2e-4  # so many iterations must gain this share of the whole drop so far
_MEMORY = 8  # steps that L-BFGS remembers; more save few iterations
# The share of the first slope that may be left at the end of a step (Nocedal and Wright's strong Wolfe condition).
_TIGHT, _LOOSE = 0.4, 0.9  # conjugate directions need nearly the least point of each line, and the others do not
_TRIES = 20  # on one line; beyond them, the energy's rounding hides any gain

Objective: TypeAlias = Callable[[Array], tuple[float, Array]]


class State(NamedTuple):
    x: Array
    energy: float
    gradient: Array


def minimize(objective: Objective, start: Array, optimizer: str, iterations: int) -> Iterator[Array]:
    """Each iterate, until the last few have gained next to nothing."""
    first = State(start, *objective(start))
    recent = deque([first.energy], maxlen=_PATIENCE + 1)
    for state in islice(OPTIMIZERS[optimizer](objective, first), iterations):
        yield state.x
        recent.append(state.energy)
        if len(recent) > _PATIENCE and recent[0] - recent[-1] < _TOLERANCE * (first.energy - recent[-1]):
            return


def _conjugate_gradients(objective: Objective, state: State) -> Iterator[State]:
    """Polak and Ribière's rule, begun afresh when it would lead uphill."""
    direction, rate = -state.gradient, 1.0
    while new := _search_line(objective, state, rate * direction, _TIGHT):
        gain = _dot(new.x - state.x, state.gradient)
        turn = _dot(new.gradient, new.gradient - state.gradient) / _dot(state.gradient, state.gradient)
        direction = max(turn, 0) * direction - new.gradient
        if _dot(direction, new.gradient) >= 0:
            direction = -new.gradient
        state, rate = new, min(gain / (_dot(direction, new.gradient) or -1.0), 4 * rate)
        yield state


def _steepest_descent(objective: Objective, state: State) -> Iterator[State]:
    """Each step first tries the length of Barzilai and Borwein."""
    rate = 1.0
    while new := _search_line(objective, state, -rate * state.gradient, np.inf):
        step = new.x - state.x
        curvature = _dot(step, new.gradient - state.gradient)
        state, rate = new, _dot(step, step) / curvature if curvature > 0 else 2 * rate
        yield state


def _quasi_newton(objective: Objective, state: State) -> Iterator[State]:
    """L-BFGS."""
    history: deque[tuple[Array, Array, float]] = deque(maxlen=_MEMORY)
    while new := _search_line(objective, state, _newton_step(state.gradient, history), _LOOSE):
        step, change = new.x - state.x, new.gradient - state.gradient
        if (curvature := _dot(step, change)) > 0:
            history.append((step, change, curvature))
        state = new
        yield state


def _newton_step(gradient: Array, history: deque[tuple[Array, Array, float]]) -> Array:
    """Nocedal's two loops over the remembered steps, with their changes of gradient and their curvatures."""
    direction, shares = -gradient, []
    for step, change, curvature in reversed(history):
        shares.append(_dot(step, direction) / curvature)
        direction -= shares[-1] * change
    if history:
        direction *= history[-1][2] / _dot(history[-1][1], history[-1][1])
    for (step, change, curvature), share in zip(history, reversed(shares), strict=True):
        direction += (share - _dot(change, direction) / curvature) * step
    return direction


def _search_line(objective: Objective, start: State, step: Array, slack: float) -> State | None:
    """A lower state along `step`, where the slope is down to `slack` of the first; None if there is no lower one."""
    first_slope, best = _dot(start.gradient, step), start
    (near, near_slope), (far, far_slope), at = (0.0, first_slope), (np.inf, 0.0), 1.0
    for _ in range(_TRIES if first_slope < 0 else 0):
        x = start.x + at * step
        tried = State(x, *objective(x))
        slope = _dot(tried.gradient, step)
        if tried.energy < best.energy:
            best = tried
            if abs(slope) <= -slack * first_slope:
                break
        if best is tried and slope < 0:
            near, near_slope = at, slope
        else:
            far, far_slope = at, slope
        # Where a straight slope would cross zero, but well inside the bracket.
        share = min(max(near_slope / (near_slope - far_slope), 0.1), 0.9) if far_slope > 0 else 0.5
        at = 3 * at if far == np.inf else near + share * (far - near)
    return None if best is start else best


def _dot(one: Array, other: Array) -> float:
    return float(np.einsum("i,i", one, other))


OPTIMIZERS = {"cg": _conjugate_gradients, "steepest": _steepest_descent, "quasi-newton": _quasi_newton}
