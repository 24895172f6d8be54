import multiprocessing
import random
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from answers import numbers
from processes import python
from samples import LAYOUTS, same, stacked
from scipy import sparse

import nx_spmap
from nx_spmap._runtime import progress

CLUB = nx.karate_club_graph()


@pytest.mark.parametrize("make_seed", [int, np.int64, np.random.RandomState, np.random.default_rng])
def test_seeds_repeat_and_leave_global_state_alone(reader, make_seed):
    before = random.getstate(), np.random.get_state()[1].tolist(), np.random.get_state()[2]  # noqa: NPY002
    assert np.array_equal(numbers(reader(CLUB, seed=make_seed(5))), numbers(reader(CLUB, seed=make_seed(5))))
    assert before == (random.getstate(), np.random.get_state()[1].tolist(), np.random.get_state()[2])  # noqa: NPY002


def test_other_seeds_give_other_maps(layout):
    assert not same(layout(CLUB, seed=1), layout(CLUB, seed=2))


@pytest.mark.parametrize(("name", "size"), [("agent", 20_000), ("intermolecular", 1200), ("rpm", 1200)])
def test_the_number_of_threads_changes_nothing(name, size):
    G = nx.connected_watts_strogatz_graph(size, 6, 0.05, seed=0)
    assert same(*(LAYOUTS[name](G, iterations=15, seed=0, n_jobs=n_jobs) for n_jobs in (1, 3)))


def test_another_process_with_another_hash_seed_gives_the_same_maps():
    code = """
import networkx as nx, nx_spmap
G = nx.les_miserables_graph()
for layout in nx_spmap.agent_layout, nx_spmap.intermolecular_layout, nx_spmap.rpm_layout:
    print([point.tolist() for point in layout(G, seed=3).values()])
print(nx_spmap.noise_scores(G, seed=3), list(map(sorted, nx_spmap.superparamagnetic_communities(G, seed=3))))
"""
    assert python(code, PYTHONHASHSEED="1") == python(code, PYTHONHASHSEED="2")


def test_importing_compiles_nothing_and_leaves_out_the_heavy_libraries():
    code = """
import sys, nx_spmap
print({"numba", "matplotlib", "igraph", "tqdm", "pandas", "scipy.sparse"} & set(sys.modules))
"""
    assert python(code) == "set()\n"


def lay_out(name):
    return stacked(LAYOUTS[name](nx.grid_2d_graph(32, 32), iterations=10, seed=0, n_jobs=2))


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="this system cannot fork")
def test_threads_and_forked_workers_agree_with_the_parent():
    expected = [lay_out(name) for name in LAYOUTS]
    with ThreadPoolExecutor(4) as pool:
        assert np.array_equal(list(pool.map(lay_out, [*LAYOUTS] * 2)), expected * 2)
    context = multiprocessing.get_context("fork")
    results = context.Queue()
    child = context.Process(target=lambda: results.put([lay_out(name) for name in LAYOUTS]), daemon=True)
    child.start()
    assert np.array_equal(results.get(timeout=300), expected)
    child.join()


def test_ctrl_c_ends_a_run_at_its_step_and_leaves_no_thread(layout):
    steps, threads = [], threading.active_count()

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


def test_kernels_stay_within_their_arrays(tmp_path):
    code = """
import networkx as nx, numpy as np, nx_spmap
points = np.random.default_rng(0).normal(size=(300, 12))
G = nx.disjoint_union_all([nx_spmap.coupling_graph(points), nx.star_graph(200), nx.path_graph(2), nx.empty_graph(1)])
for dim in 1, 2, 3:
    pos = nx_spmap.agent_layout(G, dim=dim, iterations=20)
    nx_spmap.agent_layout(G, dim=dim, iterations=5, pos=pos, fixed=[0, 1])
    nx_spmap.agent_layout(G, dim=dim, iterations=2, method="paper")
    nx_spmap.intermolecular_layout(G, dim=dim, iterations=3, landmarks=40)
    nx_spmap.rpm_layout(G, dim=dim, iterations=3, landmarks=40)
    nx_spmap.rpm_layout(G, dim=dim, iterations=3, landmarks=40, optimizer="anneal")
print(sum(map(len, nx_spmap.superparamagnetic_communities(G))))
"""
    assert python(code, NUMBA_BOUNDSCHECK="1", NUMBA_CACHE_DIR=str(tmp_path)) == "504\n"
