"""Map each connected piece as a molecule of its own."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from nx_spmap._geometry.surfaces import Plane
from nx_spmap._graphs.paths import Distances
from nx_spmap._layouts.componentwise import Report
from nx_spmap._layouts.intermolecular.molecule import Molecule, Settings
from nx_spmap._layouts.landmarks import choose_landmarks, landmark_distances
from nx_spmap._layouts.overlap_removal import marker_width, remove_overlaps
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array

_NUDGE = 1e-3  # of a piece's radius; parts atoms that were given one spot or one line
# An old atom's tether, over its own stiffness, for each old atom to a new one. With much less, one new atom
# rearranges a star or a clique; with much more, a map that has doubled cannot make room.
_TETHER = 0.05
_USUAL_ITERATIONS = 100  # for the progress bar: the optimiser seldom needs more


class MoleculeMapper(NamedTuple):
    distances: Distances
    landmarks: int | Array | None
    kept: Array  # the nodes whose given positions are a map
    dim: int
    settings: Settings
    random: np.random.Generator
    workers: Workers
    progress: Progress

    def grow(self, members: Array, bounds: Array, report: Report) -> Array:
        points = np.zeros((len(members), self.dim))
        pairs = np.diff(bounds) == 2  # they come last, are many, and need no optimiser
        points[bounds[:-1][pairs], 0] = 1
        bounds = bounds[: np.count_nonzero(~pairs) + 1]
        for piece, distances in self._pieces(members, bounds):
            for _ in self._settle(members[piece], distances, points[piece], None):
                self._show(piece, report, lambda: points)
        return points

    def refine(self, members: Array, bounds: Array, start: Array, pinned: Array, report: Report) -> Array:
        points = start + _NUDGE * self.random.standard_normal(start.shape) * ~pinned[:, None]
        for piece, distances in self._pieces(members, bounds):
            for _ in self._settle(members[piece], distances, points[piece], pinned[piece]):
                self._show(piece, report, lambda: points)
        return points

    def _pieces(self, members: Array, bounds: Array) -> Iterator[tuple[slice, Distances]]:
        """From the smallest up."""
        pieces = list(zip(map(slice, bounds[:-1], bounds[1:]), self.distances.split(members, bounds), strict=True))
        self.progress.expect(len(pieces) + min(self.settings.iterations, _USUAL_ITERATIONS))
        for piece in reversed(pieces):
            yield piece
            self.progress.advance()

    def _show(self, piece: slice, report: Report, points: Callable[[], Array]) -> None:
        """Only the largest piece's steps are shown, since each shows the whole map."""
        if piece.start == 0:
            report(points)

    def _settle(self, nodes: Array, distances: Distances, points: Array, pinned: Array | None) -> Iterator[None]:
        """Bring one piece's `points` to rest in place, pausing after each step. Without `pinned`, begin afresh."""
        tethers = np.zeros(len(nodes)) if pinned is None else _tethers(self.kept[nodes], pinned)
        wish = self.landmarks[nodes] if isinstance(self.landmarks, np.ndarray) else self.landmarks
        landmarks = choose_landmarks(wish, np.isinf(tethers), self.random)
        table, unit = landmark_distances(distances, landmarks, self.progress)
        molecule = Molecule(table, landmarks, self.settings, self.workers)
        if pinned is None:
            points[:] = molecule.classical_start(self.dim, self.random)
        zoom = 1.0 if pinned is None else molecule.best_zoom(points)
        atoms = points * zoom
        for _ in molecule.relax(atoms, tethers):
            points[:] = atoms / zoom
            yield
        if len(landmarks) < len(nodes) and self.settings.iterations:
            points[:] = self._parted(atoms, distances.to_nearest() / unit, np.isfinite(tethers)) / zoom
            yield

    def _parted(self, atoms: Array, to_nearest: Array, free: Array) -> Array:
        """An atom claims a marker's width only if it would rest further than that from all, so exact maps stay."""
        width = marker_width(len(atoms), np.ptp(atoms, axis=0).max(), self.dim)
        rooms = self.settings.potential.resting_lengths(self.settings.squashed(to_nearest))
        return remove_overlaps(atoms, free & (rooms > width), width, Plane(), self.random)


def _tethers(kept: Array, pinned: Array) -> Array:
    """The fewer the new atoms, the more firmly the old are held. With none new, the caller wants the map refined."""
    new = np.count_nonzero(~kept)
    return np.where(pinned, np.inf, kept * (_TETHER * kept.sum() / new if new else 0.0))
