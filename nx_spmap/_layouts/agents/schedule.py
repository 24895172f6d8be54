"""What changes from step to step, worked out before the run."""

from typing import NamedTuple

import numpy as np

from nx_spmap._runtime.types import Floats

_GAS_SHARE = 0.6  # of the steps; less leaves more crossings, and more leaves the discs too few steps to settle
_STRESS_GROWTH = 2.0  # through the gas; early on, shortcuts of noise would mix the communities
_LIQUID_STRESS = 2.8  # it must match the sharp pull; more costs neighbours, and less costs the overall shape
_GAS_LINEAR = 3.5  # taut edges untangle a mesh while agents can still pass each other
_TAIL = 0.66
_SHARP = 5.0  # a sharper pull wins more neighbours, and makes the edges less even and a cloud lumpy
_BROAD = 0.22  # of the repulsion comes from a coarse mesh; less keeps fewer neighbours, and more frays a cloud
_GAS_MOMENTUM = 0.9
_LIQUID_MOMENTUM = 0.8  # discs collide, so they need more friction
_STRIP_MOMENTUM = 0.5  # at 0.8, the two sides of a narrow strip overshoot and swap
_LAST_SPEED = 0.2


class Stage(NamedTuple):
    """The settings of one step."""

    is_liquid: bool  # agents are discs; otherwise they are a gas, and feel only the density around them
    blur: float = 0.0  # 1 measures the density over a good part of the component, and 0 over a few agents
    hardening: float = 1.0  # of the discs, from 0 to 1
    opening: float = 1.0  # of the gaps between communities, from 0 to 1
    speed: float = 1.0
    momentum: float = 0.0
    broad: float = _BROAD
    # Factors on the forces.
    stress: float = 1.0
    cohesion: float = 1.0
    linear: float = 1.0
    tail: float = 1.0
    sharp: float = 0.0


# The gas has gathered the communities. Among discs, cohesion would only squeeze them and cost neighbours.
_LIQUID = Stage(is_liquid=True, momentum=_LIQUID_MOMENTUM, stress=_LIQUID_STRESS, cohesion=0, tail=_TAIL, sharp=_SHARP)


def full_schedule(steps: int) -> list[Stage]:
    """A gas sorts itself from the broad order down to the fine. Then it condenses, opens its gaps and calms down."""
    gas_steps = int(_GAS_SHARE * steps)
    stages = []
    for blur in _ramp(gas_steps, [0.1, 0.9], [1, 0]):
        stress = _STRESS_GROWTH**-blur
        stages.append(Stage(is_liquid=False, blur=blur, momentum=_GAS_MOMENTUM, stress=stress, linear=_GAS_LINEAR))

    liquid_steps = steps - gas_steps
    openings = _ramp(liquid_steps, [0, 0.3], [0, 1])
    hardenings = _ramp(liquid_steps, [0, 0.7], [0, 1])
    speeds = _ramp(liquid_steps, [0.7, 1], [1, _LAST_SPEED])
    for opening, hardening, speed in zip(openings, hardenings, speeds, strict=True):
        stages.append(_LIQUID._replace(opening=opening, hardening=hardening, speed=speed))
    return stages


def strip_schedule(steps: int) -> list[Stage]:
    """A gas would let the two sides of a strip pass through each other. So its discs are hard from the start.

    A strip has no branches to fan out, and the broad pressure would only tear it at its necks.
    """
    speeds = _ramp(steps, [0.7, 1], [1, _LAST_SPEED])
    return [_LIQUID._replace(speed=speed, momentum=_STRIP_MOMENTUM, broad=0) for speed in speeds]


def _ramp(steps: int, times: list[float], values: list[float]) -> list[float]:
    """A value for each step, interpolated between those at given times. The last step is at time 1."""
    step_times: Floats = np.linspace(0, 1, steps + 1)[1:]
    return np.interp(step_times, times, values).tolist()
