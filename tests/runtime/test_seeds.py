import numpy as np

from nx_spmap._runtime.seeds import random_stream, read_seed, uniform


def test_uniform_is_splitmix64():
    first_outputs = [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F]  # of the reference, from state 0
    assert [uniform(0, index) for index in (1, 2, 3)] == [(bits >> 11) / 2**53 for bits in first_outputs]


def test_each_purpose_has_its_own_stream():
    assert random_stream(1, "a").random() == random_stream(1, "a").random() != random_stream(1, "b").random()


def test_a_generator_moves_on_from_call_to_call():
    generator = np.random.default_rng(0)
    assert read_seed(generator) != read_seed(generator)
