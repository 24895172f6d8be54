"""The estimator keeps scikit-learn's conventions, and scikit-learn stays optional."""

from sklearn.utils.estimator_checks import parametrize_with_checks

from nx_spmap import SuperparamagneticMap


@parametrize_with_checks([SuperparamagneticMap()])
def test_scikit_learns_own_checks(estimator, check, monkeypatch):
    monkeypatch.setenv("SCIPY_ARRAY_API", "1")  # or one check would skip itself
    check(estimator)
