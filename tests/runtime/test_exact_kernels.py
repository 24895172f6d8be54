"""The rule by which an exact kernel goes from interpreted to compiled."""

import numpy as np
import pytest

from nx_spmap._runtime.exact_kernels import exact_kernel


@pytest.fixture
def total(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))

    @exact_kernel
    def total(values):
        result = 0.0
        for value in values:
            result += value
        return result

    return total


def test_it_is_interpreted_up_to_3000_items_and_compiled_beyond_with_the_same_bits(total):
    values = np.random.default_rng(0).normal(size=3000)
    interpreted = total(values)
    assert total.dispatcher is None
    assert total(np.r_[values, 0]) == interpreted
    assert total.dispatcher is not None


def test_it_is_compiled_once_its_small_calls_have_taken_a_second(total):
    total.interpreted_seconds = 1.01
    assert total(np.ones(3)) == 3
    assert total.dispatcher is not None
