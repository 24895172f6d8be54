"""Points within kernels. They arrive as a tuple of axes, whose length the compiler knows: unused axes cost nothing.

Forces leave as rows of x, y, z and stiffness.
"""

from typing import Any

import numpy as np

from nx_spmap._runtime.jit import inlined
from nx_spmap._runtime.types import Array

STIFFNESS = 3
ZERO = np.float32(0)
Point = tuple[Any, Any, Any]


@inlined
def point(axes: tuple[Array, ...], agent: Any) -> Point:
    y = axes[1 % len(axes)][agent] if len(axes) > 1 else ZERO
    return axes[0][agent], y, axes[-1][agent] if len(axes) > 2 else ZERO


@inlined
def offset(origin: Point, target: Point) -> tuple[Any, Any, Any, Any]:
    """The step from one point to another, and its squared length."""
    dx, dy, dz = target[0] - origin[0], target[1] - origin[1], target[2] - origin[2]
    return dx, dy, dz, dx * dx + dy * dy + dz * dz
