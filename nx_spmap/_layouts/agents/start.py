"""The first rough map, from the hop counts. A fold in it would stay, so tubes are opened out here."""

from typing import NamedTuple

import numpy as np

from nx_spmap._layouts.agents.pivots import Pivots
from nx_spmap._layouts.agents.runs import FEW, Runs
from nx_spmap._layouts.pivot_mds import pivot_mds
from nx_spmap._runtime.types import Array

_ENOUGH = 32  # pivots for a large piece: the cost grows as their square. A small one takes all, and keeps its symmetry
_AXES = 7  # of the scaling: the first few can all be harmonics of a tube's girth
_WAVY = 0.1  # of an axis's variance: if more follows the girth, it is such a harmonic
_HOLLOW = 0.25  # the spread of radii over their mean, below which a map is a ring; that of a disc is 0.35
_THIN = 0.1  # a map narrower than this share of its length is a chain
_LONG, _NARROW = 2.5, 0.4  # a strip: hops along it over √size (a square grid has 2), and its map's width over length
_JITTER = 0.02  # of the radius, or of a strip's width: it parts agents that start on one spot
_PERSPECTIVE = 1.2  # a tube's near end is e to this power larger than its middle; at half of it, long tubes fold


class Start(NamedTuple):
    points: Array  # (dim, n), with each piece at a mean squared radius of 1
    are_strips: bool  # all pieces are long and narrow


def pivot_map(pivots: Pivots, pieces: Runs, dim: int, random: np.random.Generator) -> Start:
    """Pieces of one size are scaled together."""
    points, widths = np.zeros((len(pieces.numbers), dim)), np.ones(len(pieces.sizes))
    longest = pivots.longest_chains(pieces)
    sizes, firsts, counts = np.unique(pieces.sizes, return_index=True, return_counts=True)
    for size, first, count in zip(sizes.tolist(), firsts.tolist(), counts.tolist(), strict=True):
        alike, rows = slice(first, first + count), slice(pieces.bounds[first], pieces.bounds[first + count])
        hops = pivots.hops[rows, : size if size <= FEW else _ENOUGH].reshape(count, size, -1)
        maps = pivot_mds(hops, _AXES if dim == 2 else dim)
        if dim == 2:
            _open_tubes(maps)
            widths[alike] = _narrow_strips(maps, size / longest[alike] ** 2)
        maps = maps[..., :dim]
        if dim > 1:  # a chain lies on the diagonal, where a plot's autoscaling cannot magnify its wobble
            chains = np.ptp(maps[..., 1], axis=1) < _THIN * np.ptp(maps[..., 0], axis=1)
            maps[chains, :, :2] = maps[chains, :, :2] @ np.array([[1, 1], [-1, 1]])
        points[rows] = (maps / np.sqrt((maps**2).sum(axis=(1, 2), keepdims=True) / size)).reshape(-1, dim)
    points = points.T + _JITTER * pieces.each(widths) * random.standard_normal(points.T.shape)
    return Start(points, bool((widths < 1).all()))


def _narrow_strips(maps: Array, aspects: Array) -> Array:
    """Hop counts make a strip too wide, and it would snap shut and twist. Returns each one's aspect; 1 for others."""
    length, width = maps[..., :2].std(axis=1).T + 1e-12
    strips = (aspects < _LONG**-2) & (width < _NARROW * length)
    maps[strips, :, 1] *= np.minimum(aspects * length / width, 1)[strips, None]
    return np.where(strips, aspects, 1)


def _open_tubes(maps: Array) -> None:
    """A tube is seen from its end, as one ring. In perspective it is rings within rings."""
    fronts = maps[..., 0] + 1j * maps[..., 1]
    tubes = np.abs(fronts).std(axis=1) < _HOLLOW * np.abs(fronts).mean(axis=1)
    maps[tubes] *= np.exp(_PERSPECTIVE * np.tanh(_depths(maps[tubes, :, 2:], np.angle(fronts[tubes]))))


def _depths(axes: Array, angles: Array) -> Array:
    """The first axis whose mean and spread are the same all round the ring, at unit variance; 0 if there is none."""
    axes = axes / (axes.std(axis=1, keepdims=True) + 1e-6)
    waves = np.exp(1j * angles[..., None] * np.arange(1, 5)) / axes.shape[1]
    parts = [np.abs(np.einsum("pna,pnk->pak", values, waves)) ** 2 for values in (axes, axes**2 - 1)]
    steady = (np.sum(parts, axis=(0, 3)) < _WAVY)[:, None]
    return np.take_along_axis(axes * steady, steady.argmax(axis=2, keepdims=True), axis=2)
