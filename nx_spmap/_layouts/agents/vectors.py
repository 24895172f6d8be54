"""Points inside kernels.

They arrive as a tuple of axes, whose length the compiler knows, so that unused axes cost nothing. Forces leave as an
array with four rows: x, y, z and the stiffness, which is about the derivative of the force.

The helpers are kernels of their own. LLVM inlines them anyway, and compiling takes less time than with @inlined.
"""

from typing import TypeAlias

import numpy as np

from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.types import Floats, Single

STIFFNESS = 3
ZERO = np.float32(0)
ONE = np.float32(1)
Axes: TypeAlias = tuple[Floats, ...]
Point: TypeAlias = tuple[Single, Single, Single]


@kernel
def point(axes: Axes, agent: int | np.integer) -> Point:
    y = axes[1 % len(axes)][agent] if len(axes) > 1 else ZERO
    z = axes[-1][agent] if len(axes) > 2 else ZERO
    return axes[0][agent], y, z


@kernel
def offset(origin: Point, target: Point) -> tuple[Single, Single, Single, Single]:
    """The step from one point to another, and its squared length."""
    dx = target[0] - origin[0]
    dy = target[1] - origin[1]
    dz = target[2] - origin[2]
    return dx, dy, dz, dx * dx + dy * dy + dz * dz
