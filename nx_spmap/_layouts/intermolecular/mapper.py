"""The `Mapper` of the intermolecular layout, which treats each connected component as a molecule of its own."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nx_spmap._geometry.surfaces import Plane
from nx_spmap._graphs.paths import Distances
from nx_spmap._inputs.frame import Frame
from nx_spmap._layouts.componentwise import Batch, Report
from nx_spmap._layouts.intermolecular.relaxation import Molecule, Settings
from nx_spmap._layouts.landmarks import choose_landmarks, landmark_distances
from nx_spmap._layouts.overlap_removal import marker_width, remove_overlaps
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Indices, Mask

_JITTER = 1e-3  # of a component's radius; separates atoms that were given one point or one line
# An old atom's tether is this multiple of its own stiffness, times old atoms over new. With much less, one new atom
# rearranges a star or a clique. With much more, a map that has doubled cannot make space.
_TETHER_STIFFNESS = 0.05
_EXPECTED_ITERATIONS = 100  # for the progress bar; the optimiser seldom needs more


class MoleculeMapper(NamedTuple):
    distances: Distances
    landmarks: int | Mask | None  # as the caller asked for them
    kept: Mask  # the nodes whose given positions are a map
    frame: Frame
    settings: Settings
    random: np.random.Generator
    workers: Workers
    progress: Progress

    def map_batch(self, batch: Batch, report: Report) -> Floats:
        """Relax each component, the largest last. Only its steps are reported, as each shows the whole map."""
        members, bounds, start = batch
        if start is None:
            # Components of two nodes come last. They may be many, and need no optimiser.
            is_pair = np.diff(bounds) == 2
            points = np.zeros((len(members), self.frame.dim))
            points[bounds[:-1][is_pair], 0] = 1
            bounds = bounds[: np.count_nonzero(~is_pair) + 1]
        else:
            points = start + _JITTER * self.random.standard_normal(start.shape) * ~self.frame.pinned[members, None]

        distances = list(self.distances.split(members, bounds))
        self.progress.expect(len(distances) + min(self.settings.iterations, _EXPECTED_ITERATIONS))
        for component in reversed(range(len(distances))):
            rows = slice(bounds[component], bounds[component + 1])
            for _ in self._relax(members[rows], distances[component], points[rows], start is None):
                if component == 0:
                    report(lambda: points)
            self.progress.advance()
        return points

    def _relax(self, nodes: Indices, distances: Distances, points: Floats, is_fresh: bool) -> Iterator[None]:
        """Bring one component's `points` to rest in place, yielding after each step."""
        tethers = np.zeros(len(nodes)) if is_fresh else _tethers(self.kept[nodes], self.frame.pinned[nodes])
        is_pinned = np.isinf(tethers)
        requested = self.landmarks[nodes] if isinstance(self.landmarks, np.ndarray) else self.landmarks
        landmarks = choose_landmarks(requested, is_pinned, self.random)
        table, unit = landmark_distances(distances, landmarks, self.progress)
        molecule = Molecule(table, landmarks, self.settings, self.workers)

        # The potential holds a map at a size of its own, so the atoms move in its units and not in those of `points`.
        if is_fresh:
            points[:] = molecule.cold_start(self.frame.dim, self.random)
            scale = 1.0
        else:
            scale = molecule.resting_scale(points)
        atoms = points * scale
        for _ in molecule.relax(atoms, tethers):
            points[:] = atoms / scale
            yield
        if len(landmarks) < len(nodes) and self.settings.iterations:
            points[:] = self._without_overlaps(atoms, distances.to_nearest() / unit, ~is_pinned) / scale
            yield

    def _without_overlaps(self, atoms: Floats, to_nearest: Floats, free: Mask) -> Floats:
        """Move an atom off others only if it should rest further than a marker's width from all, so exact maps stay."""
        width = marker_width(len(atoms), float(np.ptp(atoms, axis=0).max()), self.frame.dim)
        resting_lengths = self.settings.potential.resting_lengths(self.settings.squashed(to_nearest))
        return remove_overlaps(atoms, free & (resting_lengths > width), width, Plane(), self.random)


def _tethers(kept: Mask, pinned: Mask) -> Floats:
    """The fewer atoms are new, the more firmly the old ones are held. If none is, the caller wants the map refined."""
    new_count = np.count_nonzero(~kept)
    stiffness = _TETHER_STIFFNESS * kept.sum() / new_count if new_count else 0.0
    return np.where(pinned, np.inf, kept * stiffness)
