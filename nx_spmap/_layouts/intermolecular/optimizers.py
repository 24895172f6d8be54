"""The paper's three optimisers, with one line search and one rule for when to stop.

scipy's L-BFGS-B was as quick as ours on graphs of 1,000 to 10,000 nodes, and reached the same energy within 0.4%.
But it takes its dot products from BLAS, and its map of the largest changed with the number of BLAS threads.
"""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple, TypeAlias

import numpy as np

from nx_spmap._runtime.types import Floats

# A run stops when its last few iterations have gained less than a small share of its whole drop in energy.
_RECENT_ITERATIONS = 10
_MIN_RECENT_GAIN = 2e-4
_HISTORY_LENGTH = 8  # the steps that L-BFGS remembers; more save few iterations
# The strong Wolfe condition: the share of the first slope that may be left at the end of a step.
_CG_SLOPE_SHARE = 0.4  # conjugate directions need nearly the minimum of each line
_LBFGS_SLOPE_SHARE = 0.9
_MAX_LINE_TRIALS = 20  # beyond these, the rounding of the energy hides any gain

# Maps a flat vector of coordinates to its energy and gradient.
Objective: TypeAlias = Callable[[Floats], tuple[float, Floats]]


class _State(NamedTuple):
    x: Floats
    energy: float
    gradient: Floats


class _PastStep(NamedTuple):
    step: Floats
    gradient_change: Floats
    curvature: float  # the dot product of those two


def minimize(objective: Objective, start: Floats, optimizer: str, iterations: int) -> Iterator[Floats]:
    """Yield each iterate, until the energy has settled or the `iterations` are used up."""
    first = _evaluate(objective, start)
    recent_energies = deque([first.energy], maxlen=_RECENT_ITERATIONS + 1)
    states = OPTIMIZERS[optimizer](objective, first)
    for state in islice(states, iterations):
        yield state.x
        recent_energies.append(state.energy)
        recent_gain = recent_energies[0] - state.energy
        total_gain = first.energy - state.energy
        if len(recent_energies) > _RECENT_ITERATIONS and recent_gain < _MIN_RECENT_GAIN * total_gain:
            return


def _conjugate_gradients(objective: Objective, state: _State) -> Iterator[_State]:
    """The method of Polak and Ribière, restarted whenever its direction would lead uphill."""
    direction = -state.gradient
    step_size = 1.0
    while new := _line_search(objective, state, step_size * direction, _CG_SLOPE_SHARE):
        beta = _dot(new.gradient, new.gradient - state.gradient) / _dot(state.gradient, state.gradient)
        direction = max(beta, 0) * direction - new.gradient
        if _dot(direction, new.gradient) >= 0:
            direction = -new.gradient
        # Next, try a step that would lower the energy as much as this one did, to first order.
        linear_change = _dot(new.x - state.x, state.gradient)
        slope = _dot(direction, new.gradient) or -1.0
        step_size = min(linear_change / slope, 4 * step_size)
        state = new
        yield state


def _steepest_descent(objective: Objective, state: _State) -> Iterator[_State]:
    """Each step first tries the size of Barzilai and Borwein, and accepts any lower energy."""
    step_size = 1.0
    while new := _line_search(objective, state, -step_size * state.gradient, np.inf):
        step, _, curvature = _step_between(state, new)
        step_size = _dot(step, step) / curvature if curvature > 0 else 2 * step_size
        state = new
        yield state


def _lbfgs(objective: Objective, state: _State) -> Iterator[_State]:
    """The limited-memory quasi-Newton method."""
    history: deque[_PastStep] = deque(maxlen=_HISTORY_LENGTH)
    while new := _line_search(objective, state, _lbfgs_direction(state.gradient, history), _LBFGS_SLOPE_SHARE):
        latest = _step_between(state, new)
        if latest.curvature > 0:
            history.append(latest)
        state = new
        yield state


def _lbfgs_direction(gradient: Floats, history: deque[_PastStep]) -> Floats:
    """The two-loop recursion, which multiplies -gradient by the inverse Hessian that the past steps imply."""
    direction = -gradient
    alphas = []
    for past in reversed(history):
        alpha = _dot(past.step, direction) / past.curvature
        direction -= alpha * past.gradient_change
        alphas.append(alpha)
    if history:
        latest = history[-1]
        direction *= latest.curvature / _dot(latest.gradient_change, latest.gradient_change)
    for past, alpha in zip(history, reversed(alphas), strict=True):
        beta = _dot(past.gradient_change, direction) / past.curvature
        direction += (alpha - beta) * past.step
    return direction


def _line_search(objective: Objective, start: _State, step: Floats, slope_share: float) -> _State | None:
    """Look along `step` for a lower state where the slope has shrunk to `slope_share` of the first.

    Returns the lowest state found, or None if none is lower than the start.
    """
    first_slope = _dot(start.gradient, step)
    if not first_slope < 0:
        return None
    best = start
    # The minimum lies between `low` and `high`, which are multiples of the step.
    low = 0.0
    low_slope = first_slope
    high = np.inf
    high_slope = 0.0
    multiple = 1.0
    for _ in range(_MAX_LINE_TRIALS):
        trial = _evaluate(objective, start.x + multiple * step)
        slope = _dot(trial.gradient, step)
        is_lower = trial.energy < best.energy
        if is_lower:
            best = trial
            if abs(slope) <= -slope_share * first_slope:
                break
        if is_lower and slope < 0:
            low = multiple
            low_slope = slope
        else:
            high = multiple
            high_slope = slope
        if high == np.inf:
            multiple *= 3
        else:
            multiple = low + _secant_share(low_slope, high_slope) * (high - low)
    return None if best is start else best


def _secant_share(low_slope: float, high_slope: float) -> float:
    """How far into the bracket to try next: where a linear slope would cross zero, but away from both ends."""
    if high_slope > 0:
        crossing = low_slope / (low_slope - high_slope)
        return min(max(crossing, 0.1), 0.9)
    return 0.5


def _evaluate(objective: Objective, x: Floats) -> _State:
    energy, gradient = objective(x)
    return _State(x, energy, gradient)


def _step_between(old: _State, new: _State) -> _PastStep:
    step = new.x - old.x
    gradient_change = new.gradient - old.gradient
    return _PastStep(step, gradient_change, _dot(step, gradient_change))


def _dot(one: Floats, other: Floats) -> float:
    """A dot product that does not go through BLAS."""
    return float(np.einsum("i,i", one, other))


OPTIMIZERS = {"cg": _conjugate_gradients, "steepest": _steepest_descent, "quasi-newton": _lbfgs}
