"""The stage that hands over arrays, and the neighbours of new rows among the fitted ones."""

import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from table_answers import lengths, options

from nx_spmap import coupling_graph, distance_matrix
from nx_spmap._tables import exact, preparation
from nx_spmap._tables.fitted import fit_neighbors
from nx_spmap._tables.storing import table_from_state, table_state

pytestmark = pytest.mark.filterwarnings("ignore:.*spreads so much")  # the columns differ in scale on purpose

OPTIONS = options()
RANDOM = np.random.default_rng(0)
FEW_COLUMNS = RANDOM.lognormal(size=(90, 4)) * [1, 10, 100, 1000]
MANY_COLUMNS = RANDOM.lognormal(size=(90, 21))
BITS = RANDOM.random((90, 70)) < 0.4
SPARSE = sparse.csr_array(RANDOM.random((90, 40)) * (RANDOM.random((90, 40)) < 0.4))


def own_cosine(u, v):
    return 1 - u @ v / np.linalg.norm(u) / np.linalg.norm(v)


METRICS = ["euclidean", "cityblock", "cosine", "correlation", "seuclidean", "mahalanobis", "canberra", own_cosine]
CASES = [
    *((FEW_COLUMNS, metric) for metric in METRICS),
    *((MANY_COLUMNS, metric) for metric in METRICS),
    *((BITS, metric) for metric in ["jaccard", "dice", "hamming", "yule"]),
    *((SPARSE, metric) for metric in ["euclidean", "cosine", "chebyshev"]),
]


@pytest.fixture(params=["small", "large"])
def either_size(request, monkeypatch):
    """Run on these small tables what a large one would get: the kernels, and sparse rows that stay sparse."""
    if request.param == "large":
        monkeypatch.setattr(exact, "_SMALL_TABLE", 0)
        monkeypatch.setattr(preparation, "_MOST_DENSE_CELLS", 0)


def true_distances(new, old, metric):
    if sparse.issparse(new):
        return cdist(new.toarray(), old.toarray(), metric)
    if metric == "seuclidean":
        return cdist(new, old, metric, V=old.var(axis=0, ddof=1))
    if metric == "mahalanobis":
        return cdist(new, old, metric, VI=np.linalg.inv(np.cov(old.T)))
    return cdist(new, old, metric)


@pytest.mark.usefixtures("either_size")
@pytest.mark.parametrize(("table", "metric"), CASES)
def test_new_rows_get_their_true_neighbours_in_any_batch(table, metric):
    old = table[:70]
    _, fitted = fit_neighbors(old, metric, 10, OPTIONS)
    neighbors, distances = fitted.nearest(table, 5, OPTIONS)

    truth = true_distances(table, old, metric)
    np.testing.assert_allclose(distances, np.sort(truth)[:, :5], atol=1e-12)
    np.testing.assert_allclose(distances, np.take_along_axis(truth, neighbors, 1), atol=1e-12)
    np.testing.assert_allclose(fitted.distances_to([9, 2]), truth[:70, [9, 2]], atol=1e-7)

    reloaded = table_from_state(pickle.loads(pickle.dumps(table_state(fitted))))
    for batch in [3], [75], [89, 0, 71]:
        batch_neighbors, batch_distances = reloaded.nearest(table[batch], 5, OPTIONS)
        assert np.array_equal(batch_neighbors, neighbors[batch])
        assert np.array_equal(batch_distances, distances[batch])
    assert neighbors[:70, 0].tolist() == list(range(70))
    assert not distances[:70, 0].any()


@pytest.mark.parametrize(
    ("data", "metric"),
    [
        (MANY_COLUMNS, "cosine"),
        (BITS, "jaccard"),
        (SPARSE, "euclidean"),
        (distance_matrix(FEW_COLUMNS), "precomputed"),
        (sparse.csr_array(distance_matrix(FEW_COLUMNS)), "precomputed"),
    ],
)
def test_the_arrays_are_the_graph_that_coupling_graph_returns(data, metric):
    network = fit_neighbors(data, metric, 6, OPTIONS)[0].network
    arguments = {"kind": "distances"} if metric == "precomputed" else {"metric": metric}
    G = coupling_graph(data, k=6, **arguments)
    assert list(G.edges) == list(zip(network.heads.tolist(), network.tails.tolist(), strict=True))
    assert list(lengths(G).values()) == network.lengths.tolist()
    assert [weight for *_, weight in G.edges(data="weight")] == network.weights.tolist()


