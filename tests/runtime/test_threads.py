import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_spmap._runtime.threads import Workers

LONG = 1e9  # nanoseconds: enough to be split


@given(st.integers(0, 100), st.integers(1, 5), st.sampled_from([0, 1e6, LONG, 1e12]))
def test_chunks_tile_the_range_whatever_the_number_of_threads(count, n_jobs, cost):
    with Workers(n_jobs) as many, Workers(1) as one:
        chunks = many.run(range, count, cost)
        assert chunks == one.run(range, count, cost)
    assert [number for chunk in chunks for number in chunk] == list(range(count))


def test_long_work_is_cut_into_tenths_of_a_second_so_that_ctrl_c_is_noticed():
    with Workers(1) as workers:
        assert len(workers.run(range, 10_000, 60 * LONG)) == 600


def test_the_threads_work_at_once_and_end_with_the_pool():
    before = threading.active_count()
    meeting = threading.Barrier(3, timeout=60)
    with Workers(3) as workers:
        assert sorted(workers.run(lambda *_: meeting.wait(), 3, LONG)) == [0, 1, 2]
    assert threading.active_count() == before


@pytest.mark.parametrize("in_pool", [False, True])
def test_an_error_in_any_thread_reaches_the_caller(in_pool):
    meeting = threading.Barrier(2, timeout=60)

    def task(start, stop):
        meeting.wait()
        if (threading.current_thread() is not threading.main_thread()) == in_pool:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), Workers(2) as workers:
        workers.run(task, 2, LONG)


def test_after_an_error_the_pool_takes_no_more_chunks():
    failed = threading.Event()
    done = []

    def task(start, stop):
        if threading.current_thread() is threading.main_thread():
            raise KeyboardInterrupt
        done.append(failed.wait(60))

    with Workers(2) as workers:
        with pytest.raises(KeyboardInterrupt):
            workers.run(task, 16, LONG)
        failed.set()
    assert len(done) <= 1


def test_the_caller_works_alone_where_no_thread_can_start(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    with Workers(4) as workers:
        assert sum(map(len, workers.run(range, 100, LONG))) == 100
