"""The estimator keeps scikit-learn's conventions, and scikit-learn stays optional."""

import numpy as np
import pandas as pd
import pytest
from processes import python
from sklearn.base import clone
from sklearn.datasets import make_blobs
from sklearn.exceptions import NotFittedError
from sklearn.metrics import pairwise_distances
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import KNeighborsClassifier, KNeighborsTransformer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

from nx_spmap import SuperparamagneticMap

X, KINDS = make_blobs(120, centers=np.eye(3, 6) * 12, random_state=0)


def test_scikit_learns_own_checks_all_pass(monkeypatch):
    monkeypatch.setenv("SCIPY_ARRAY_API", "1")  # or one check would skip itself
    results = estimator_checks.check_estimator(SuperparamagneticMap())
    assert len(results) > 40
    assert [result["check_name"] for result in results if result["status"] != "passed"] == []


@pytest.mark.filterwarnings("ignore:X (has|does not have valid) feature names")
@pytest.mark.parametrize(
    "check",
    [
        "check_dataframe_column_names_consistency",
        "check_get_feature_names_out_error",
        "check_transformer_get_feature_names_out_pandas",
        "check_set_output_transform_pandas",
        "check_set_output_transform_polars",
    ],
)
def test_the_checks_that_scikit_learn_runs_only_on_its_own_estimators(check):
    getattr(estimator_checks, check)("SuperparamagneticMap", SuperparamagneticMap())


def test_a_cloned_pipeline_gives_frames_with_the_callers_index():
    frame = pd.DataFrame(X, index=[f"row {number}" for number in range(len(X))], columns=list("abcdef"))
    pipeline = make_pipeline(StandardScaler(), SuperparamagneticMap(3, random_state=0)).set_output(transform="pandas")
    pipeline = clone(pipeline)
    mapped = pipeline.fit_transform(frame)
    assert list(mapped.columns) == [f"superparamagneticmap{axis}" for axis in range(3)]
    pd.testing.assert_frame_equal(pipeline.transform(frame[5:9]), mapped[5:9])
    assert pipeline[-1].hierarchy_.nodes == tuple(frame.index)


@pytest.mark.parametrize(
    ("steps", "data"),
    [
        ([SuperparamagneticMap()], X),
        ([SuperparamagneticMap(metric="precomputed")], pairwise_distances(X)),
        ([KNeighborsTransformer(n_neighbors=10), SuperparamagneticMap(metric="precomputed")], X),
    ],
    ids=["points", "distances", "neighbours"],
)
def test_cross_validation_places_the_rows_that_it_held_out(steps, data):
    pipeline = make_pipeline(*steps, KNeighborsClassifier()).set_params(superparamagneticmap__random_state=0)
    assert cross_val_score(pipeline, data, KINDS, cv=3, error_score="raise").min() > 0.95


def test_a_changed_parameter_waits_for_the_next_fit():
    model = SuperparamagneticMap(random_state=0).fit(X[20:])
    before = model.transform(X[:20])
    model.set_params(metric="precomputed", n_components=3, n_neighbors=2)
    assert np.array_equal(model.transform(X[:20]), before)


def test_a_fit_that_fails_leaves_the_estimator_unfitted():
    model = SuperparamagneticMap()
    with pytest.raises(ValueError, match="NaN"):
        model.fit(pd.DataFrame({"a": [1, np.nan]}))
    with pytest.raises(NotFittedError):
        model.predict([[1]])
    assert not hasattr(model, "graph_")


def test_scikit_learn_is_imported_only_on_use():
    code = "import nx_spmap; print('sklearn' in sys.modules); nx_spmap.SuperparamagneticMap"
    assert python(code + "; print('sklearn' in sys.modules)").split() == ["False", "True"]


def test_without_scikit_learn_only_the_estimator_fails_and_says_what_to_install():
    code = """
sys.modules["sklearn"] = None
from nx_spmap import *
print(len(coupling_graph([[0], [1], [3]])))
try:
    SuperparamagneticMap(metric="cosine")
except ImportError as error:
    print(error)
"""
    size, message = python(code).splitlines()
    assert size == "3"
    assert 'pip install "scikit-learn>=1.6"' in message
