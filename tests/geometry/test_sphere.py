import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._geometry.sphere import arcs, directions_of, equal_area, fit_sphere, on_sphere

DIRECTIONS = on_sphere(np.random.default_rng(0).normal(size=(20_000, 3)))


def test_arcs_are_exact_at_both_ends():
    angles = np.array([0, 1e-10, 1, np.pi - 1e-10, np.pi])
    points = np.c_[np.cos(angles), np.sin(angles), 0 * angles]
    assert arcs(points[:1], points)[0] == pytest.approx(angles, rel=1e-12, abs=0)


@given(st.integers(5, 50), st.sampled_from([1e-90, 1, 1e90]), st.sampled_from([0, 3, 1e6]))
def test_a_sphere_is_found_at_any_size_and_place(count, radius, shift):
    points = radius * (DIRECTIONS[:count] + shift)
    center, found = fit_sphere(points)
    assert np.r_[center, found] / radius == pytest.approx([shift, shift, shift, 1], abs=1e-6)
    assert directions_of(points) == pytest.approx(DIRECTIONS[:count], abs=1e-6)


@pytest.mark.parametrize("points", [DIRECTIONS[:9, :2], DIRECTIONS[:9] * [1, 1, 2], 1e6 + DIRECTIONS[:9] * [1, 1, 2]])
def test_other_maps_are_not_taken_for_spheres(points):
    assert fit_sphere(points) is None
    with pytest.raises(ValueError, match="no sphere"):
        directions_of(points)


def test_the_projection_keeps_areas():
    x, y = (equal_area(DIRECTIONS) / [2, 1]).T
    # Four rings of equal area, each cut into four sectors.
    counts, _, _ = np.histogram2d(x * x + y * y, np.arctan2(y, x), bins=4, range=[[0, 1], [-np.pi, np.pi]])
    assert counts / len(x) == pytest.approx(1 / 16, rel=0.1)
