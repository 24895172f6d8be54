import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._runtime import vector_math


@given(st.floats(-50, 50, width=32), st.floats(-5, 5, width=32))
def test_the_polynomials_match_numpy(x, y):
    x = np.float32(x)
    wide_positive = np.float32(np.exp(float(x)))
    tangent = np.float32(np.exp(y))
    assert vector_math.exp(x) == pytest.approx(np.exp(float(x)), rel=5e-6, abs=0)
    assert vector_math.log(wide_positive) == pytest.approx(np.log(float(wide_positive)), rel=1e-6, abs=1e-7)
    assert vector_math.arctan2(tangent, np.float32(1)) == pytest.approx(np.arctan(tangent), abs=5e-7)
