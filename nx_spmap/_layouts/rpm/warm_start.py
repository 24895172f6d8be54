"""Two tests of whether the caller's positions are a map on the surface. Either one is enough to start from them."""

import numpy as np

from nx_spmap._graphs.network import Network
from nx_spmap._inputs.frame import Frame
from nx_spmap._layouts.rpm.closed_surfaces import ClosedSurface
from nx_spmap._layouts.rpm.cold_start import VALIDATION_SIZE, cold_start
from nx_spmap._layouts.rpm.energy import System
from nx_spmap._layouts.warm_start import MIN_KNOWN_SHARE, warm_components
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, Mask

_MAX_EXCESS_ENERGY = 0.15  # above that of a fresh map, as a share of the drop from random points to a fresh map
_RANDOM_MAPS = 10


def has_short_edges(network: Network, frame: Frame, given: Floats, surface: ClosedSurface) -> bool:
    """Apply the test of the flat layouts. All components share one surface here, so they are judged as one."""
    embedded = frame._replace(given=surface.embed(given))
    one_component = np.zeros(len(given), dtype=np.int32)
    return bool(warm_components(network, one_component, embedded)[0])


def has_low_energy(system: System, given: Floats, known: Mask, random: np.random.Generator, workers: Workers) -> bool:
    """Whether the positions are nearly as good as a fresh map. Even the best map of a star has long edges."""
    if known.mean() < MIN_KNOWN_SHARE or known.sum() < 4:
        return False
    sample = random.permutation(np.flatnonzero(known))[:VALIDATION_SIZE]
    subsystem = system.subsystem(sample)._replace(rigidity=0.0)
    points = given[sample]
    no_pins = np.zeros(len(sample), dtype=np.bool_)
    fresh_energy = subsystem.energy(cold_start(subsystem, points, no_pins, random, workers))
    random_maps = [system.surface.random_points(len(sample), random) for _ in range(_RANDOM_MAPS)]
    random_energy = np.median([subsystem.energy(random_map) for random_map in random_maps])
    excess_energy = subsystem.energy(points) - fresh_energy
    return bool(excess_energy < _MAX_EXCESS_ENERGY * (random_energy - fresh_energy))
