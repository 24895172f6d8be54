"""The one piece that reads `pos`, `fixed`, `dim`, `scale` and `center`, and turns arrays back into dicts."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._runtime.checks import check_count, check_number
from nx_spmap._runtime.types import Array, Node, Positions

_LARGEST_COORDINATE = 1e100  # squared distances must not overflow


class Frame(NamedTuple):
    """What the caller asked of the map's place and size."""

    nodes: Sequence[Node]
    given: Array  # (n, dim) starting positions in the caller's units; 0 where not known
    known: Array  # which nodes have one
    pinned: Array  # which of those must not move
    scale: float
    center: Array
    keeps_units: bool  # the result stays in the units of `given`, and is not rescaled

    @property
    def dim(self) -> int:
        return len(self.center)

    def is_decided(self) -> bool:
        """Whether there is nothing to lay out."""
        return len(self.nodes) < 2 or bool(self.pinned.all())

    def induced(self, members: Array) -> "Frame":
        nodes = [self.nodes[member] for member in members.tolist()]
        known, pinned = self.known[members], self.pinned[members]
        keeps_units = self.keeps_units and bool(known.any())
        return Frame(nodes, self.given[members], known, pinned, self.scale, self.center, keeps_units)

    def positions(self, points: Array) -> Positions:
        """Key finished points by node. Pins are copied from the input, so they return exactly."""
        points = np.array(points, dtype=np.float64, order="C")
        points[self.pinned] = self.given[self.pinned]
        return dict(zip(self.nodes, points, strict=True))

    def fitted(self, points: Array) -> Positions:
        """`positions`, after centring and scaling as `networkx.rescale_layout` does, unless units are kept."""
        if self.keeps_units or not len(points):
            return self.positions(points)
        centred = points - points.mean(axis=0, dtype=np.float64)
        return self.positions(centred / (np.abs(centred).max() or 1.0) * self.scale + self.center)


def read_frame(nodes: Sequence[Node], pos: Any, fixed: Any, dim: Any, scale: Any, center: Any) -> Frame:
    dim = check_count("dim", dim, least=1, most=3)
    given, known = read_positions(nodes, {} if pos is None else pos, dim)
    pinned = _read_pins(nodes, fixed, {} if pos is None else pos)
    keeps_units = bool(known.any()) and (fixed is not None or scale is None)
    scale = 1.0 if scale is None else check_number("scale", scale, above=0, most=_LARGEST_COORDINATE)
    center = np.zeros(dim) if center is None else read_point("center", center, dim)
    return Frame(nodes, given, known, pinned, scale, center, keeps_units)


def read_positions(nodes: Sequence[Node], pos: Any, dim: int | None = None) -> tuple[Array, Array]:
    """Match `pos` to the nodes by key: their points (0 where absent), and which have one.

    Without `dim`, the first point sets it.
    """
    if not isinstance(pos, Mapping):
        raise TypeError(f"pos must be a dict from node to coordinates, not {type(pos).__name__}")
    known = np.fromiter((node in pos for node in nodes), bool, len(nodes)) if pos else np.zeros(len(nodes), bool)
    placed = [nodes[number] for number in np.flatnonzero(known).tolist()]
    if dim is None:
        dim = int(np.size(pos[placed[0]])) if placed else 2
    points = np.zeros((len(nodes), dim))
    rows = _as_coordinates([pos[node] for node in placed], (len(placed), dim))
    if placed and rows is None:
        rows = np.array([read_point(f"the position of node {node!r}", pos[node], dim) for node in placed])
    if placed:
        points[known] = rows
    return points, known


def read_map(nodes: Sequence[Node], pos: Any) -> tuple[Array, Array]:
    """`read_positions` for a finished map, which may leave nodes out but must not be of another graph."""
    points, known = read_positions(nodes, pos)
    if len(nodes) and pos and not known.any():
        raise ValueError(f"pos has none of the nodes, such as {nodes[0]!r}; key it as the graph or matrix is keyed")
    return points, known


def _as_coordinates(value: Any, shape: tuple[int, ...]) -> Array | None:
    try:
        array = np.array(value, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        return None
    return array if array.shape == shape and (np.abs(array) <= _LARGEST_COORDINATE).all() else None


def read_point(name: str, value: Any, dim: int) -> Array:
    point = _as_coordinates([value] if np.isscalar(value) else value, (dim,))
    if point is None:
        raise ValueError(
            f"{name} must be {dim} finite numbers (at most {_LARGEST_COORDINATE:g} in size), one for each "
            f"dimension of the map; got {value!r}"
        )
    return point


def _read_pins(nodes: Sequence[Node], fixed: Any, pos: Mapping[Node, Any]) -> Array:
    pinned = np.zeros(len(nodes), dtype=bool)
    if fixed is None:
        return pinned
    if isinstance(fixed, str) or not isinstance(fixed, Iterable):
        raise TypeError(f"fixed must be a list of nodes, such as [{fixed!r}]; got {fixed!r}")
    numbers = {node: number for number, node in enumerate(nodes)}
    for node in fixed:
        if node not in pos:
            raise ValueError(f"node {node!r} is fixed but has no position; give it one in pos")
        if node in numbers:  # as in networkx, a pin on a node that has left the graph is ignored
            pinned[numbers[node]] = True
    return pinned
