"""What changes from step to step, worked out before the run."""

from typing import NamedTuple

import numpy as np

from nx_spmap._runtime.types import Array

_GAS_SHARE = 0.7  # of the steps; less leaves more crossings, and more leaves the discs too few to settle
_EARLY_SHAPE, _LATE_SHAPE = 0.55, 1.7  # early on, hop counts that noise has shortened would mix the groups
_GAS_LINEAR = 3.5  # taut ties untangle a mesh while agents can still pass each other
_TAIL, _SHARP = 0.66, 2.1  # in the liquid: a sharper pull wins more neighbours, and makes edges less even
_GAS_MOMENTUM, _LIQUID_MOMENTUM = 0.9, 0.8  # discs collide, so they get the more friction
_STRIP_MOMENTUM = 0.5  # at 0.8, the rungs of a ladder overshoot and flip
_ANCHOR = 0.25  # the stiffness that holds each agent of a finished map, near that of its ties
_WARM_SPEED = 0.5  # at its peak; enough for a new agent to make room


class Settings(NamedTuple):
    """The checked arguments that shape a run. The defaults are those of `agent_layout`."""

    iterations: int
    attraction: float = 0.1
    repulsion: float = 0.01
    temperatures: tuple[float, float] = (0.0, 0.1)
    states: int = 10
    detail: float = 0.8

    def temperature_ramp(self) -> Array:
        """Steps 3 and 7: from T_min in steps of ΔT, for as long as T < T_max."""
        return np.linspace(*self.temperatures, self.iterations, endpoint=False)

    def room(self) -> float:
        """The balance of β against α scales the gaps. At the paper's values it is 1; past 4, gaps are all one sees."""
        return min((10 * self.repulsion / self.attraction) ** 0.5, 4.0)


class Stage(NamedTuple):
    is_liquid: bool  # agents are discs; otherwise they are a gas, and feel only the density about them
    blur: float = 0.0  # of the gas: 1 measures its density over a good part of the piece, 0 over a few agents
    hardness: float = 1.0  # of the discs, from 0 to 1
    opening: float = 1.0  # of the gaps at walls, from 0 to 1
    speed: float = 1.0
    shape: float = 1.0  # a factor on the pull to the overall shape
    anchor: float = 0.0  # added to that pull's stiffness
    linear: float = 1.0  # a factor on the ties' linear part
    tail: float = 1.0  # on their heavy-tailed part
    sharp: float = 0.0  # on their part of short range
    momentum: float = _GAS_MOMENTUM


def liquid() -> Stage:
    """The forces under which a finished map is at rest."""
    return Stage(True, shape=_LATE_SHAPE, tail=_TAIL, sharp=_SHARP, momentum=_LIQUID_MOMENTUM)


def usual_iterations(method: str, size: int) -> int:
    """The paper's 150. The default takes fewer where each costs much; three times as many add 0.003 to the recall."""
    if method == "paper":
        return 150
    return round(np.interp(np.log10(max(size, 1)), [4, 5, 6], [190, 140, 110]))


def cold_schedule(steps: int) -> list[Stage]:
    """A gas sorts itself from the broad shape down to the fine; then it condenses, opens at the walls and calms."""
    gas = Stage(False, linear=_GAS_LINEAR)
    blurs = np.interp(_times(int(_GAS_SHARE * steps)), [0.1, 0.9], [1, 0]).tolist()
    times = _times(steps - len(blurs))
    ramps = np.c_[np.minimum(times / 0.75, 1), np.minimum(times / 0.3, 1), np.interp(times, [0.6, 1], [1, 0.2])]
    return [
        *(gas._replace(blur=blur, shape=1 + (_EARLY_SHAPE - 1) * blur) for blur in blurs),
        *(liquid()._replace(hardness=hard, opening=wide, speed=fast) for hard, wide, fast in ramps.tolist()),
    ]


def strip_schedule(steps: int) -> list[Stage]:
    """A gas would let a strip's two sides pass through each other. So its discs are hard from the start."""
    calm = liquid()._replace(momentum=_STRIP_MOMENTUM)
    return [calm._replace(speed=speed) for speed in np.interp(_times(steps), [0.8, 1], [1, 0.2]).tolist()]


def warm_schedule(steps: int) -> list[Stage]:
    """A finished map stays liquid, and starts as gently as it ends."""
    return [
        liquid()._replace(speed=_WARM_SPEED * pace, anchor=_ANCHOR)
        for pace in np.interp(_times(steps), [0, 0.4, 1], [0, 1, 0.1]).tolist()
    ]


def _times(steps: int) -> Array:
    return np.linspace(0, 1, steps + 1)[1:]
