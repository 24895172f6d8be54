import os
import sys

import pytest
from processes import python

from nx_spmap._runtime import limits
from nx_spmap._runtime.memory import require_memory
from nx_spmap._runtime.threads import thread_count

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="control groups and /proc are Linux's")


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Twelve cores, and control groups whose files the test writes."""

    def write(own, files):
        for name, text in {"own": own, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(12))
    monkeypatch.setattr(limits, "_CGROUPS", tmp_path)
    monkeypatch.setattr(limits, "_OWN_CGROUPS", tmp_path / "own")
    for name in limits._THREAD_SETTINGS:
        monkeypatch.delenv(name, raising=False)
    limits._container_cores.cache_clear()
    yield write
    limits._container_cores.cache_clear()


@pytest.mark.parametrize("name", ["OMP_NUM_THREADS", "NUMBA_NUM_THREADS"])
@pytest.mark.parametrize(("setting", "expected"), [("3", 3), ("4,2", 4), ("99", 12), ("0", 12), ("", 12), ("many", 12)])
def test_the_environment_limits_the_threads_unless_n_jobs_is_given(machine, monkeypatch, name, setting, expected):
    monkeypatch.setenv(name, setting)
    assert [thread_count(n_jobs) for n_jobs in (None, 5, -1, -2, -99)] == [expected, 5, 12, 11, 1]


@pytest.mark.parametrize(
    ("own", "files", "cores"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, 12),
        ("0::/pod/job", {"pod/cpu.max": "300000 100000", "pod/job/cpu.max": "max 100000"}, 3),
        ("4:cpu,cpuacct:/job", {"cpu/job/cpu.cfs_quota_us": "50000", "cpu/job/cpu.cfs_period_us": "100000"}, 1),
        ("4:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 12),
    ],
)
def test_a_containers_share_limits_the_threads(machine, own, files, cores):
    machine(own, files)
    assert thread_count(None) == thread_count(-1) == cores


@pytest.mark.parametrize(("own", "file"), [("0::/job", "job/memory.max"), ("", "memory/memory.limit_in_bytes")])
def test_a_job_may_take_half_of_a_containers_memory(machine, own, file):
    machine(own, {file: "200000000"})
    require_memory(99e6, "this", "do less")
    with pytest.raises(ValueError, match=r"this would need 0\.11 GB.*limit is 0\.10 GB.*do less"):
        require_memory(110e6, "this", "do less")


def test_under_ulimit_only_the_memory_that_is_left_counts():
    code = """
import resource
from nx_spmap._runtime.limits import usable_bytes
limit = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + 50_000_000
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
print(usable_bytes())
"""
    assert 45e6 < int(python(code)) <= 50e6
