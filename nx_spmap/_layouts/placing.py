"""Lay fresh maps of a graph's pieces over the positions that the caller gave."""

from typing import NamedTuple

import numpy as np
import scipy

from nx_spmap._geometry.packing import pack_pieces, piece_bounds
from nx_spmap._graphs.network import Network
from nx_spmap._inputs.frame import Frame
from nx_spmap._runtime.types import Array

KNOWN_SHARE = 0.2  # of a piece: with fewer positions, a fresh map beats one that is filled in between them
# Positions are a map if squared ties are this share shorter than random pairs. With less, scatter on a small graph
# would often pass; with more, a true map of a dense graph would not.
_SHORTER = 0.25
_SMOOTHING_ROUNDS = 20  # each carries a position one hop, so chains of a few new nodes come to rest
_LARGE_PIECES = 64  # only these are searched for pieces that they cover, or thousands would take quadratic time
_PIN_ROOM = 0.4  # of the way to the next pin, which a piece may take: at a half, two could touch
_LEAST_REACH = 0.1  # of the largest piece's: a lone pinned node needs room too


class Placement(NamedTuple):
    points: Array  # in the caller's units
    anchored: Array  # pieces whose place the caller's positions decide
    unit: float  # the caller's length for a length of 1 in the fresh maps

    def packed(self, pieces: Array, gap: Array) -> Array:
        return pack_pieces(self.points, pieces, gap * self.unit, self.anchored)


def piece_moments(points: Array, pieces: Array, counted: Array | None = None) -> tuple[Array, Array]:
    """The centre and the root-mean-square radius of each piece, over its counted points; 0 if it has none."""
    weights = np.ones(len(points)) if counted is None else counted.astype(float)
    counts = np.maximum(np.bincount(pieces, weights), 1)
    centres = np.column_stack([np.bincount(pieces, axis * weights) / counts for axis in points.T])
    radii = np.sqrt(np.bincount(pieces, ((points - centres[pieces]) ** 2).sum(axis=1) * weights) / counts)
    return centres, np.where(radii > 1e-13 * np.abs(centres).max(axis=1), radii, 0.0)  # rounding is no spread


def settled_pieces(network: Network, pieces: Array, frame: Frame) -> Array:
    """The pieces that keep the caller's positions: they have enough, and those are a map and not mere scatter."""
    _, radii = piece_moments(frame.given, pieces, frame.known)
    sizes, known = np.bincount(pieces), np.bincount(pieces, frame.known)
    enough = (known >= np.maximum(KNOWN_SHARE * sizes, np.minimum(sizes, 3))) & (radii > 0)
    tied = frame.known[network.heads] & frame.known[network.tails] & enough[pieces[network.heads]]
    heads, tails, weights = network.heads[tied], network.tails[tied], network.weights[tied]
    if not len(heads):
        return np.zeros(len(sizes), dtype=bool)
    weights = weights / weights.max()
    lengths = (((frame.given[heads] - frame.given[tails]) / radii.max()) ** 2).sum(axis=1)
    by_chance = 2 * (radii / radii.max()) ** 2 * known / np.maximum(known - 1, 1)
    # The more alike all pairs are, the less any map can beat chance; of a plain clique, every picture is a map.
    pairs = (known * (known - 1) / 2)[enough].sum()
    variation = np.sqrt(np.clip(pairs * (weights @ weights) / weights.sum() ** 2 - 1, 0, 1))
    return enough & (weights @ lengths < (1 + 1e-6 - _SHORTER * variation) * (weights @ by_chance[pieces[heads]]))


def fill_from_neighbors(network: Network, points: Array, known: Array) -> Array:
    """Give each unknown node that a path joins to a known one a place among its neighbours."""
    from scipy.sparse import csgraph

    ends = np.r_[network.heads, network.tails], np.r_[network.tails, network.heads]
    ties = scipy.sparse.csr_array((np.tile(network.relative_weights(), 2) + 1e-12, ends), (network.size,) * 2)
    sources = np.flatnonzero(known)
    nearest = csgraph.dijkstra(ties, indices=sources, unweighted=True, min_only=True, return_predecessors=True)[2]
    new = np.flatnonzero((nearest >= 0) & ~known)
    points, rows = points.copy(), ties[new]
    points[new] = points[nearest[new]]
    for _ in range(_SMOOTHING_ROUNDS):
        points[new] = rows @ points / rows.sum(axis=1)[:, None]
    return points


