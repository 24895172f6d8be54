"""The kernels of the exact searches, against scipy's distances."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes import python
from scipy import sparse
from scipy.spatial.distance import cdist
from table_answers import prepared

from nx_spmap import distance_matrix
from nx_spmap._tables import preparation
from nx_spmap._tables.duplicates import identical_rows
from nx_spmap._tables.exact import ScanSearch, exact_search
from nx_spmap._tables.inverted_index import InvertedIndex

SEEDS = st.integers(0, 999)
pytestmark = pytest.mark.filterwarnings("ignore:.*(count or identify|look like)")  # random tables may, by chance


def assert_exact(search_class, table, metric, count, first_wins=False):
    """Search among all rows but the first, for every row."""
    points = prepared(table, metric)
    dense = table.toarray() if sparse.issparse(table) else table
    truth = cdist(dense, dense[1:], metric)
    rows = np.arange(len(dense))
    count = min(count, len(dense) - 1)

    neighbors, distances = search_class(points, rows[1:]).nearest(points, rows, count)
    distances = points.preparation.restore(distances)
    tolerance = 1e-14 if metric == "cosine" else 0
    np.testing.assert_allclose(distances, np.sort(truth)[:, :count], rtol=1e-12, atol=tolerance)
    np.testing.assert_allclose(distances, np.take_along_axis(truth, neighbors - 1, 1), rtol=1e-12, atol=tolerance)
    assert all(len(set(row)) == count for row in neighbors.tolist())
    if first_wins:
        assert (neighbors - 1 == np.argsort(truth, kind="stable")[:, :count]).all()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda X, groups: X,
        lambda X, groups: X + 1e3 * groups,
        lambda X, groups: X + 1e9 * groups,
        lambda X, groups: X * 1e30**groups,
        lambda X, groups: X * 1e-30**groups,
    ],
    ids=["plain", "far groups", "very far groups", "huge groups", "tiny groups"],
)
@given(SEEDS, st.integers(2, 200), st.integers(1, 40), st.integers(1, 20))
def test_rounding_to_float32_costs_no_neighbour(spoil, seed, rows, columns, count):
    random = np.random.default_rng(seed)
    table = spoil(random.normal(size=(rows, columns)), random.integers(3, size=(rows, 1)))
    assert_exact(ScanSearch, table, "euclidean", count)


@given(SEEDS, st.integers(2, 200), st.integers(1, 20))
def test_of_equally_near_rows_the_first_wins(seed, rows, count):
    table = np.random.default_rng(seed).integers(3, size=(rows, 10))
    assert_exact(ScanSearch, table, "euclidean", count, first_wins=True)


@pytest.mark.parametrize("metric", ["jaccard", "dice", "hamming"])
@given(SEEDS, st.integers(2, 300), st.sampled_from([1, 7, 64, 65, 300]), st.sampled_from([0.03, 0.5]))
def test_packed_bits_give_scipys_distances(metric, seed, rows, columns, density):
    bits = np.random.default_rng(seed).random((rows, columns)) < density
    bits[:, 0] |= ~bits.any(axis=1)  # scipy's Dice distance between two empty rows is NaN
    assert_exact(ScanSearch, bits, metric, 8, first_wins=True)
    np.testing.assert_allclose(distance_matrix(bits, metric=metric), cdist(bits, bits, metric), rtol=1e-14)


@pytest.mark.parametrize("form", [np.uint8, np.float32, np.asfortranarray, sparse.csr_array, np.ndarray.tolist])
def test_every_form_of_bits_is_packed_alike_and_other_numbers_are_not_packed(form):
    bits = np.random.default_rng(0).random((30, 70)) < 0.3
    assert np.array_equal(prepared(form(bits), "jaccard").rows, prepared(bits, "jaccard").rows)
    codes = bits * np.arange(30)[:, None] % 3
    assert np.array_equal(distance_matrix(form(codes), metric="hamming"), cdist(codes, codes, "hamming"))


@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
@given(SEEDS, st.integers(2, 100), st.sampled_from([0.02, 0.3]), st.booleans(), st.integers(1, 30))
def test_sparse_rows_of_either_sign_give_scipys_distances(metric, seed, rows, density, whole, count):
    random = np.random.default_rng(seed)
    values = random.choice([-1.0, 1.0], (rows, 40)) if whole else random.normal(size=(rows, 40))  # whole ones cancel
    table = values * (random.random((rows, 40)) < density)
    if metric == "cosine":
        table[~table.any(axis=1), 0] = 1
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(preparation, "_MOST_DENSE_CELLS", 0)
        assert_exact(InvertedIndex, sparse.csr_array(table), metric, count)


@given(SEEDS, st.integers(1, 30))
def test_identical_rows_are_found_among_rows_that_differ_only_in_signs(seed, columns):
    table = np.random.default_rng(seed).choice([-1.0, 1.0], (300, columns), p=[0.05, 0.95])
    _, firsts, labels = np.unique(table, axis=0, return_index=True, return_inverse=True)
    assert (identical_rows(table) == firsts[labels.ravel()]).all()


def test_the_kernels_give_the_same_neighbours_without_the_compiler_and_so_stay_within_their_arrays():
    code = """
import numpy as np, scipy.sparse
from table_answers import prepared
from nx_spmap._tables import exact, preparation
preparation._MOST_DENSE_CELLS = exact._SMALL_TABLE = 0
table = np.random.default_rng(0).normal(size=(67, 11))
sparse_table = scipy.sparse.csr_array(table.round())
for cells, metric in [(table, "mahalanobis"), (table > 0, "jaccard"), (sparse_table, "euclidean")]:
    points = prepared(cells, metric)
    print(exact.exact_search(points, np.arange(67)).nearest(points, np.arange(5), 4)[0])
"""
    assert python(code, NUMBA_DISABLE_JIT="1") == python(code)


@pytest.mark.parametrize("metric", ["cityblock", "canberra"])
def test_a_larger_table_is_searched_in_fewer_rows_at_a_time_so_that_ctrl_c_is_noticed(metric):
    table = np.random.default_rng(0).normal(size=(1000, 2000))
    for columns in 9, 2000:
        search = exact_search(prepared(table[:, :columns], metric), np.arange(1000))
        assert search.block_rows * 1000 * columns < 1e8


@pytest.mark.parametrize("metric", ["euclidean", "gower"])
def test_so_is_a_huge_table_that_a_kernel_scans(metric):
    points = prepared(np.random.default_rng(0).normal(size=(10, 500)), metric)
    a_million_members = np.zeros(1_000_000, dtype=np.int64)
    assert exact_search(points, a_million_members).block_rows < 50
    assert ScanSearch(points, np.arange(10)).block_rows == 256


def test_whitening_in_steps_gives_scipys_mahalanobis_distances(monkeypatch):
    monkeypatch.setattr(preparation, "_QR_BLOCK_ROWS", 7)
    table = np.random.default_rng(0).lognormal(size=(60, 10))
    expected = cdist(table, table, "mahalanobis", VI=np.linalg.inv(np.cov(table.T)))
    np.testing.assert_allclose(distance_matrix(table, metric="mahalanobis"), expected)
