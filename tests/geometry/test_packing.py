import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._geometry.extents import component_boxes
from nx_spmap._geometry.packing import pack_components


@given(st.integers(1, 3), st.integers(1, 40), st.integers(0, 999))
def test_packed_boxes_keep_their_gap_and_their_shape(dim, count, seed):
    random = np.random.default_rng(seed)
    components = np.repeat(np.arange(count), random.integers(1, 6, count))
    points = random.normal(size=(len(components), dim)) * random.uniform(0.1, 5, (count, dim))[components]
    packed = pack_components(points, components, 0.5)
    lows, highs = component_boxes(packed, components)
    for one, other in itertools.combinations(range(count), 2):
        assert np.maximum(lows[one] - highs[other], lows[other] - highs[one]).max() > 0.5 - 1e-9
    assert np.allclose(*component_boxes(packed - points, components))


def test_equal_components_fill_a_square():
    packed = pack_components(np.zeros((400, 2)), np.arange(400), 1.0)
    assert np.ptp(packed, axis=0).max() <= 20


def test_the_first_component_stays_in_the_middle_and_smaller_ones_lie_further_out():
    sides = np.r_[10, np.tile([0.5, 4], 40)]
    # Each component is two opposite corners of a square.
    corners = (sides[:, None, None] * [[-0.5, -0.5], [0.5, 0.5]]).reshape(-1, 2)
    packed = pack_components(corners, np.repeat(np.arange(81), 2), 1.0)
    middles = packed.reshape(-1, 2, 2).mean(axis=1)
    assert np.abs(middles.mean(axis=0)).max() < np.ptp(middles) / 4
    from_center = np.abs(middles).max(axis=1)
    assert from_center[sides == 0.5].min() > np.median(from_center[sides == 4])


def test_anchored_components_stay():
    points = np.array([[0.0, 0], [0.1, 0], [0.2, 0]])
    anchored = np.array([False, True, True])
    packed = pack_components(points, np.arange(3), 1.0, anchored)
    assert np.array_equal(packed[anchored], points[anchored])