def place_pieces(fresh: Array, pieces: Array, frame: Frame, settled: Array) -> Placement:
    """Turn, scale and shift each fresh map onto its pins, or else onto whatever positions it was given.

    The fresh maps are all on one scale. That of a settled piece serves only to tell its size.
    """
    has_pins = np.bincount(pieces, frame.pinned) > 0
    guides = np.where((has_pins & ~settled)[pieces], frame.pinned, frame.known)
    counts = np.bincount(pieces, guides)
    targets, spreads = piece_moments(frame.given, pieces, guides)
    origins, own_spreads = piece_moments(fresh, pieces, guides)
    radii = piece_moments(fresh, pieces)[1]
    turned = _turn(fresh - origins[pieces], (frame.given - targets[pieces]) * guides[:, None], pieces)
    anchored = has_pins | settled
    if not anchored.any():  # scatter decides no piece's place, only the units of the whole
        (middle,), (spread,) = piece_moments(frame.given, np.zeros_like(pieces), frame.known)
        unit = (spread or frame.scale / 2) / (np.linalg.norm(radii) or np.sqrt(len(radii)))
        return Placement(turned * unit + middle, anchored, unit)
    if settled.any():
        anchored |= (counts > 0) & (np.bincount(pieces) <= 2)  # too small to tell a map from scatter
    sized = anchored & (spreads > 0)
    # Two pins that fall side by side in the fresh map must not blow it up.
    units = spreads / np.maximum(own_spreads, radii / (2 * np.sqrt(np.bincount(pieces))) + 1e-300)
    unit = float(units[sized][0]) if sized.any() else _unit_between(targets, turned, pieces, anchored, frame)
    points = turned * np.where(sized, units, unit)[pieces, None] + targets[pieces]
    kept = frame.pinned | (frame.known & settled[pieces])
    points[kept] = frame.given[kept]
    return Placement(points, has_pins | (anchored & ~_covered(points, pieces, anchored)), unit)


def _turn(points: Array, targets: Array, pieces: Array) -> Array:
    """Orthogonal Procrustes, piece by piece."""
    dim = points.shape[1]
    targets = targets / (np.abs(targets).max() or 1.0)
    products = [np.bincount(pieces, one * other) for one in points.T for other in targets.T]
    left, _, right = np.linalg.svd(np.column_stack(products).reshape(-1, dim, dim))
    return np.einsum("ni,nij->nj", points, (left @ right)[pieces])


def _unit_between(spots: Array, offsets: Array, pieces: Array, anchored: Array, frame: Frame) -> float:
    """For pieces held at one spot each: as large as keeps them apart, or with a single spot, as `scale` says."""
    from scipy.spatial import KDTree

    reaches = np.zeros(len(spots))
    np.maximum.at(reaches, pieces, np.linalg.norm(offsets, axis=1))
    distinct, spot = np.unique(spots[anchored], axis=0, return_inverse=True)
    if len(distinct) == 1:
        return frame.scale / (reaches.max() or np.sqrt(len(offsets)))
    room = KDTree(distinct).query(distinct, [2])[0].ravel()[spot.ravel()]
    return float((_PIN_ROOM * room / np.maximum(reaches, _LEAST_REACH * reaches.max() or 1.0)[anchored]).min())


def _covered(points: Array, pieces: Array, anchored: Array) -> Array:
    """Pieces whose middle lies in the box of a larger anchored one."""
    lows, highs = piece_bounds(points, pieces)
    middles, covered = (lows + highs) / 2, np.zeros(len(lows), dtype=bool)
    for large in np.flatnonzero(anchored)[:_LARGE_PIECES]:
        smaller = middles[large + 1 :]
        covered[large + 1 :] |= ((smaller >= lows[large]) & (smaller <= highs[large])).all(axis=1)
    return covered
