"""Read a layout's `pos`, `fixed`, `dim`, `scale` and `center`, and turn its finished points back into a dict."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_spmap._geometry.framing import framed, framed_gently, has_grown
from nx_spmap._inputs.nodes import Nodes, as_nodes
from nx_spmap._inputs.positions import LARGEST_COORDINATE, read_point, read_positions
from nx_spmap._inputs.values import read_node_subset
from nx_spmap._runtime.checks import check_count, check_number
from nx_spmap._runtime.types import Floats, Indices, Mask, Node, Positions


class Frame(NamedTuple):
    """What the caller asked of the map's place and size."""

    nodes: Sequence[Node]
    given: Floats  # (n, dim) starting positions in the caller's units; 0 where not known
    known: Mask  # which nodes have one
    pinned: Mask  # which of those must not move
    scale: float
    center: Floats
    keeps_units: bool  # the result stays in the units of `given`, and is not rescaled

    @property
    def dim(self) -> int:
        return len(self.center)

    def is_decided(self) -> bool:
        """Whether there is nothing to lay out."""
        return len(self.nodes) < 2 or bool(self.pinned.all())

    def induced(self, members: Indices) -> "Frame":
        """The frame of some of the nodes. If none of them has a position, their map is rescaled as usual."""
        nodes = [self.nodes[member] for member in members.tolist()]
        known = self.known[members]
        pinned = self.pinned[members]
        keeps_units = self.keeps_units and bool(known.any())
        return Frame(nodes, self.given[members], known, pinned, self.scale, self.center, keeps_units)

    def positions(self, points: Floats) -> Positions:
        """Key finished points by node. Fixed nodes are copied from the input, so they return exactly."""
        points = np.array(points, dtype=np.float64, order="C")
        points[self.pinned] = self.given[self.pinned]
        return dict(zip(self.nodes, points, strict=True))

    def fitted(self, points: Floats) -> Positions:
        """`positions`, after centring and scaling as `networkx.rescale_layout` does, unless units are kept."""
        if self.keeps_units or not len(points):
            return self.positions(points)
        with np.errstate(over="ignore"):  # positions far outside a tiny frame
            before = (self.given - self.center) / self.scale
            after = (points - self.center) / self.scale
        # A map that only gained a few nodes keeps its place, so that the old nodes barely move.
        unit_map = framed_gently(after, self.known) if has_grown(before, after, self.known) else framed(points)
        return self.positions(unit_map * self.scale + self.center)


def read_frame(nodes: Sequence[Node], pos: Any, fixed: Any, dim: Any, scale: Any, center: Any) -> Frame:
    nodes = as_nodes(nodes)
    dim = check_count("dim", dim, least=1, most=3)
    given, known, unknown_keys = read_positions(nodes, {} if pos is None else pos, dim)
    if unknown_keys and not known.any():
        nodes.warn_of_unknown_keys("pos", unknown_keys[0])
    pinned = _read_fixed(nodes, fixed, known, unknown_keys)

    keeps_units = bool(known.any()) and (fixed is not None or scale is None)
    scale = 1.0 if scale is None else check_number("scale", scale, above=0, most=LARGEST_COORDINATE)
    center = np.zeros(dim) if center is None else read_point("center", center, dim)
    return Frame(nodes.keys, given, known, pinned, scale, center, keeps_units)


def _read_fixed(nodes: Nodes, fixed: Any, known: Mask, removed_nodes: list[Any]) -> Mask:
    """As in networkx, a fixed node may be one of the `removed_nodes`, which have a position but left the graph."""
    if fixed is None:
        return np.zeros(len(nodes), dtype=np.bool_)
    if isinstance(fixed, Mapping) and all(isinstance(value, float) for value in fixed.values()):
        fixed = list(fixed)  # positions on a line, which could pass for a mask of 0 and 1
    pinned, unknown_keys = read_node_subset(nodes, fixed, "fixed", warn_if_ambiguous=True)

    without_position = [nodes.labels[number] for number in np.flatnonzero(pinned & ~known).tolist()]
    was_never_placed = Nodes(removed_nodes).numbers(unknown_keys) < 0
    without_position += [unknown_keys[place] for place in np.flatnonzero(was_never_placed).tolist()]
    if without_position:
        raise ValueError(f"node {without_position[0]!r} is fixed but has no position; give it one in pos")
    return pinned
