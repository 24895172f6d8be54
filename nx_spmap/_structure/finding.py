"""The one finding of structure, which the communities, the noise functions, the colours and the map all read."""

from typing import NamedTuple

import numpy as np

from nx_spmap._clusters.communities import _stable_communities
from nx_spmap._graphs.network import Network
from nx_spmap._noise.singletons import NOISE_SCORE, singleton_chances
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.seeds import random_stream
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Array


class Structure(NamedTuple):
    scores: Array  # of noise, from 0 to 1
    groups: Array  # int32, from 0 for the largest; -1 for noise. An edge between two groups crosses a wall

    @property
    def noise(self) -> Array:
        return self.groups < 0


def find_structure(
    network: Network, seed: int | None, workers: Workers, progress: Progress, strictness: float = 1.0
) -> Structure:
    """Without a seed it takes 0, so that unseeded calls on one graph agree with each other."""
    scores = singleton_chances(network, strictness, seed or 0, workers, False)
    real, groups = np.flatnonzero(scores <= NOISE_SCORE), np.full(network.size, -1, dtype=np.int32)
    groups[real] = _stable_communities(network.induced(real), random_stream(seed or 0, "spins"), workers, progress)
    return Structure(scores, groups)
