import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._geometry.sphere import on_sphere
from nx_spmap._geometry.surfaces import Plane, Sphere, Torus


@pytest.mark.parametrize("surface", [Plane(), Torus(np.array([1.0, 0.4, 3.0])), Sphere()])
@given(st.integers(0, 99))
def test_the_tree_finds_the_nearest_by_length(surface, seed):
    points = on_sphere(np.random.default_rng(seed).normal(size=(20, 3)))
    tree = surface.tree(points)
    assert np.array_equal(tree.query(tree.data, 20)[1], surface.lengths(points, points).argsort())


def test_a_point_a_hair_below_the_tile_wraps_into_it():
    assert Torus(np.ones(1)).tree(np.array([[-1e-20]])).data.tolist() == [[0]]
