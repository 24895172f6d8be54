import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._geometry.framing import framed, framed_gently, has_grown

EARLIER = framed(np.random.default_rng(0).random((40, 2)))
OLD = np.arange(41) < 40


@given(st.floats(-3, 3), st.floats(-3, 3))
def test_a_new_node_anywhere_comes_into_the_frame_and_hardly_moves_the_old(x, y):
    points = framed_gently(np.r_[EARLIER, [[x, y]]], OLD)
    assert np.abs(points).max() <= 1
    assert points[OLD] == pytest.approx(EARLIER, abs=0.06)


def test_nodes_that_stick_out_keep_their_order():
    line = np.r_[np.linspace(-1, 1, 40), 1.2, 1.4][:, None]
    assert (np.diff(framed_gently(line, np.arange(42) < 40)[:, 0]) > 0).all()


def test_a_lopsided_map_comes_back_to_the_middle_day_by_day():
    points = np.r_[EARLIER / 2 + 0.5, [[0.5, 0.5]]]
    for _ in range(40):
        points = framed_gently(points, OLD)
    assert points == pytest.approx(framed(points))


def test_only_a_map_that_filled_this_frame_and_is_still_there_has_grown():
    points = np.r_[EARLIER, [[0, 0]]]
    assert has_grown(points, points, OLD)
    for earlier, now in (points / 2, points / 2), (points * 2, points * 2), (points, -points):
        assert not has_grown(earlier, now, OLD)
    for old in np.ones(41, dtype=bool), np.arange(41) < 20:
        assert not has_grown(points, points, old)
