import multiprocessing
import random
import re
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import networkx as nx
import numpy as np
import pytest
from answers import numbers
from processes import python
from samples import LAYOUTS, same
from scipy import sparse
from tour import digests

import nx_spmap
from nx_spmap._runtime import memory, progress
from nx_spmap._runtime.jit import Kernel

CLUB = nx.karate_club_graph()
SIZE = 600  # enough for kernels and threads
BLOCK_BYTES = 16e6


def global_random_state():
    _, words, position, *_ = np.random.get_state()  # noqa: NPY002
    return random.getstate(), words.tolist(), position


@pytest.mark.parametrize("make_seed", [int, np.int64, np.random.RandomState, np.random.default_rng])
def test_seeds_repeat_and_leave_global_state_alone(reader, make_seed):
    before = global_random_state()
    first = numbers(reader(CLUB, seed=make_seed(5)))
    second = numbers(reader(CLUB, seed=make_seed(5)))
    assert np.array_equal(first, second)
    assert global_random_state() == before


def test_no_seed_is_the_seed_0(reader):
    before = global_random_state()
    assert np.array_equal(numbers(reader(CLUB)), numbers(reader(CLUB, seed=0)))
    assert global_random_state() == before


def test_numpys_module_is_its_global_generator_as_in_networkx(layout):
    np.random.seed(3)  # noqa: NPY002
    first = layout(CLUB, seed=np.random)
    assert same(first, layout(CLUB, seed=np.random.RandomState(3)))
    assert not same(first, layout(CLUB, seed=np.random))


def test_other_seeds_give_other_maps(layout):
    assert not same(layout(CLUB, seed=1), layout(CLUB, seed=2))


@pytest.mark.parametrize(("name", "size"), [("agent", 20_000), ("intermolecular", 1200), ("rpm", 1200)])
def test_the_number_of_threads_changes_nothing(name, size):
    G = nx.connected_watts_strogatz_graph(size, 6, 0.05, seed=0)
    assert same(*(LAYOUTS[name](G, iterations=15, seed=0, n_jobs=n_jobs) for n_jobs in (1, 3)))


@pytest.fixture(scope="module")
def reference():
    return digests(SIZE)


def test_a_late_thread_of_another_process_without_stderr_gives_the_same_results(reference):
    """One process stands for many: its hash seed and BLAS threads differ too, and its main thread has ended."""
    code = f"""
import threading, tour
def job():
    threading.main_thread().join()
    print(tour.digests({SIZE}, n_jobs=3, progress=True))
sys.excepthook = threading.excepthook = print
sys.stderr.close()
threading.Thread(target=job).start()
"""
    assert python(code, PYTHONHASHSEED="1", OPENBLAS_NUM_THREADS="3", OMP_NUM_THREADS="3") == f"{reference}\n"


def test_everything_runs_without_the_compiler_and_so_within_its_arrays():
    """Python checks every index, which machine code does not."""
    code = "import tour, warnings; warnings.simplefilter('error', RuntimeWarning); print(len(tour.digests(140)))"
    assert int(python(code, NUMBA_DISABLE_JIT="1")) > 10


def test_a_thread_limit_in_the_environment_is_heeded(monkeypatch):
    started = []
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    monkeypatch.setattr(threading.Thread, "start", started.append)
    digests(SIZE)
    assert started == []


class _NarrowNumpy:
    """numpy 1 on Windows, where a whole number of unnamed type has 32 bits."""

    def __getattr__(self, name):
        function = getattr(np, name)
        if name not in {"arange", "array", "cumsum", "empty", "full", "ones", "repeat", "sum", "zeros"}:
            return function

        def call(*args, **named):
            result = function(*args, **named)
            given = (*args, *named.values())
            wide = any(value is np.int64 or getattr(value, "dtype", None) == np.int64 for value in given)
            return result.astype(np.int32) if result.dtype == np.int64 and not wide else result

        return call


