"""The first rough map, by pivot MDS. A fold in it would stay, so tubes and strips are set right here."""

from typing import NamedTuple

import numpy as np

from nx_spmap._layouts.agents.pivots import FEWEST_PIVOTS, Pivots
from nx_spmap._layouts.agents.segments import SMALL, Segments
from nx_spmap._layouts.pivot_mds import pivot_mds
from nx_spmap._runtime.types import Floats, Indices

JITTER = 0.02  # of the radius, or of a strip's width; it parts agents that start on one spot
_AXES = 7  # of the scaling; the first few can all be harmonics of a tube's girth
_HARMONIC = 0.1  # share of an axis's variance; if more follows the girth, the axis is such a harmonic
_HOLLOW = 0.25  # the spread of radii over their mean, below which a map is a ring; that of a disc is 0.35
_PERSPECTIVE = 1.2  # a tube's near end is e to this power larger than its middle; at half of it, long tubes fold
_CHAIN_WIDTH = 0.1  # of the map's length
_STRIP_WIDTH = 0.4  # of the map's length
_STRIP_HOPS = 2.5  # the diameter over √size; a square grid has 2
_STRIP_LEAVES = 0.1  # share of the nodes; a ragged strip has fewer, and a random tree has 0.37


class Start(NamedTuple):
    points: Floats  # (dim, n), with each component at a radius of about 1
    are_strips: bool  # all components are long and narrow


def start_from_pivots(
    pivots: Pivots, components: Segments, degrees: Indices, dim: int, random: np.random.Generator
) -> Start:
    points = np.zeros((len(components.of_agent), dim))
    aspects = np.ones(len(components))
    # A long tree is no strip, and needs the gas to fan out. A path has two leaves, and counts as one.
    is_bushy = components.means(degrees == 1) > _STRIP_LEAVES + 2 / components.sizes
    hop_aspects = np.where(is_bushy, 1, components.sizes / pivots.diameters**2)
    # Components of one size are scaled together, as a stack of (components, size, axes) maps.
    sizes, firsts, counts = np.unique(components.sizes, return_index=True, return_counts=True)
    for size, first, count in zip(sizes.tolist(), firsts.tolist(), counts.tolist(), strict=True):
        alike = slice(first, first + count)
        agents = slice(components.bounds[first], components.bounds[first + count])
        # The cost grows as the square of the pivots. A small component takes all, and so keeps its symmetry.
        pivot_count = size if size <= SMALL else FEWEST_PIVOTS
        maps = pivot_mds(pivots.distances[agents, :pivot_count].reshape(count, size, -1), _AXES if dim == 2 else dim)
        if dim == 2:
            _open_tubes(maps)
            aspects[alike] = _narrow_strips(maps, hop_aspects[alike])
        maps = maps[..., :dim]
        if dim > 1:
            _tilt_chains(maps)
        radii = np.sqrt((maps**2).sum(axis=(1, 2), keepdims=True) / size)
        points[agents] = (maps / np.maximum(radii, 1e-30)).reshape(-1, dim)
    jitter = JITTER * components.per_agent(aspects) * random.standard_normal(points.T.shape)
    return Start(points.T + jitter, bool((aspects < 1).all()))


def _tilt_chains(maps: Floats) -> None:
    """Lay a chain on the diagonal, where a plot's automatic scaling cannot magnify its wobble."""
    is_chain = np.ptp(maps[..., 1], axis=1) < _CHAIN_WIDTH * np.ptp(maps[..., 0], axis=1)
    maps[is_chain, :, :2] = maps[is_chain, :, :2] @ np.array([[1, 1], [-1, 1]])


def _narrow_strips(maps: Floats, aspects: Floats) -> Floats:
    """Path lengths make a strip too wide, and it would snap shut and twist. Returns its aspect, or 1 for other maps."""
    lengths, widths = maps[..., :2].std(axis=1).T + 1e-12
    is_strip = (aspects < _STRIP_HOPS**-2) & (widths < _STRIP_WIDTH * lengths)
    maps[is_strip, :, 1] *= np.minimum(aspects * lengths / widths, 1)[is_strip, None]
    return np.where(is_strip, aspects, 1)


def _open_tubes(maps: Floats) -> None:
    """The scaling shows a tube from its end, as one ring. In perspective it is rings within rings."""
    fronts = maps[..., 0] + 1j * maps[..., 1]
    is_tube = np.abs(fronts).std(axis=1) < _HOLLOW * np.abs(fronts).mean(axis=1)
    depths = _depths(maps[is_tube, :, 2:], np.angle(fronts[is_tube]))
    maps[is_tube] *= np.exp(_PERSPECTIVE * np.tanh(depths))


def _depths(axes: Floats, angles: Floats) -> Floats:
    """The first axis whose mean and spread are the same all round the ring, at unit variance; 0 if there is none."""
    axes = axes / (axes.std(axis=1, keepdims=True) + 1e-6)
    waves = np.exp(1j * angles[..., None] * np.arange(1, 5)) / axes.shape[1]
    mean_waves = np.einsum("pna,pnk->pak", axes, waves)
    spread_waves = np.einsum("pna,pnk->pak", axes**2 - 1, waves)
    power = (np.abs(mean_waves) ** 2 + np.abs(spread_waves) ** 2).sum(axis=2)
    is_steady = (power < _HARMONIC)[:, None]
    return np.take_along_axis(axes * is_steady, is_steady.argmax(axis=2, keepdims=True), axis=2)
