"""From a network to a packed map: grow each piece afresh, or refine what the caller gave."""

from collections.abc import Callable
from typing import Protocol, TypeAlias

import numpy as np

from nx_spmap._geometry.packing import pack_pieces
from nx_spmap._graphs.network import Network
from nx_spmap._inputs.frame import Frame
from nx_spmap._layouts.placing import fill_from_neighbors, piece_moments, place_pieces, settled_pieces
from nx_spmap._layouts.watcher import Watcher
from nx_spmap._runtime.types import Array

# Between pieces, whose radius is the dim-th root of their size. Their nodes are then about 2.5 apart in the plane,
# so with less a gap would not show. Large pieces need more to be seen apart, up to the width of the gap at a wall.
_GAP, _WIDEST_GAP = 3.0, 9.0

# Called after each step, with a function that gives the present points.
Report: TypeAlias = Callable[[Callable[[], Array]], None]


class Mapper(Protocol):
    """A method of layout for connected pieces: piece p is nodes `members[bounds[p]:bounds[p + 1]]`."""

    def grow(self, members: Array, bounds: Array, report: Report) -> Array:
        """A fresh map of each piece, anywhere and at any size."""

    def refine(self, members: Array, bounds: Array, start: Array, pinned: Array, report: Report) -> Array:
        """A better map in the units of `start`, which has each piece about the origin at a radius of 1."""


def map_pieces(mapper: Mapper, network: Network, pieces: Array, frame: Frame, watcher: Watcher) -> Array:
    """`network` serves only to judge and complete the caller's positions."""
    sizes = np.bincount(pieces)
    gaps = np.clip(sizes ** (1 / frame.dim), _GAP, _WIDEST_GAP)[:, None]
    settled = settled_pieces(network, pieces, frame) if frame.known.any() else np.zeros(len(sizes), dtype=bool)
    drafts = fill_from_neighbors(network, frame.given, frame.known) if settled.any() else np.zeros_like(frame.given)
    growing, bounds = _members(~settled & (sizes > 1), pieces)

    def at_even_density(grown: Array) -> Array:
        drafts[growing] = grown
        return _standardized(drafts, pieces)[0] * ((sizes - 1.0) ** (1 / frame.dim))[pieces, None]

    def placed(fresh: Array) -> Array:
        if not frame.known.any():
            return pack_pieces(fresh, pieces, gaps)
        return place_pieces(fresh, pieces, frame, settled).packed(pieces, gaps)

    def report_growth(points: Callable[[], Array]) -> None:
        watcher.step(lambda: placed(at_even_density(points())))

    fresh = at_even_density(mapper.grow(growing, bounds, report_growth) if len(growing) else drafts[growing])
    pins = np.bincount(pieces, frame.pinned)
    refining, bounds = _members((settled | (pins > 1)) & (pins < sizes), pieces)
    if not len(refining):
        return placed(fresh)
    placement = place_pieces(fresh, pieces, frame, settled)
    start, centres, radii = (array[refining] for array in _standardized(placement.points, pieces))

    def restored(refined: Array) -> Array:
        placement.points[refining] = refined * radii + centres
        return placement.packed(pieces, gaps)

    def report_refinement(points: Callable[[], Array]) -> None:
        watcher.step(lambda: restored(points()))

    return restored(mapper.refine(refining, bounds, start, frame.pinned[refining], report_refinement))


def _members(chosen: Array, pieces: Array) -> tuple[Array, Array]:
    """The nodes of the chosen pieces, piece by piece, and where each piece begins."""
    members = np.flatnonzero(chosen[pieces])
    return members[np.argsort(pieces[members], kind="stable")], np.r_[0, np.cumsum(np.bincount(pieces)[chosen])]


def _standardized(points: Array, pieces: Array) -> tuple[Array, Array, Array]:
    """Each piece centred and at a radius of 1, and for each node the centre and radius that undo this."""
    centres, radii = piece_moments(points, pieces)
    centres, radii = centres[pieces], np.where(radii > 0, radii, 1.0)[pieces, None]
    return (points - centres) / radii, centres, radii