def test_kernels_get_the_same_types_where_the_default_integer_has_32_bits(reference, monkeypatch):
    seen = set()
    call = Kernel.__call__

    def watched(kernel, *args):
        values = []
        for argument in args:
            values += argument if isinstance(argument, tuple) else [argument]
        dtypes = [str(value.dtype) for value in values if isinstance(value, np.ndarray)]
        seen.add((kernel.__name__, *dtypes))
        assert known is None or seen <= known, seen - known
        return call(kernel, *args)

    monkeypatch.setattr(Kernel, "__call__", watched)
    known = None
    digests(SIZE)
    known = set(seen)
    for name, module in list(sys.modules.items()):
        if name.startswith("nx_spmap.") and getattr(module, "np", None) is np:
            monkeypatch.setattr(module, "np", _NarrowNumpy())
    assert digests(SIZE) == reference


def test_importing_and_mapping_a_small_graph_need_no_compiler_and_no_heavy_library():
    code = """
import sys, networkx as nx, nx_spmap
nx_spmap.agent_layout(nx.karate_club_graph())
print({"numba", "matplotlib", "igraph", "tqdm", "pandas", "scipy.sparse"} & set(sys.modules))
"""
    assert python(code) == "set()\n"


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="this system cannot fork")
def test_threads_and_forked_workers_agree_with_the_parent(reference):
    on_two_threads = partial(digests, n_jobs=2)
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(on_two_threads, [SIZE] * 2)) == [reference] * 2
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(on_two_threads, [SIZE]).get(timeout=120) == reference


def test_ctrl_c_ends_a_run_at_its_step_and_leaves_no_thread(layout):
    steps = []
    threads = threading.active_count()

    def interrupt(step, pos):
        steps.append(step)
        if step == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        layout(nx.grid_2d_graph(32, 32), callback=interrupt, n_jobs=2)
    assert (steps, threading.active_count()) == ([0, 1, 2], threads)


def test_progress_shows_in_a_terminal_or_on_request_and_nowhere_else(layout, capsys, monkeypatch):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    layout(CLUB)
    nx_spmap.agent_layout(CLUB, denoise=True)
    assert capsys.readouterr() == ("", "")
    layout(CLUB, progress=True)
    assert "_layout" in capsys.readouterr().err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    layout(CLUB)
    assert "_layout" in capsys.readouterr().err
    layout(CLUB, progress=False)
    nx_spmap.agent_layout(CLUB, denoise=True, progress=False)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda G: nx_spmap.intermolecular_layout(G, landmarks=500_000), "landmarks"),
        (lambda G: nx_spmap.rpm_layout(G, landmarks=500_000), "landmarks"),
        (lambda G: nx_spmap.rpm_layout(dist=np.broadcast_to(1.0, G.shape)), "coupling_graph"),
        (lambda G: nx_spmap.agent_layout(G, method="paper"), "method='fast'"),
        (lambda G: nx_spmap.stress(G, dict.fromkeys(range(500_000), (0, 0))), "subgraph"),
    ],
)
def test_a_job_past_a_limit_is_refused_with_the_way_round(call, remedy):
    with pytest.raises(ValueError, match=f"limit.*{remedy}"):
        call(sparse.eye(500_000, k=1))


@pytest.mark.parametrize(
    "job",
    [
        lambda X, D: nx_spmap.distance_matrix(X),
        lambda X, D: nx_spmap.coupling_graph(X, k=60),
        lambda X, D: nx_spmap.coupling_graph(D, kind="distances"),
        lambda X, D: nx_spmap.stress(D, X[:, :2]),
        lambda X, D: nx_spmap.intermolecular_layout(dist=D, iterations=1),
        lambda X, D: nx_spmap.intermolecular_layout(nx.cycle_graph(len(X)), iterations=1),
        lambda X, D: nx_spmap.rpm_layout(nx.cycle_graph(len(X)), iterations=1),
    ],
)
def test_the_memory_that_a_job_checks_for_is_what_it_takes(job, monkeypatch):
    X = np.random.default_rng(0).random((2000, 5))
    D = nx_spmap.distance_matrix(X)
    job(X[:200], D[:200, :200])
    tracemalloc.start()
    job(X, D)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # A job may take half of the memory, and the blocks that it works in are not counted.
    monkeypatch.setattr(memory, "usable_bytes", lambda: 2 * (peak - BLOCK_BYTES))
    with pytest.raises(ValueError, match="would need") as refusal:
        job(X, D)
    assert float(re.search(r"need ([\d.]+) GB", str(refusal.value))[1]) * 1e9 < 2 * peak
