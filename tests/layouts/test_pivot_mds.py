import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from nx_spmap._layouts.pivot_mds import pivot_mds

PLANES = np.random.default_rng(0).random((2, 300, 2)) * [3, 1]


@pytest.mark.parametrize(("pivots", "error"), [(300, 1e-6), (50, 0.1)])
def test_planes_are_recovered_to_scale(pivots, error):
    maps = pivot_mds(np.array([cdist(plane, plane[:pivots]) for plane in PLANES]), 3)
    for plane, found in zip(PLANES, maps, strict=True):
        assert pdist(found) == pytest.approx(pdist(plane), rel=error)