@pytest.mark.parametrize("metric", ["euclidean", "precomputed"])
def test_the_stage_names_the_original_of_each_duplicate(metric):
    table = np.r_[MANY_COLUMNS, MANY_COLUMNS[[4, 4]], MANY_COLUMNS[[7]] + 1e-9]
    graph, _ = fit_neighbors(distance_matrix(table) if metric == "precomputed" else table, metric, 10, OPTIONS)
    assert graph.originals.tolist() == [*range(90), 4, 4, 7]


@pytest.mark.usefixtures("either_size")
@pytest.mark.parametrize("fitted_form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("new_form", [np.asarray, sparse.coo_array])
@pytest.mark.parametrize("metric", ["cosine", "jaccard", "braycurtis"])
def test_rows_that_share_nothing_are_no_neighbours_and_a_blank_row_finds_its_twin(fitted_form, new_form, metric):
    old = np.array([[1, 1, 0, 0], [0, 0, 0, 0], [0, 0, 1, 0], [1, 0, 0, 0]])
    new = np.array([[1, 0, 0, 0], [0, 0, 0, 1], [0, 0, 0, 0]])
    _, fitted = fit_neighbors(fitted_form(old), metric, 10, OPTIONS)
    neighbors, distances = fitted.nearest(new_form(new), 5, OPTIONS)
    assert neighbors.tolist() == [[3, 0, -1, -1, -1], [-1] * 5, [1, -1, -1, -1, -1]]
    assert (np.isinf(distances) == (neighbors < 0)).all()
    assert fitted.distances_to([1]).ravel().tolist() == [1, 0, 1, 1]


@pytest.mark.usefixtures("either_size")
@pytest.mark.parametrize("metric", ["euclidean", "cosine", "correlation", "seuclidean", "mahalanobis"])
@pytest.mark.parametrize("table", [FEW_COLUMNS, MANY_COLUMNS, SPARSE])
def test_a_new_row_of_any_size_gets_finite_distances(table, metric):
    _, fitted = fit_neighbors(table * 1e-100, metric, 10, OPTIONS)
    neighbors, distances = fitted.nearest(np.eye(2, table.shape[1]) * 1e300, 1, OPTIONS)
    assert (neighbors >= 0).all()
    assert (np.isfinite(distances) & (distances > 0)).all()


@pytest.mark.parametrize("form", [np.asarray, pd.DataFrame, sparse.csr_array])
def test_precomputed_distances_of_new_rows(form):
    matrix = distance_matrix(FEW_COLUMNS)
    _, fitted = fit_neighbors(form(matrix[:70, :70]), "precomputed", 10, OPTIONS)
    new = matrix[70:, :70].copy()
    new[0, 2:] = np.inf
    given = new.copy()
    neighbors, distances = fitted.for_storing().nearest(form(new), 3, OPTIONS)
    assert np.array_equal(distances, np.sort(given)[:, :3])
    assert np.array_equal(neighbors, np.where(np.isinf(distances), -1, np.argsort(given)[:, :3]))
    assert np.array_equal(new, given)


def test_a_fitted_matrix_gives_distances_until_it_is_stored_and_remembers_what_unrelated_means():
    matrix = distance_matrix(np.eye(6) + np.eye(6, k=1), metric="jaccard")
    _, fitted = fit_neighbors(matrix, "precomputed", 10, OPTIONS)
    assert np.array_equal(fitted.distances_to([2]), np.where(matrix < 1, matrix, np.inf)[:, [2]])
    stored = fitted.for_storing()
    assert fitted.knows_all_distances and not stored.knows_all_distances
    assert stored.nearest(matrix[:1], 3, OPTIONS)[0].tolist() == [[0, 1, -1]]


def test_the_fitted_rows_are_a_copy():
    table = MANY_COLUMNS.copy()
    _, fitted = fit_neighbors(table, "mahalanobis", 10, OPTIONS)
    table[:] = 0
    distances = fitted.distances_to(np.arange(len(table)))
    np.testing.assert_allclose(distances, true_distances(MANY_COLUMNS, MANY_COLUMNS, "mahalanobis"))


FRAME = pd.DataFrame(FEW_COLUMNS, columns=list("abcd"))


@pytest.mark.parametrize(
    ("old", "metric", "new", "message"),
    [
        (FRAME, "euclidean", FRAME.rename(columns={"b": "z"}), r"lack.*\['b'\].*further.*\['z'\]"),
        (FRAME, "euclidean", FRAME[list("bacd")], "fitted order"),
        (FRAME, "euclidean", FEW_COLUMNS[0], "1 columns, and the fitted table has 4"),
        (FRAME, "euclidean", FRAME.assign(c=np.nan), "row 0, column 'c' is NaN"),
        (BITS, "jaccard", 2 * BITS, "is 2, but the fitted table holds only 0 and 1"),
        (1 - np.eye(4), "precomputed", np.ones((2, 3)), "4 items were fitted"),
        (1 - np.eye(4), "precomputed", -np.ones((2, 4)), "negative"),
    ],
)
def test_new_rows_that_do_not_fit_are_refused(old, metric, new, message):
    _, fitted = fit_neighbors(old, metric, 10, OPTIONS)
    with pytest.raises(ValueError, match=message):
        fitted.nearest(new, 3, OPTIONS)


def test_calls_add_nothing_to_the_memory_or_to_the_pickle():
    table = np.random.default_rng(0).normal(size=(3000, 20))
    _, fitted = fit_neighbors(table, "euclidean", 10, OPTIONS)
    stored = pickle.dumps(table_state(fitted))
    fitted.nearest(table[:1], 10, OPTIONS)
    tracemalloc.start()
    for row in range(100):
        fitted.nearest(table[[row]], 10, OPTIONS)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert kept < 20_000
    assert peak < table.nbytes / 10
    assert pickle.dumps(table_state(fitted)) == stored
    assert len(stored) < 1.01 * table.nbytes


@pytest.mark.parametrize("form", [np.asarray, pd.DataFrame])
@pytest.mark.parametrize("kind", ["datetime64", "timedelta64"])
@pytest.mark.parametrize(("old_unit", "new_unit"), [("ns", "s"), ("s", "us"), ("D", "ms")])
def test_new_times_in_another_unit_mean_the_same(form, kind, old_unit, new_unit):
    days = RANDOM.integers(20_000, size=(30, 2)).astype(f"{kind}[D]")
    _, fitted = fit_neighbors(form(days.astype(f"{kind}[{old_unit}]")), "euclidean", 5, OPTIONS)
    stored = table_from_state(table_state(fitted))
    neighbors, distances = stored.nearest(form(days.astype(f"{kind}[{new_unit}]")), 1, OPTIONS)
    assert neighbors.ravel().tolist() == list(range(30))
    assert not distances.any()


@pytest.mark.parametrize("metric", ["cityblock", "jaccard", "hamming", "correlation"])
def test_new_sparse_rows_are_never_dense_all_at_once(metric, monkeypatch):
    table = sparse.csr_array(sparse.random(300, 5000, density=0.01, random_state=0))
    _, fitted = fit_neighbors(table[:10], metric, 3, OPTIONS)
    expected = fitted.nearest(table, 3, OPTIONS)
    monkeypatch.setattr("nx_spmap._tables.fitted._BLOCK_CELLS", 50_000)
    tracemalloc.start()
    found = fitted.nearest(table, 3, OPTIONS)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 300 * 5000 / 3
    assert np.array_equal(found, expected)
