import multiprocessing
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import threadpoolctl
from public_data import data_path
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans

from nx_spmap import coupling_graph
from nx_spmap._tables import approximate, searching
from nx_spmap._tables.points import Points


def sheets(rows=4000, columns=30, groups=8, dimensions=5):
    random = np.random.default_rng(0)
    bases, labels = random.normal(size=(groups, dimensions, columns)), np.arange(rows) % groups
    return np.einsum("nd,ndc->nc", random.normal(size=(rows, dimensions)), bases[labels]) + 3 * bases[labels, 0]


def weights(X, **options):
    return coupling_graph(X, library="scipy", **{"exact": False} | options)


def recall(X, **options):
    truth, found = weights(X, **options | {"exact": True}), weights(X, **options)
    return ((truth > 0).multiply(found > 0)).nnz / truth.nnz


@pytest.fixture
def widths(monkeypatch):
    """The share of the cells that each approximate search looked in; None where it gave up."""
    seen, widen = [], approximate.ListSearch.widen

    def recorded(search, *arguments):
        met = widen(search, *arguments)
        seen.append(search._index.nprobe / search._index.nlist if met else None)
        return met

    monkeypatch.setattr(approximate.ListSearch, "widen", recorded)
    return seen


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "correlation"])
def test_a_narrow_search_finds_nearly_all_neighbours_at_exact_distances(metric, widths):
    X = sheets()
    assert 0.95 <= recall(X, metric=metric) < 1
    assert widths[0] < 0.1
    edges = list(coupling_graph(X, metric=metric, exact=False).edges(data="distance"))[::50]
    assert [length for *_, length in edges] == pytest.approx(
        [cdist(X[[u]], X[[v]], metric).item() for u, v, _ in edges]
    )


def test_the_search_widens_for_a_harder_table_and_is_exact_for_the_hardest(widths):
    cloud = np.random.default_rng(0).normal(size=(4000, 50))
    assert all(recall(X) >= 0.95 for X in (sheets(groups=1, dimensions=2), sheets(groups=1, dimensions=12), cloud))
    assert widths[0] < widths[1]
    assert widths[2] is None


@pytest.mark.parametrize("name", ["clinc20_oos", "stackoverflow_wiki", "moignard2015"])
def test_real_embeddings_keep_their_neighbours(name, monkeypatch):
    monkeypatch.setattr(searching, "_WIDEST", 1.0)
    file = np.load(data_path(f"points/{name}.npz"))
    assert recall(file["X"], metric=str(file.get("metric", "euclidean"))) >= 0.95


@pytest.mark.parametrize(
    "spoil",
    [
        lambda X: X * 1e200,
        lambda X: X + 1e9,
        lambda X: np.r_[X, np.full((1, 30), 1e40)],
        lambda X: X + 1e3 * (np.arange(len(X)) % 2)[:, None],
    ],
)
def test_units_offsets_and_far_cells_cost_neither_neighbours_nor_speed(spoil, widths):
    assert recall(spoil(sheets())) >= 0.95
    assert widths[0] is not None


@pytest.mark.parametrize("gap", [1e4, 1e9])
def test_groups_too_tight_for_the_index_keep_their_neighbours(gap):
    assert recall(sheets(6000) + gap * (np.arange(6000) % 2)[:, None]) >= 0.95


def test_a_row_whose_cells_hold_too_few_is_searched_exactly():
    X, rows = sheets(600), np.arange(600)
    search = approximate.ListSearch(Points(range(600), X, "euclidean", 1.0, None), rows, 200, np.random.default_rng(0))
    search.find_cells(rows)
    search.fill(rows)
    assert (search.nearest(rows)[0] == np.argsort(cdist(X, X))[:, 1:201]).all()


def test_repeated_rows_neither_hang_the_search_nor_split_up():
    X = sheets()
    G = weights(np.r_[X, np.repeat(X[:1], 50_000, axis=0)])
    assert connected_components(G[4000:, 4000:])[0] == 1
    assert ((G[:4000, :4000] > 0) != (weights(X) > 0)).nnz == 0


def test_size_decides_unless_exact_does(widths, monkeypatch):
    X = sheets(2000)
    weights(X, exact=None)
    monkeypatch.setattr(searching, "_EXACT_ROWS", 1000)
    weights(X, exact=True)
    assert widths == []
    weights(X, exact=None)
    assert len(widths) == 1


def test_one_seed_gives_one_graph_on_any_number_of_threads_and_no_seed_is_repeatable():
    X, state = sheets(8000), np.random.get_state()[1].copy()  # noqa: NPY002
    assert (weights(X, seed=3, n_jobs=1) != weights(X, seed=3, n_jobs=3)).nnz == 0
    assert (weights(X) != weights(X)).nnz == 0
    assert (weights(X) != weights(X, seed=3)).nnz > 0
    assert (np.random.get_state()[1] == state).all()  # noqa: NPY002


def test_concurrent_callers_get_one_result_and_leave_the_thread_settings_alone():
    X = sheets()
    expected = weights(X)
    with threadpoolctl.threadpool_limits(2):
        before = threadpoolctl.threadpool_info()
        with ThreadPoolExecutor(3) as pool:
            assert all((found != expected).nnz == 0 for found in pool.map(weights, [X] * 3))
        weights(X)
        assert threadpoolctl.threadpool_info() == before


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_worker_searches_after_its_parent_and_scikit_learn_have():
    X = sheets()
    with threadpoolctl.threadpool_limits(2):
        KMeans(5, n_init=1, random_state=0).fit(X)
        expected = weights(X, n_jobs=2)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            options = {"library": "scipy", "exact": False, "n_jobs": 2}
            assert (pool.apply_async(coupling_graph, (X,), options).get(60) != expected).nnz == 0


def test_a_small_array_needs_neither_faiss_nor_narwhals():
    code = "import sys, nx_spmap; nx_spmap.coupling_graph([0, 1]); assert not {'faiss', 'narwhals'} & {*sys.modules}"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("shown", [False, True])
def test_progress_is_shown_on_request(shown, capsys):
    weights(sheets(1000), progress=shown)
    assert ("coupling_graph" in capsys.readouterr().err) == shown


def test_the_sample_is_searched_by_the_arithmetic_of_the_whole_table():
    X, rows = sheets(4500) + 1e4 * np.eye(30)[np.arange(4500) % 8], np.arange(4500)
    search = approximate.ListSearch(Points(range(4500), X, "euclidean", 1.0, None), rows, 5, np.random.default_rng(0))
    search.find_cells(rows)
    search.fill(rows)
    assert (search.nearest(rows[:200])[0] == search.nearest(rows[: search.block])[0][:200]).all()
