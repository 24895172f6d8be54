"""The one reader of positions, and of the surface that they lie on."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from networkx.classes.reportviews import NodeDataView

from nx_spmap._geometry.sphere import directions_of
from nx_spmap._geometry.surfaces import Plane, Sphere, Surface, Torus
from nx_spmap._inputs.kinds import is_instance
from nx_spmap._inputs.nodes import Nodes, as_nodes
from nx_spmap._inputs.values import is_keyed, keys_and_values, match_labels
from nx_spmap._runtime.checks import check_number, check_option
from nx_spmap._runtime.types import Floats, Indices, Mask, Node

LARGEST_COORDINATE = 1e100  # squared distances must not overflow
_USUAL_PERIOD = 2  # of rpm_layout's tile at its default scale


def read_positions(nodes: Nodes, pos: Any, dim: int | None = None) -> tuple[Floats, Mask, list[Any]]:
    """Each node's point (0 where absent), which nodes have one, and the keys that name no node.

    Without `dim`, the first point sets it.
    """
    keys, numbers, rows = _matched_rows(nodes, pos)
    unknown_keys = [keys[place] for place in np.flatnonzero(numbers < 0).tolist()]
    if unknown_keys:
        rows = [rows[place] for place in np.flatnonzero(numbers >= 0).tolist()]
        numbers = numbers[numbers >= 0]
    if dim is None:
        dim = max(int(np.size(rows[0])), 1) if len(rows) else 2

    points = np.zeros((len(nodes), dim))
    known = np.zeros(len(nodes), dtype=np.bool_)
    known[numbers] = True
    coordinates = _as_coordinates(rows, (len(rows), dim))
    if coordinates is not None:
        points[numbers] = coordinates
    else:
        # One at a time, which names the node at fault, and takes a bare number for a position on a line.
        for number, row in zip(numbers.tolist(), rows, strict=True):
            points[number] = read_point(f"the position of node {nodes.labels[number]!r}", row, dim)
    return points, known, unknown_keys


def read_map(nodes: Sequence[Node], pos: Any) -> tuple[Floats, Mask]:
    """The points of a finished map, and which nodes have one. It may lack nodes, but must not be of another graph."""
    nodes = as_nodes(nodes)
    points, known, unknown_keys = read_positions(nodes, pos)
    if len(nodes) and unknown_keys and not known.any():
        description = nodes.describe_unknown_keys("pos", unknown_keys[0])
        raise ValueError(f"{description}; key it as the graph or matrix is keyed")
    return points, known


def nodes_of_positions(pos: Any) -> Nodes:
    """For a map that comes without a graph: its keys, sorted if they are 0 to n - 1, or else its row numbers."""
    if is_instance(pos, "pandas", "DataFrame"):
        return Nodes(pos.index.tolist())
    if not is_keyed(pos):
        return Nodes(range(len(_rows_in_order(pos))))
    keys, _ = keys_and_values(pos)
    row_numbers = range(len(keys))
    return Nodes(row_numbers if set(keys) == set(row_numbers) else keys)


def read_point(name: str, value: Any, dim: int) -> Floats:
    """One point of a map. `name` says what it is, for the message."""
    point = _as_coordinates([value] if np.isscalar(value) else value, (dim,))
    if point is None:
        raise ValueError(
            f"{name} must be {dim} finite numbers (at most {LARGEST_COORDINATE:g} in size), one for each "
            f"dimension of the map; got {value!r}"
        )
    return point


def read_period(period: Any, dim: int) -> Floats:
    """The side lengths of a torus, from one number or one for each axis."""
    sides = [period] * dim if np.ndim(period) == 0 else list(period)
    if len(sides) != dim:
        raise ValueError(f"period must be one number, or {dim} for the map's {dim} axes; got {period!r}")
    return np.array([check_number("period", side, above=0) for side in sides])


def read_surface(points: Floats, period: Any, surface: Any) -> tuple[Surface, Floats]:
    """The surface that a map lies on, and its points there, in units whose squares neither vanish nor overflow."""
    if surface is not None and check_option("surface", surface, ("torus", "sphere")) == "sphere":
        if period is not None:
            raise ValueError("a sphere has no period; pass either surface='sphere' or period")
        return Sphere(), directions_of(points)

    _, exponent = np.frexp(np.abs(points).max(initial=0))
    unit = 2.0**exponent
    if period is None and surface is None:
        return Plane(), points / unit
    sides = read_period(_USUAL_PERIOD if period is None else period, points.shape[1])
    return Torus(sides / unit), points / unit


def _matched_rows(nodes: Nodes, pos: Any) -> tuple[Sequence[Any], Indices, Any]:
    """The caller's keys, the node that each names or -1, and their unchecked coordinates."""
    if isinstance(pos, str | NodeDataView):  # an attribute, which some nodes may lack
        pairs = zip(nodes, nodes.attribute(pos, "pos"), strict=True) if isinstance(pos, str) else pos
        pos = {node: point for node, point in pairs if point is not None}
    if is_instance(pos, "pandas", "DataFrame") or is_instance(pos, "pandas", "Series"):
        keys = pos.index.tolist()
        return keys, match_labels(nodes, keys, "pos"), pos.to_numpy().tolist()
    if is_keyed(pos):
        keys, rows = keys_and_values(pos)
        return keys, nodes.numbers(keys, ordered=True), rows
    rows = _rows_in_order(pos)
    if len(rows) not in (0, len(nodes)):
        raise ValueError(
            f"pos must be a dict from node to coordinates, or have one row for each of the {len(nodes)} nodes in "
            f"their order; got {len(rows)} rows"
        )
    return nodes, np.arange(len(rows), dtype=np.int64), rows


def _rows_in_order(pos: Any) -> Any:
    if is_instance(pos, "igraph", "Layout"):
        return pos.coords
    if is_instance(pos, "polars", "DataFrame"):
        return pos.rows()  # numpy has no type for its widest integers
    if isinstance(pos, list | tuple):
        return pos
    if np.ma.isMaskedArray(pos):
        return np.ma.filled(pos.astype(np.float64), np.nan)
    if hasattr(pos, "__array__"):
        rows = np.asarray(pos)
        if rows.ndim:
            return rows
    raise TypeError(
        "pos must be a dict from node to coordinates, an array or igraph.Layout in node order, or the name of a "
        f"node attribute; got {type(pos).__name__}"
    )


def _as_coordinates(value: Any, shape: tuple[int, ...]) -> Floats | None:
    """The value as an array of that shape, or None if it is not made of so many usable coordinates."""
    try:
        array = np.asarray(value)
        if array.dtype.kind == "c":
            return None
        array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        return None
    is_usable = array.shape == shape and (np.abs(array) <= LARGEST_COORDINATE).all()
    return array if is_usable else None
