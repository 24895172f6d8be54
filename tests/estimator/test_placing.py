"""New rows land among their neighbours, in the community that they are given, whatever their batch."""

import gc
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.datasets import load_digits, make_blobs

from nx_spmap import SuperparamagneticMap
from nx_spmap._estimator.placing import FrozenMap

DIGITS, CLASSES = load_digits(return_X_y=True)
OLD = DIGITS[:1400]
NEW = DIGITS[1400:]
JUNK = np.random.default_rng(0).uniform(0, 16, (300, 64))


def fit(data, **parameters):
    return SuperparamagneticMap(random_state=0, **parameters).fit(data)


@pytest.fixture(scope="module")
def model():
    return fit(OLD)


def ten_nearest(queries, rows):
    return np.argsort(cdist(queries, rows), axis=1)[:, :10]


def test_a_row_lands_beside_more_of_its_neighbours_than_its_nearest_row_has_there(model):
    in_table = ten_nearest(NEW, OLD)

    def recall(positions):
        on_map = ten_nearest(positions, model.embedding_)
        return (in_table[:, :, None] == on_map[:, None]).any(axis=2).mean()

    assert recall(model.transform(NEW)) > recall(model.embedding_[in_table[:, 0]]) + 0.05


def test_on_a_map_that_is_the_table_itself_a_row_lands_near_its_own_coordinates():
    axis = np.linspace(-1, 1, 21)
    grid = np.stack(np.meshgrid(axis, axis), axis=2).reshape(-1, 2)
    rows = np.random.default_rng(0).uniform(-0.7, 0.7, (200, 2))
    distances = cdist(rows, grid)
    frozen = FrozenMap(grid, np.zeros(len(grid), dtype=np.int32), np.ones(len(grid)))
    positions, _ = frozen.place(np.argsort(distances)[:, :16], np.sort(distances)[:, :16])
    assert np.linalg.norm(positions - rows, axis=1).mean() < distances.min(axis=1).mean() / 2


def test_a_row_lands_among_its_own_class(model):
    on_map = ten_nearest(model.transform(NEW), model.embedding_)
    assert np.mean(CLASSES[on_map] == CLASSES[1400:, None]) > 0.9


@pytest.mark.parametrize("seed", range(3))
def test_a_dense_community_does_not_draw_in_the_members_of_a_sparse_one(seed):
    centers = np.eye(2, 40) * 7
    table, kinds = make_blobs([400, 400], centers=centers, cluster_std=[1, 2], random_state=seed)
    model = fit(table[:500])
    new = table[500:][kinds[500:] == 1]
    on_map = ten_nearest(model.transform(new), model.embedding_)
    assert kinds[on_map].mean() > 0.9


def test_label_and_place_agree_even_for_rows_between_two_communities(model):
    rows = np.vstack([NEW, (NEW + NEW[::-1]) / 2])
    labels = model.predict(rows)
    nearest = cdist(model.transform(rows), model.embedding_).argmin(axis=1)
    has_community = labels >= 0
    assert has_community.mean() > 0.8
    assert np.array_equal(model.labels_[nearest][has_community], labels[has_community])


@given(st.integers(0, 2**32), st.integers(1, 3))
def test_a_row_stays_in_its_body_however_the_bodies_are_mixed(seed, dim):
    random = np.random.default_rng(seed)
    frozen = FrozenMap(random.uniform(-1, 1, (40, dim)), random.integers(-1, 3, 40), random.uniform(1, 2, 40))
    neighbors = np.argsort(random.random((50, 40)), axis=1)[:, :16]
    positions, anchors = frozen.place(neighbors, np.sort(random.random((50, 16)), axis=1))
    nearest = cdist(positions, frozen.positions).argmin(axis=1)
    assert np.array_equal(frozen.bodies[nearest], frozen.bodies[anchors])


@pytest.mark.parametrize(
    ("metric", "form"),
    [
        ("euclidean", np.asarray),
        ("correlation", np.asarray),
        ("jaccard", lambda rows: rows > 7),
        ("cosine", lambda rows: sparse.hstack([sparse.csr_array(rows), sparse.csr_array((len(rows), 9000))]).tocsr()),
        ("precomputed", lambda rows: cdist(rows, OLD[:300])),
    ],
)
def test_a_place_does_not_depend_on_the_batch_and_a_copy_lands_on_its_original(metric, form):
    model = fit(form(OLD[:300]), metric=metric)
    together = model.transform(form(DIGITS))
    assert np.array_equal(together[:300], model.embedding_)
    assert np.array_equal(model.transform(form(DIGITS[::-1])), together[::-1])
    for row in range(0, len(DIGITS), 150):
        assert np.array_equal(model.transform(form(DIGITS[[row]])), together[[row]])


def test_a_near_copy_lands_beside_its_original(model):
    moves = model.transform(OLD + 1e-6) - model.embedding_
    assert np.abs(moves).max() < 1e-3


def test_equal_rows_share_a_spot_and_a_label():
    table = np.vstack([OLD[:200], OLD[:5], np.repeat(OLD[[9]], 40, axis=0)])
    model = fit(table)
    assert len(np.unique(model.embedding_, axis=0)) == 200
    assert np.array_equal(model.transform(table), model.embedding_)
    assert np.array_equal(model.predict(table), model.labels_)


def test_junk_is_noise_and_other_digits_are_not(model):
    assert np.mean(model.predict(JUNK) == -1) >= 0.9
    assert np.mean(model.predict(NEW) == -1) <= 0.05


def test_junk_in_the_fitted_table_does_not_make_new_junk_welcome():
    model = fit(np.vstack([OLD, JUNK[:150]]))
    assert np.mean(model.predict(JUNK[150:]) == -1) >= 0.9
    assert np.mean(model.predict(NEW) == -1) <= 0.05


def test_without_strictness_no_row_is_noise():
    assert fit(OLD[:300], strictness=0).predict(JUNK).min() >= 0


@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_a_tight_community_and_a_sparse_one_each_have_their_own_limit(unit):
    centers = np.eye(2, 10) * 200
    table, _ = make_blobs([300, 100], centers=centers, cluster_std=[1, 10], random_state=0)
    model = fit(table * unit)
    offsets = np.random.default_rng(1).normal(0, 10, (100, 10))
    assert np.mean(model.predict((centers[1] + offsets) * unit) == 1) > 0.9
    assert np.mean(model.predict((centers[0] + offsets) * unit) == -1) > 0.9


def test_a_row_with_nothing_in_common_is_noise_and_lies_outside_the_map():
    bits = np.c_[OLD[:200] > 7, np.zeros(200, dtype=bool)]
    strangers = np.zeros((2, 65), dtype=bool)
    strangers[1, -1] = True
    model = fit(bits, metric="jaccard")
    assert model.predict(strangers).tolist() == [-1, -1]
    assert (model.transform(strangers) > model.embedding_.max()).all()


def test_a_row_of_any_size_has_a_place_and_no_rows_have_none(model):
    huge = np.full((1, 64), 1e308)
    assert np.isfinite(model.transform(huge)).all()
    assert model.predict(huge).tolist() == [-1]
    assert model.transform(NEW[:0]).shape == (0, 2)


def test_calls_leave_nothing_in_memory(model):
    def bytes_held_after(rows):
        for row in rows:
            model.transform(row[None])
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    model.transform(NEW)
    tracemalloc.start()
    try:
        before = bytes_held_after(NEW[:100])
        growth = bytes_held_after(NEW[100:200]) - before
    finally:
        tracemalloc.stop()
    assert growth < 100 * NEW[0].nbytes / 4
