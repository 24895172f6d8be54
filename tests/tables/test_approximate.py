import multiprocessing
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import threadpoolctl
from benchmarks.embeddings import documents, fingerprints
from processes import python
from public_data import data_path
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from table_answers import options, prepared

from nx_spmap import coupling_graph
from nx_spmap._tables import cells, descent, searching
from nx_spmap._tables.exact import ScanSearch


def surfaces(rows=4000, columns=30, groups=8, dimensions=5, seed=0):
    """Groups that each lie in a flat space of few dimensions."""
    random = np.random.default_rng(seed)
    bases = random.normal(size=(groups, dimensions, columns))
    labels = np.arange(rows) % groups
    return np.einsum("nd,ndc->nc", random.normal(size=(rows, dimensions)), bases[labels]) + 3 * bases[labels, 0]


def weights(X, **arguments):
    return coupling_graph(X, library="scipy", **{"exact": False} | arguments)


def recall(X, **arguments):
    """The share of the exact graph's edges that the approximate one has."""
    truth = weights(X, **arguments | {"exact": True}) > 0
    found = weights(X, **arguments) > 0
    return truth.multiply(found).nnz / truth.nnz


@pytest.fixture
def searches(monkeypatch):
    """The search that was chosen each time that an approximate one was allowed."""
    chosen = []
    choose = searching._approximate_search

    def recorded(*arguments):
        chosen.append(choose(*arguments))
        return chosen[-1]

    monkeypatch.setattr(searching, "_approximate_search", recorded)
    return chosen


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "correlation"])
def test_a_narrow_search_finds_nearly_all_neighbours_at_exact_distances(metric, searches):
    X = surfaces()
    assert 0.95 <= recall(X, metric=metric) < 1
    assert searches[0].visited_share < 0.1
    for u, v, length in list(coupling_graph(X, metric=metric, exact=False).edges(data="distance"))[::50]:
        assert length == pytest.approx(cdist(X[[u]], X[[v]], metric).item(), rel=1e-9)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("k", [3, 30])
def test_the_recall_holds_for_any_seed_and_k(seed, k):
    assert recall(surfaces(3000, dimensions=4 + seed, seed=seed), k=k, seed=seed) >= 0.95


def test_the_search_widens_for_a_harder_table_and_is_exact_for_the_hardest(searches):
    cloud = np.random.default_rng(0).normal(size=(4000, 50))
    for X in surfaces(groups=1, dimensions=2), surfaces(groups=1, dimensions=12), cloud:
        assert recall(X) >= 0.95
    assert searches[0].visited_share < searches[1].visited_share
    assert isinstance(searches[2], ScanSearch)


@pytest.mark.parametrize("name", ["clinc20_oos", "stackoverflow_wiki", "moignard2015"])
def test_real_embeddings_keep_their_neighbours(name, monkeypatch):
    monkeypatch.setattr(cells, "_LARGEST_SHARE", 0.99)
    file = np.load(data_path(f"points/{name}.npz"))
    assert recall(file["X"], metric=str(file.get("metric", "euclidean"))) >= 0.95


@pytest.mark.parametrize("metric", ["jaccard", "dice", "hamming"])
def test_bits_are_searched_narrowly(metric, searches):
    bits = fingerprints(3000, bits=500)
    found = coupling_graph(bits, metric=metric, exact=False)
    assert searches[0].visited_share < 0.25
    # Many rows are equally near, so a neighbour counts by its distance.
    hits = []
    for row, distances in enumerate(cdist(bits[:300], bits, metric)):
        neighbors = list(found[row])
        assert [found[row][other]["distance"] for other in neighbors] == pytest.approx(distances[neighbors])
        hits.append(min(np.sum(distances[neighbors] <= np.sort(distances)[10]), 10))
    assert np.mean(hits) >= 9.5


@pytest.fixture
def descent_after_few_cells(monkeypatch):
    """What a large table gets if its cells serve badly."""
    monkeypatch.setattr(searching, "_DESCENT_ROUNDS_TO_PAY", 0)
    monkeypatch.setattr(searching, "_VISITS_BEFORE_DESCENT", 2)


@pytest.mark.usefixtures("descent_after_few_cells")
@pytest.mark.parametrize("k", [3, 15])
@pytest.mark.parametrize("seed", range(3))
def test_the_neighbours_of_neighbours_make_up_for_too_few_cells(k, seed, searches):
    X = surfaces(3000, groups=2, dimensions=6, seed=seed)
    X = np.r_[X[:5], X]  # duplicates, so that the members are not all the rows
    assert recall(X, k=k, seed=seed) >= 0.95
    assert isinstance(searches[0], descent.FoundLists)
    assert (weights(X, k=k, n_jobs=1) != weights(X, k=k, n_jobs=3)).nnz == 0


@pytest.mark.usefixtures("descent_after_few_cells")
def test_descent_joins_up_many_small_families_of_bits_and_gives_up_on_a_cloud(monkeypatch, searches):
    monkeypatch.setattr(searching, "_VISITS_BEFORE_DESCENT", 4)
    assert recall(fingerprints(5000, family_size=25), metric="jaccard") >= 0.95
    assert isinstance(searches[0], descent.FoundLists)
    assert recall(np.random.default_rng(0).normal(size=(3000, 50))) == 1


