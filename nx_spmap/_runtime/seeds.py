"""Random numbers. Each public call reduces its seed to one integer, from which every stage and kernel draws."""

import zlib
from numbers import Integral

import numpy as np

from nx_spmap._runtime.jit import kernel
from nx_spmap._runtime.types import Seed


def read_seed(seed: Seed) -> int:
    """Reduce any accepted seed to an integer. None is 0, so that calls without a seed repeat, and agree on one graph.

    The module `numpy.random` stands for numpy's global generator, as in networkx.
    """
    if seed is None:
        return 0
    if isinstance(seed, np.random.Generator | np.random.RandomState) or seed is np.random:
        return int.from_bytes(seed.bytes(8), "little")
    if not isinstance(seed, Integral):
        raise TypeError(f"seed must be an integer, a numpy RandomState or Generator, or None; got {seed!r}")
    if int(seed) < 0:
        raise ValueError(f"seed must not be negative; got {seed}")
    return int(seed)


def random_stream(seed: int, purpose: str) -> np.random.Generator:
    """Return a separate generator for each purpose, so that one stage's draws never shift another's."""
    return np.random.default_rng([seed, zlib.crc32(purpose.encode())])


def random_key(random: np.random.Generator) -> int:
    """Draw a key for `uniform`. It has 63 bits, so that numba always takes it as an int64."""
    return random.bit_generator.random_raw() >> 1


@kernel
def uniform(key: int, index: int) -> float:
    """Return number `index` of the random stream `key`, in [0, 1).

    This is the SplitMix64 generator. It has no state, so a kernel may draw its numbers in any order, on any thread.
    """
    bits = np.uint64(key) + np.uint64(index) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits = bits ^ (bits >> np.uint64(31))
    top_53_bits = np.int64(bits >> np.uint64(11))
    return top_53_bits * 2.0**-53
