"""One rule for fitted and new rows, and the estimator's scores."""

import numpy as np
import pytest
from sklearn.datasets import load_digits, make_blobs
from sklearn.metrics import adjusted_rand_score, roc_auc_score

from nx_spmap import SuperparamagneticMap

DIGITS, CLASSES = load_digits(return_X_y=True)
JUNK = np.random.default_rng(0).permuted(DIGITS, axis=0)


@pytest.fixture(scope="module")
def model():
    return SuperparamagneticMap().fit(np.r_[DIGITS[:1200], JUNK[:300]])


def test_a_fitted_row_gets_its_own_score_and_predict_follows_the_scores(model):
    assert np.array_equal(model.score_samples(DIGITS[:1200]), 1 - model.noise_scores_[:1200])
    new = np.r_[DIGITS[1200:], JUNK[300:900]]
    scores = model.score_samples(new)
    assert np.array_equal(model.predict(new) == -1, scores < 0.5)
    assert roc_auc_score(np.arange(len(new)) < 597, scores) > 0.97


def test_new_junk_is_refused_as_often_as_fitted_junk(model):
    fitted_share = np.mean(model.labels_[1200:] == -1)
    assert fitted_share > 0.8
    assert np.mean(model.predict(JUNK[300:900]) == -1) == pytest.approx(fitted_share, abs=0.08)


def test_probabilities_are_the_confidence_of_the_hierarchy(model):
    assert np.array_equal(model.probabilities_, model.hierarchy_.confidence)
    assert np.array_equal(model.probabilities_ == 0, model.labels_ == -1)


@pytest.mark.parametrize("count", [1, 2, 3, 7])
def test_n_clusters_gives_so_many_and_predict_uses_them(count):
    rows, truth = make_blobs(600, 5, centers=3, random_state=1)
    model = SuperparamagneticMap(n_clusters=count).fit(rows[:500])
    assert model.labels_.max() + 1 == count
    assert np.array_equal(model.predict(rows[:500]), model.labels_)
    assert (adjusted_rand_score(truth[500:], model.predict(rows[500:])) > 0.95) == (count == 3)
    assert (np.median(model.probabilities_) < 1 - 1e-9) == (count == 7)


def test_too_many_clusters_are_named():
    with pytest.raises(ValueError, match="n_clusters=50 is more than"):
        SuperparamagneticMap(n_clusters=50).fit(DIGITS[:30])


@pytest.mark.parametrize("copies", [4, 5, 6])
def test_ordinary_rows_are_welcome_after_a_fit_on_replicates(copies):
    random = np.random.default_rng(copies)
    means = 10 * np.eye(4, 30)
    fitted = np.repeat(means[np.arange(160) % 4] + random.normal(size=(160, 30)), copies, axis=0)
    model = SuperparamagneticMap().fit(fitted + 0.2 * random.normal(size=fitted.shape))
    assert np.mean(model.predict(means[np.arange(400) % 4] + random.normal(size=(400, 30))) == -1) < 0.05


@pytest.mark.parametrize("spread", [0.15, 0.25, 0.4])
def test_an_unseen_class_beside_a_tight_group_is_refused(spread):
    random = np.random.default_rng(0)
    means = 10 * np.eye(4, 20)
    classes = np.arange(800) % 4
    model = SuperparamagneticMap().fit(
        means[classes] + random.normal(size=(800, 20)) * np.where(classes == 3, spread, 1)[:, None]
    )
    like_it = means[3] + spread * random.normal(size=(200, 20))
    assert np.mean(model.predict(like_it) == -1) < 0.05
    assert np.mean(model.predict(like_it + 15 * spread * np.eye(20)[9]) == -1) > 0.9