@pytest.mark.parametrize("metric", ["cosine", "euclidean"])
def test_sparse_rows_are_searched_through_the_starts_of_the_lists(metric, searches):
    texts = documents(4000, vocabulary=8000, topics=20, length=40)
    assert 0.95 <= recall(texts, metric=metric) < 1
    assert searches[0].depth < 4000


@pytest.mark.parametrize(
    "spoil",
    [
        lambda X: X * 1e200,
        lambda X: X + 1e9,
        lambda X: np.r_[X, np.full((1, 30), 1e40)],
        lambda X: X + 1e3 * (np.arange(len(X)) % 2)[:, None],
        lambda X: X + 1e9 * (np.arange(len(X)) % 2)[:, None],
    ],
)
def test_units_offsets_and_far_rows_cost_no_neighbours_and_do_not_widen_the_search(spoil, searches):
    assert recall(spoil(surfaces())) >= 0.95
    assert searches[0].visited_share < 0.1


def test_a_row_whose_cells_hold_too_few_is_searched_exactly():
    X = surfaces(600)
    points = prepared(X)
    rows = np.arange(600)
    search = cells.CellSearch(ScanSearch(points, rows), (rows % 20)[:, None], 20)
    neighbors, _ = search.nearest(points, rows, 40)
    assert (neighbors == np.argsort(cdist(X, X))[:, :40]).all()


def test_repeated_rows_neither_hang_the_search_nor_split_up():
    X = surfaces()
    G = weights(np.r_[X, np.repeat(X[:1], 50_000, axis=0)])
    assert connected_components(G[4000:, 4000:])[0] == 1
    assert ((G[:4000, :4000] > 0) != (weights(X) > 0)).nnz == 0


def test_only_some_members_may_be_searched_for():
    X = surfaces()
    members = np.arange(1, 4000, 2)
    items = members[::3]
    lists = searching.nearest_points(prepared(X), 5, options(exact=False), members, items)
    truth = members[np.argsort(cdist(X[items], X[members]))[:, 1:6]]
    assert (lists.items == np.repeat(items, 5)).all()
    assert (lists.neighbors.reshape(-1, 5, 1) == truth[:, None]).any(axis=2).mean() > 0.94


def test_size_decides_unless_exact_does(searches, monkeypatch):
    X = surfaces(2000)
    weights(X, exact=None)
    monkeypatch.setattr(searching, "_MOST_EXACT_ROWS", 1000)
    weights(X, exact=True)
    assert searches == []
    weights(X, exact=None)
    assert len(searches) == 1


@pytest.mark.parametrize(
    ("make", "metric"), [(surfaces, "euclidean"), (fingerprints, "jaccard"), (documents, "cosine")]
)
def test_one_seed_gives_one_graph_on_any_number_of_threads(make, metric):
    X = make(6000)
    assert (weights(X, metric=metric, seed=3, n_jobs=1) != weights(X, metric=metric, seed=3, n_jobs=3)).nnz == 0


def test_no_seed_is_repeatable_and_leaves_the_global_state_alone():
    X = surfaces()
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    assert (weights(X) != weights(X)).nnz == 0
    assert (weights(X) != weights(X, seed=3)).nnz > 0
    assert (np.random.get_state()[1] == state).all()  # noqa: NPY002


def test_concurrent_callers_get_one_result_and_leave_the_thread_settings_alone():
    X = surfaces()
    expected = weights(X)
    with threadpoolctl.threadpool_limits(2):
        before = threadpoolctl.threadpool_info()
        with ThreadPoolExecutor(3) as pool:
            assert all((found != expected).nnz == 0 for found in pool.map(weights, [X] * 3))
        weights(X)
        assert threadpoolctl.threadpool_info() == before


def test_the_threads_of_blas_are_untouched_even_during_a_search():
    seen = []

    def metric(one, other):
        if not seen:
            seen.append(threadpoolctl.threadpool_info())
        return abs(one - other).sum()

    with threadpoolctl.threadpool_limits(2):
        coupling_graph(surfaces(150, columns=2), metric=metric)
        assert seen == [threadpoolctl.threadpool_info()]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_worker_searches_after_its_parent_and_scikit_learn_have():
    X = surfaces()
    with threadpoolctl.threadpool_limits(2):
        KMeans(5, n_init=1, random_state=0).fit(X)
        expected = weights(X, n_jobs=2)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            arguments = {"library": "scipy", "exact": False, "n_jobs": 2}
            assert (pool.apply_async(coupling_graph, (X,), arguments).get(60) != expected).nnz == 0


def test_a_small_array_needs_neither_the_compiler_nor_narwhals():
    code = "import nx_spmap; nx_spmap.coupling_graph([0, 1]); print({'numba', 'narwhals'} & set(sys.modules))"
    assert python(code) == "set()\n"


@pytest.mark.parametrize("shown", [False, True])
def test_progress_is_shown_on_request(shown, capsys):
    weights(surfaces(1000), progress=shown)
    assert ("coupling_graph" in capsys.readouterr().err) == shown
