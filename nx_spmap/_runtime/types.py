"""Names for the types that recur in signatures."""

from collections.abc import Callable, Hashable
from types import ModuleType
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# Arrays, by what they hold. The width is left open, since kernels work in 32 bits and their callers often in 64.
Floats: TypeAlias = NDArray[np.floating[Any]]
Indices: TypeAlias = NDArray[np.integer[Any]]  # of nodes or edges; also labels and counts
Mask: TypeAlias = NDArray[np.bool_]
Array: TypeAlias = NDArray[Any]  # only where any type of element will do
Single: TypeAlias = Any  # a float32 inside a kernel; numpy's stubs would widen it at every operator
Node: TypeAlias = Hashable
# A networkx graph, an igraph.Graph or a sparse matrix; naming their classes would import igraph.
GraphLike: TypeAlias = Any
Seed: TypeAlias = int | np.integer | np.random.RandomState | np.random.Generator | ModuleType | None
Positions: TypeAlias = dict[Any, NDArray[np.float64]]
Callback: TypeAlias = Callable[[int, Positions], object]
